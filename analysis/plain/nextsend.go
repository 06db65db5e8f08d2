package plain

import (
	"iter"

	"github.com/z120c/z120c/analysis/internal/budget"
)

// nextSends tells which message a machine may put into one queue next. It errs only toward more.
//
// The reduction needs that. A receiver has a hole for most messages that the charts could send it,
// so without it nearly every empty queue would count as one that may wake the receiver.
type nextSends struct {
	machine *Machine
	// letters holds, for each state, the receives of the messages that can be the first which is sent from there on.
	letters map[*State][]Letter
}

func newNextSends(m *Machine, receiver string, work *budget.Budget) *nextSends {
	// silentlyBefore holds the states from which one is reached without a message in the queue.
	silentlyBefore := map[*State][]*State{}
	var sent alphabet[Letter]
	senders := map[int32][]*State{} // by letter
	link := func(states []State) {
		for i := range states {
			for _, t := range states[i].Next {
				usesQueue := t.Kind.Sends() && t.Peer == receiver
				if usesQueue {
					letter := sent.number(t.Arrival(m.Instance))
					senders[letter] = append(senders[letter], &states[i])
				}
				if !usesQueue || t.Unreliable {
					silentlyBefore[&states[t.To]] = append(silentlyBefore[&states[t.To]], &states[i])
				}
			}
			work.SpendState(len(states[i].Next))
		}
	}
	link(m.States)
	for _, activity := range m.Activities {
		link(activity.States)
	}
	for i := range m.States {
		for _, inner := range m.beginningsOf(&m.States[i]) {
			silentlyBefore[inner] = append(silentlyBefore[inner], &m.States[i])
		}
	}

	n := &nextSends{machine: m, letters: map[*State][]Letter{}}
	for number, letter := range sent.letters {
		for pending := senders[int32(number)]; len(pending) > 0; pending = pending[1:] {
			if n.add(pending[0], letter) {
				pending = append(pending, silentlyBefore[pending[0]]...)
			}
			if !work.Spend(1) {
				return n.withEverything(sent.letters)
			}
		}
	}
	return n
}

// beginningsOf returns the first states of a par's activities, and the one that follows the par.
func (m *Machine) beginningsOf(state *State) (states []*State) {
	if state.Par == nil {
		return nil
	}
	for _, activity := range state.Par.Activities {
		states = append(states, &m.Activities[activity].States[0])
	}
	if state.Par.Then != NoState {
		states = append(states, &m.States[state.Par.Then])
	}
	return states
}

// add reports whether a letter is new to a state. The letters are added one after another, so only the last can be it.
func (n *nextSends) add(state *State, letter Letter) (isNew bool) {
	letters := n.letters[state]
	if len(letters) > 0 && letters[len(letters)-1] == letter {
		return false
	}
	n.letters[state] = append(letters, letter)
	return true
}

// withEverything is the answer if the budget has ended before the true one was known.
func (n *nextSends) withEverything(letters []Letter) *nextSends {
	for state := range n.machine.allStates {
		n.letters[state] = letters
	}
	return n
}

// from yields the receives of the messages that may be sent next. It may repeat some.
func (n *nextSends) from(p Position) iter.Seq[Letter] {
	return func(yield func(Letter) bool) {
		for activity := Outer; activity < len(p.Activities); activity++ {
			state := &n.machine.States[p.State]
			if activity != Outer {
				state = n.machine.ActivityState(p, activity)
			}
			for _, letter := range n.letters[state] {
				if !yield(letter) {
					return
				}
			}
		}
	}
}
