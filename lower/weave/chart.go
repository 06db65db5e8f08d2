package weave

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A Chart is a woven basic chart.
type Chart struct {
	*ast.Chart
	Block *Block
	// Links is one more than the highest Link of an item or a port.
	Links int32
	// OnlyEvents says that every item Happens.
	OnlyEvents bool
	// EndsTimers says that there is a timeout or a stop of a timer.
	EndsTimers bool
	// Timed says that there is a time constraint or a duration.
	Timed bool
	// Targets holds what each time constraint names, by the constraint's place.
	Targets map[source.Span]*Item
	// States holds the conditions that stand next to an event.
	States      map[*Item]States
	Diagnostics source.Diagnostics
}

// A Block is the body of a chart or an operand of a frame.
type Block struct {
	// Items are in an order that agrees with that of each lifeline.
	Items []*Item
	Frame *Item // nil for the body
}

// An Item is an event, or a symbol that may lie across several lifelines. Exactly one of Event and Symbol is set.
type Item struct {
	Event *ast.Event
	*Symbol
	In   *Block
	Role Role
	Lane int32 // the instance of an event
	Peer int32 // the other instance, for a message between two
	// Link is shared by the ends of a message, and is otherwise zero. There are
	// more than two where each branch of an alt has its own copy of one end.
	Link  int32
	Order *Order
}

// A Role says what is at the other end of an event.
type Role uint8

// The roles.
const (
	Plain       Role = iota // not a message
	Paired                  // another event of the chart
	Environment             // or a gate of an enclosing frame or reference
	Nowhere                 // lost or found
	Gated                   // a port of a frame or reference in this chart
	Unpaired                // a fault
	Born                    // the implied first event of a created instance; Event is the create
)

// Sends reports whether the item is the tail of an arrow.
func (it *Item) Sends() bool {
	return it.Event != nil && it.Role != Born && (it.Event.Kind.Sends() || it.Event.Kind == ast.Create)
}

// Receives reports whether the item is the head of an arrow.
func (it *Item) Receives() bool {
	return it.Event != nil && (it.Role == Born || it.Event.Kind.Receives())
}

// Happens reports whether the item has a part in a run's order of events.
// A symbol has none, nor has a stop or the edge of a method or a suspension.
func (it *Item) Happens() bool {
	return it.Event != nil && it.Event.Kind != ast.Stop && it.Event.Kind < ast.Method
}

// Span returns the item's place.
func (it *Item) Span() source.Span {
	if it.Event != nil {
		return it.Event.Span
	}
	return it.Written.Extent()
}

// Lanes yields the lifelines on which the item has a place.
func (it *Item) Lanes(yield func(int32) bool) {
	if it.Symbol == nil {
		yield(it.Lane)
		return
	}
	for _, lane := range it.On {
		if !yield(lane) {
			return
		}
	}
}

// Order holds the orderings written on an event that has a label or names one.
type Order struct {
	Before, After []*Item
	// Sequence is the event's place in a walk over the whole chart.
	Sequence int
}

// A Symbol is a condition, a reference or a frame: one of the three is set.
type Symbol struct {
	Written   ast.Item
	Condition *ast.Condition
	Reference *ast.Reference
	Frame     *ast.Frame
	// Covers are the lifelines that it lies across, and On those on which its place is known. Both ascend.
	Covers, On []int32
	Operands   []*Block
	Ports      []Port
	Gates      []ast.Gate
	Remarks    ast.Remarks
}

// A Port is where a message passes the edge of a frame or a reference.
type Port struct {
	Inward  bool
	Gate    string
	Message string
	// Link is that of the end outside. If it is zero, the message goes on through the enclosing gate Forward.
	Link    int32
	Forward string
	Span    source.Span
}

// Admits reports whether a message passes here: by the gate's name, or by its own if either side names no gate.
func (p Port) Admits(inward bool, gate, message string) bool {
	if p.Inward != inward {
		return false
	}
	if gate != "" && p.Gate != "" {
		return p.Gate == gate
	}
	return p.Message == message
}

// Walk calls visit for each item, and after a frame for the items inside it.
func (b *Block) Walk(visit func(*Item)) {
	for _, item := range b.Items {
		visit(item)
		if item.Symbol != nil {
			for _, operand := range item.Operands {
				operand.Walk(visit)
			}
		}
	}
}
