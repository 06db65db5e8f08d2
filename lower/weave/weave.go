// Package weave resolves the names inside one basic chart, so that lowering and
// drawing agree on what it says.
//
// A chart written by instance repeats each frame, reference and shared condition
// on every lifeline; weaving makes one symbol of them. It then pairs the two ends
// of each message, wherever in the frames they stand, and finds the labels that
// orderings name. A chart with faults is still woven, with the faults marked.
//
// It serves the compiler's own packages, and may change in any release.
package weave

import (
	"sync"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A Chart is a woven basic chart.
type Chart struct {
	*ast.Chart
	Block *Block
	// Links is one more than the highest Link of an item or a port.
	Links int32
	// Timed says that there is a time constraint or a duration, and Targets holds what each constraint names, by its place.
	Timed   bool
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

// An Item is an event, or a symbol that may lie across several lifelines.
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
	return p.Inward == inward && (gate != "" && p.Gate == gate || p.Message == message && (gate == "" || p.Gate == ""))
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

// Surroundings is what weaving needs to know of the rest of the specification.
type Surroundings interface {
	// HasInstance reports whether a message to name must have its other end in the chart.
	HasInstance(chart *ast.Chart, name string) bool
	// LosesUnreceived reports whether a send without a receive is a lost message, and no fault.
	LosesUnreceived() bool
	// Involved returns the instances of the charts that expr refers to.
	Involved(chart *ast.Chart, expr *ast.Expr) []string
}

type weaver struct {
	*Chart
	around  Surroundings
	scope   ast.Scope
	symbols map[string]*Item // frames and references, by label
	pool    []Item
	// Scratch space, which passes from chart to chart.
	allEnds, group []end
	keys           []uint64
	// Most charts have none of these, and skip the work.
	hasSymbols, hasOrders   bool
	suggestions, mostErrors int
}

// Weave resolves a basic chart. It may stop reporting after more than so many errors.
func Weave(chart *ast.Chart, around Surroundings, mostErrors int) *Chart {
	w := weavers.Get().(*weaver)
	defer w.release()
	w.Chart, w.around, w.mostErrors = &Chart{Chart: chart, Links: 1}, around, mostErrors
	w.Diagnostics = append(w.Diagnostics, chart.Faults...)
	for i := range chart.Instances {
		w.scope.Add(chart.Instances[i].Name.Text)
	}
	w.Block = w.block(chart.Body, nil)
	w.Block.Walk(w.address)
	w.pairAll()
	if w.hasOrders || w.hasSymbols {
		w.order()
	}
	if w.hasSymbols {
		w.noteStates(w.Block, map[int32]string{})
	}
	return w.Chart
}

var weavers = sync.Pool{New: func() any { return new(weaver) }}

func (w *weaver) release() {
	clear(w.allEnds)
	*w = weaver{scope: ast.Scope{Names: w.scope.Names[:0]}, allEnds: w.allEnds[:0], group: w.group, keys: w.keys}
	weavers.Put(w)
}

func (w *weaver) newLink() int32 {
	w.Links++
	return w.Links - 1
}

func (w *weaver) instanceName(lane int32) string { return source.Quote(w.Instances[lane].Name.Text) }

// maySuggest limits the search for near names, which is slow in a chart that is all faults.
func (w *weaver) maySuggest() bool {
	const most = 100
	w.suggestions++
	return w.suggestions <= most
}
