package realization

import (
	"iter"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/internal/operand"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// Cover yields few runs that between them take every edge of a graph: the nodes of each, and whether it is over.
//
// A path of the graph passes through only one operand of a par. So before a run goes on from a par, the other
// activities take their shortest ways to their ends, one after another. That is one of the interleavings.
func Cover(a *analysis.Analysis) iter.Seq2[[]int, bool] {
	g := a.Graph()
	final := finalOutsidePars(g)
	parsByJoin := map[int]*msg.Par{}
	for i, par := range g.Pars {
		if par.Join != msg.NoNode && len(g.Nodes[par.Join].Next) > 0 {
			parsByJoin[par.Join] = &g.Pars[i]
		}
	}

	return func(yield func([]int, bool) bool) {
		for path := range a.Cover {
			var nodes []int
			for i, node := range path {
				if par := parsByJoin[node]; par != nil {
					nodes = append(nodes, throughOtherActivities(g, par, path[i-1])...)
				}
				nodes = append(nodes, node)
			}
			if !yield(nodes, final[path[len(path)-1]]) {
				return
			}
		}
	}
}

// finalOutsidePars is g.Final, without the nodes at which some activity may have more to do.
func finalOutsidePars(g *msg.Graph) []bool {
	final := g.Final()
	var unfinished []int
	for _, par := range g.Pars {
		for _, o := range par.Operands {
			if !o.IsInterrupt {
				unfinished = append(unfinished, operand.Nodes(g, o)...)
			}
		}
		if par.Join != msg.NoNode && len(g.Nodes[par.Join].Next) == 0 {
			unfinished = append(unfinished, par.Join) // some activity cannot end
		}
	}
	for node, leadsThere := range digraph.Reach(digraph.Reverse(g.Successors()), unfinished...) {
		final[node] = final[node] && !leadsThere
	}
	return final
}

// throughOtherActivities returns a shortest way through each activity but the one that ends with a node.
func throughOtherActivities(g *msg.Graph, par *msg.Par, last int) (nodes []int) {
	for _, o := range par.Operands {
		if !o.IsInterrupt && o.Last != last {
			nodes = append(nodes, shortestWay(g, o)...)
		}
	}
	return nodes
}

// shortestWay needs an operand that can end.
func shortestWay(g *msg.Graph, o msg.Operand) []int {
	parents := map[int]int{}
	for _, node := range operand.Nodes(g, o) { // breadth first
		for _, edge := range g.Nodes[node].Next {
			if _, isReached := parents[edge.To]; !isReached {
				parents[edge.To] = node
			}
		}
	}
	way := []int{o.Last}
	for node := o.Last; node != o.First; node = parents[node] {
		way = append(way, parents[node])
	}
	slices.Reverse(way)
	return way
}
