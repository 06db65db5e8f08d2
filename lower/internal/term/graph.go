package term

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/msg/digraph"
)

func (r *resolver) graph(written *ast.Graph, in scope) Term {
	if written.Start == nil {
		return nothing
	}
	r.times.readGraph(written)
	var faults source.Diagnostics
	next := names.ResolveLabels(written, &faults)
	if len(faults) > 0 && !r.Repeats(written.Span, "") {
		r.Diagnostics = append(r.Diagnostics, faults...)
	}
	g := &Graph{Span: written.Span, Start: next[len(written.Nodes)], Nodes: make([]Node, len(written.Nodes))}
	reachable, sound := digraph.Reach(next, len(written.Nodes)), !faults.HasErrors()
	for i, node := range written.Nodes {
		g.Nodes[i] = Node{Node: node, Timed: r.times.nodes[node], Next: next[i]}
		if reachable[i] && !node.Final {
			g.Nodes[i].Body = r.node(node, in)
		} else if !reachable[i] && sound {
			r.WarnOnce(node.Label.Span, source.UnreachableNode, "no path from the start reaches node "+source.Quote(node.Label.Text)).
				Hintf("connect it, or remove it")
		}
	}
	return g
}

func (r *resolver) node(node *ast.Node, in scope) Term {
	switch {
	case node.Condition != nil:
		return r.condition(node.Condition, node.Condition.SharedAll)
	case node.Expr != nil:
		return r.expr(node.Expr, in)
	case node.Operands != nil:
		return operation(r, node.Operator, node.Bounds, ast.Name{Span: node.Label.Span}, in, node.Operands, func(g *ast.Graph) Term { return r.graph(g, in) })
	}
	return nothing
}
