package flow

import (
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/internal/slab"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// Number makes the MSG of a graph whose nodes are closed, and leaves the graph unfit for other use.
// It also returns the borders that each node of the MSG crosses.
func Number(g *Graph, limits source.Limits) (*msg.Graph, map[int][]msg.Border, source.Diagnostics) {
	var faults fault.List
	nodes := g.numberNodes()
	if len(nodes) > limits.Nodes {
		faults.StopForNodes(g.name.Span, limits)
		return nil, nil, faults.Diagnostics
	}
	buildCharts(g, nodes, &faults)

	result := &msg.Graph{
		Name:      g.name.Text,
		Span:      g.name.Span,
		Instances: g.instances,
		Nodes:     make([]msg.Node, len(nodes)),
	}
	const mostNamesExpected = 1 << 14 // a larger graph is mostly copies, which need no entries
	names := make(nameCounts, min(len(nodes), mostNamesExpected))
	edges := edgeWriter{lastSource: make([]int32, len(nodes))}
	borders := map[int][]msg.Border{}
	for i, n := range nodes {
		out := &result.Nodes[i]
		out.Name = names.unique(n.prefix.String() + n.title)
		out.Title = n.title
		out.Span = n.span
		out.Next = edges.of(n)
		if n.written != nil {
			out.Labelled = true
			out.Condition = weave.StateSetBy(n.written.Condition)
		}
		if n.segment != nil {
			out.Chart = n.segment.chart
		}
		if n.hasRole(forkRole) {
			result.Pars = append(result.Pars, numberedPar(n))
		}
		if crossed := n.borders(); crossed != nil {
			borders[i] = crossed
		}
	}
	return result, borders, faults.Diagnostics
}

// numberNodes returns the nodes of the MSG: the start, the end, and the others breadth first.
// It makes their edges lead straight to each other.
func (g *Graph) numberNodes() []*node {
	nodes := make([]*node, 0, g.nodesMade+2)
	nodes = append(nodes, g.start, g.end)
	g.start.number = msg.Start + 1
	g.end.number = msg.End + 1
	for i := 0; i < len(nodes); i++ {
		edges := nodes[i].next
		for j := range edges {
			target := skipUnnamed(edges[j].to)
			edges[j].to = target
			if target.number == 0 {
				nodes = append(nodes, target)
				target.number = int32(len(nodes))
			}
		}
	}
	return nodes
}

// skipUnnamed returns the first node from n on that the MSG keeps: one with a title, a border, a choice or a dead end.
// It ends, because every cycle comes from a loop or a label, and those give titles.
func skipUnnamed(n *node) *node {
	kept := n
	for kept.title == "" && kept.border == nil && len(kept.next) == 1 {
		kept = kept.next[0].to
	}
	for n != kept { // path compression, since many edges can lead into one long row of junctions
		next := n.next[0].to
		n.next[0].to = kept
		n = next
	}
	if kept.title == "" {
		kept.title = "junction"
	}
	return kept
}

// An edgeWriter makes the edges of the MSG.
type edgeWriter struct {
	lastSource []int32 // by target, the number of the latest node with an edge to it
	edges      slab.Slab[msg.Edge]
}

// of returns the first edge to each successor of n.
func (w *edgeWriter) of(n *node) []msg.Edge {
	edges := w.edges.Take(len(n.next))[:0]
	for _, e := range n.next {
		to := int(e.to.number - 1)
		if w.lastSource[to] != n.number {
			w.lastSource[to] = n.number
			edges = append(edges, msg.Edge{To: to, Label: e.label, Guard: e.guard})
		}
	}
	if len(edges) == 1 { // no choice is left to label
		edges[0] = msg.Edge{To: edges[0].To}
	}
	return edges
}

// borders returns the one that n is, or those that were fused into it.
func (n *node) borders() (crossed []msg.Border) {
	parts := []*node{n}
	if n.segment != nil {
		parts = n.segment.parts
	}
	for _, part := range parts {
		if part.border != nil {
			crossed = append(crossed, *part.border)
		}
	}
	return crossed
}

// nameCounts records the names that are taken. A count of 3 for L stands for L, L#2 and L#3.
type nameCounts map[string]int

// unique takes a name and returns it, with a number if it was taken before.
func (counts nameCounts) unique(name string) string {
	if !counts.isTaken(name) {
		counts[name] = 1
		return name
	}
	// A user's own name may look like a numbered one, so some numbers may have to be skipped.
	for n := max(1, counts[name]) + 1; ; n++ {
		numbered := name + "#" + strconv.Itoa(n)
		if counts[numbered] == 0 {
			counts[name] = n
			return numbered
		}
	}
}

func (counts nameCounts) isTaken(name string) bool {
	if counts[name] > 0 {
		return true
	}
	hash := strings.LastIndexByte(name, '#')
	if hash < 0 {
		return false
	}
	digits := name[hash+1:]
	n, _ := strconv.Atoi(digits)
	return strconv.Itoa(n) == digits && 2 <= n && n <= counts[name[:hash]]
}
