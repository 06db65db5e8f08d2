// Package graph is a picture of boxes and arrows that another program lays out: Graphviz or Mermaid.
package graph

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/emicklei/dot"

	"github.com/z120c/z120c/codegen/diagram/internal/scene"
)

// A Graph has nodes, perhaps in nested groups.
type Graph struct {
	Title  string
	Nodes  []*Node
	Groups []*Group
	Edges  []Edge
	// Curved leaves it to dot where an edge meets a node, which suits a graph whose edges all have labels.
	Curved bool
}

// A Group is a frame around some nodes.
type Group struct {
	Label  string
	Parent *Group
	Dashed bool
}

// A Form is the symbol of a node.
type Form uint8

// The forms.
const (
	Reference Form = iota
	Box
	Start
	End
	Junction
	Condition
	Choice
	Stop
	Note
	State
	FinalState
)

// A Node has a line of text for each of its Lines, which wrap if they are long.
type Node struct {
	Form  Form
	Lines []string
	In    *Group
	Fault bool
	Link  string
	id    string
}

// An Edge is an arrow, or a dashed line to a note.
type Edge struct {
	From, To *Node
	Label    string
}

// Add adds a node.
func (g *Graph) Add(form Form, in *Group, lines ...string) *Node {
	n := &Node{Form: form, In: in, Lines: lines, id: fmt.Sprintf("n%07d", len(g.Nodes))}
	g.Nodes = append(g.Nodes, n)
	return n
}

// Group adds a group.
func (g *Graph) Group(label string, parent *Group) *Group {
	g.Groups = append(g.Groups, &Group{Label: label, Parent: parent})
	return g.Groups[len(g.Groups)-1]
}

// Join adds an edge.
func (g *Graph) Join(from, to *Node, label string) { g.Edges = append(g.Edges, Edge{from, to, label}) }

func wrap(texts ...string) (lines []string) {
	const width, mostLines = 240, 3 // an ellipsis shows a cut, and a tooltip the whole
	for _, text := range texts {
		lines = append(lines, scene.Wrap(text, scene.Plain, width, mostLines).Lines...)
	}
	return lines
}

func label(texts ...string) dot.Literal { return scene.Quote(`\n`, wrap(texts...)...) }

func isCut(text string) bool {
	lines := wrap(text)
	return len(lines) > 0 && strings.HasSuffix(lines[len(lines)-1], "…")
}

// tooltip doubles backslashes, for Graphviz undoes a tooltip's escapes twice.
func tooltip(text string) dot.Literal { return scene.Quote("", strings.ReplaceAll(text, `\`, `\\`)) }

type style struct {
	shape, style string
	fill         scene.Colour
	size         string
	mermaid      string
}

var styles = [...]style{
	Reference:  {"box", "rounded,filled", scene.Mist, "", `("%s")`},
	Box:        {"box", "filled", scene.Sky, "", `["%s"]`},
	Start:      {"invtriangle", "filled", scene.Paper, "0.35", `[\"%s"/]`},
	End:        {"triangle", "filled", scene.Paper, "0.35", `[/"%s"\]`},
	Junction:   {"circle", "filled", scene.Paper, "0.14", `(("%s"))`},
	Condition:  {"hexagon", "filled", scene.Sand, "", `{{"%s"}}`},
	Choice:     {"octagon", "filled", scene.Sand, "", `{{"%s"}}`},
	Stop:       {"square", "filled", scene.Ink, "0.14", `[["%s"]]`},
	State:      {"box", "rounded,filled", scene.Sky, "", `("%s")`},
	FinalState: {"box", "rounded,filled", scene.Sand, "", `((("%s")))`},
	Note:       {"note", "filled", scene.Paper, "", `>"%s"]`},
}

// DOT returns the graph for Graphviz to lay out.
func (g *Graph) DOT() []byte {
	root := scene.NewGraph(g.Title)
	root.Attr("layout", "dot") // or dot, given many files, would keep the layout of a sequence chart before this
	root.Attrs("label", label(g.Title), "labelloc", "t", "labeljust", "l", "fontsize", "14", "pad", "0.15", "ranksep", "0.35", "fontcolor", string(scene.Ink))
	groups, nodes := map[*Group]*dot.Graph{nil: root}, make(map[*Node]dot.Node, len(g.Nodes))
	for i, group := range g.Groups {
		sub := groups[group.Parent].Subgraph(fmt.Sprintf("%07d", i), dot.ClusterOption{})
		sub.Attrs("label", label(group.Label), "color", string(scene.Faint), "fontname", scene.Family, "fontsize", "12", "labeljust", "l", "style", map[bool]string{false: "solid", true: "dashed"}[group.Dashed])
		groups[group] = sub
	}
	for _, n := range g.Nodes {
		nodes[n] = n.dress(groups[n.In].Node(n.id))
	}
	joined := map[[2]*Node]bool{}
	for _, e := range g.Edges {
		edge := root.Edge(nodes[e.From], nodes[e.To]).Attr("color", string(scene.Ink)).Attr("arrowsize", "0.7")
		if e.Label != "" {
			edge.Attr("label", `" `+label(e.Label)[1:]).Attr("fontname", scene.Family).Attr("fontsize", "11").Attr("fontcolor", string(scene.Ink))
			if isCut(e.Label) {
				edge.Attr("labeltooltip", tooltip(e.Label))
			}
		}
		if e.To.Form == Note {
			edge.Dashed().Attr("dir", "none")
		}
		if joined[[2]*Node{e.From, e.To}] = true; !g.Curved && e.From != e.To && joined[[2]*Node{e.To, e.From}] {
			edge.Attr("tailport", "e").Attr("headport", "e") // or it would lie on the edge that goes the other way
		}
	}
	return []byte(root.String())
}

func (n *Node) dress(node dot.Node) dot.Node {
	s, colour := styles[n.Form], scene.Ink
	if n.Fault {
		colour = scene.Fault
		node.Attr("penwidth", "2")
	}
	node.Attrs("shape", s.shape, "style", s.style, "fillcolor", string(s.fill), "color", string(colour), "fontcolor", string(colour), "fontname", scene.Family, "fontsize", "12")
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
		return node
	}
	return node.Attr("label", label(n.Lines...)).Attr("height", "0.35")
}

// Mermaid returns the graph as a flowchart.
func (g *Graph) Mermaid() []byte {
	nodes, groups := map[*Group][]*Node{}, map[*Group][]*Group{}
	for _, n := range g.Nodes {
		nodes[n.In] = append(nodes[n.In], n)
	}
	for _, group := range g.Groups {
		groups[group.Parent] = append(groups[group.Parent], group)
	}
	text, count := []byte("flowchart TB\n"), 0
	var write func(in *Group)
	write = func(in *Group) {
		for _, n := range nodes[in] {
			text = fmt.Appendf(text, "  %s"+styles[n.Form].mermaid+"\n", n.id, mermaidLabel(n.Lines...))
		}
		for _, group := range groups[in] {
			count++
			text = append(text, "  subgraph g"+strconv.Itoa(count)+`["`+mermaidLabel(group.Label)+"\"]\n"...)
			write(group)
			text = append(text, "  end\n"...)
		}
	}
	write(nil)
	for _, e := range g.Edges {
		arrow := "-->"
		if e.To.Form == Note {
			arrow = "-.-"
		} else if e.Label != "" {
			arrow += `|"` + mermaidLabel(e.Label) + `"|`
		}
		text = fmt.Appendf(text, "  %s %s %s\n", e.From.id, arrow, e.To.id)
	}
	return text
}

func mermaidLabel(texts ...string) string {
	lines := wrap(texts...)
	for i, line := range lines {
		lines[i] = scene.MermaidText(line)
	}
	if len(lines) == 0 {
		return scene.MermaidText("")
	}
	return strings.Join(lines, "<br>")
}
