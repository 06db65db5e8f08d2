package explore

import "slices"

// Partial-order reduction. Moves of different machines can mostly happen in either order, and a search that tries
// every order grows exponentially. So where it can, a pass follows only an ample set: all the moves of one machine p.
// It picks p so that, for as long as p stays where it is and whatever the others do:
//
//  1. p's moves stay the same. No other machine takes from p's queues, and later sends do not change a head.
//     What can come into a queue that is empty would have to wait.
//  2. The system cannot rest, because p can take a message, or can do something and is not in a final state.
//
// No fault is lost by that. Take a run from here to a fault.
//
//   - Say that p has a move in it. By 1, its first is in the ample set, and can come before those of the others.
//     So the pass follows it, and is one move nearer to the fault.
//   - Say that p has none. By 2, the fault is no stall, so it is a move of another machine. That run can still happen
//     after any move of the ample set. So the fault is still ahead, and no further away, but no nearer either.
//
// The second case could repeat for ever, while some machines go round a loop and the others are never looked at.
// The cycle proviso rules that out.
//
// The argument holds for a coarse pass too. It is one about true runs, and an abstract state
// says which queues are empty and what their heads are, which is all that the choice depends on.

// ampleSet returns the range of p.moves that belongs to one machine which meets the conditions. It is empty if none
// does. It prefers a machine that takes a message and can do little else, which keeps the queues short.
func (p *pass) ampleSet() (first, end int) {
	best := 0
	for from := 0; from < len(p.moves); {
		machine := p.moves[from].machine
		ownMoves := 0 // that take the head of no queue
		to := from
		for ; to < len(p.moves) && p.moves[to].machine == machine; to++ {
			if !p.moves[to].takesHead() {
				ownMoves++
			}
		}
		rank := p.rankOf(machine, to-from, ownMoves)
		// The moves that prevent a rest come first, so it is enough to ask that of the first.
		if rank > best && p.preventsRest(p.moves[from]) && !p.canGainMoves(machine) {
			best = rank
			first = from
			end = to
		}
		from = to
	}
	return first, end
}

// rankOf says how good an ample set is. A higher rank is better, and each is above zero.
func (p *pass) rankOf(machine, moves, ownMoves int) int {
	holdsMessage := func(queue int) bool { return len(p.current.queues[queue]) > 0 }
	switch {
	case ownMoves == 0:
		return 4
	case p.state(p.current.states[machine]).IsObliged && slices.ContainsFunc(p.incoming[machine], holdsMessage):
		return 3 // it has to end its reaction before it can take them
	case ownMoves < moves:
		return 2
	}
	return 1
}

// canGainMoves reports whether the others can give a machine a new move, by sending to an empty queue.
func (p *pass) canGainMoves(machine int) bool {
	receiver := p.current.states[machine]
	if p.state(receiver).IsObliged || !p.hasQueues(machine) {
		return false
	}
	for _, queue := range p.incoming[machine] {
		sender := p.current.states[p.queues[queue].Sender]
		if len(p.current.queues[queue]) == 0 && p.mayWake(receiver, sender, queue) {
			return true
		}
	}
	return false
}
