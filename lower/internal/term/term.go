// Package term is the first pass of lowering. It follows references, reads bounds, and puts the
// contents of each basic chart in one order. What it returns has no names left to look up, and is
// no larger than the text, for a chart is one term however often it is used.
package term

import (
	"math"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// A Program is the term of an entry.
type Program struct {
	Name ast.Name
	Root Term
	// Constraints are those on time, and Anchors their ends on events. Bordered says that others are on a Symbol or a Node.
	Constraints []*msg.Constraint
	Anchors     map[*weave.Item][]msg.Anchor
	Bordered    bool
}

// A Term is a Sequence, or a pointer to one of the structs of this package that say so. The empty Sequence does nothing.
type Term interface {
	// size is the fewest pieces that unfolding makes.
	size() int
}

// FlowNodesPerNode allows for the junctions that unfolding makes, and that never become nodes.
const FlowNodesPerNode = 4

// A Sequence is one term after another.
type Sequence []Term

// Events is the term of a run of events.
type Events struct {
	Items []*weave.Item
	Stops []Stop
	// Whole says that the chart has nothing else.
	Whole bool
}

// A Stop is no event. Before is the number of events in its run that come before it.
type Stop struct {
	*weave.Item
	Before int
}

// A Condition is the term of a guard, or of a setting condition that a guard may depend on.
type Condition struct {
	*ast.Condition
	Global bool
}

// An Operation is the term of an operator with its operands, whichever syntax it was written in.
type Operation struct {
	Operator    ast.Operator
	Label       ast.Name // its Text may be empty
	Least, Most int      // passes of a loop
	Operands    []Term
	pieces      int
}

// Infinity is the bound of a loop that has none.
const Infinity = math.MaxInt

// A Symbol is the term of a frame or a reference in a basic chart.
type Symbol struct {
	*weave.Item
	Label  string // for the names of the nodes inside, if any
	Timed  *msg.Symbol
	Inside Term
}

// A Use is the term of a reference to a chart, or of a part of a document.
type Use struct {
	Caption  string
	Target   Term
	Renaming *names.Renaming
}

// A Chart is the term of a chart of either kind. Woven is nil for a high-level one.
type Chart struct {
	*ast.Chart
	Woven          *weave.Chart
	Body           Term
	pieces, height int
}

// A Document is the term of one that composes its parts.
type Document struct {
	Body           Term
	pieces, height int
}

// A Part is the term of something that a document holds. A part that is an exception ends the document.
type Part struct {
	Term
}

// A Composition is the term of charts that continue each other. It begins with the first.
type Composition struct {
	Charts []*Chart
	Next   [][]int
}

// A Graph is the term of a high-level chart, or of an operand of a frame in one.
type Graph struct {
	Span  source.Span
	Start []int
	Nodes []Node
}

// A Node is a symbol of a Graph.
type Node struct {
	*ast.Node
	Body  Term // nil if it is final, or cannot be reached
	Timed *msg.Symbol
	Next  []int
}

func (*Events) size() int      { return 0 }
func (*Condition) size() int   { return 0 }
func (*Composition) size() int { return 0 }
func (o *Operation) size() int { return o.pieces }
func (s *Symbol) size() int    { return s.Inside.size() }
func (u *Use) size() int       { return u.Target.size() }
func (c *Chart) size() int     { return c.pieces }
func (d *Document) size() int  { return d.pieces }

func (s Sequence) size() (sum int) {
	for _, t := range s {
		sum += t.size()
	}
	return sum
}

func (g *Graph) size() (sum int) {
	for _, node := range g.Nodes {
		if node.Body != nil {
			sum += node.Body.size()
		}
	}
	return sum
}
