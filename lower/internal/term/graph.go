package term

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// graph reads a high-level chart, or an operand of a frame in one. It does not look into nodes that cannot be reached.
func (r *resolver) graph(written *ast.Graph, in scope) Term {
	if written.Start == nil {
		return nothing
	}
	r.times.readGraph(written)
	var faults source.Diagnostics
	next := names.ResolveLabels(written, &faults)
	r.addOnce(faults, written.Span, "")
	labelsAreSound := !faults.HasErrors() // if not, a node may only seem unreachable

	start := len(written.Nodes)
	reachable := digraph.Reach(next, start)
	g := &Graph{Span: written.Span, Start: next[start], Nodes: make([]Node, len(written.Nodes))}
	for i, node := range written.Nodes {
		g.Nodes[i] = Node{Node: node, Timed: r.times.nodes[node], Next: next[i]}
		if reachable[i] && !node.Final {
			g.Nodes[i].Body = r.node(node, in)
		} else if !reachable[i] && labelsAreSound {
			message := "no path from the start reaches node " + source.Quote(node.Label.Text)
			r.WarnOnce(node.Label.Span, source.UnreachableNode, message).Hintf("connect it, or remove it")
		}
	}
	return g
}

func (r *resolver) node(node *ast.Node, in scope) Term {
	switch {
	case node.Condition != nil:
		return r.condition(node.Condition, node.Condition.SharedAll, nil, in)
	case node.Expr != nil:
		return r.expr(node.Expr, in)
	case node.Operands != nil:
		op := r.newOperation(node.Operator, node.Bounds, ast.Name{Span: node.Label.Span}, in)
		return r.withOperands(op, len(node.Operands), func(i int) Term { return r.graph(node.Operands[i], in) })
	}
	return nothing
}
