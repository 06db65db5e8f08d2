package parser

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A graphBuilder assembles a high-level chart, in either syntax:
//
//	expr L1; L1: A seq (L2); L2: end;
//	initial connect L1; L1: reference A connect L2; L2: final;
type graphBuilder struct {
	*chartBuilder
	frames []*ast.Node // the open ones, innermost last
	latest *ast.Node   // what a statement without a label would continue, or nil
}

func newGraphBuilder(c *chartBuilder) *graphBuilder {
	c.Graph = new(ast.Graph)
	return &graphBuilder{chartBuilder: c}
}

// innermostFrame returns nil if no frame is open.
func (g *graphBuilder) innermostFrame() *ast.Node {
	if len(g.frames) == 0 {
		return nil
	}
	return g.frames[len(g.frames)-1]
}

// openGraph returns the operand that is being written, or else the chart's own graph.
func (g *graphBuilder) openGraph() *ast.Graph {
	if frame := g.innermostFrame(); frame != nil {
		return frame.Operands[len(frame.Operands)-1]
	}
	return g.Graph
}

func (g *graphBuilder) addStatement(s statement) {
	switch {
	case s.fitsOnlyBasic():
		g.nestingErrorf(s.span, source.Misplaced,
			"this statement belongs in a basic chart, but %s is high-level", source.Quote(g.Name.Text)).
			Hintf("a chart holds either instances or nodes; " +
				"move the instances into a chart of their own and refer to it")
	case s.Gate != nil:
		// Gates pass through a high-level chart by name.
	case s.Timing != nil:
		node := g.continuedNode(s)
		node.Times = append(node.Times, g.p.times(s.Timing)...)
	case s.Link != nil:
		g.addLink(s)
	case s.Frame != nil && !s.Frame.Begin:
		g.continueFrame(s)
	default:
		g.addSymbol(s)
	}
}

// addSymbol adds an end, a condition, a reference or the opening of a frame.
func (g *graphBuilder) addSymbol(s statement) {
	node := g.addNode(s)
	switch {
	case s.End != nil:
		node.Final = true
	case s.Condition != nil:
		shared := s.Condition.Shared
		node.Condition = g.p.condition(s)
		node.Condition.SharedAll = shared == nil || g.p.isSharedByAll(shared)
	case s.Reference != nil:
		node.Expr = g.p.expr(s.Reference.Expr, 0)
	case s.Node != nil:
		node.Expr = g.p.operand(s.Node.Operand, 0)
	case s.Frame != nil:
		node.Bounds = g.p.bounds(s.Frame.Operator, s.Frame.Bounds)
		g.openFrame(node, ast.Operator(s.Frame.Operator))
	}
	g.addTail(node, s, s.tail())
}

// addNode adds a junction with the statement's label to the open graph.
func (g *graphBuilder) addNode(s statement) *ast.Node {
	node := new(ast.Node)
	if len(s.Prefix) == 1 {
		node.Label = g.p.name(s.Prefix[0].Range)
	} else {
		node.Label.Span = s.span
		g.nestingErrorf(s.span, source.Misplaced, "a node of a high-level chart needs exactly one label").
			Hintf("write it as `LABEL: %s`", source.Printable(s.span.Text()))
	}
	graph := g.openGraph()
	graph.Nodes = append(graph.Nodes, node)
	g.latest = node
	return node
}

// addTail gives a node the statement's comment, and the times and successors of a tail, which may be nil.
func (g *graphBuilder) addTail(node *ast.Node, s statement, tail *grammar.Tail) {
	remarks := g.p.remarks(s, tail)
	node.Times = append(node.Times, remarks.Times...)
	if remarks.Comment != "" {
		node.Comment = remarks.Comment
	}
	if tail != nil && tail.Arrows != nil {
		node.Next = g.p.appendNames(node.Next, tail.Arrows.Targets)
	}
}

// continuedNode returns the node that a time constraint or a list of successors belongs to.
// If there is none, it reports that, and returns a node that is in no graph.
func (g *graphBuilder) continuedNode(s statement) *ast.Node {
	if g.latest == nil || g.latest.Final {
		g.nestingErrorf(s.span, source.Misplaced, "this statement continues a node, but follows none that can have it").
			Hintf("an end has no successors, and a junction is written `LABEL: connect NEXT;`")
		return new(ast.Node)
	}
	return g.latest
}

// addLink deals with starts, junctions and the frames of the first syntax.
// Successors without a label in front belong to the node before them.
func (g *graphBuilder) addLink(s statement) {
	link := s.Link
	hasLabel := len(s.Prefix) > 0
	switch {
	case link.Initial != nil:
		g.addStart(s, link.Initial)
	case link.Expr != nil:
		if hasLabel { // "L: expr A; ... endexpr par expr B; ... endexpr" is a parallel frame
			g.openFrame(g.addNode(s), ast.Par)
		}
		g.addStart(s, link.Expr)
	case link.EndExpr:
		g.endExpr(s)
	case hasLabel:
		g.addTail(g.addNode(s), s, &grammar.Tail{Arrows: link.Arrows})
	default:
		g.addTail(g.continuedNode(s), s, &grammar.Tail{Arrows: link.Arrows})
	}
}

func (g *graphBuilder) addStart(s statement, successors []grammar.Name) {
	graph := g.openGraph()
	if graph.Start != nil {
		g.nestingErrorf(s.span, source.Misplaced, "this graph already has a start").
			Relatef(graph.Span, "it is here").
			Hintf("list all first nodes in one start")
	}
	graph.Span = s.span
	graph.Start = g.p.appendNames(nil, successors)
	g.latest = nil
}

func (g *graphBuilder) openFrame(node *ast.Node, operator ast.Operator) {
	node.Operator = operator
	node.Operands = []*ast.Graph{{}}
	g.frames = append(g.frames, node)
	g.latest = nil
	if len(g.frames) > g.p.limits.Depth {
		g.p.exceedDepth(node.Label.Span, "frames")
	}
}

// endExpr is continueFrame for the first syntax, in which one statement ends an operand and starts the next.
func (g *graphBuilder) endExpr(s statement) {
	frame := g.innermostFrame()
	switch {
	case frame == nil:
		g.nestingErrorf(s.span, source.Misplaced, "`endexpr` has no `expr` to end").
			Hintf("open one with `LABEL: expr FIRST;`")
	case s.Link.Next == nil:
		g.closeFrame(frame, s, s.Link.After)
	default:
		g.nextOperand(frame)
		g.addStart(s, s.Link.Next)
	}
}

// continueFrame begins the next operand of the open frame, or ends the frame.
func (g *graphBuilder) continueFrame(s statement) {
	frame := g.innermostFrame()
	if frame == nil {
		g.reportNoOpenFrame(s)
		return
	}
	if !g.continuesFrame(s, frame.Operator, frame.Label.Span) {
		return
	}
	if s.Frame.End {
		g.closeFrame(frame, s, s.Frame.Tail)
	} else {
		g.nextOperand(frame)
	}
}

func (g *graphBuilder) nextOperand(frame *ast.Node) {
	g.requireStart(g.openGraph(), frame.Label.Span)
	frame.Operands = append(frame.Operands, new(ast.Graph))
	g.latest = nil
}

func (g *graphBuilder) closeFrame(frame *ast.Node, s statement, tail *grammar.Tail) {
	g.requireStart(g.openGraph(), frame.Label.Span)
	g.frames = g.frames[:len(g.frames)-1]
	g.latest = frame
	g.addTail(frame, s, tail)
}

// requireStart reports a graph that has nodes and no start, at the name of its chart or frame.
func (g *graphBuilder) requireStart(graph *ast.Graph, owner source.Span) {
	if graph.Start == nil && len(graph.Nodes) > 0 {
		g.nestingErrorf(owner, source.Misplaced, "this graph has no start").
			Hintf("name its first node with `initial connect %s;`", graph.Nodes[0].Label.Text)
	}
}

func (g *graphBuilder) finish() {
	if frame := g.innermostFrame(); frame != nil {
		g.reportUnendedFrame(frame.Label.Span, frame.Operator)
	}
	g.requireStart(g.Graph, g.Name.Span)
}
