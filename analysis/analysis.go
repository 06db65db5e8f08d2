package analysis

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// An Analysis keeps what is known of one graph. It is not safe for concurrent use.
type Analysis struct {
	graph  *msg.Graph
	limits source.Limits

	// New fills these in. Each has an entry or a row for every node.
	successors   [][]int
	predecessors [][]int
	component    []int         // the number of the node's strongly connected component
	active       bitset.Matrix // the instances with an event in the node
	triggers     bitset.Matrix // the instances that can start after the node

	// anyAwaited says that some chart begins with a timeout or an input.
	anyAwaited bool

	// These are computed when they are first needed. Use the methods that the comments name.
	later     bitset.Matrix // Later
	waits     *waits        // findWaits
	owners    []int32       // chartOwners
	summaries *summaries    // summaryOf
	choices   []Choice      // Choices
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

func (a *Analysis) hasChart(node int) bool { return a.graph.Nodes[node].Chart != nil }

// instanceSets returns so many empty sets of instances.
func (a *Analysis) instanceSets(rows int) bitset.Matrix {
	return bitset.NewMatrix(rows, len(a.graph.Instances))
}

func (a *Analysis) instanceSet(members ...int) bitset.Set {
	return bitset.New(len(a.graph.Instances), members...)
}

// noOwner stands in chartOwners for a node without a chart.
const noOwner = -1

// chartOwners returns, for each node, the first node that has the same chart.
// Many nodes can share a chart, and what depends on the chart alone is done for its owner only.
func (a *Analysis) chartOwners() []int32 {
	if a.owners != nil {
		return a.owners
	}
	a.owners = slices.Repeat([]int32{noOwner}, len(a.graph.Nodes))
	ownerOf := make(map[*msg.Chart]int32, len(a.graph.Nodes))
	for node := range a.graph.Nodes {
		chart := a.graph.Nodes[node].Chart
		if chart == nil {
			continue
		}
		owner, known := ownerOf[chart]
		if !known {
			owner = int32(node)
			ownerOf[chart] = owner
		}
		a.owners[node] = owner
	}
	return a.owners
}

// charts yields each chart once, with the first node that has it.
func (a *Analysis) charts(yield func(int, *msg.Chart) bool) {
	for node, owner := range a.chartOwners() {
		if int(owner) == node && !yield(node, a.graph.Nodes[node].Chart) {
			return
		}
	}
}

// propagate is the worklist algorithm of data-flow analysis. It calls transfer for each edge, and again
// for the edges out of every vertex that transfer has changed, until it comes to a fixed point.
func propagate(edges [][]int, transfer func(from, to int) (changed bool)) {
	work := make([]int, 0, len(edges))
	for vertex := range edges {
		work = append(work, vertex)
	}
	isInWork := slices.Repeat([]bool{true}, len(edges))
	for len(work) > 0 {
		from := work[len(work)-1]
		work = work[:len(work)-1]
		isInWork[from] = false
		for _, to := range edges[from] {
			changed := transfer(from, to)
			if changed && !isInWork[to] {
				work = append(work, to)
				isInWork[to] = true
			}
		}
	}
}
