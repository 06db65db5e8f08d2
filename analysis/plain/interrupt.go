package plain

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// This file says what an interrupt does to the activities that it abandons.

// transitionsIn yields those of the instance's activities in a par, each with the index of its activity.
func (b *builder) transitionsIn(par int) func(yield func(int, Transition) bool) {
	return func(yield func(int, Transition) bool) {
		for _, activity := range b.activitiesOf[par] {
			for _, state := range b.machine.Activities[activity].States {
				for _, t := range state.Next {
					if !yield(activity, t) {
						return
					}
				}
			}
		}
	}
}

// assignTimers sets the Timers of a par. A timer belongs to the operand that stops it or waits for it.
// One that the activities only start is theirs too, unless it belongs to an interrupt.
func (b *builder) assignTimers(par int) {
	type use struct {
		activity int
		Transition
	}
	owners := map[string]use{}
	isStopped := map[string]bool{}
	for activity, t := range b.transitionsIn(par) {
		if t.Kind == msg.StartTimer && !b.interruptEndsTimer(par, t.Name) {
			isStopped[t.Name] = true
		}
		if !t.endsTimer() {
			continue
		}
		if owner, isOwned := owners[t.Name]; isOwned && owner.activity != activity {
			b.refuseSharedTimer(owner.Transition, t)
			return
		}
		owners[t.Name] = use{activity, t}
		isStopped[t.Name] = true
	}

	// Once an interrupt has begun, the activities are gone, and it may use their timers for its own ends.
	state := &b.machine.States[b.stateOf[par]]
	for _, t := range state.Next {
		if owner, isOwned := owners[t.Name]; isOwned && t.Kind == msg.Timeout {
			b.refuseSharedTimer(owner.Transition, t)
		}
	}
	state.Par.Timers = slices.Sorted(maps.Keys(isStopped))
}

func (l Letter) endsTimer() bool { return l.Kind == msg.StopTimer || l.Kind == msg.Timeout }

func (b *builder) interruptEndsTimer(par int, timer string) bool {
	endsIt := func(e *msg.Event) bool {
		return int(e.Instance) == b.instance && e.Name == timer && (e.Kind == msg.StopTimer || e.Kind == msg.Timeout)
	}
	return slices.ContainsFunc(b.operands[par], func(o operandGraph) bool {
		return o.IsInterrupt && hasEvent(o.graph, endsIt)
	})
}

// addDiscards has the messages of a par's activities discarded after an interrupt, wherever the state does not take
// them. Behind the interrupt's body, one that the machine can come to take waits, for it may be a new one.
func (b *builder) addDiscards(par int, bodies [][]int) {
	receives := map[Letter]bool{}
	for _, t := range b.transitionsIn(par) {
		if t.Kind == msg.Receive {
			receives[t.Letter] = true
		}
	}
	isInBody := func(state int) bool { return slices.Contains(bodies[state], par) }
	for letter := range receives {
		for _, index := range b.statesWithStaleMessage(par, letter, isInBody) {
			state := &b.machine.States[index]
			if state.has(letter) || !isInBody(index) && b.mayWant(index, letter) {
				continue
			}
			if at, isListed := slices.BinarySearchFunc(state.Discards, letter, Letter.Compare); !isListed {
				state.Discards = slices.Insert(state.Discards, at, letter)
			}
		}
	}
}

func (s *State) has(letter Letter) bool {
	return slices.ContainsFunc(s.Next, func(t Transition) bool { return t.Letter == letter })
}

// mayWant reports whether the machine can come to take a message from one of its own states.
// For a par, whose activities do not have the message, that is asked wherever they may be.
func (b *builder) mayWant(state int, message Letter) bool {
	if b.machine.CanComeToTake(b.machine.enter(state, data.Memory{}), message) {
		return true
	}
	par := b.machine.States[state].Par
	return par != nil && par.Then != NoState && b.mayWant(par.Then, message)
}

// statesWithStaleMessage returns the states that a message for an abandoned activity can still reach. They end before
// a par whose activities have it, or with a message that its peer has sent after the interrupt: that comes behind it.
func (b *builder) statesWithStaleMessage(par int, stale Letter, isInBody func(state int) bool) (states []int) {
	start := b.stateOf[par]
	isSeen := map[int]bool{start: true}
	for pending := []int{start}; len(pending) > 0; pending = pending[1:] {
		visit := func(state int) {
			to := &b.machine.States[state]
			isOver := to.Par == nil && len(to.Next) == 0
			if !isSeen[state] && !isOver && !b.activitiesHave(to.Par, stale) {
				isSeen[state] = true
				states = append(states, state)
				pending = append(pending, state)
			}
		}
		from := pending[0]
		for _, t := range b.machine.States[from].Next {
			isLater := t.Kind == msg.Receive && t.Peer == stale.Peer && from != start && !isInBody(from)
			if !isLater {
				visit(t.To)
			}
		}
		if later := b.machine.States[from].Par; from != start && later != nil && later.Then != NoState {
			visit(later.Then)
		}
	}
	return states
}

// activitiesHave reports whether some activity of a par, which may be nil, has a letter in any state.
func (b *builder) activitiesHave(par *Par, letter Letter) bool {
	return par != nil && slices.ContainsFunc(par.Activities, func(activity int) bool {
		return slices.ContainsFunc(b.machine.Activities[activity].States, func(s State) bool { return s.has(letter) })
	})
}
