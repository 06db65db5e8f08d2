package ast

import "github.com/z120c/z120c/ast/source"

// An Item is a statement in a basic chart: an *Event, *Condition, *Reference or *Frame.
type Item interface {
	Extent() source.Span
}

// An Event is something on one lifeline.
type Event struct {
	Span     source.Span
	Kind     EventKind
	Instance int32 // an index into the chart's Instances
	// Name is that of the message, the timer or the created instance, or an action's text.
	Name      string
	Tag       string // the instance name of a message or timer, after the comma
	Arguments string // between the brackets, as written
	Address   Address
	details   *Details
}

// Details are the parts of an event that few events have.
type Details struct {
	Label         Name
	Before, After []Ordering
	Duration      string // of a timer, with its brackets
	Text          string // of an action whose Name may lack a blank after a slash
	// Data is the place of an event's arguments, or else of a timer's duration, without their brackets;
	// or of an action without quotes. It is set only in a document that HasGoData.
	Data source.Span
	Remarks
}

// Shown returns the event's name as it is shown to a reader.
func (e *Event) Shown() string {
	if text := e.Details().Text; text != "" {
		return text
	}
	return e.Name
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

// An Ordering names the other end of a before or after.
type Ordering struct {
	Label Name
	Gate  bool // the order leaves the chart, and Label is as written
}

// An EventKind is an event's keyword.
type EventKind uint8

// The kinds of event. The last six only mark regions of a lifeline.
const (
	Out EventKind = iota
	In
	Call
	Receive
	ReplyOut
	ReplyIn
	Action
	StartTimer
	StopTimer
	Timeout
	Create
	Stop
	Concurrent
	EndConcurrent
	Method
	EndMethod
	Suspension
	EndSuspension
)

var eventKeywords = [...]string{
	"out", "in", "call", "receive", "replyout", "replyin", "action", "starttimer", "stoptimer", "timeout",
	"create", "stop", "concurrent", "endconcurrent", "method", "endmethod", "suspension", "endsuspension",
}

func (k EventKind) String() string { return eventKeywords[k] }

// Sends reports whether k is the tail of an arrow.
func (k EventKind) Sends() bool { return k == Out || k == Call || k == ReplyOut }

// Receives reports whether k is the head of an arrow.
func (k EventKind) Receives() bool { return k == In || k == Receive || k == ReplyIn }

// An Address is the other end of a message.
type Address struct {
	Kind AddressKind
	Name Name
	Gate string
}

// An AddressKind says what an address names.
type AddressKind uint8

// The kinds of address.
const (
	ToEnvironment AddressKind = iota
	ToName                    // an instance; some tools write a reference's label this way too
	ToNowhere                 // lost or found; Name is the intended peer, if any
	ToReference
	ToFrame
)

// A Gate is where a message passes the edge of a chart, a frame or a reference.
type Gate struct {
	Span    source.Span
	Name    string
	Out     bool // written with out, call or replyout
	Message string
	Address Address
	// External is where the message goes on outside an inline frame.
	External *Address
}

// Coverage says which lifelines a symbol lies across.
type Coverage struct {
	// On holds the instances on which this statement is written. It is empty for "all:".
	On []int32
	// Shared holds the other instances, which repeat the statement themselves.
	Shared    []Name
	SharedAll bool
}

// A Condition is a state that is set, or a guard.
type Condition struct {
	Span  source.Span
	Kind  ConditionKind
	Names []string // of the states
	Text  string   // as it is drawn
	// Data is the place of the expression of a guard that has it in brackets.
	Data source.Span
	Coverage
	Remarks
}

// A ConditionKind tells setting conditions from the kinds of guard.
type ConditionKind uint8

// The kinds of condition.
const (
	Setting   ConditionKind = iota
	When                    // a guard on states
	Predicate               // a guard on data, or a probability
	Otherwise
)

// A Reference stands for other charts.
type Reference struct {
	Span  source.Span
	Label Name
	Expr  *Expr
	Gates []Gate
	Coverage
	Remarks
}

// A Frame is an inline expression.
type Frame struct {
	Span     source.Span
	Label    Name
	Operator Operator
	Bounds   Bounds
	Operands [][]Item
	Gates    []Gate
	Coverage
	Remarks
}

// Extent returns the statement's place.
func (e *Event) Extent() source.Span { return e.Span }

// Extent returns the statement's place.
func (c *Condition) Extent() source.Span { return c.Span }

// Extent returns the statement's place.
func (r *Reference) Extent() source.Span { return r.Span }

// Extent returns the place of the frame's opening statement.
func (f *Frame) Extent() source.Span { return f.Span }

// Walk calls visit for each item, and after a frame for the items inside it.
func Walk(items []Item, visit func(Item)) {
	for _, item := range items {
		visit(item)
		if frame, ok := item.(*Frame); ok {
			for _, operand := range frame.Operands {
				Walk(operand, visit)
			}
		}
	}
}

// Walk calls visit for each node of g and of the graphs inside it.
func (g *Graph) Walk(visit func(*Node)) {
	for _, node := range g.Nodes {
		visit(node)
		for _, operand := range node.Operands {
			operand.Walk(visit)
		}
	}
}

// Walk calls visit for each plain reference in e.
func (e *Expr) Walk(visit func(*Expr)) {
	if e.Operator == "" {
		visit(e)
	}
	for _, operand := range e.Operands {
		operand.Walk(visit)
	}
}

// Count returns how many events of a kind are written in the chart.
func (c *Chart) Count(kind EventKind) (n int) {
	Walk(c.Body, func(item Item) {
		if event, ok := item.(*Event); ok && event.Kind == kind {
			n++
		}
	})
	return n
}
