package graph

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/emicklei/dot"

	"github.com/z120c/z120c/codegen/diagram/internal/scene"
)

// A symbol is how Graphviz draws a form.
type symbol struct {
	shape, style string
	fill         scene.Colour
	// size, in inches, is set for those that show no text. They have it as a tooltip.
	size string
}

var symbols = [...]symbol{
	Reference:  {"box", "rounded,filled", scene.Mist, ""},
	Box:        {"box", "filled", scene.Sky, ""},
	Start:      {"invtriangle", "filled", scene.Paper, "0.35"},
	End:        {"triangle", "filled", scene.Paper, "0.35"},
	Junction:   {"circle", "filled", scene.Paper, "0.14"},
	Condition:  {"hexagon", "filled", scene.Sand, ""},
	Choice:     {"octagon", "filled", scene.Sand, ""},
	Stop:       {"square", "filled", scene.Ink, "0.14"},
	State:      {"box", "rounded,filled", scene.Sky, ""},
	FinalState: {"box", "rounded,filled", scene.Sand, ""},
	Diamond:    {"diamond", "filled", scene.Paper, ""},
	Note:       {"note", "filled", scene.Paper, ""},
}

// DOT returns the graph for Graphviz to lay out.
func (g *Graph) DOT() []byte {
	root := scene.NewGraph(g.Title)
	root.Attrs(
		"layout", "dot", // or dot, given many files, would keep the layout of a sequence chart before this
		"label", label(g.Title),
		"labelloc", "t",
		"labeljust", "l",
		"fontsize", "14",
		"fontcolor", string(scene.Ink),
		"pad", "0.15",
		"ranksep", "0.35",
	)
	groups := map[*Group]*dot.Graph{nil: root}
	for i, group := range g.Groups {
		groups[group] = groups[group.Parent].Subgraph(fmt.Sprintf("%07d", i), dot.ClusterOption{})
		group.setAttributes(groups[group])
	}
	nodes := make(map[*Node]dot.Node, len(g.Nodes))
	ranks := g.loopRanks(groups)
	for _, n := range g.Nodes {
		nodes[n] = cmp.Or(ranks[n], groups[n.In]).Node(n.id)
		n.setAttributes(nodes[n])
	}

	joined := map[[2]*Node]bool{}
	for _, e := range g.Edges {
		if e.Cases != nil {
			continue
		}
		edge := root.Edge(nodes[e.From], nodes[e.To])
		e.setAttributes(edge)
		joined[[2]*Node{e.From, e.To}] = true
		// An edge back goes round by the side, or it would lie on the edge that goes the other way.
		goesBack := e.From != e.To && joined[[2]*Node{e.To, e.From}]
		if goesBack && !g.Curved {
			edge.Attr("tailport", "e").Attr("headport", "e")
		}
	}
	g.addCaseEdges(root, nodes, ranks)
	return []byte(root.String())
}

func (g *Group) setAttributes(cluster *dot.Graph) {
	style := "solid"
	if g.Dashed {
		style = "dashed"
	}
	cluster.Attrs(
		"label", label(g.Label),
		"labeljust", "l",
		"fontname", scene.Family,
		"fontsize", "12",
		"color", string(scene.Faint),
		"style", style,
	)
}

func (n *Node) setAttributes(node dot.Node) {
	colour := scene.Ink
	if n.Fault {
		colour = scene.Fault
		node.Attr("penwidth", "2") // so that it is not told by colour alone
	}
	s := symbols[n.Form]
	node.Attrs(
		"shape", s.shape,
		"style", s.style,
		"fillcolor", string(s.fill),
		"color", string(colour),
		"fontcolor", string(colour),
		"fontname", scene.Family,
		"fontsize", "12",
	)
	if tip := strings.Join(n.Lines, "; "); tip != "" {
		node.Attr("tooltip", tooltip(tip))
	}
	if n.Form == FinalState {
		node.Attr("peripheries", "2")
	}
	if n.Link != "" {
		node.Attr("href", scene.Quote("", n.Link))
	}
	if s.size != "" {
		node.Attrs("label", "", "fixedsize", "true", "width", s.size, "height", s.size)
	} else {
		node.Attr("label", label(n.Lines...)).Attr("height", "0.35")
	}
}

func (e Edge) setAttributes(edge dot.Edge) {
	edge.Attr("color", string(scene.Ink)).Attr("arrowsize", "0.7")
	if e.To.Form == Note {
		edge.Dashed().Attr("dir", "none")
	}
	if e.Label == "" {
		return
	}
	padded := `" ` + label(e.Label)[1:] // a blank after the opening quote keeps the text off the line
	edge.Attr("label", padded).
		Attr("fontname", scene.Family).
		Attr("fontsize", "11").
		Attr("fontcolor", string(scene.Ink))
	if isCut(e.Label) {
		edge.Attr("labeltooltip", tooltip(e.Label))
	}
}

func label(texts ...string) dot.Literal { return scene.Quote(`\n`, wrap(texts...)...) }

func isCut(text string) bool {
	lines := wrap(text)
	return len(lines) > 0 && strings.HasSuffix(lines[len(lines)-1], "…")
}

// tooltip doubles backslashes, for Graphviz undoes a tooltip's escapes twice.
func tooltip(text string) dot.Literal { return scene.Quote("", strings.ReplaceAll(text, `\`, `\\`)) }
