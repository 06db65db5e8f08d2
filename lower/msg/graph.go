// Package msg is the Message Sequence Graph of Chmelík and Řehák: a directed
// graph with a start, an end and a chart on its nodes. It knows nothing of
// Z.120's syntax.
//
// Charts join by weak concatenation: an instance goes on to the next chart when
// it has finished this one, not when all have.
package msg

import (
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// The places of the start and the end in Graph.Nodes.
const (
	Start = 0
	End   = 1
)

// A Graph is a Message Sequence Graph. Every node but the end can be reached from the start.
type Graph struct {
	Name      string
	Span      source.Span
	Comment   string
	Instances []string
	Nodes     []Node
	// Declarations gives the parameter types of the messages that have them.
	Declarations map[string]Declaration
	// Timing is nil if there is no time constraint and no timer with a duration.
	Timing *Timing
	// Pars are the frames that have activities. Only a graph that was lowered for plain machines has any.
	Pars []Par
	// Data is nil unless the graph was lowered for plain machines, from a document that says `language go;`.
	// Its type serves the compiler's own packages, and may change in any release.
	Data *data.Program
}

// A Declaration describes a message.
type Declaration struct {
	Types   []string
	Comment string
	Span    source.Span
}

// A Node holds a chart, or is a junction if Chart is nil. Nodes may share a
// chart. A node other than the end that has no successor is a dead end.
type Node struct {
	Name string // unique in the graph
	Span source.Span
	// Title is Name without what tells the copies of one symbol apart.
	Title string
	Chart *Chart
	Next  []Edge
	// Condition is the state that a high-level chart sets here, and Labelled says that Title is a label in one.
	Condition string
	Labelled  bool
}

// An Edge leads to a successor. No two edges of a node have the same target.
type Edge struct {
	To    int
	Label string // names the branch, where the node is a choice
	Guard string // as written
}

// IsChoice reports whether the node has more than one successor.
func (n *Node) IsChoice() bool { return len(n.Next) > 1 }

// Events returns the events of the node's chart.
func (n *Node) Events() []Event {
	if n.Chart == nil {
		return nil
	}
	return n.Chart.Events
}

// Successors returns the targets of each node's edges.
func (g *Graph) Successors() [][]int {
	edges := 0
	for i := range g.Nodes {
		edges += len(g.Nodes[i].Next)
	}
	targets := make([]int, 0, edges)
	successors := make([][]int, len(g.Nodes))
	for i := range g.Nodes {
		first := len(targets)
		for _, edge := range g.Nodes[i].Next {
			targets = append(targets, edge.To)
		}
		successors[i] = targets[first:len(targets):len(targets)]
	}
	return successors
}

// Charts returns each chart once, in the order of the nodes.
func (g *Graph) Charts() []*Chart {
	var charts []*Chart
	seen := make(map[*Chart]bool, len(g.Nodes))
	for i := range g.Nodes {
		if chart := g.Nodes[i].Chart; chart != nil && !seen[chart] {
			seen[chart] = true
			charts = append(charts, chart)
		}
	}
	return charts
}

// NodeNames returns the names of the nodes on a path.
func (g *Graph) NodeNames(path []int) []string {
	names := make([]string, len(path))
	for i, node := range path {
		names[i] = g.Nodes[node].Name
	}
	return names
}

// InstanceNames returns the names of some instances.
func (g *Graph) InstanceNames(instances []int) []string {
	names := make([]string, len(instances))
	for i, instance := range instances {
		names[i] = g.Instances[instance]
	}
	return names
}

// Final marks the nodes after which a run can be over with no more events: on the
// way to the end, to a dead end, or to where no event can ever follow.
func (g *Graph) Final() []bool {
	predecessors := digraph.Reverse(g.Successors())
	var beforeEvents []int                        // the nodes that have a successor with events
	silentlyBefore := make([][]int, len(g.Nodes)) // predecessors, for the nodes without events only
	for node := range g.Nodes {
		if len(g.Nodes[node].Events()) > 0 {
			beforeEvents = append(beforeEvents, predecessors[node]...)
		} else {
			silentlyBefore[node] = predecessors[node]
		}
	}
	over := []int{End} // the nodes after which no event can come
	for node, goesOn := range digraph.Reach(predecessors, beforeEvents...) {
		if !goesOn {
			over = append(over, node)
		}
	}
	return digraph.Reach(silentlyBefore, over...)
}
