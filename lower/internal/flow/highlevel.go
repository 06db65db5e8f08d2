package flow

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
)

// highLevel adds a high-level chart. Each of its nodes first gets a junction as its entry,
// so that an edge can lead to one that is not unfolded yet.
func (u *unfolder) highLevel(g *term.Graph, c *context, from *node) *node {
	end := u.newNode()
	end.endsBranches = true
	entries := make([]*node, len(g.Nodes))
	for i := range g.Nodes {
		entries[i] = end
		if !g.Nodes[i].Final {
			entries[i] = u.newNode()
		}
	}
	connect := func(from *node, targets []int) {
		from.next = u.edges.Take(len(targets))
		for i, target := range targets {
			from.next[i] = edge{to: entries[target], label: labelOfEdgeTo(g.Nodes[target].Node)}
		}
		if len(targets) > 1 {
			u.choices = append(u.choices, from)
		}
	}

	// An inner chart's start is a node of the MSG only if it is a choice.
	isOutermost := from == u.graph.start
	if !isOutermost {
		from = from.then(u.newNode())
	}
	if isOutermost || len(g.Start) > 1 {
		from.setName(c.prefix, ast.Name{Text: "start", Span: g.Span})
	}
	connect(from, g.Start)

	// One context serves the nodes in turn. Only segments and gates keep theirs, and those belong to basic charts.
	inner := *c
	for i, written := range g.Nodes {
		if written.Body == nil || u.Stopped {
			continue
		}
		first := u.border(msg.Border{Symbol: written.Timed}, entries[i])
		inner.prefix = &prefix{written.Label.Text, c.prefix}
		last := u.unfold(written.Body, &inner, first)
		// The label goes to the body's last node, so that a choice among the successors has the label as its name.
		last.setName(c.prefix, written.Label)
		last.written = written.Node
		connect(u.border(msg.Border{Symbol: written.Timed, Leaves: true}, last), written.Next)
	}
	return end
}

func labelOfEdgeTo(target *ast.Node) string {
	switch {
	case target.Final:
		return "end"
	case target.Expr != nil && target.Expr.Operator == "":
		return target.Expr.Chart.Text
	case target.Condition != nil && len(target.Condition.Names) > 0:
		return target.Condition.Names[0]
	}
	return target.Label.Text
}

// composition adds charts that continue each other. One that none continues leads to the end.
func (u *unfolder) composition(composition *term.Composition, c *context, from *node) *node {
	end := u.newNode()
	entries := make([]*node, len(composition.Charts))
	for i := range entries {
		entries[i] = u.newNode()
	}
	from.then(entries[0])
	for i, chart := range composition.Charts {
		last := u.unfold(chart, c, entries[i])
		last.setName(c.prefix, chart.Name)
		if len(composition.Next[i]) == 0 {
			last.then(end)
		}
		for _, next := range composition.Next[i] {
			last.branch(composition.Charts[next].Name.Text, entries[next])
		}
	}
	return end
}
