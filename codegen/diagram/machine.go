package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/lower/msg"
)

// Machine draws one instance's part of the graph: its events,
// the choices that it decides, and those that it waits to learn of.
func Machine(a *analysis.Analysis, instance int) *Picture {
	g := a.Graph()
	m := &machineView{
		Analysis:  a,
		instance:  instance,
		picture:   &graph.Graph{Title: "machine of " + g.Instances[instance] + " in " + g.Name},
		decisions: map[int]analysis.Decision{},
		symbols:   map[int]*graph.Node{},
	}
	for _, d := range a.Decisions() {
		m.decisions[d.Node] = d
	}
	m.symbol(msg.Start)
	for len(m.queue) > 0 {
		node := m.queue[0]
		m.queue = m.queue[1:]
		m.drawEdges(node)
	}
	return &Picture{graph: m.picture}
}

// A machineView draws breadth first. Its maps are by the nodes of the analysed graph.
type machineView struct {
	*analysis.Analysis
	instance  int
	picture   *graph.Graph
	decisions map[int]analysis.Decision
	symbols   map[int]*graph.Node
	queue     []int // the nodes that have a symbol, and no edges yet
}

// eventsAt describes the instance's events in a node.
func (m *machineView) eventsAt(node int) []string {
	const most = 12 // a last line counts the others
	g := m.Graph()
	var lines []string
	previous := -1
	for i, e := range g.Nodes[node].Events() {
		if int(e.Instance) != m.instance {
			continue
		}
		line := strings.TrimPrefix(g.Describe(e.Shown()), g.Instances[m.instance]+" ")
		if previous >= 0 && !slices.Contains(e.After, int32(previous)) {
			line = "and meanwhile " + line
		}
		lines = append(lines, line)
		previous = i
	}
	if len(lines) > most {
		return append(lines[:most], fmt.Sprintf("… %d more", len(lines)-most))
	}
	return lines
}

// isDoneAfter reports whether the instance has no event after a node.
func (m *machineView) isDoneAfter(node int) bool { return !slices.Contains(m.Later(node), m.instance) }

// symbol returns that of the first node, from this one on, that concerns the instance. It adds it if need be.
func (m *machineView) symbol(node int) *graph.Node {
	// The instance has an event ahead, so the loop neither meets a dead end nor goes round a cycle.
	lines := m.eventsAt(node)
	for node != msg.Start && lines == nil && !m.isDoneAfter(node) && !m.Graph().Nodes[node].IsChoice() {
		node = m.Graph().Nodes[node].Next[0].To
		lines = m.eventsAt(node)
	}
	switch {
	case node == msg.Start:
		return m.addOnce(msg.Start, graph.Start, "start")
	case lines != nil:
		return m.addOnce(node, graph.Box, lines...)
	case m.isDoneAfter(node):
		return m.addOnce(msg.End, graph.End, "end")
	}
	return m.addOnce(node, graph.Junction)
}

func (m *machineView) addOnce(node int, form graph.Form, lines ...string) *graph.Node {
	if m.symbols[node] == nil {
		m.symbols[node] = m.picture.Add(form, nil, lines...)
		m.queue = append(m.queue, node)
	}
	return m.symbols[node]
}

func (m *machineView) drawEdges(number int) {
	if number == msg.End {
		return
	}
	from := m.symbols[number]
	if m.isDoneAfter(number) {
		m.picture.Join(from, m.symbol(msg.End), "")
		return
	}
	node := &m.Graph().Nodes[number]
	if d, isChoice := m.decisions[number]; isChoice {
		from = choiceSymbol(m.picture, from, m.partIn(d)+node.Name)
	}
	for _, edge := range node.Next {
		label := edge.Label
		if edge.Guard != "" {
			label += " [" + edge.Guard + "]"
		}
		m.picture.Join(from, m.symbol(edge.To), label)
	}
}

// partIn says what the instance does at a choice.
func (m *machineView) partIn(d analysis.Decision) string {
	switch {
	case !slices.Contains(d.Deciders, m.instance):
		return "learns "
	case d.Early:
		return "may decide early: "
	}
	return "decides "
}
