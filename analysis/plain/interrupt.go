package plain

import (
	"maps"
	"slices"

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
	byPeer := map[string][]Letter{}
	for _, t := range b.transitionsIn(par) {
		if t.Kind == msg.Receive && !slices.Contains(byPeer[t.Peer], t.Letter) {
			byPeer[t.Peer] = append(byPeer[t.Peer], t.Letter)
		}
	}
	isInBody := func(state int) bool { return slices.Contains(bodies[state], par) }
	for peer, letters := range byPeer {
		for _, index := range b.statesWithStaleMessages(par, peer, isInBody) {
			state := &b.machine.States[index]
			for _, letter := range letters {
				isTaken := slices.ContainsFunc(state.Next, func(t Transition) bool { return t.Letter == letter })
				if isTaken || !isInBody(index) && b.machine.CanComeToTake(Position{State: index}, letter) {
					continue
				}
				state.Discards = append(state.Discards, letter)
			}
			slices.SortFunc(state.Discards, Letter.Compare)
			state.Discards = slices.Compact(state.Discards)
		}
	}
}

// statesWithStaleMessages returns the states that a peer's messages for abandoned activities can still reach.
// They end with the next par, or with a message that the peer has sent after the interrupt: that comes behind them all.
func (b *builder) statesWithStaleMessages(par int, peer string, isInBody func(state int) bool) (states []int) {
	start := b.stateOf[par]
	isSeen := map[int]bool{}
	for pending := []int{start}; len(pending) > 0; pending = pending[1:] {
		from := pending[0]
		for _, t := range b.machine.States[from].Next {
			to := &b.machine.States[t.To]
			isLater := t.Kind == msg.Receive && t.Peer == peer && from != start && !isInBody(from)
			if isLater || isSeen[t.To] || to.Par != nil || len(to.Next) == 0 {
				continue
			}
			isSeen[t.To] = true
			states = append(states, t.To)
			pending = append(pending, t.To)
		}
	}
	return states
}
