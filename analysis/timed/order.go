package timed

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A chartOrder is the order of one chart's events, in the forms that the searches need.
// Events are named by their indexes, and each is listed after all that precede it.
//
// There are two orders. The drawn order is that of the lifelines, the messages and the `before` clauses.
// The causal order is what a real system enforces, and is used to look for races. In it a message arrives when it
// will: it waits only for its send, and for the messages that are ahead of it in its channel.
type chartOrder struct {
	events []msg.Event
	// explicit gives, for an event, those on other instances that a `before` clause puts before it.
	explicit map[int][]int32
	// phases groups the events by how many borders of symbols their node crosses before them.
	phases [][]int
	// lastEvents are those that nothing follows on their instance. A coregion can give an instance several.
	lastEvents []int

	// visitedIn gives the latest round of precedes that visited each event, so that it needs no clearing.
	visitedIn []int
	round     int

	// These are set by Model.lifelinesOf, for monitors.
	lifelines  [][]int // the events of each instance
	sequential bool    // there is no coregion

	// These are set by prepareForRaces.
	messagesAbove  [][]int32 // for each event, the nearest message events above it on its lifeline
	aheadInChannel [][]int32 // for each receive, some that its channel delivers first; these imply the rest
	lastMessages   []int     // the message events that have none below them on their lifeline
}

// orderOf returns the order of a node's chart, which has no events if the node has no chart.
func (m *Model) orderOf(node int) *chartOrder {
	n := &m.Graph.Nodes[node]
	order := m.orders[n.Chart]
	if order == nil {
		order = newChartOrder(n)
		m.orders[n.Chart] = order
	}
	return order
}

func newChartOrder(node *msg.Node) *chartOrder {
	events := node.Events()
	o := &chartOrder{events: events, explicit: map[int][]int32{}, visitedIn: make([]int, len(events))}
	followed := make([]bool, len(events))
	for i := range events {
		phase := events[i].Details().Phase
		for len(o.phases) <= phase {
			o.phases = append(o.phases, nil)
		}
		o.phases[phase] = append(o.phases[phase], i)
		for _, before := range events[i].After {
			followed[before] = true
		}
	}
	for i := range events {
		if !followed[i] {
			o.lastEvents = append(o.lastEvents, i)
		}
	}
	if node.Chart != nil {
		for _, pair := range node.Chart.Orders {
			o.explicit[int(pair.After)] = append(o.explicit[int(pair.After)], pair.Before)
		}
	}
	return o
}

func (o *chartOrder) eventsOfPhase(phase int) []int {
	if phase >= len(o.phases) {
		return nil
	}
	return o.phases[phase]
}

// isArrival reports whether a message comes in at an event, at a time that its instance does not choose.
func isArrival(e *msg.Event) bool {
	return e.Kind.Receives() || e.Kind == msg.Found
}

// isMessage reports whether a message goes out or comes in at an event.
func isMessage(e *msg.Event) bool {
	return !e.Kind.Local() || e.Kind == msg.Lost || e.Kind == msg.Found
}

// drawnPredecessors returns the events that are directly before one in the drawn order.
func (o *chartOrder) drawnPredecessors(event int) []int32 {
	e := &o.events[event]
	predecessors := slices.Clip(e.After) // appending must not write to the graph
	if e.Kind.Receives() {
		predecessors = append(predecessors, e.Partner)
	}
	return append(predecessors, o.explicit[event]...)
}

// causalPredecessors returns events that are directly before one in the causal order: for a receive its send,
// and for what is no arrival the events directly above it.
func (o *chartOrder) causalPredecessors(event int) []int32 {
	e := &o.events[event]
	if e.Kind.Receives() {
		return []int32{e.Partner}
	}
	if isArrival(e) {
		return nil
	}
	return e.After
}

// precedes reports whether one event is another, or is before it in the drawn order.
func (o *chartOrder) precedes(first, second int) bool {
	o.round++
	stack := []int32{int32(second)}
	for len(stack) > 0 {
		event := int(stack[len(stack)-1])
		stack = stack[:len(stack)-1]
		if event == first {
			return true
		}
		// What is listed before the first event cannot come after it.
		if event > first && o.visitedIn[event] != o.round {
			o.visitedIn[event] = o.round
			stack = slices.AppendSeq(stack, o.events[event].Causes)
			stack = append(stack, o.explicit[event]...)
		}
	}
	return false
}

// atOrAfter marks the events that a function selects, and all that come after them in the drawn order.
func (o *chartOrder) atOrAfter(selects func(int, *msg.Event) bool) []bool {
	marked := make([]bool, len(o.events))
	isMarked := func(event int32) bool { return marked[event] }
	for i := range o.events {
		marked[i] = selects(i, &o.events[i]) || slices.ContainsFunc(o.drawnPredecessors(i), isMarked)
	}
	return marked
}

// prepareForRaces sets messagesAbove, aheadInChannel and lastMessages, the first time that it is called.
func (o *chartOrder) prepareForRaces() {
	if o.messagesAbove != nil {
		return
	}
	o.messagesAbove = make([][]int32, len(o.events))
	o.aheadInChannel = make([][]int32, len(o.events))
	hasMessageBelow := make([]bool, len(o.events))
	for i := range o.events {
		e := &o.events[i]
		o.messagesAbove[i] = o.findMessagesAbove(e)
		if isMessage(e) {
			for _, above := range o.messagesAbove[i] {
				hasMessageBelow[above] = true
			}
		}
		if e.Kind.Receives() {
			o.aheadInChannel[i] = o.findAheadInChannel(i)
		}
	}
	for i := range o.events {
		if isMessage(&o.events[i]) && !hasMessageBelow[i] {
			o.lastMessages = append(o.lastMessages, i)
		}
	}
}

// findMessagesAbove needs messagesAbove to be set for the events that are listed earlier.
func (o *chartOrder) findMessagesAbove(e *msg.Event) []int32 {
	var messages []int32
	for _, above := range e.After {
		if isMessage(&o.events[above]) {
			messages = append(messages, above)
		} else {
			messages = append(messages, o.messagesAbove[above]...)
		}
	}
	slices.Sort(messages)
	return slices.Compact(messages)
}

// findAheadInChannel goes up the lifeline from a receive, and collects the receives of messages that the same peer
// sent earlier. It stops at the message just ahead of this one, whose own list has the rest.
func (o *chartOrder) findAheadInChannel(receive int) []int32 {
	e := &o.events[receive]
	var ahead []int32
	seen := map[int32]bool{}
	for queue := slices.Clone(o.messagesAbove[receive]); len(queue) > 0; queue = queue[1:] {
		event := queue[0]
		if seen[event] {
			continue
		}
		seen[event] = true
		other := &o.events[event]
		sameChannel := other.Kind.Receives() && other.Peer == e.Peer
		if sameChannel && o.precedes(int(other.Partner), int(e.Partner)) {
			ahead = append(ahead, event)
			if o.isNextInChannel(other.Partner, e.Partner) {
				continue
			}
		}
		queue = append(queue, o.messagesAbove[event]...)
	}
	return ahead
}

// isNextInChannel reports whether a send surely follows an earlier one on the same channel directly: the chart lists
// no other between them, and the later does not follow a coregion, whose other sends could be ahead of it too.
func (o *chartOrder) isNextInChannel(earlier, later int32) bool {
	send := &o.events[later]
	for i := earlier + 1; i < later; i++ {
		between := &o.events[i]
		if between.Kind.Sends() && between.Instance == send.Instance && between.Peer == send.Peer {
			return false
		}
	}
	return len(send.After) == 1
}
