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
	counts, edges := make([]int, len(successors)), 0
	for _, targets := range successors {
		for _, to := range targets {
			counts[to]++
			edges++
		}
	}
	store := make([]int, edges)
	predecessors := make([][]int, len(successors))
	for v, count := range counts {
		predecessors[v], store = store[:0:count], store[count:]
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
	for stack := slices.Clone(roots); len(stack) > 0; {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !reached[v] {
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
			if _, seen := parent[next]; seen || allowed != nil && !allowed(next) {
				continue
			}
			if parent[next] = queue[0]; next != to {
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
	number, low := make([]int, len(successors)), make([]int, len(successors))
	open, stack := make([]int, 0, len(successors)), make([]visit, 0, len(successors))
	clock := 0
	enter := func(v int) {
		clock++
		number[v], low[v], open, stack = clock, clock, append(open, v), append(stack, visit{vertex: v})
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
				if top.edge++; number[w] == 0 {
					enter(w)
				} else if component[w] == unassigned {
					low[v] = min(low[v], number[w])
				}
				continue
			}
			if stack = stack[:len(stack)-1]; low[v] < number[v] {
				parent := stack[len(stack)-1].vertex
				low[parent] = min(low[parent], low[v])
				continue
			}
			for component[v] == unassigned {
				component[open[len(open)-1]], open = count, open[:len(open)-1]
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
			if waiting[to]--; waiting[to] == 0 {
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

func (h *rankHeap) Pop() any {
	h.vertices = h.vertices[:len(h.vertices)-1]
	return nil
}
