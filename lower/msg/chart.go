package msg

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/ast/source"
)

// A Chart is a partial order of events.
type Chart struct {
	Name    string
	Span    source.Span
	Comment string
	Extent  Extent
	// Events come in an order in which they could happen, as Sort leaves them.
	Events []Event
	// Orders are drawn between events of different instances. No message need enforce them.
	Orders []Order
}

// An Extent says how much of a written chart a Chart holds.
type Extent uint8

// The extents.
const (
	Whole   Extent = iota
	Stretch        // the events between two edges of frames or references
	Fused          // several stretches, which a message or a par keeps in one node
)

// An Order says that one event comes before another.
type Order struct {
	Before, After int32
	Span          source.Span
}

// An Event is a send, a receive or a local event.
type Event struct {
	Kind     Kind
	Instance int32
	// Peer and Partner are the instance and the event at the other end. Local events have neither.
	Peer, Partner int32
	// After lists the events of the same instance that come directly before this one.
	After     []int32
	Name      string // of the message or the timer, or the action's text
	Arguments string // as written
	Remark    string // its comment and time constraints
	Span      source.Span
	details   *Details
}

// Details are the parts of an event that few events have. They are no part of a fingerprint.
type Details struct {
	// Intended names the instance that a lost message was for, or that a found one is from.
	Intended string
	// Text is that of an action as it was written, where its Name may lack a blank after a slash.
	Text string
	// Duration is that of a timer as written, and Gate the one through which a message meets the environment.
	Duration, Gate string
	// ConditionBefore and ConditionAfter are the states that are set next to the event on its lifeline.
	ConditionBefore, ConditionAfter string
	// Anchors are the time constraints that begin or end here, and Phase counts the borders of its node that come before it.
	Anchors []Anchor
	Phase   int
}

// Shown returns a copy of the event for a reader, in which an action's name has the blanks that it was written with.
func (e *Event) Shown() *Event {
	shown := *e
	if text := e.Details().Text; text != "" {
		shown.Name = text
	}
	return &shown
}

// Details returns the event's rarer parts.
func (e *Event) Details() Details {
	if e.details == nil {
		return Details{}
	}
	return *e.details
}

// Annotate returns the event's rarer parts for writing.
func (e *Event) Annotate() *Details {
	if e.details == nil {
		e.details = new(Details)
	}
	return e.details
}

// Causes yields the events that e directly waits for: those before it on its instance, and its send.
func (e *Event) Causes(yield func(int32) bool) {
	for _, before := range e.After {
		if !yield(before) {
			return
		}
	}
	if e.Kind.Receives() {
		yield(e.Partner)
	}
}

// Sequential reports whether each instance's events happen in the order of their indexes, as they do without coregions.
func (c *Chart) Sequential() bool {
	last := make([]int32, 0, 16) // by instance: one more than its latest event
	for i := range c.Events {
		e := &c.Events[i]
		for len(last) <= int(e.Instance) {
			last = append(last, 0)
		}
		if before := last[e.Instance] - 1; before >= 0 && !slices.Contains(e.After, before) {
			return false
		}
		last[e.Instance] = int32(i) + 1
	}
	return true
}

// Sort puts each event after all that it waits for, and otherwise keeps their
// order. Where events wait in a cycle, it does what it can.
func (c *Chart) Sort() {
	if c.sorted() {
		return
	}
	order, _ := c.causalOrder()
	place := make([]int32, len(order))
	for i, event := range order {
		place[event] = int32(i)
	}
	c.renumber(place)
}

// Cycle returns events that each wait for the next, and the last for the first, or nil.
func (c *Chart) Cycle() []int32 {
	if c.sorted() {
		return nil
	}
	_, cycle := c.causalOrder()
	return cycle
}

func (c *Chart) sorted() bool {
	for i := range c.Events {
		for cause := range c.Events[i].Causes {
			if int(cause) >= i {
				return false
			}
		}
	}
	for _, order := range c.Orders {
		if order.Before >= order.After {
			return false
		}
	}
	return true
}

// causalOrder is a depth-first search with its own stack, since a chart may be millions of events deep.
func (c *Chart) causalOrder() (order, cycle []int32) {
	const unseen, open, placed = 0, 1, 2
	drawn := map[int32][]int32{}
	for _, o := range c.Orders {
		drawn[o.After] = append(drawn[o.After], o.Before)
	}
	type visit struct{ event, causesSeen int32 }
	state := make([]uint8, len(c.Events))
	order = make([]int32, 0, len(c.Events))
	stack := make([]visit, 0, 16)
	for root := range c.Events {
		if state[root] == unseen {
			state[root], stack = open, append(stack, visit{event: int32(root)})
		}
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			cause, more := c.cause(top.event, int(top.causesSeen), drawn)
			top.causesSeen++
			switch {
			case !more:
				state[top.event], order, stack = placed, append(order, top.event), stack[:len(stack)-1]
			case state[cause] == unseen:
				state[cause], stack = open, append(stack, visit{event: cause})
			case state[cause] == open && cycle == nil:
				for _, v := range stack {
					if v.event == cause || cycle != nil {
						cycle = append(cycle, v.event)
					}
				}
			}
		}
	}
	return order, cycle
}

// cause returns the nth event that an event waits for.
func (c *Chart) cause(event int32, n int, drawn map[int32][]int32) (int32, bool) {
	e := &c.Events[event]
	if n < len(e.After) {
		return e.After[n], true
	}
	if n -= len(e.After); e.Kind.Receives() {
		if n == 0 {
			return e.Partner, true
		}
		n--
	}
	if len(drawn) > 0 && n < len(drawn[event]) {
		return drawn[event][n], true
	}
	return 0, false
}

// renumber moves each event to its place, and uses up place. No two events may share an After.
func (c *Chart) renumber(place []int32) {
	for i := range c.Events {
		e := &c.Events[i]
		for j, before := range e.After {
			e.After[j] = place[before]
		}
		if !e.Kind.Local() {
			e.Partner = place[e.Partner]
		}
	}
	for i, order := range c.Orders {
		c.Orders[i].Before, c.Orders[i].After = place[order.Before], place[order.After]
	}
	for i := range c.Events {
		for j := place[i]; int(j) != i; j = place[i] {
			c.Events[i], c.Events[j] = c.Events[j], c.Events[i]
			place[i], place[j] = place[j], j
		}
	}
}

// Concatenate joins charts weakly: each instance's events in one come before its events in the next.
func Concatenate(charts ...*Chart) *Chart {
	joined, last := new(Chart), map[int32][]int32{}
	for _, chart := range charts {
		offset := int32(len(joined.Events))
		for _, e := range chart.Events {
			joined.Events = append(joined.Events, e.shifted(offset, last[e.Instance]))
		}
		for _, order := range chart.Orders {
			joined.Orders = append(joined.Orders, Order{order.Before + offset, order.After + offset, order.Span})
		}
		maps.Copy(last, chart.lastEvents(offset))
	}
	return joined
}

func (e Event) shifted(offset int32, earlier []int32) Event {
	e.Partner += offset
	e.After = slices.Clone(e.After)
	for i := range e.After {
		e.After[i] += offset
	}
	if len(e.After) == 0 {
		e.After = slices.Clone(earlier)
	}
	return e
}

// lastEvents returns, by instance, the events that no other of that instance follows.
func (c *Chart) lastEvents(offset int32) map[int32][]int32 {
	followed, last := make([]bool, len(c.Events)), map[int32][]int32{}
	for _, e := range c.Events {
		for _, before := range e.After {
			followed[before] = true
		}
	}
	for i, e := range c.Events {
		if !followed[i] {
			last[e.Instance] = append(last[e.Instance], offset+int32(i))
		}
	}
	return last
}
