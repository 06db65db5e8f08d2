package lower

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// A resolvedGraph is a high-level chart with its labels looked up.
type resolvedGraph struct {
	start     []int
	next      [][]int
	reachable []bool
}

// ResolveLabels returns the successors of each node of a high-level chart and, last, those of its start.
func ResolveLabels(graph *ast.Graph, diagnostics *source.Diagnostics) [][]int {
	labels := labelScope{graph: graph, diagnostics: diagnostics}
	for i, node := range graph.Nodes {
		labels.declare(i, node.Label)
	}
	next := make([][]int, len(graph.Nodes)+1)
	for i, node := range graph.Nodes {
		next[i] = labels.resolveAll(node.Next)
		labels.checkTimes(node)
	}
	next[len(graph.Nodes)] = labels.resolveAll(graph.Start)
	return next
}

type labelScope struct {
	ast.Scope
	graph       *ast.Graph
	nodes       []int
	diagnostics *source.Diagnostics
}

func (s *labelScope) declare(node int, label ast.Name) {
	if index, added := s.Add(label.Text); added {
		s.nodes = append(s.nodes, node)
	} else {
		s.diagnostics.Errorf(label.Span, source.DuplicateName, "two nodes are labelled %s", source.Quote(label.Text)).
			Relatef(s.graph.Nodes[s.nodes[index]].Label.Span, "the first is here").Hintf("give each node its own label")
	}
}

func (s *labelScope) resolveAll(names []ast.Name) []int {
	const mostSuggestions = 100
	nodes := make([]int, 0, len(names))
	for _, name := range names {
		if index, ok := s.Resolve(name, s.diagnostics); ok {
			nodes = append(nodes, s.nodes[index])
			continue
		}
		d := s.diagnostics.Errorf(name.Span, source.UndefinedNode, "no node is labelled %s", source.Quote(name.Text)).
			Hintf("add the node; an end is written `%s: final;`", name.Text)
		if len(*s.diagnostics) < mostSuggestions && len(name.Text) > 2 {
			d.Suggest(name.Text, s.Names)
		}
	}
	return nodes
}

func (s *labelScope) checkTimes(node *ast.Node) {
	for _, time := range node.Times {
		target := time.Target
		if target.Text == "" {
			continue
		}
		index, ok := s.Resolve(target, s.diagnostics)
		var fault string
		switch {
		case !ok:
			fault = "labels no node"
		case s.graph.Nodes[s.nodes[index]].Expr == nil && s.graph.Nodes[s.nodes[index]].Operands == nil:
			fault = "is no reference, and so has no top or bottom"
		case time.Edges < 2:
			fault = "needs a `top` or `bottom` of its own"
		default:
			continue
		}
		s.diagnostics.Warnf(target.Span, source.TimeConstraint, "this time constraint names %s, which %s", source.Quote(target.Text), fault).
			Hintf("an interval between two references is written `top bottom LABEL [1,2]`")
	}
}

func (l *lowering) resolve(graph *ast.Graph) *resolvedGraph {
	if r := l.graphs[graph]; r != nil {
		return r
	}
	l.times.readGraph(graph)
	var faults source.Diagnostics
	next := ResolveLabels(graph, &faults)
	r := &resolvedGraph{start: next[len(graph.Nodes)], next: next, reachable: digraph.Reach(next, len(graph.Nodes))}
	l.graphs[graph], l.diagnostics = r, append(l.diagnostics, faults...)
	for i, node := range graph.Nodes {
		if !r.reachable[i] && !faults.HasErrors() {
			l.diagnostics.Warnf(node.Label.Span, source.UnreachableNode, "no path from the start reaches node %s", source.Quote(node.Label.Text)).
				Hintf("connect it, or remove it")
		}
	}
	return r
}

func (l *lowering) highLevel(graph *ast.Graph, c *context, from *piece) *piece {
	if graph.Start == nil {
		return from
	}
	r, end := l.resolve(graph), l.junction()
	entries := make([]*piece, len(graph.Nodes))
	for i, node := range graph.Nodes {
		if entries[i] = end; !node.Final {
			entries[i] = l.junction()
		}
	}
	connect := func(from *piece, targets []int) {
		from.next = make([]edge, 0, len(targets))
		for _, target := range targets {
			from.branch(nodeCaption(graph.Nodes[target]), entries[target])
		}
		if len(targets) > 1 {
			l.choices = append(l.choices, from)
		}
	}
	if from != l.start {
		from = from.then(l.junction())
	}
	if len(r.start) > 1 || from == l.start {
		from.name(c, ast.Name{Text: "start", Span: graph.Span})
	}
	connect(from, r.start)
	for i, node := range graph.Nodes {
		if r.reachable[i] && !node.Final && !l.exhausted {
			connect(l.within(l.times.nodes[node], entries[i], func(from *piece) *piece { return l.node(node, c, from) }), r.next[i])
		}
	}
	return end
}

// node expands a node, and gives its label to the piece from which its successors branch.
func (l *lowering) node(node *ast.Node, c *context, from *piece) *piece {
	switch {
	case node.Condition != nil:
		from = l.condition(node.Condition, node.Condition.SharedAll, from)
	case node.Expr != nil:
		from = l.expr(node.Expr, c.under(node.Label.Text), from)
	case node.Operands != nil:
		inner := c.under(node.Label.Text)
		operands := make([]expansion, len(node.Operands))
		for i, graph := range node.Operands {
			operands[i] = func(from *piece) *piece { return l.highLevel(graph, inner, from) }
		}
		from = l.operate(operation{node.Operator, node.Bounds, ast.Name{Span: node.Label.Span}, operands}, inner, from)
	}
	from.name(c, node.Label).node = node
	return from
}

func nodeCaption(node *ast.Node) string {
	switch {
	case node.Final:
		return "end"
	case node.Expr != nil && node.Expr.Operator == "":
		return node.Expr.Chart.Text
	case node.Condition != nil && len(node.Condition.Names) > 0:
		return node.Condition.Names[0]
	}
	return node.Label.Text
}
