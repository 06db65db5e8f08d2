package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/lower/msg"
)

// Graph draws the Message Sequence Graph, with the kind and the triggers of each choice.
func Graph(r *report.Report) *Picture {
	g := r.Analysis.Graph()
	picture := &graph.Graph{Title: strings.TrimSuffix(g.Name+": "+string(r.Class), ": ")}
	nodes := make([]*graph.Node, len(g.Nodes))
	for i := range g.Nodes {
		if i != msg.End || reachesEnd(g) {
			nodes[i] = addNode(picture, g, i)
		}
	}
	exits := slices.Clone(nodes)
	for _, choice := range r.Choices() {
		node := &g.Nodes[choice.Node]
		lines := []string{node.Name + ": " + string(choice.Kind), "triggers: " + source.Enumerate(g.InstanceNames(choice.Triggers), "and")}
		if len(choice.Triggers) == 0 {
			lines[1] = "no triggers"
		}
		exits[choice.Node] = becomeChoice(picture, nodes[choice.Node], lines...)
		exits[choice.Node].Fault = choice.Coordinated()
	}
	for i, node := range g.Nodes {
		for _, edge := range node.Next {
			picture.Join(exits[i], nodes[edge.To], branchLabel(g, edge))
		}
	}
	return &Picture{graph: picture}
}

func reachesEnd(g *msg.Graph) bool {
	return slices.ContainsFunc(g.Nodes, func(n msg.Node) bool {
		return slices.ContainsFunc(n.Next, func(e msg.Edge) bool { return e.To == msg.End })
	})
}

func addNode(picture *graph.Graph, g *msg.Graph, number int) *graph.Node {
	switch node := &g.Nodes[number]; {
	case number == msg.Start:
		return picture.Add(graph.Start, nil, "start")
	case number == msg.End:
		return picture.Add(graph.End, nil, "end")
	case node.Chart != nil:
		return picture.Add(graph.Reference, nil, nodeTitle(node))
	case len(node.Next) == 0:
		return picture.Add(graph.Stop, nil, node.Name)
	default:
		return picture.Add(graph.Junction, nil, node.Name)
	}
}

func nodeTitle(node *msg.Node) string {
	if node.Chart.Name == node.Name || node.Chart.Name == node.Title {
		return node.Name
	}
	return node.Name + ": " + node.Chart.Name
}

// becomeChoice turns a junction into the symbol of its choice, and puts that symbol after any other node.
func becomeChoice(picture *graph.Graph, node *graph.Node, lines ...string) *graph.Node {
	if node.Form == graph.Junction {
		node.Form, node.Lines = graph.Choice, lines
		return node
	}
	choice := picture.Add(graph.Choice, nil, lines...)
	picture.Join(node, choice, "")
	return choice
}

// branchLabel leaves out a label that only repeats the node it leads to.
func branchLabel(g *msg.Graph, edge msg.Edge) string {
	if edge.Guard != "" {
		return "[" + edge.Guard + "]"
	}
	if to := &g.Nodes[edge.To]; edge.Label == to.Title || to.Chart != nil && edge.Label == to.Chart.Name || edge.To == msg.End {
		return ""
	}
	return edge.Label
}

// Machine draws one instance's part of the graph: its events, the choices that it decides, and those that it waits to learn of.
func Machine(a *analysis.Analysis, instance int) *Picture {
	g := a.Graph()
	m := &machineView{Analysis: a, instance: instance, picture: &graph.Graph{Title: "machine of " + g.Instances[instance] + " in " + g.Name},
		decisions: map[int]analysis.Decision{}, states: map[int]*graph.Node{}}
	for _, d := range a.Decisions() {
		m.decisions[d.Node] = d
	}
	m.state(msg.Start)
	for len(m.queue) > 0 {
		node := m.queue[0]
		m.queue = m.queue[1:]
		m.leave(node)
	}
	return &Picture{graph: m.picture}
}

type machineView struct {
	*analysis.Analysis
	instance  int
	picture   *graph.Graph
	decisions map[int]analysis.Decision
	states    map[int]*graph.Node
	queue     []int
}

func (m *machineView) eventsAt(node int) (lines []string) {
	const most = 12 // a last line counts the others
	g, previous, count := m.Graph(), -1, 0
	for i, e := range g.Nodes[node].Events() {
		if int(e.Instance) != m.instance {
			continue
		}
		line := strings.TrimPrefix(g.Describe(e.Shown()), g.Instances[m.instance]+" ")
		if previous >= 0 && !slices.Contains(e.After, int32(previous)) {
			line = "and meanwhile " + line
		}
		if previous, count = i, count+1; count <= most {
			lines = append(lines, line)
		}
	}
	if count > most {
		lines = append(lines, fmt.Sprintf("… %d more", count-most))
	}
	return lines
}

func (m *machineView) over(node int) bool { return !slices.Contains(m.Later(node), m.instance) }

// state passes over the nodes in which nothing concerns the instance.
func (m *machineView) state(node int) *graph.Node {
	lines := m.eventsAt(node)
	for ; node != msg.Start && lines == nil && !m.over(node) && !m.Graph().Nodes[node].IsChoice(); lines = m.eventsAt(node) {
		node = m.Graph().Nodes[node].Next[0].To
	}
	form := graph.Box
	switch {
	case node == msg.Start:
		form, lines = graph.Start, []string{"start"}
	case lines == nil && m.over(node):
		form, node, lines = graph.End, msg.End, []string{"end"}
	case lines == nil:
		form = graph.Junction
	}
	if m.states[node] == nil {
		m.states[node], m.queue = m.picture.Add(form, nil, lines...), append(m.queue, node)
	}
	return m.states[node]
}

func (m *machineView) leave(number int) {
	from, node := m.states[number], &m.Graph().Nodes[number]
	if number == msg.End {
		return
	}
	if m.over(number) {
		m.picture.Join(from, m.state(msg.End), "")
		return
	}
	if d, isChoice := m.decisions[number]; isChoice {
		verb := "learns "
		if slices.Contains(d.Deciders, m.instance) {
			verb = map[bool]string{false: "decides ", true: "may decide early: "}[d.Early]
		}
		from = becomeChoice(m.picture, from, verb+node.Name)
	}
	for _, edge := range node.Next {
		label := edge.Label
		if edge.Guard != "" {
			label += " [" + edge.Guard + "]"
		}
		m.picture.Join(from, m.state(edge.To), label)
	}
}
