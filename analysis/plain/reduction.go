package plain

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/explore"
)

// Partial-order reduction. Steps of different instances can mostly happen in either order, and a search that tries
// every order grows exponentially. So where it can, the search follows only an ample set: all the enabled steps of
// one instance p. It picks p so that, for as long as p stays where it is and whatever the others do:
//
//  1. p's enabled steps stay the same. No other instance takes from p's queues, and each queue that p could read
//     has a head already, which later sends do not change.
//  2. The system cannot rest, because p can take a message, or can do something and is not in a final state.
//  3. In a patient system no timeout comes, because p can take a message or is obliged. A timeout is the only
//     step that another instance's step can disable.
//
// No fault is lost by that. Whether a run is a fault depends only on what each instance has done, and not on
// the order between instances. Take a run from here to a fault.
//
//   - Say that p has a step in it. By 1, its first is in the ample set. By 3, that step can come before those of
//     the others. So the search follows it, and is one step nearer to the fault.
//   - Say that p has none. By 2, the run does not end at rest, so it is an implied scenario. By 3 it can still
//     happen after any step of the ample set, and more events cannot make it fit the graph. So the fault is still
//     ahead, and no further away, but no nearer either.
//
// The second case could repeat for ever, while some instances go round a loop and the others are never looked at.
// The cycle proviso rules that out: from every state, the search must reach one in which it follows all steps.
// There it takes the run's first step, and so comes nearer.

// ampleSet returns those of the enabled steps that belong to one instance that meets the three conditions, or nil
// if there is none. It prefers an instance that can take a message, which keeps the queues short.
func (s *system) ampleSet(c configuration, enabled []step) (ample []step) {
	for len(enabled) > 0 {
		own := stepsOfFirstInstance(enabled)
		enabled = enabled[len(own):]
		if s.canGainSteps(c, own[0].instance) {
			continue
		}
		if slices.ContainsFunc(own, step.takesMessage) {
			return own
		}
		state := s.state(c, own[0].instance)
		preventsRest := !state.IsFinal
		preventsTimeouts := !s.patient || state.IsObliged
		if ample == nil && preventsRest && preventsTimeouts {
			ample = own
		}
	}
	return ample
}

func stepsOfFirstInstance(steps []step) []step {
	n := 1
	for n < len(steps) && steps[n].instance == steps[0].instance {
		n++
	}
	return steps[:n]
}

// canGainSteps reports whether the others can enable a step of an instance, by sending to an empty queue.
// They could also enable a patient timeout, by falling idle, but not under condition 3.
func (s *system) canGainSteps(c configuration, instance int32) bool {
	return slices.ContainsFunc(s.state(c, instance).reads, func(queue int) bool { return c.queues[queue] == "" })
}

// couldHaveComeFirst reports whether a step of an earlier instance could have been taken before the last one, which led
// to the configuration. A pass without reduction can then skip it, as with a sleep set: the other order leads to
// the same state by a run of the same length. That order may be skipped in turn, but only for a still later
// instance. It does not hold in a patient system, where one step can put off another's timeout.
func (s *system) couldHaveComeFirst(c configuration, st, last step) bool {
	if st.instance >= last.instance {
		return false
	}
	if !st.takesMessage() || last.Sends == explore.NoMessage || s.QueueOf(last.Sends) != int(st.takesFrom) {
		return true
	}
	_, rest := head(c.queues[st.takesFrom])
	return rest != "" // or else it takes what the last step has sent
}
