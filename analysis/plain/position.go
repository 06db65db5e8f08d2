package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// This file says what one machine does. The searches, the simulation and generated code must all agree with it.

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

// A Fate is what a waiting machine does with the oldest message from a peer.
type Fate uint8

// The fates. The first that applies counts.
const (
	// Taken means that one of the options has its letter.
	Taken Fate = iota
	// Discarded means that it is one of the state's Discards, or that the run is over.
	Discarded
	// Waits means that the machine can come to take it without first taking another from that peer.
	Waits
	// Unexpected means that there is a hole.
	Unexpected
)

// FateOf returns what becomes of a message. The letter is that of its receive, and the machine must not be obliged.
func (m *Machine) FateOf(p Position, message Letter) Fate {
	options := m.Options(p)
	switch {
	case slices.ContainsFunc(options, func(o Option) bool { return o.Letter == message }):
		return Taken
	case len(options) == 0 || slices.Contains(m.States[p.State].Discards, message):
		return Discarded
	case m.CanComeToTake(p, message):
		return Waits
	}
	return Unexpected
}

// CanComeToTake reports whether a machine can reach a transition with a letter, without first taking another message
// from the same peer. Each activity is looked at by itself, as if no other could take its events from it. That keeps
// the answer cheap enough for a running machine, however many activities it has.
func (m *Machine) CanComeToTake(p Position, message Letter) bool {
	isSeen := map[int]bool{}
	for pending := []Position{p}; len(pending) > 0; pending = pending[1:] {
		visit := func(state int) {
			if !isSeen[state] {
				isSeen[state] = true
				pending = append(pending, m.enter(state))
			}
		}
		at := pending[0]
		own := &m.States[at.State]
		if followAround(own, message, visit) {
			return true
		}
		if own.Par == nil {
			continue
		}
		allCanEnd := true
		for activity, state := range at.Activities {
			takes, canEnd := m.activity(at, activity).outlook(state, message)
			if takes {
				return true
			}
			allCanEnd = allCanEnd && canEnd
		}
		if allCanEnd && own.Par.Then != NoState {
			visit(own.Par.Then)
		}
	}
	return false
}

// outlook reports whether an activity can come to take a message, and whether it can reach a final state,
// without taking another from the same peer.
func (a *Activity) outlook(from int, message Letter) (takes, canEnd bool) {
	isSeen := map[int]bool{from: true}
	for pending := []int{from}; len(pending) > 0; pending = pending[1:] {
		visit := func(state int) {
			if !isSeen[state] {
				isSeen[state] = true
				pending = append(pending, state)
			}
		}
		state := &a.States[pending[0]]
		if followAround(state, message, visit) {
			return true, canEnd
		}
		canEnd = canEnd || state.Final
	}
	return false, canEnd
}

// followAround visits the targets of the transitions that leave a message's queue alone,
// and reports whether the state takes the message.
func followAround(state *State, message Letter, visit func(state int)) (takes bool) {
	for _, t := range state.Next {
		if t.Letter == message {
			return true
		}
		if !t.Kind.Receives() || t.Peer != message.Peer {
			visit(t.To)
		}
	}
	return false
}

// Arrival returns the letter with which the peer of a send or a create takes its message.
func (l Letter) Arrival(sender string) Letter {
	if l.Kind == msg.Create {
		return Letter{Kind: msg.Created, Peer: sender}
	}
	return Letter{Kind: msg.Receive, Peer: sender, Name: l.Name}
}
