package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/data"
)

// This file, fate.go, effect.go and timer.go say what one machine does.
// The searches, the simulation and generated code must all agree with them.

// A Position is the whole state of a machine. It never changes, so positions may share their slices.
type Position struct {
	State int
	// Activities holds the state of each of the par's activities. It is empty outside a par.
	Activities []int
	Memory     data.Memory
	// Running says of each of the machine's SharedTimers whether it runs.
	Running []bool
}

// An Option is a transition that a machine can take next.
type Option struct {
	*Transition
	// Activity is an index in Position.Activities, or Outer for a transition between the machine's own states.
	Activity int
}

// Outer stands for the machine's own states, as against those of an activity.
const Outer = -1

// Start returns the position in which a run begins. Its variables are zero.
func (m *Machine) Start() Position {
	p := m.enter(0, data.Memory{Values: make([]data.Value, len(m.Variables))})
	p.Running = make([]bool, len(m.SharedTimers))
	return p
}

func (m *Machine) enter(state int, memory data.Memory) Position {
	p := Position{State: state, Memory: memory}
	if par := m.States[state].Par; par != nil {
		p.Activities = make([]int, len(par.Activities))
	}
	return p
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

// sequel returns the state that follows the par, if the machine may go on with it: all activities are final.
func (m *Machine) sequel(p Position) *State {
	par := m.States[p.State].Par
	if par == nil || par.Then == NoState || !m.allActivities(p, func(s *State) bool { return s.Final }) {
		return nil
	}
	return &m.States[par.Then]
}

// IsObliged reports whether the machine is in the middle of a reaction. If not, it waits.
func (m *Machine) IsObliged(p Position) bool { return m.menu(p).isObliged }

// IsFinal reports whether the run can be over.
func (m *Machine) IsFinal(p Position) bool {
	if m.States[p.State].Par == nil {
		return m.States[p.State].Final
	}
	sequel := m.sequel(p)
	return sequel != nil && sequel.Final
}

// IsOver reports whether the machine has no transitions left, not even those of guards that are false.
func (m *Machine) IsOver(p Position) bool {
	hasNone := func(s *State) bool { return s == nil || len(s.Next) == 0 }
	return hasNone(&m.States[p.State]) && m.allActivities(p, hasNone) && hasNone(m.sequel(p))
}

// Options returns the transitions that a machine can take. A guard is among them only while it is true.
// So a state that has only moves is obliged, unless they are all guards that are false. It then waits.
//
// In a par the first obliged activity moves, and nothing else happens. If none is obliged, and an interrupt begins with
// a guard that is true, the machine is obliged to take that. Otherwise it waits, and each letter goes to the first
// that has it: the activities in their order, then the interrupts, then what follows the par.
// The timeout of a timer that another activity starts is an option only while that timer runs.
//
// A letter comes twice only with different code. Two sends are then a choice, and of two receives the first that fits
// takes the message. Guards are evaluated in the order above. If one fails, as by a division by zero,
// it is the only option, and Apply returns the failure.
func (m *Machine) Options(p Position) []Option { return m.menu(p).options }

// A menu is the options of a position, as they are collected.
type menu struct {
	memory    data.Memory
	options   []Option
	isObliged bool
	// err is that of the first guard which had no value. That guard is then the only option.
	err error
}

func (m *Machine) menu(p Position) *menu {
	n := &menu{memory: p.Memory}
	own := &m.States[p.State]
	if own.Par == nil {
		n.add(own, Outer)
		n.isObliged = n.isObliged || own.Obliged() && n.options != nil
		return n
	}
	m.addObliged(n, p)
	if n.isObliged {
		return n
	}
	for activity := range p.Activities {
		n.add(m.ActivityState(p, activity), activity)
	}
	n.add(own, Outer)
	if sequel := m.sequel(p); sequel != nil {
		n.add(sequel, Outer)
	}
	n.options = slices.DeleteFunc(n.options, func(o Option) bool { return m.lacksItsStart(p, o) })
	n.options = withoutShadowed(n.options)
	return n
}

// addObliged adds the moves that a machine must make in a par, if there are any.
func (m *Machine) addObliged(n *menu, p Position) {
	for activity := range p.Activities {
		if state := m.ActivityState(p, activity); state.Obliged() && n.options == nil {
			n.add(state, activity)
		}
	}
	if n.options == nil {
		n.add(&m.States[p.State], Outer)
		n.options = slices.DeleteFunc(n.options, func(o Option) bool { return !o.Code.IsGuard() })
	}
	n.isObliged = len(n.options) > 0
}

func (n *menu) add(state *State, activity int) {
	for i := 0; i < len(state.Next) && n.err == nil; i++ {
		o := Option{Transition: &state.Next[i], Activity: activity}
		isOpen := true
		if o.Code.IsGuard() {
			isOpen, n.err = n.memory.IsTrue(o.Code.Guard)
		}
		if n.err != nil {
			n.options = []Option{o}
			n.isObliged = true
		} else if isOpen {
			n.options = append(n.options, o)
		}
	}
}

// withoutShadowed removes each option that an earlier one would always take the place of.
func withoutShadowed(options []Option) []Option {
	type event struct {
		Letter
		code *data.Code
	}
	isTaken := make(map[event]bool, len(options))
	return slices.DeleteFunc(options, func(o Option) bool {
		anyValues := event{Letter: o.Letter}
		own := event{o.Letter, o.Code}
		if o.Awaited() && !o.Code.HasValues() {
			own = anyValues
		}
		isShadowed := isTaken[own] || o.Awaited() && isTaken[anyValues]
		isTaken[own] = true
		return isShadowed
	})
}

// After returns the position to which one of a position's options leads, with the variables as they are.
// A par in which nothing more can happen is left at once.
func (m *Machine) After(p Position, o Option) Position {
	next := m.statesAfter(p, o)
	next.Running = m.runningAfter(p, o)
	return next
}

func (m *Machine) statesAfter(p Position, o Option) Position {
	if o.Activity == Outer {
		return m.enter(o.To, p.Memory)
	}
	p.Activities = slices.Clone(p.Activities)
	p.Activities[o.Activity] = o.To

	own := &m.States[p.State]
	hasEnded := func(s *State) bool { return s.Final && len(s.Next) == 0 }
	if len(own.Next) == 0 && own.Par.Then != NoState && m.allActivities(p, hasEnded) {
		return m.enter(own.Par.Then, p.Memory)
	}
	return p
}
