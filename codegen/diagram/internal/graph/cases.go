package graph

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/emicklei/dot"

	"github.com/z120c/z120c/codegen/diagram/internal/scene"
)

// A Case is a part of an edge's label: its causes and, under a rule, its effects. Each text begins a line.
type Case struct {
	Causes, Effects []string
	// IsWide allows longer lines, for expressions are hard to read when they are broken.
	IsWide bool
}

// JoinByCases adds an edge whose label is some cases, one below the other. It leaves out those that are empty.
func (g *Graph) JoinByCases(from, to *Node, cases []Case) {
	edge := Edge{From: from, To: to}
	for _, c := range cases {
		if len(c.Causes)+len(c.Effects) > 0 {
			edge.Cases = append(edge.Cases, c)
		}
	}
	g.Edges = append(g.Edges, edge)
}

// lines wraps and escapes texts. It cuts none, since a line may be a list of events.
func (c Case) lines(texts []string, escape func(string) string) (lines []string) {
	const width = 150
	for _, text := range texts {
		wrapped := scene.Wrap(scene.Clean(text), scene.Small, width, math.MaxInt32).Lines
		if c.IsWide {
			wrapped = wrapExpressions(scene.Clean(text))
		}
		for _, line := range wrapped {
			lines = append(lines, escape(line))
		}
	}
	return lines
}

// addCaseEdges draws the edges that have cases. Each runs through its label, which is a node to dot: lines go round
// nodes but not round labels, and a label beside two lines could belong to either.
// Edges with the same label and the same end meet in the label.
func (w *dotWriter) addCaseEdges() {
	type key struct {
		text             dot.HTML
		to               *Node
		isLoop, goesBack bool
	}
	labels := map[key]dot.Node{}
	for i, e := range w.Edges {
		if e.Cases == nil {
			continue
		}
		k := key{text: dotCases(e.Cases), to: e.To, isLoop: e.From == e.To, goesBack: w.goesBack[i]}
		label, isShared := labels[k]
		if !isShared {
			home := w.clusters[e.From.In] // no edge with cases leaves a group
			if k.isLoop {
				home = cmp.Or(w.ranks[e.From], home)
			}
			label = home.Node(fmt.Sprintf("t%07d", i))
			setLabelAttributes(label, k.text)
			labels[k] = label
		}

		// An edge back is written from its end, so that dot puts the label between the two nodes.
		middle := end{node: label}
		if k.goesBack && !k.isLoop {
			w.addLine(middle, w.head(e.From), "none")
		} else {
			w.addLine(w.tail(e.From), middle, "none")
		}
		switch {
		case isShared: // its arrow is there already
		case k.goesBack:
			w.addLine(w.tail(e.To), middle, "back")
		default:
			w.addLine(middle, w.head(e.To), "forward")
		}
	}
}

// addLoopRanks makes a subgraph for each node that has a loop with cases, which keeps the label beside the node.
// The library's AddToSameRank would write them in a random order.
func (w *dotWriter) addLoopRanks() {
	w.ranks = map[*Node]*dot.Graph{}
	for _, e := range w.Edges {
		if e.Cases != nil && e.From == e.To && e.From.Form != Composite {
			rank := w.clusters[e.From.In].Subgraph(e.From.id)
			rank.Attr("rank", "same")
			w.ranks[e.From] = rank
		}
	}
}

func (w *dotWriter) addLine(tail, head end, direction string) {
	w.connect(tail, head).Attr("dir", direction).Attr("color", string(scene.Ink)).Attr("arrowsize", "0.7")
}

func setLabelAttributes(node dot.Node, text dot.HTML) {
	node.Attrs(
		"label", text,
		"shape", "box",
		"style", "filled",
		"color", "transparent",
		"fillcolor", string(scene.Mist),
		"margin", "0.04,0.02",
		"width", "0",
		"height", "0",
		"fontname", scene.Family,
		"fontsize", "11",
		"fontcolor", string(scene.Ink),
	)
}

// backEdges tells for each edge whether it closes a cycle in a depth-first search from the first node.
func (g *Graph) backEdges() []bool {
	leaving := map[*Node][]int{}
	for i, e := range g.Edges {
		leaving[e.From] = append(leaving[e.From], i)
	}
	goesBack := make([]bool, len(g.Edges))
	isSeen := map[*Node]bool{}
	isOnPath := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if isSeen[n] {
			return
		}
		isSeen[n] = true
		isOnPath[n] = true
		for _, i := range leaving[n] {
			goesBack[i] = isOnPath[g.Edges[i].To]
			visit(g.Edges[i].To)
		}
		isOnPath[n] = false
	}
	for _, n := range g.Nodes {
		visit(n)
	}
	return goesBack
}

// Size returns about how many nodes dot has to lay out, which include the labels that have cases.
func (g *Graph) Size() int {
	size := len(g.Nodes)
	for _, e := range g.Edges {
		if e.Cases != nil {
			size++
		}
	}
	return size
}

// htmlEscapes are for Graphviz's HTML-like labels, in which it still reads \N and the like.
var htmlEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", `\`, `\\`)

// dotCases returns an HTML-like label, which is the only kind that can have a rule.
func dotCases(cases []Case) dot.HTML {
	var b strings.Builder
	writeRow := func(c Case, attributes string, texts []string) {
		if lines := c.lines(texts, htmlEscapes.Replace); lines != nil {
			b.WriteString("<TR><TD" + attributes + ">" + strings.Join(lines, "<BR/>") + "</TD></TR>")
		}
	}
	b.WriteString(`<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="1">`)
	for i, c := range cases {
		if i > 0 {
			b.WriteString(`<TR><TD HEIGHT="7"></TD></TR>`)
		}
		rule := ""
		if len(c.Effects) > 0 {
			rule = ` BORDER="1" SIDES="B" COLOR="` + string(scene.Faint) + `"`
		}
		writeRow(c, rule, c.Causes)
		writeRow(c, "", c.Effects)
	}
	b.WriteString("</TABLE>")
	return dot.HTML(b.String())
}

func mermaidCases(cases []Case) string {
	var lines []string
	for i, c := range cases {
		if i > 0 {
			lines = append(lines, "")
		}
		lines = append(lines, c.lines(c.Causes, scene.MermaidText)...)
		if len(c.Causes) > 0 && len(c.Effects) > 0 {
			lines = append(lines, "──────")
		}
		lines = append(lines, c.lines(c.Effects, scene.MermaidText)...)
	}
	return strings.Join(lines, "<br>")
}
