package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// An exchange is a message as one event: its send, with its receive right after.
// A local event is an exchange too: its instance is the sender, and nobody is the receiver.
type exchange struct {
	sender, receiver int32
	letter           Letter // the sender's
}

// nobody is the receiver of a local event.
const nobody = -1

func exchangeOf(g *msg.Graph, e *msg.Event) exchange {
	x := exchange{sender: e.Instance, receiver: e.Peer, letter: LetterOf(g, e)}
	if e.Kind.Local() {
		x.receiver = nobody
	}
	return x
}

func (x *exchange) involves(instance int32) bool {
	return x.sender == instance || x.receiver == instance
}

// exchangeAutomaton returns a whole graph as a nondeterministic automaton, with the exchanges that its letters
// stand for. It returns nil if some chart is no sequence of exchanges. The charts must have no coregion.
func exchangeAutomaton(g *msg.Graph) (*automaton, []exchange) {
	a := new(automaton)
	for range g.Nodes {
		a.addState() // state n is the top of node n
	}
	var exchanges alphabet[exchange]
	final := g.Final()
	for node := range g.Nodes {
		sends, ok := synchronousOrder(g.Nodes[node].Events())
		if !ok {
			return nil, nil
		}
		at := int32(node)
		for _, e := range sends {
			next := a.addState()
			a.addArc(at, arc{letter: exchanges.number(exchangeOf(g, e)), to: next})
			at = next
		}
		a.final[at] = final[node]
		for _, edge := range g.Nodes[node].Next {
			a.addArc(at, arc{letter: silent, to: int32(edge.To)})
		}
	}
	return a, exchanges.letters
}

// synchronousOrder orders the sends and local events of a chart without coregions so that each message
// can be received before the next is sent. It reports false if there is no such order, as when two messages cross.
func synchronousOrder(events []msg.Event) (sends []*msg.Event, ok bool) {
	// The queue holds events that are worth a try. To try one in vain does no harm,
	// so it does not matter that the last event of an instance has 0 as its next.
	var queue []int32
	next := make([]int32, len(events)) // on the same instance
	for i := range int32(len(events)) {
		if len(events[i].After) == 0 {
			queue = append(queue, i)
		} else {
			next[slices.Max(events[i].After)] = i
		}
	}

	done := make([]bool, len(events))
	isPending := func(i int32) bool { return !done[i] }
	isReady := func(i int32) bool { return isPending(i) && !slices.ContainsFunc(events[i].After, isPending) }
	for ; len(queue) > 0; queue = queue[1:] {
		send, receive := endsOf(events, queue[0])
		if isReady(send) && isReady(receive) {
			done[send] = true
			done[receive] = true
			sends = append(sends, &events[send])
			queue = append(queue, next[send], next[receive])
		}
	}
	return sends, !slices.Contains(done, false)
}

// endsOf returns the two ends of an event's message. A local event is both.
func endsOf(events []msg.Event, i int32) (send, receive int32) {
	e := &events[i]
	switch {
	case e.Kind.Sends():
		return i, e.Partner
	case e.Kind.Receives():
		return e.Partner, i
	}
	return i, i
}
