package timed

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// An encoder turns the nodes of a path into a system of difference constraints.
// Call begin or resume, then encode for each node, and then solve the system or call stateAfter.
type encoder struct {
	model  *Model
	system difference.System // its budget is that of the whole search

	// causal puts the causal order in place of the drawn one; see chartOrder.
	causal bool
	// forTrace keeps the start of the run live, since a trace's times count from it. It also lets events come before
	// that start: dates count from the first that is read, which need not be the earliest.
	forTrace bool
	// only, if it is not nil, holds the constraints to encode. The others are ignored.
	only map[*msg.Constraint]bool

	live map[liveKey]liveTime
	// These are about the node that was encoded last.
	firstVariable int
	closed        []closedConstraint
}

// A closedConstraint is one whose ends have both been met, with their variables.
type closedConstraint struct {
	constraint *msg.Constraint
	from, to   int
}

// newEncoder returns an encoder with a full budget.
func (m *Model) newEncoder() *encoder {
	return &encoder{
		model:  m,
		system: difference.System{Budget: budget.Of(m.limits)},
		live:   map[liveKey]liveTime{},
	}
}

func (enc *encoder) budget() *budget.Budget { return enc.system.Budget }

// begin starts a new path, on which nothing has happened.
func (enc *encoder) begin() {
	enc.system.Reset()
	clear(enc.live)
	enc.live[runStartKey] = liveTime{variable: enc.system.AddVariables(1)}
}

// liveKeys returns the keys of the live times, in a fixed order.
func (enc *encoder) liveKeys() []liveKey {
	return slices.SortedFunc(maps.Keys(enc.live), compareKeys)
}

// take removes a live time, and returns it if there was one.
func (enc *encoder) take(key liveKey) (liveTime, bool) {
	t, found := enc.live[key]
	delete(enc.live, key)
	return t, found
}

// variablesPerEvent is two in the causal order; see doneWith.
func (enc *encoder) variablesPerEvent() int {
	if enc.causal {
		return 2
	}
	return 1
}

// timeOf returns the variable for the time of an event of the latest node.
func (enc *encoder) timeOf(event int) int {
	return enc.firstVariable + event*enc.variablesPerEvent()
}

// doneWith returns, in the causal order, a variable that is no earlier than an event and all those above it.
// It is not the event's own time, because a message may arrive before the events above it.
func (enc *encoder) doneWith(event int) int {
	return enc.timeOf(event) + 1
}

// encode appends a node to the path.
func (enc *encoder) encode(node int) {
	order := enc.model.orderOf(node)
	enc.firstVariable = enc.system.AddVariables(len(order.events) * enc.variablesPerEvent())
	enc.closed = enc.closed[:0]
	if enc.causal {
		enc.encodeCausalOrder(order)
	} else {
		enc.encodeDrawnOrder(order)
	}

	// Borders and events alternate: the events of phase 0, border 0, the events of phase 1, and so on.
	borders := enc.model.timing.Borders[node]
	for phase := range len(borders) + 1 {
		events := order.eventsOfPhase(phase)
		enc.extendOpenSymbols(order, events)
		for _, i := range events {
			enc.encodeConstraintsAt(&order.events[i], enc.timeOf(i))
		}
		if phase < len(borders) {
			enc.crossBorder(borders[phase])
		}
	}
}

func (enc *encoder) encodeDrawnOrder(order *chartOrder) {
	for i := range order.events {
		e := &order.events[i]
		for _, before := range order.drawnPredecessors(i) {
			enc.system.Order(enc.timeOf(int(before)), enc.timeOf(i))
		}
		if len(e.After) > 0 {
			continue
		}
		// The event is first on its lifeline, which goes on from earlier nodes.
		enc.orderAfter(instanceKey(e), enc.timeOf(i))
		if !enc.forTrace {
			enc.orderAfter(runStartKey, enc.timeOf(i))
		}
	}
	for _, i := range order.lastEvents {
		enc.advance(instanceKey(&order.events[i]), enc.timeOf(i))
	}
}

func (enc *encoder) encodeCausalOrder(order *chartOrder) {
	order.prepareForRaces()
	for i := range order.events {
		enc.encodeCauses(order, i)
	}
	for i := range order.events {
		if e := &order.events[i]; e.Kind.Receives() {
			enc.advance(channelKey(e), enc.timeOf(i))
		}
	}
	for _, i := range order.lastEvents {
		enc.advance(instanceKey(&order.events[i]), enc.doneWith(i))
	}
}

// encodeCauses puts an event after all that it must wait for in the causal order.
func (enc *encoder) encodeCauses(order *chartOrder, event int) {
	e := &order.events[event]
	at := enc.timeOf(event)
	enc.system.Order(at, enc.doneWith(event))

	// An arrival does not wait for the events above it, but its instance is not done with it until they have happened.
	waiting := at
	if isArrival(e) {
		waiting = enc.doneWith(event)
	}
	for _, above := range e.After {
		enc.system.Order(enc.doneWith(int(above)), waiting)
	}
	enc.orderAfter(runStartKey, at)
	if len(e.After) == 0 {
		enc.orderAfter(instanceKey(e), waiting)
	}

	if e.Kind.Receives() {
		enc.system.Order(enc.timeOf(int(e.Partner)), at)
		enc.orderAfter(channelKey(e), at)
	}
	for _, ahead := range order.aheadInChannel[event] {
		enc.system.Order(enc.timeOf(int(ahead)), at)
	}
}

// orderAfter makes a variable no earlier than a live time, if there is such a time.
func (enc *encoder) orderAfter(key liveKey, variable int) {
	if t, found := enc.live[key]; found {
		enc.system.Order(t.variable, variable)
	}
}

// advance replaces a live time by one that is no earlier than it, and no earlier than a variable.
// The exact maximum would need a disjunction. This does as well, because the time only delays later events.
func (enc *encoder) advance(key liveKey, variable int) {
	next := enc.system.AddVariables(1)
	enc.orderAfter(key, next)
	enc.system.Order(variable, next)
	enc.live[key] = liveTime{variable: next}
}

// includes reports whether a constraint is to be encoded.
func (enc *encoder) includes(c *msg.Constraint) bool {
	return enc.model.Evaluates(c) && (enc.only == nil || enc.only[c])
}

// encodeConstraintsAt opens and closes the constraints that have an end at an event.
func (enc *encoder) encodeConstraintsAt(e *msg.Event, at int) {
	if e.Kind == msg.StartTimer || e.Kind == msg.StopTimer || e.Kind == msg.Timeout {
		enc.endTimer(e, at)
	}
	for _, anchor := range e.Details().Anchors {
		if anchor.Form != msg.Timer {
			enc.meetEnd(anchor, at)
		} else if e.Kind == msg.StartTimer && enc.includes(anchor.Constraint) {
			enc.live[enc.model.timerKey(e)] = liveTime{variable: at, duration: anchor.Constraint}
		}
	}
}

// endTimer ends the run of an event's timer, if it is running. To start it again bounds nothing.
func (enc *encoder) endTimer(e *msg.Event, at int) {
	start, running := enc.take(enc.model.timerKey(e))
	if !running {
		return
	}
	switch e.Kind {
	case msg.Timeout:
		enc.close(start.duration, start.variable, at)
	case msg.StopTimer:
		// The timer has not run out, so no more than its longest duration has passed.
		notRunOut := interval.Set{{Least: interval.Never.Neg(), Most: start.duration.Values.Hull().Most}}
		enc.system.Constrain(start.variable, at, notRunOut, start.duration)
	}
}

// meetEnd closes a constraint if its other end is open, and otherwise opens it. If an end comes twice in a row,
// the later replaces the earlier. An end that can neither close nor open the constraint binds nothing.
func (enc *encoder) meetEnd(anchor msg.Anchor, at int) {
	c := anchor.Constraint
	if !enc.includes(c) {
		return
	}
	info := enc.model.constraints[c]
	end := sideOf(anchor)
	other, isOpen := enc.take(endKey(info, end.other()))
	switch {
	case c.Form == msg.Absolute:
		enc.close(c, enc.live[runStartKey].variable, at)
	case isOpen && info.reversed:
		enc.close(c, at, other.variable)
	case isOpen:
		enc.close(c, other.variable, at)
	case c.Form == msg.Link || end == info.opener:
		enc.live[endKey(info, end)] = liveTime{variable: at}
	}
}

// close requires that to - from is one of a constraint's values.
func (enc *encoder) close(c *msg.Constraint, from, to int) {
	enc.system.Constrain(from, to, c.Values, c)
	enc.closed = append(enc.closed, closedConstraint{constraint: c, from: from, to: to})
}
