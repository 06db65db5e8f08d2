package flow

import (
	"cmp"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/internal/slab"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// A Graph is a control-flow graph: the nodes that can be reached from start.
// A pass that replaces the nodes sets start to its own copy. The end is never copied.
type Graph struct {
	name       ast.Name
	start, end *node
	instances  []string
	anchors    map[*weave.Item][]msg.Anchor // the ends of time constraints, by event
	hasData    bool
	links      int // every link is below it
	nodesMade  int // by all passes so far

	// Unfold sets these, so that a pass with nothing to do is skipped.
	globalGuards []*node
	forks        []*node // of the pars with activities
	needsFuse    bool
	hasStops     bool
}

// A node has at most one of segment, condition, border, role and marker. With none it is a junction.
type node struct {
	// The name in the MSG is prefix and title. Number skips most nodes that have no title.
	title  string
	prefix *prefix
	span   source.Span
	next   []edge

	segment   *segment
	condition *term.Condition
	border    *msg.Border
	role      *role

	// stops is the segment whose instances stop here, if any do. It is apart from segment
	// because stops without events must leave the node a junction.
	stops *segment
	// use is the outermost reference that begins here. A branch that begins here is labelled after it.
	use *term.Use
	// written is the node of a high-level chart that gave the title.
	written *ast.Node

	number int32 // one more than its index in the MSG; zero until Number reaches it
	marker parMarker
	isLoop bool // it is the choice, or the head, of a loop without an upper bound
	// hasDefault marks the choice of an opt, an exc or a loop, whose last edge leads past the operand.
	hasDefault bool
	// endsBranches marks the junction at which those of an alt or of a high-level chart meet.
	endsBranches bool
	isExit       bool // an exc leads here
	onPath       bool // it is in fuser.path
}

// An edge leads to a successor. Its label and guard are shown only where there is a choice.
type edge struct {
	to    *node
	label string
	guard string
}

// A parMarker brackets the operands of a par: parBegin, the first, parNext, the second, and so on to parEnd.
type parMarker uint8

const (
	noMarker parMarker = iota
	parBegin
	parNext
	parEnd
)

// A prefix is the labels of the references and high-level nodes around a node. It is a list, innermost first.
type prefix struct {
	label string
	outer *prefix
}

// String returns the labels as "Outer/Inner/".
func (p *prefix) String() string {
	if p == nil {
		return ""
	}
	return p.outer.String() + p.label + "/"
}

// then adds an edge without a label, and returns its target.
func (n *node) then(to *node) *node { return n.branch("", to) }

// branch adds an edge, and returns its target.
func (n *node) branch(label string, to *node) *node {
	n.next = append(n.next, edge{to: to, label: label})
	return to
}

// setName gives n a title, which makes it a node of the MSG.
func (n *node) setName(in *prefix, name ast.Name) {
	n.title = name.Text
	n.span = name.Span
	n.prefix = in
	n.written = nil
}

func (n *node) hasEvents() bool { return n.segment != nil && len(n.segment.Items) > 0 }

func (n *node) isGuard() bool { return n.condition != nil && n.condition.Kind != ast.Setting }

// isGlobalCondition reports whether n is a condition that all the instances of its chart share.
func (n *node) isGlobalCondition() bool { return n.condition != nil && n.condition.Global }

// isGlobal reports whether n is a global condition of some kind.
func (n *node) isGlobal(kind ast.ConditionKind) bool {
	return n.isGlobalCondition() && n.condition.Kind == kind
}

// HasGuardsAndActivities reports whether the guards may bound a loop that was taken for an activity.
func (g *Graph) HasGuardsAndActivities() bool { return len(g.globalGuards) > 0 && g.forks != nil }

// reachable lists the nodes breadth first, with the indexes of their successors.
func (g *Graph) reachable() (nodes []*node, successors [][]int) {
	index := map[*node]int{g.start: 0}
	nodes = []*node{g.start}
	for i := 0; i < len(nodes); i++ {
		var targets []int
		for _, e := range nodes[i].next {
			if _, known := index[e.to]; !known {
				index[e.to] = len(nodes)
				nodes = append(nodes, e.to)
			}
			targets = append(targets, index[e.to])
		}
		successors = append(successors, targets)
	}
	return nodes, successors
}

// A pass is what the passes that make nodes have in common. Past a limit it reports an error and sets Stopped.
// It goes on making nodes, so that callers need only test Stopped in their loops.
type pass struct {
	fault.List
	graph  *Graph
	limits source.Limits
	nodes  slab.Slab[node]
	events int // in the nodes that this pass has made
	// blame is where to report a limit: the outermost construct that is being multiplied, if there is one.
	blame source.Span
}

// newNode returns a junction without edges.
func (p *pass) newNode() *node {
	p.graph.nodesMade++
	if p.graph.nodesMade/term.FlowNodesPerNode > p.limits.Nodes {
		p.tooManyNodes()
	}
	return p.nodes.New()
}

func (p *pass) countEvents(n int) {
	p.events += n
	if p.events > p.limits.Events {
		p.Stop(cmp.Or(p.blame, p.graph.name.Span), "events after expansion", p.limits.Events, "max-graph-events")
	}
}

func (p *pass) tooManyNodes() { p.StopForNodes(cmp.Or(p.blame, p.graph.name.Span), p.limits) }
