// Package digraph has the graph algorithms that several phases need. A graph
// is the list of each vertex's successors. Nothing here recurses, so a graph may be of any depth.
//
// It serves the compiler's own packages, and may change in any release.
package digraph

import (
	"container/heap"
	"slices"
)

// Reverse returns each vertex's predecessors.
func Reverse(successors [][]int) [][]int {
	counts := make([]int, len(successors))
	edges := 0
	for _, targets := range successors {
		for _, to := range targets {
			counts[to]++
			edges++
		}
	}
	store := make([]int, edges)
	predecessors := make([][]int, len(successors))
	for v, count := range counts {
		predecessors[v] = store[:0:count]
		store = store[count:]
	}
	for from, targets := range successors {
		for _, to := range targets {
			predecessors[to] = append(predecessors[to], from)
		}
	}
	return predecessors
}

// Reach marks the roots and all that can be reached from them.
func Reach(successors [][]int, roots ...int) []bool {
	reached := make([]bool, len(successors))
	stack := slices.Clone(roots)
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !reached[v] {
			reached[v] = true
			stack = append(stack, successors[v]...)
		}
	}
	return reached
}

// Path returns a shortest path of at least one edge, with both its ends, or nil.
// It steps only on vertices that allowed accepts; nil accepts all.
func Path(successors [][]int, from, to int, allowed func(int) bool) []int {
	parent := map[int]int{}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, next := range successors[queue[0]] {
			_, seen := parent[next]
			if seen || allowed != nil && !allowed(next) {
				continue
			}
			parent[next] = queue[0]
			if next != to {
				queue = append(queue, next)
				continue
			}
			path := []int{to}
			for v := queue[0]; v != from; v = parent[v] {
				path = append(path, v)
			}
			path = append(path, from)
			slices.Reverse(path)
			return path
		}
	}
	return nil
}

// Components numbers the strongly connected components, so that no edge leads
// to a higher number. It is Tarjan's algorithm.
func Components(successors [][]int) (component []int, count int) {
	const unassigned = -1
	type visit struct{ vertex, edge int }
	component = slices.Repeat([]int{unassigned}, len(successors))
	number := make([]int, len(successors))  // in the order of discovery, from 1
	low := make([]int, len(successors))     // the least number of an open vertex that is known to be reachable
	open := make([]int, 0, len(successors)) // discovered, and not yet in a component
	stack := make([]visit, 0, len(successors))
	discovered := 0
	enter := func(v int) {
		discovered++
		number[v] = discovered
		low[v] = discovered
		open = append(open, v)
		stack = append(stack, visit{vertex: v})
	}
	for root := range successors {
		if number[root] == 0 {
			enter(root)
		}
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			v := top.vertex
			if top.edge < len(successors[v]) {
				w := successors[v][top.edge]
				top.edge++
				if number[w] == 0 {
					enter(w)
				} else if component[w] == unassigned {
					low[v] = min(low[v], number[w])
				}
				continue
			}
			stack = stack[:len(stack)-1]
			if low[v] < number[v] { // v is in its parent's component
				parent := stack[len(stack)-1].vertex
				low[parent] = min(low[parent], low[v])
				continue
			}
			for component[v] == unassigned { // v and the open vertices after it are a component
				component[open[len(open)-1]] = count
				open = open[:len(open)-1]
			}
			count++
		}
	}
	return component, count
}

// OnCycle marks the vertices that lie on a cycle.
func OnCycle(successors [][]int, component []int) []bool {
	cyclic := make([]bool, len(successors))
	for v, targets := range successors {
		cyclic[v] = slices.ContainsFunc(targets, func(w int) bool { return component[w] == component[v] })
	}
	return cyclic
}

// Sort returns the vertices in topological order, always taking the lowest rank
// that is ready. It leaves out those that are on a cycle or after one.
func Sort(successors [][]int, rank func(vertex int) int) []int {
	waiting := make([]int, len(successors))
	for _, targets := range successors {
		for _, to := range targets {
			waiting[to]++
		}
	}
	ready := &rankHeap{rank: rank}
	for v, count := range waiting {
		if count == 0 {
			heap.Push(ready, v)
		}
	}
	order := make([]int, 0, len(successors))
	for ready.Len() > 0 {
		v := ready.vertices[0]
		heap.Pop(ready)
		order = append(order, v)
		for _, to := range successors[v] {
			waiting[to]--
			if waiting[to] == 0 {
				heap.Push(ready, to)
			}
		}
	}
	return order
}

type rankHeap struct {
	vertices []int
	rank     func(int) int
}

func (h *rankHeap) Len() int           { return len(h.vertices) }
func (h *rankHeap) Less(i, j int) bool { return h.rank(h.vertices[i]) < h.rank(h.vertices[j]) }
func (h *rankHeap) Swap(i, j int)      { h.vertices[i], h.vertices[j] = h.vertices[j], h.vertices[i] }

func (h *rankHeap) Push(v any) {
	vertex, _ := v.(int)
	h.vertices = append(h.vertices, vertex)
}

// Pop returns nothing, to save an allocation. Sort reads the vertex beforehand.
func (h *rankHeap) Pop() any {
	h.vertices = h.vertices[:len(h.vertices)-1]
	return nil
}
