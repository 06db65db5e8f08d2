package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A machine that waits for a timer which is not running starts it, so its timeout can come whatever went before.
// The exception is a timer that another activity of the par starts. This file keeps track of only those.

// findSharedTimers sets the machine's SharedTimers, and the starters of its pars.
func (m *Machine) findSharedTimers() {
	for state := range m.States {
		par := m.States[state].Par
		if par == nil {
			continue
		}
		for activity, index := range par.Activities {
			for _, timer := range timersOf(msg.StartTimer, m.Activities[index].States...) {
				if par.starters == nil {
					par.starters = map[string][]int{}
				}
				par.starters[timer] = append(par.starters[timer], activity)
			}
		}
		for activity, index := range par.Activities {
			m.addSharedTimers(par, activity, m.Activities[index].States...)
		}
		m.addSharedTimers(par, Outer, m.States[state])
		if par.Then != NoState {
			m.addSharedTimers(par, Outer, m.States[par.Then])
		}
	}
	slices.Sort(m.SharedTimers)
	m.SharedTimers = slices.Compact(m.SharedTimers)
}

func (m *Machine) addSharedTimers(par *Par, activity int, states ...State) {
	for _, timer := range timersOf(msg.Timeout, states...) {
		if par.IsStartedBeside(activity, timer) {
			m.SharedTimers = append(m.SharedTimers, timer)
		}
	}
}

// timersOf returns the sorted timers of which some states have an event of one kind.
func timersOf(kind msg.Kind, states ...State) (timers []string) {
	for _, state := range states {
		for _, t := range state.Next {
			if t.Kind == kind {
				timers = append(timers, t.Name)
			}
		}
	}
	slices.Sort(timers)
	return slices.Compact(timers)
}

// IsStartedBeside reports whether another activity than one, which is an index in Activities or Outer, starts a timer.
// The par may be nil.
func (par *Par) IsStartedBeside(activity int, timer string) bool {
	return par != nil && slices.ContainsFunc(par.starters[timer], func(other int) bool { return other != activity })
}

// lacksItsStart reports whether an option is the timeout of a timer that another activity has yet to start.
func (m *Machine) lacksItsStart(p Position, o Option) bool {
	return o.Kind == msg.Timeout && m.States[p.State].Par.IsStartedBeside(o.Activity, o.Name) &&
		!p.Running[slices.Index(m.SharedTimers, o.Name)]
}

// runningAfter returns which of the shared timers run after an option.
func (m *Machine) runningAfter(p Position, o Option) []bool {
	if m.SharedTimers == nil {
		return nil
	}
	running := slices.Clone(p.Running)
	set := func(timer string, runs bool) {
		if at := slices.Index(m.SharedTimers, timer); at >= 0 {
			running[at] = runs
		}
	}
	// If the machine has waited here, each timer that could run out was running.
	for _, other := range m.Options(p) {
		if other.Kind == msg.Timeout {
			set(other.Name, true)
		}
	}
	if own := &m.States[p.State]; own.Par != nil && own.owns(o.Transition) {
		for _, timer := range own.Par.Timers {
			set(timer, false)
		}
	}
	if o.Kind == msg.StartTimer || o.Kind == msg.StopTimer || o.Kind == msg.Timeout {
		set(o.Name, o.Kind == msg.StartTimer)
	}
	return running
}

func (s *State) owns(t *Transition) bool {
	for i := range s.Next {
		if t == &s.Next[i] {
			return true
		}
	}
	return false
}
