package analysis

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// Cover yields few paths from the start that between them take every edge. Each goes on to
// where a run is over, if it can. A path takes all that is left in a cycle before it leaves it.
// Cover stops short if the context of the limits ends.
func (a *Analysis) Cover(yield func(path []int) bool) {
	c := &coverage{Analysis: a, untaken: a.graph.Successors(), isDone: map[int]bool{}}
	towardFinal := a.stepsTowardFinal()
	path := c.nextPath() // the first is yielded even if the graph has no edge
	for !a.limits.Cancelled() {
		for next := towardFinal[path[len(path)-1]]; next != noStep; next = towardFinal[next] {
			path = append(path, next)
		}
		if !yield(path) {
			return
		}
		path = c.nextPath()
		if len(path) == 1 {
			return
		}
	}
}

// A coverage keeps track of the edges that the paths so far have left.
type coverage struct {
	*Analysis
	untaken [][]int      // by node: the successors to which no path has gone from it
	isDone  map[int]bool // nodes that are known to lead to no untaken edge
}

const noStep = -1

// stepsTowardFinal returns each node's successor on a shortest way to where a run is over, or noStep.
func (a *Analysis) stepsTowardFinal() []int {
	steps := slices.Repeat([]int{noStep}, len(a.successors))
	reached := a.graph.Final()
	var queue []int
	for node, isFinal := range reached {
		if isFinal {
			queue = append(queue, node)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		for _, before := range a.predecessors[node] {
			if !reached[before] {
				reached[before] = true
				steps[before] = node
				queue = append(queue, before)
			}
		}
	}
	return steps
}

// nextPath returns a path from the start that takes untaken edges for as long as it can reach one.
func (c *coverage) nextPath() []int {
	path := []int{msg.Start}
	for !c.limits.Cancelled() {
		way := c.takeNextEdge(path[len(path)-1])
		if way == nil {
			break
		}
		path = append(path, way...)
	}
	return path
}

// takeNextEdge returns the way from a node through an untaken edge, or nil.
// It prefers an edge within the node's component, since a path that leaves a component cannot come back.
func (c *coverage) takeNextEdge(from int) []int {
	inComponent := func(node int) bool { return c.component[node] == c.component[from] }
	if way := c.takeNearestEdge(from, inComponent); way != nil {
		return way
	}
	if way := c.takeNearestEdge(from, func(int) bool { return true }); way != nil {
		return way
	}
	if !c.isDone[from] {
		for node, reached := range digraph.Reach(c.successors, from) {
			if reached {
				c.isDone[node] = true
			}
		}
	}
	return nil
}

// takeNearestEdge searches the allowed nodes breadth first for an untaken edge, and marks it as taken.
// It returns the nodes after from, up to the edge's target, or nil.
func (c *coverage) takeNearestEdge(from int, allowed func(node int) bool) []int {
	parent := map[int]int{from: from}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if at := slices.IndexFunc(c.untaken[node], allowed); at >= 0 {
			way := []int{c.untaken[node][at]}
			c.untaken[node] = slices.Delete(c.untaken[node], at, at+1)
			for ; node != from; node = parent[node] {
				way = append(way, node)
			}
			slices.Reverse(way)
			return way
		}
		for _, next := range c.successors[node] {
			_, seen := parent[next]
			if !seen && allowed(next) && !c.isDone[next] {
				parent[next] = node
				queue = append(queue, next)
			}
		}
	}
	return nil
}
