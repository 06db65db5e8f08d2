package msg

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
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
	// Anchors are the time constraints that begin or end here.
	Anchors []Anchor
	// Phase counts the borders of the event's node that come before it.
	Phase int
	// Code is what the event does with data, if the graph has Data. A guard is an Action whose Name is its text.
	Code *data.Code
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

// Sequential reports whether each instance's events happen in the order of their indexes.
// They do if there is no coregion and no par.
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
