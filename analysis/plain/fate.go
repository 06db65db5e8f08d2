package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/data"
)

// A Fate is what a waiting machine does with the oldest message from a peer.
type Fate uint8

// The fates. The first that applies counts.
const (
	// Taken means that one of the options has its letter. With data, [Machine.Taker] says whether one of them fits.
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
	return (&lookahead{Machine: m, message: message}).fate(p)
}

// A lookahead searches the states that lie ahead of a position for one that takes a message.
type lookahead struct {
	*Machine
	message Letter
	// visited counts the states that it has looked at, for a search that has to pay for them.
	visited int
}

func (l *lookahead) fate(p Position) Fate {
	options := l.Options(p)
	switch {
	case slices.ContainsFunc(options, func(o Option) bool { return o.Letter == l.message }):
		return Taken
	case l.IsOver(p) || slices.Contains(l.States[p.State].Discards, l.message):
		return Discarded
	case l.canComeToTake(p):
		return Waits
	}
	return Unexpected
}

// CanComeToTake reports whether a machine can reach a transition with a letter, without first taking another message
// from the same peer. Each activity is looked at by itself, as if it could take every transition that is not Shadowed,
// and as if every guard were true. That keeps the answer cheap for a running machine, however many activities it has.
func (m *Machine) CanComeToTake(p Position, message Letter) bool {
	return (&lookahead{Machine: m, message: message}).canComeToTake(p)
}

func (l *lookahead) canComeToTake(p Position) bool {
	isSeen := map[int]bool{}
	for pending := []Position{p}; len(pending) > 0; pending = pending[1:] {
		visit := func(state int) {
			if !isSeen[state] {
				isSeen[state] = true
				pending = append(pending, l.enter(state, data.Memory{}))
			}
		}
		at := pending[0]
		own := &l.States[at.State]
		if l.followAround(own, visit) {
			return true
		}
		if own.Par == nil {
			continue
		}
		allCanEnd := true
		for activity, state := range at.Activities {
			takes, canEnd := l.outlook(l.activity(at, activity), state)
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
func (l *lookahead) outlook(a *Activity, from int) (takes, canEnd bool) {
	isSeen := map[int]bool{from: true}
	for pending := []int{from}; len(pending) > 0; pending = pending[1:] {
		visit := func(state int) {
			if !isSeen[state] {
				isSeen[state] = true
				pending = append(pending, state)
			}
		}
		state := &a.States[pending[0]]
		if l.followAround(state, visit) {
			return true, canEnd
		}
		canEnd = canEnd || state.Final
	}
	return false, canEnd
}

// followAround visits the targets of the transitions that leave a message's queue alone,
// and reports whether the state takes the message.
func (l *lookahead) followAround(state *State, visit func(state int)) (takes bool) {
	l.visited++
	for _, t := range state.Next {
		if t.Letter == l.message {
			return true
		}
		if !t.Shadowed && (!t.Kind.Receives() || t.Peer != l.message.Peer) {
			visit(t.To)
		}
	}
	return false
}
