package parser

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A graphBuilder assembles a high-level chart, in either syntax.
type graphBuilder struct {
	*chartBuilder
	frames []*ast.Node // open, innermost last
	last   *ast.Node   // which a statement without a label continues
}

func newGraphBuilder(c *chartBuilder) *graphBuilder {
	c.Graph = new(ast.Graph)
	return &graphBuilder{chartBuilder: c}
}

// graph is the one being written.
func (g *graphBuilder) graph() *ast.Graph {
	if len(g.frames) == 0 {
		return g.Graph
	}
	operands := g.frames[len(g.frames)-1].Operands
	return operands[len(operands)-1]
}

func (g *graphBuilder) statement(s statement) {
	switch {
	case onlyBasic(s):
		g.misplaced(s.span, source.Misplaced, "this statement belongs in a basic chart, but %s is high-level", source.Quote(g.Name.Text)).
			Hintf("a chart holds either instances or nodes; move the instances into a chart of their own and refer to it")
	case s.Gate != nil: // gates pass through a high-level chart by name
	case s.Timing != nil:
		g.continued(s).Times = append(g.continued(s).Times, g.p.times(s.Timing)...)
	case s.Link != nil:
		g.link(s)
	case s.Frame != nil && !s.Frame.Begin:
		g.continueFrame(s)
	default:
		g.symbol(s)
	}
}

func (g *graphBuilder) symbol(s statement) {
	node := g.newNode(s)
	switch {
	case s.End != nil:
		node.Final = true
	case s.Condition != nil:
		node.Condition = g.p.condition(s)
		node.Condition.SharedAll = s.Condition.Shared == nil || len(s.Condition.Shared.Names) == 1 && g.p.isWord(s.Condition.Shared.Names[0].Range, "all")
	case s.Reference != nil:
		node.Expr = g.p.expr(s.Reference.Expr, 0)
	case s.Node != nil:
		node.Expr = g.p.operand(s.Node.Operand, 0)
	case s.Frame != nil:
		node.Bounds = g.p.bounds(s.Frame.Operator, s.Frame.Bounds)
		g.open(node, ast.Operator(s.Frame.Operator))
	}
	g.finishNode(node, s, tailOf(s))
}

func (g *graphBuilder) newNode(s statement) *ast.Node {
	node := new(ast.Node)
	if len(s.Prefix) == 1 {
		node.Label = g.p.name(s.Prefix[0].Range)
	} else {
		node.Label.Span = s.span
		g.misplaced(s.span, source.Misplaced, "a node of a high-level chart needs exactly one label").Hintf("write it as `LABEL: %s`", source.Printable(s.span.Text()))
	}
	graph := g.graph()
	graph.Nodes, g.last = append(graph.Nodes, node), node
	return node
}

func (g *graphBuilder) finishNode(node *ast.Node, s statement, tail *grammar.Tail) {
	remarks := g.p.remarks(s, tail)
	node.Times = append(node.Times, remarks.Times...)
	if remarks.Comment != "" {
		node.Comment = remarks.Comment
	}
	if tail != nil && tail.Arrows != nil {
		node.Next = append(node.Next, g.p.names(tail.Arrows.Targets)...)
	}
}

// continued returns the node that a time constraint or a list of successors belongs to.
func (g *graphBuilder) continued(s statement) *ast.Node {
	if g.last == nil || g.last.Final {
		g.misplaced(s.span, source.Misplaced, "this statement continues a node, but follows none that can have it").
			Hintf("an end has no successors, and a junction is written `LABEL: connect NEXT;`")
		return new(ast.Node)
	}
	return g.last
}

func (g *graphBuilder) link(s statement) {
	switch l := s.Link; {
	case l.Initial != nil:
		g.start(s, l.Initial)
	case l.Expr != nil:
		if len(s.Prefix) > 0 {
			g.open(g.newNode(s), ast.Par)
		}
		g.start(s, l.Expr)
	case l.EndExpr:
		g.endExpr(s)
	case len(s.Prefix) > 0:
		g.finishNode(g.newNode(s), s, &grammar.Tail{Arrows: l.Arrows})
	default:
		g.finishNode(g.continued(s), s, &grammar.Tail{Arrows: l.Arrows})
	}
}

func (g *graphBuilder) start(s statement, successors []grammar.Name) {
	graph := g.graph()
	if graph.Start != nil {
		g.misplaced(s.span, source.Misplaced, "this graph already has a start").
			Relatef(graph.Span, "it is here").Hintf("list all first nodes in one start")
	}
	graph.Span, graph.Start, g.last = s.span, g.p.names(successors), nil
}

func (g *graphBuilder) open(node *ast.Node, operator ast.Operator) {
	node.Operator, node.Operands = operator, []*ast.Graph{{}}
	g.frames, g.last = append(g.frames, node), nil
	if len(g.frames) > g.p.limits.Depth {
		g.p.exceedDepth(node.Label.Span, "frames")
	}
}

func (g *graphBuilder) endExpr(s statement) {
	if len(g.frames) == 0 {
		g.misplaced(s.span, source.Misplaced, "`endexpr` has no `expr` to end").Hintf("open one with `LABEL: expr FIRST;`")
		return
	}
	g.endOperand(s, s.Link.Next == nil, s.Link.After)
	if s.Link.Next != nil {
		g.start(s, s.Link.Next)
	}
}

func (g *graphBuilder) continueFrame(s statement) {
	open := new(ast.Node)
	if n := len(g.frames); n > 0 {
		open = g.frames[n-1]
	}
	if g.continuesFrame(s, open.Operator, open.Label.Span) {
		g.endOperand(s, s.Frame.End, s.Frame.Tail)
	}
}

func (g *graphBuilder) endOperand(s statement, last bool, tail *grammar.Tail) {
	n := len(g.frames) - 1
	node := g.frames[n]
	g.needStart(g.graph(), node.Label.Span)
	if last {
		g.frames, g.last = g.frames[:n], node
		g.finishNode(node, s, tail)
	} else {
		node.Operands, g.last = append(node.Operands, new(ast.Graph)), nil
	}
}

func (g *graphBuilder) needStart(graph *ast.Graph, owner source.Span) {
	if graph.Start == nil && len(graph.Nodes) > 0 {
		g.misplaced(owner, source.Misplaced, "this graph has no start").Hintf("name its first node with `initial connect %s;`", graph.Nodes[0].Label.Text)
	}
}

func (g *graphBuilder) finish() {
	if n := len(g.frames); n > 0 {
		g.unendedFrame(g.frames[n-1].Label.Span, g.frames[n-1].Operator)
	}
	g.needStart(g.Graph, g.Name.Span)
}
