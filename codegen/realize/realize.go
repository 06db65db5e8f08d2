// Package realize turns an analysed graph into the tables that the engine runs. Its main
// work is to give each node the rule that says whether a plan ends there. Package machine
// explains plans, and the four ways in which the next one is made.
//
// It serves the compiler's own packages, and may change in any release.
package realize

import (
	"path"
	"path/filepath"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// Tables realizes a graph that has no cyclic chart, and coordinates the choices
// that need it. Nodes and events keep their indexes, charts are numbered as by
// Graph.Charts, and the call of each decision is its node.
func Tables(a *analysis.Analysis) *machine.Protocol {
	g := a.Graph()
	p := &machine.Protocol{Name: g.Name, Instances: g.Instances, Nodes: make([]machine.Node, len(g.Nodes))}
	chartIndex := map[*msg.Chart]int{nil: -1}
	for i, chart := range g.Charts() {
		chartIndex[chart] = i
		p.Charts = append(p.Charts, eventTable(chart))
	}
	for i, successors := range g.Successors() {
		node := &g.Nodes[i]
		p.Nodes[i] = machine.Node{
			Name:     node.Name,
			Chart:    chartIndex[node.Chart],
			Next:     successors,
			Triggers: a.Triggers(i),
			Later:    a.Later(i),
			Call:     i,
		}
		if node.IsChoice() {
			p.Nodes[i].Position = Position(node.Span)
		}
	}
	setRules(p.Nodes, a)
	p.Fingerprint = fingerprint(p, g)
	return p
}

// Position names a place by its file's last element, so that output does not depend on the working directory.
func Position(span source.Span) string {
	if span.File == nil {
		return ""
	}
	position := span.Position()
	position.File = path.Base(filepath.ToSlash(position.File))
	return position.String()
}

func eventTable(chart *msg.Chart) []machine.ChartEvent {
	table := make([]machine.ChartEvent, len(chart.Events))
	for i := range chart.Events {
		e := &chart.Events[i]
		table[i] = machine.ChartEvent{
			Kind:     machine.Kind(e.Kind),
			Instance: int(e.Instance),
			Name:     e.Name,
			Position: Position(e.Span),
		}
		if !e.Kind.Local() {
			table[i].Peer = int(e.Peer)
			table[i].Partner = int(e.Partner)
		}
		for _, before := range e.After {
			table[i].After = append(table[i].After, int(before))
		}
	}
	return table
}

// setRules says where plans end. Any node that it leaves alone is passed through.
func setRules(nodes []machine.Node, a *analysis.Analysis) {
	for i := range nodes {
		// Nothing can happen after a node without triggers.
		if len(nodes[i].Triggers) == 0 || a.Graph().Nodes[i].IsChoice() {
			nodes[i].Rule = machine.AlwaysStop
		}
	}
	for _, choice := range a.Choices() {
		node := &nodes[choice.Node]
		switch {
		case choice.Coordinated():
			node.Rule = machine.Coordinated
			node.Leader = a.Leader(choice)
		case choice.Kind == analysis.Controllable:
			node.Rule = machine.StopIfResolved
		}
	}
	designateCycleNodes(nodes)
}

// designateCycleNodes ends plans at one node of each cycle on which they would otherwise never end.
//
// A node that is passed through has one successor. So it follows these from each
// node in turn, and has found such a cycle when a walk meets its own track.
func designateCycleNodes(nodes []machine.Node) {
	visitedBy := make([]int, len(nodes)) // the number of a walk, counting from 1
	for first := range nodes {
		walk := first + 1
		node := first
		for visitedBy[node] == 0 && nodes[node].Rule == machine.PassThrough {
			visitedBy[node] = walk
			node = nodes[node].Next[0]
		}
		if visitedBy[node] == walk {
			nodes[node].Rule = machine.AlwaysStop
		}
	}
}
