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
	Fork:       {"trapezium", "filled", scene.Sky, ""},
	Join:       {"invtrapezium", "filled", scene.Sky, ""},
	Initial:    {"circle", "filled", scene.Ink, "0.12"},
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
	w := &dotWriter{
		Graph:    g,
		root:     root,
		clusters: map[*Group]*dot.Graph{nil: root},
		nodes:    make(map[*Node]dot.Node, len(g.Nodes)),
		bottoms:  map[*Node]dot.Node{},
		goesBack: g.backEdges(),
	}
	for i, group := range g.Groups {
		w.clusters[group] = w.clusters[group.Parent].Subgraph(fmt.Sprintf("%07d", i), dot.ClusterOption{})
		group.setAttributes(w.clusters[group])
	}
	w.addLoopRanks()
	for _, n := range g.Nodes {
		if n.Form == Composite {
			w.addAnchors(n)
			continue
		}
		w.nodes[n] = cmp.Or(w.ranks[n], w.clusters[n.In]).Node(n.id)
		n.setAttributes(w.nodes[n])
	}
	w.addPlainEdges()
	w.addCaseEdges()
	w.arrangeRegions()
	return []byte(root.String())
}

// A dotWriter holds what stands in DOT for each part of a graph.
type dotWriter struct {
	*Graph
	root     *dot.Graph
	clusters map[*Group]*dot.Graph
	ranks    map[*Node]*dot.Graph // of the nodes that have a loop with cases
	// For a composite node, nodes has the anchor at the top of its frame, and bottoms the other.
	nodes, bottoms map[*Node]dot.Node
	goesBack       []bool // by edge
}

// addPlainEdges draws the edges that have no cases.
func (w *dotWriter) addPlainEdges() {
	joined := map[[2]*Node]bool{}
	for _, e := range w.Edges {
		if e.Cases != nil {
			continue
		}
		edge := w.connect(w.tail(e.From), w.head(e.To))
		e.setAttributes(edge)
		joined[[2]*Node{e.From, e.To}] = true
		// An edge back goes round by the side, or it would lie on the edge that goes the other way.
		goesBack := e.From != e.To && joined[[2]*Node{e.To, e.From}]
		if goesBack && !w.Curved {
			edge.Attr("tailport", "e").Attr("headport", "e")
		}
	}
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
	if g.composite != nil {
		cluster.Attrs(
			"label", label(g.composite.Lines...),
			"tooltip", tooltip(strings.Join(g.composite.Lines, "; ")),
			"color", string(scene.Ink),
			"style", "rounded",
		)
	}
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
