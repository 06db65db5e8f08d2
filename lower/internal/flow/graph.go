package flow

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/internal/term"
)

func (u *unfolder) graph(g *term.Graph, c *context, from *piece) *piece {
	end, entries := u.junction(), make([]*piece, len(g.Nodes))
	for i, node := range g.Nodes {
		if entries[i] = end; !node.Final {
			entries[i] = u.junction()
		}
	}
	connect := func(from *piece, targets []int) {
		from.next = make([]edge, 0, len(targets))
		for _, target := range targets {
			from.branch(nodeCaption(g.Nodes[target].Node), entries[target])
		}
		if len(targets) > 1 {
			u.choices = append(u.choices, from)
		}
	}
	if from != u.net.start {
		from = from.then(u.junction())
	}
	if len(g.Start) > 1 || from == u.net.start {
		from.name(c.path, ast.Name{Text: "start", Span: g.Span})
	}
	connect(from, g.Start)
	for i, node := range g.Nodes {
		if node.Body != nil && !u.Stopped {
			// The label goes to the piece from which the successors branch.
			last := u.unfold(node.Body, c.under(node.Label.Text), u.cross(node.Timed, false, entries[i]))
			last.name(c.path, node.Label).node = node.Node
			connect(u.cross(node.Timed, true, last), node.Next)
		}
	}
	return end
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

func (u *unfolder) compose(composition *term.Composition, c *context, from *piece) *piece {
	end, entries := u.junction(), make([]*piece, len(composition.Charts))
	for i := range entries {
		entries[i] = u.junction()
	}
	from.then(entries[0])
	for i, chart := range composition.Charts {
		last := u.unfold(chart, c, entries[i]).name(c.path, chart.Name)
		if len(composition.Next[i]) == 0 {
			last.then(end)
		}
		for _, next := range composition.Next[i] {
			last.branch(composition.Charts[next].Name.Text, entries[next])
		}
	}
	return end
}
