package plain

import "slices"

// This file and fate.go say what one machine does.
// The searches, the simulation and generated code must all agree with them.

// A Position is the whole state of a machine. It never changes, so positions may share their slices.
type Position struct {
	State int
	// Activities holds the state of each of the par's activities. It is empty outside a par.
	Activities []int
}

// An Option is a transition that a machine can take next.
type Option struct {
	*Transition
	// Activity is an index in Position.Activities, or Outer for a transition between the machine's own states.
	Activity int
}

// Outer stands for the machine's own states, as against those of an activity.
const Outer = -1

// Start returns the position in which a run begins.
func (m *Machine) Start() Position { return m.enter(0) }

func (m *Machine) enter(state int) Position {
	if par := m.States[state].Par; par != nil {
		return Position{State: state, Activities: make([]int, len(par.Activities))}
	}
	return Position{State: state}
}

// ActivityState returns the state of the activity with an index in p.Activities.
func (m *Machine) ActivityState(p Position, activity int) *State {
	return &m.activity(p, activity).States[p.Activities[activity]]
}

func (m *Machine) activity(p Position, activity int) *Activity {
	return &m.Activities[m.States[p.State].Par.Activities[activity]]
}

// allActivities reports whether the state of each activity passes a test.
func (m *Machine) allActivities(p Position, passes func(*State) bool) bool {
	for activity := range p.Activities {
		if !passes(m.ActivityState(p, activity)) {
			return false
		}
	}
	return true
}

// obligedActivity returns the first activity that must make a move, if there is one.
func (m *Machine) obligedActivity(p Position) (activity int, exists bool) {
	for activity := range p.Activities {
		if m.ActivityState(p, activity).Obliged() {
			return activity, true
		}
	}
	return 0, false
}

// sequel returns the state that follows the par, if the machine may go on with it: all activities are final.
func (m *Machine) sequel(p Position) *State {
	par := m.States[p.State].Par
	if par.Then == NoState || !m.allActivities(p, func(s *State) bool { return s.Final }) {
		return nil
	}
	return &m.States[par.Then]
}

// IsObliged reports whether the machine is in the middle of a reaction. If not, it waits.
func (m *Machine) IsObliged(p Position) bool {
	if m.States[p.State].Par == nil {
		return m.States[p.State].Obliged()
	}
	_, isObliged := m.obligedActivity(p)
	return isObliged
}

// IsFinal reports whether the run can be over.
func (m *Machine) IsFinal(p Position) bool {
	if m.States[p.State].Par == nil {
		return m.States[p.State].Final
	}
	sequel := m.sequel(p)
	return sequel != nil && sequel.Final
}

// Options returns the transitions that a machine can take, with no letter twice. Without any, its run is over.
//
// In a par the first obliged activity moves, and nothing else happens. If none is obliged, each letter goes to the
// first that has it: the activities in their order, then the interrupts, then what follows the par.
func (m *Machine) Options(p Position) (options []Option) {
	own := &m.States[p.State]
	if own.Par == nil {
		return appendOptions(nil, own, Outer)
	}
	if activity, isObliged := m.obligedActivity(p); isObliged {
		return appendOptions(nil, m.ActivityState(p, activity), activity)
	}
	for activity := range p.Activities {
		options = appendOptions(options, m.ActivityState(p, activity), activity)
	}
	options = appendOptions(options, own, Outer)
	if sequel := m.sequel(p); sequel != nil {
		options = appendOptions(options, sequel, Outer)
	}
	return withoutLaterRepeats(options)
}

func appendOptions(options []Option, state *State, activity int) []Option {
	for i := range state.Next {
		options = append(options, Option{Transition: &state.Next[i], Activity: activity})
	}
	return options
}

func withoutLaterRepeats(options []Option) []Option {
	isTaken := make(map[Letter]bool, len(options))
	return slices.DeleteFunc(options, func(o Option) bool {
		isRepeat := isTaken[o.Letter]
		isTaken[o.Letter] = true
		return isRepeat
	})
}

// After returns the position to which one of a position's options leads.
// A par in which nothing more can happen is left at once.
func (m *Machine) After(p Position, o Option) Position {
	if o.Activity == Outer {
		return m.enter(o.To)
	}
	p.Activities = slices.Clone(p.Activities)
	p.Activities[o.Activity] = o.To

	own := &m.States[p.State]
	hasEnded := func(s *State) bool { return s.Final && len(s.Next) == 0 }
	if len(own.Next) == 0 && own.Par.Then != NoState && m.allActivities(p, hasEnded) {
		return m.enter(own.Par.Then)
	}
	return p
}
