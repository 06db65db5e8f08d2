package analysis

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// Cover yields few paths from the start that between them take every edge. Each goes on to
// where a run is over, if it can. A path takes all that is left in a cycle before it leaves it.
func (a *Analysis) Cover(yield func(path []int) bool) {
	c := &coverage{Analysis: a, left: a.graph.Successors(), spent: map[int]bool{}}
	towardEnd := a.waysOut()
	for first := true; ; first = false {
		path := []int{msg.Start}
		for more := c.onward(msg.Start); more != nil; more = c.onward(path[len(path)-1]) {
			path = append(path, more...)
		}
		if len(path) == 1 && !first {
			return
		}
		for next := towardEnd[path[len(path)-1]]; next > 0; next = towardEnd[next] {
			path = append(path, next)
		}
		if !yield(path) {
			return
		}
	}
}

type coverage struct {
	*Analysis
	left  [][]int      // the edges that no path has taken
	spent map[int]bool // the nodes from which none of them can be reached
}

// waysOut returns each node's successor on a shortest way to where a run is over, or zero.
func (a *Analysis) waysOut() []int {
	next, reached := make([]int, len(a.successors)), a.graph.Final()
	var queue []int
	for node, final := range reached {
		if final {
			queue = append(queue, node)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, before := range a.predecessors[queue[0]] {
			if !reached[before] {
				reached[before], next[before], queue = true, queue[0], append(queue, before)
			}
		}
	}
	return next
}

// onward returns the way from a node to the nearest edge that is left, and takes that edge.
func (c *coverage) onward(from int) []int {
	if way := c.nearest(from, func(node int) bool { return c.component[node] == c.component[from] }); way != nil {
		return way
	}
	way := c.nearest(from, func(int) bool { return true })
	if way == nil && !c.spent[from] {
		for node, reached := range digraph.Reach(c.successors, from) {
			c.spent[node] = c.spent[node] || reached
		}
	}
	return way
}

func (c *coverage) nearest(from int, allowed func(node int) bool) (way []int) {
	before := map[int]int{from: from}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if at := slices.IndexFunc(c.left[node], allowed); at >= 0 {
			way = append(way, c.left[node][at])
			for c.left[node] = slices.Delete(c.left[node], at, at+1); node != from; node = before[node] {
				way = append(way, node)
			}
			slices.Reverse(way)
			return way
		}
		for _, next := range c.successors[node] {
			if _, seen := before[next]; !seen && allowed(next) && !c.spent[next] {
				before[next], queue = node, append(queue, next)
			}
		}
	}
	return nil
}
