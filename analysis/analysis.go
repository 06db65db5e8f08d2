// Package analysis answers questions about a Message Sequence Graph: who can
// start after each choice, whether the choice can be controlled, who decides
// it, and which properties the graph has. docs/analyses.md gives the definitions.
//
// Nodes, instances and events are named by their indexes in the graph. Only
// Check(Acyclic) and the properties of paths alone mean anything for a graph with a cyclic chart.
package analysis

import (
	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// An Analysis keeps what is known of one graph. It is not safe for concurrent use.
type Analysis struct {
	graph  *msg.Graph
	limits source.Limits

	successors, predecessors [][]int
	component                []int
	// By node: the instances with an event in it, and those that can start after it.
	active, triggers bitset.Matrix

	later     bitset.Matrix
	waits     *waits
	summaries map[*msg.Chart]*summary
	summaryAt []*summary // by node
	choices   []Choice
	distinct  []int // a node for each chart
}

// A Place is an event of a node's chart.
type Place struct {
	Node, Event int
}

// New prepares the analysis of a graph, which must not change afterwards.
func New(g *msg.Graph, limits source.Limits) *Analysis {
	a := &Analysis{graph: g, limits: limits.WithDefaults(), successors: g.Successors()}
	a.predecessors = digraph.Reverse(a.successors)
	a.component, _ = digraph.Components(a.successors)
	a.findTriggers()
	return a
}

// Graph returns the graph that is analysed.
func (a *Analysis) Graph() *msg.Graph { return a.graph }

// Event returns the event at a place.
func (a *Analysis) Event(p Place) *msg.Event { return &a.graph.Nodes[p.Node].Chart.Events[p.Event] }

func (a *Analysis) instanceSets(rows int) bitset.Matrix {
	return bitset.NewMatrix(rows, len(a.graph.Instances))
}

func (a *Analysis) instanceSet(members ...int) bitset.Set {
	return bitset.New(len(a.graph.Instances), members...)
}

// chartNodes yields one node for each chart.
func (a *Analysis) chartNodes(yield func(int, *msg.Chart) bool) {
	if a.distinct == nil {
		seen := make(map[*msg.Chart]bool, len(a.graph.Nodes))
		for node := range a.graph.Nodes {
			if chart := a.graph.Nodes[node].Chart; chart != nil && !seen[chart] {
				seen[chart], a.distinct = true, append(a.distinct, node)
			}
		}
	}
	for _, node := range a.distinct {
		if !yield(node, a.graph.Nodes[node].Chart) {
			return
		}
	}
}

// flow calls pass along each edge, again and again, until it reports no change.
func flow(edges [][]int, pass func(from, to int) (changed bool)) {
	work, queued := make([]int, 0, len(edges)), make([]bool, len(edges))
	for v := range edges {
		work, queued[v] = append(work, v), true
	}
	for len(work) > 0 {
		from := work[len(work)-1]
		work, queued[from] = work[:len(work)-1], false
		for _, to := range edges[from] {
			if pass(from, to) && !queued[to] {
				work, queued[to] = append(work, to), true
			}
		}
	}
}
