package plain

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/ast/source"
)

// Safety is what the search of the machines themselves has found. It needs no graph to compare them with.
type Safety struct {
	Receptive, StallFree Finding
	// Holes are sorted by instance, state, peer and message, and no two agree in all four.
	Holes []Hole
	// Stalls are sorted by instance and state, and no two agree in both.
	Stalls []Stall
}

// A Finding is the verdict on one property.
type Finding struct {
	Status analysis.Status
	// Complete says that it is proved that there are no more faults than those listed. It is so if the property holds.
	Complete bool
	// If it is not, there are no more in the runs that never have over QueueBound messages in a queue.
	// That is 0 if the search did not get so far for any length.
	QueueBound int
	Cutoff     analysis.Cutoff
}

// A Hole is a message that can reach a state which has no transition for it.
type Hole struct {
	Waiting
	// Peer is the sender. Message is empty for the signal that creates an instance.
	Peer, Message string
	// Witness ends just before the message would be taken.
	Witness
}

// A Stall is a state that is not final, and in which an instance can wait for ever.
type Stall struct {
	Waiting
	// Witness ends where all the machines rest.
	Witness
}

// Waiting says where an instance waits.
type Waiting struct {
	Instance string
	// State is the name of one of the machine's states, or of a state of one of its activities. In a par, a hole is
	// that of the first activity which has the message anywhere, and otherwise that of the par's own state.
	// A stall is that of each activity which is not final, and if all are, that of the par's own state.
	State string
	Span  source.Span
}

// A Witness is a run of the machines.
type Witness struct {
	// Events come in an order in which they can happen. A message that the network drops is Lost, and one from
	// nowhere is Found; both keep their peer. One that its receiver discards, or drops at a hole, is a Receive.
	Events []conform.Event
	// Shortest is false if the search ran out of states before it could rule out a shorter one.
	Shortest bool
}

// Safety looks for the holes and the stalls of some instances, or of all if none is named.
// It may run at the same time as Exact, once Machines has returned.
func (c *Checker) Safety(instances []string) Safety {
	machines, err := c.Machines()
	if err != nil {
		unknown := Finding{Status: analysis.Unknown, Cutoff: withoutMachines().Cutoff}
		return Safety{Receptive: unknown, StallFree: unknown}
	}
	s := newNumberedSystem(machines, instances)
	isSettled := func(r *explore.Result, spent int) bool { return s.isSettled(r, spent, c.limits.States) }
	result := explore.Decide(s, c.limits, isSettled)

	safety := Safety{Receptive: s.finding(&result, isHole), StallFree: s.finding(&result, isStall)}
	for number, found := range result.Found {
		f := s.faults.letters[number]
		witness := s.witness(found)
		if f.isHole {
			witness.Events = witness.Events[:len(witness.Events)-1] // the last drops the message
			safety.Holes = append(safety.Holes, Hole{f.Waiting, f.message.Peer, f.message.Name, witness})
		} else {
			safety.Stalls = append(safety.Stalls, Stall{f.Waiting, witness})
		}
	}
	slices.SortFunc(safety.Holes, func(a, b Hole) int {
		return cmp.Or(a.compare(b.Waiting), cmp.Compare(a.Peer, b.Peer), cmp.Compare(a.Message, b.Message))
	})
	slices.SortFunc(safety.Stalls, func(a, b Stall) int { return a.compare(b.Waiting) })
	return safety
}

func (w Waiting) compare(other Waiting) int {
	return cmp.Or(cmp.Compare(w.Instance, other.Instance), cmp.Compare(w.State, other.State))
}

func isHole(f fault) bool  { return f.isHole }
func isStall(f fault) bool { return !f.isHole }

// finding returns the verdict on the faults of one kind.
func (s *numberedSystem) finding(r *explore.Result, isOfKind func(fault) bool) Finding {
	counts := func(f explore.Fault) bool { return isOfKind(s.faults.letters[f]) }
	f := Finding{Status: analysis.Unknown, Complete: r.IsLimited && !slices.ContainsFunc(r.Possible, counts)}
	if f.Complete {
		f.Status = analysis.Holds
	} else {
		f.QueueBound = r.QueueBound
		f.Cutoff = analysis.Cutoff{Count: r.States, Counted: "states"}
	}
	for found := range r.Found {
		if counts(found) {
			f.Status = analysis.Fails
		}
	}
	return f
}

// unitsForMoreStalls is how long the search goes on only to find more stalls than one.
// Most follow from a hole or from each other, so the first is what counts.
const unitsForMoreStalls = 50_000

// isSettled reports whether to stop before the limit on states. Each hole needs its own mend,
// so the search for more goes on for half of that, even when both verdicts are known.
func (s *numberedSystem) isSettled(r *explore.Result, spent, limit int) bool {
	if s.finding(r, isStall).Status != analysis.Fails {
		return false
	}
	holes := s.finding(r, isHole)
	return holes.Complete && spent >= unitsForMoreStalls || holes.Status == analysis.Fails && spent >= limit/2
}

func (s *numberedSystem) witness(found explore.Witness) Witness {
	w := Witness{Events: make([]conform.Event, len(found.Steps)), Shortest: found.IsShortest}
	for i, step := range found.Steps {
		w.Events[i] = s.events.letters[step.Event]
	}
	return w
}
