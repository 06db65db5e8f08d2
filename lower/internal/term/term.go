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
	// Constraints are those on time, and Anchors are their ends on events.
	Constraints []*msg.Constraint
	Anchors     map[*weave.Item][]msg.Anchor
	// NeedsBorders says that some constraint has an end on a Symbol or a Node.
	NeedsBorders bool
	// EndsTimers says that some chart has a timeout or stops a timer.
	EndsTimers bool
	// DataDocuments are those whose declarations count, outer before inner. There are none unless data is evaluated.
	DataDocuments []*ast.Document
}

// A Term is a Sequence, or a pointer to one of the structs below that are "the term of" something.
type Term interface {
	// size is a lower bound on the nodes that flow.Unfold makes for it.
	size() int
}

// FlowNodesPerNode is how many nodes the control-flow graph may have for each that the
// limit allows in the Message Sequence Graph. Most are junctions that the latter leaves out.
const FlowNodesPerNode = 4

// A Sequence is one term after another.
type Sequence []Term

// Events is the term of some events with no frame, reference or guard between them.
type Events struct {
	Items []*weave.Item
	Stops []Stop
	// Whole says that the chart has nothing else.
	Whole bool
}

// A Stop is the end of an instance, which is no event. Before is the number of Items that come before it.
type Stop struct {
	*weave.Item
	Before int
}

// A Condition is the term of a guard, or of a setting condition that a guard may depend on.
type Condition struct {
	*ast.Condition
	Global bool
	// IsEvaluated says that the data of its chart is. Lanes are then those that it lies on, in a basic chart.
	IsEvaluated bool
	Lanes       []int32
}

// An Operation is the term of an operator with its operands, whichever syntax it was written in.
type Operation struct {
	Operator    ast.Operator
	Label       ast.Name // its Text may be empty
	Least, Most int      // passes of a loop
	// LacksBounds says that those of a loop are not written.
	LacksBounds bool
	Operands    []Term
	flowNodes   int
}

// Infinity is the bound of a loop that has none.
const Infinity = math.MaxInt

// A Symbol is the term of a frame or a reference in a basic chart.
type Symbol struct {
	*weave.Item
	Label  string      // begins the names of the nodes inside; may be empty
	Timed  *msg.Symbol // nil unless a time constraint has an end on it
	Inside Term
}

// A Use is the term of a reference to a chart, or of a part of a document.
type Use struct {
	Caption  string // labels a branch that begins with it
	Target   Term
	Renaming *names.Renaming
}

// A Chart is the term of a chart of either kind. Woven is nil for a high-level one.
type Chart struct {
	*ast.Chart
	Woven     *weave.Chart
	Body      Term
	flowNodes int // its size
	height    int // see resolver.enter
}

// A Document is the term of one that composes its parts.
type Document struct {
	Body      Term
	flowNodes int
	height    int
}

// A Part is the term of something that a document holds. A part that is an exception ends the document.
type Part struct {
	Term
}

// A Composition is the term of charts that continue each other. It begins with the first.
type Composition struct {
	Charts []*Chart
	Next   [][]int // indexes in Charts
}

// A Graph is the term of a high-level chart, or of an operand of a frame in one.
type Graph struct {
	Span  source.Span
	Start []int // indexes in Nodes, as in Node.Next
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
func (o *Operation) size() int { return o.flowNodes }
func (s *Symbol) size() int    { return s.Inside.size() }
func (u *Use) size() int       { return u.Target.size() }
func (c *Chart) size() int     { return c.flowNodes }
func (d *Document) size() int  { return d.flowNodes }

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
