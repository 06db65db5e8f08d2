package meaning

import "slices"

// A dominatorTree tells which nodes lie on every path from node 0 to a node.
// A node that cannot be reached is not in the tree.
type dominatorTree struct {
	// parent is the immediate dominator of each node, or none. That of node 0 is node 0.
	parent []int
	// postorder has the nodes of the tree, each after all those that it dominates.
	postorder []int
	// A node dominates those whose numbers lie from its own up to, but without, its own plus its size.
	number, size []int
}

const none = -1

// newDominatorTree uses the iterative algorithm of Cooper, Harvey and Kennedy.
func newDominatorTree(successors, predecessors [][]int) *dominatorTree {
	t := &dominatorTree{parent: slices.Repeat([]int{none}, len(successors))}
	if len(successors) == 0 {
		return t
	}
	t.postorder = postorder(successors)
	rank := make([]int, len(successors))
	for i, node := range t.postorder {
		rank[node] = i
	}

	t.parent[0] = 0
	for changed := true; changed; {
		changed = false
		for _, node := range slices.Backward(t.postorder[:len(t.postorder)-1]) {
			parent := none
			for _, predecessor := range predecessors[node] {
				if t.parent[predecessor] != none {
					parent = t.commonAncestor(parent, predecessor, rank)
				}
			}
			changed = changed || parent != t.parent[node]
			t.parent[node] = parent
		}
	}
	t.numberNodes()
	return t
}

// commonAncestor returns b if a is none. An ancestor has a higher rank than the nodes below it.
func (t *dominatorTree) commonAncestor(a, b int, rank []int) int {
	for a != none && a != b {
		if rank[a] < rank[b] {
			a = t.parent[a]
		} else {
			b = t.parent[b]
		}
	}
	return b
}

// numberNodes numbers the tree in preorder, from 1.
func (t *dominatorTree) numberNodes() {
	t.size = make([]int, len(t.parent))
	for _, node := range t.postorder {
		t.size[node]++
		if node != 0 {
			t.size[t.parent[node]] += t.size[node]
		}
	}
	t.number = make([]int, len(t.parent))
	unused := make([]int, len(t.parent)) // the next number for a child of each node
	unused[0] = 1
	for _, node := range slices.Backward(t.postorder) {
		t.number[node] = unused[t.parent[node]]
		unused[t.parent[node]] += t.size[node]
		unused[node] = t.number[node] + 1
	}
}

func (t *dominatorTree) dominates(a, b int) bool {
	return t.number[a] <= t.number[b] && t.number[b] < t.number[a]+t.size[a]
}

// postorder returns the nodes that a depth-first search from node 0 reaches, as it leaves them.
func postorder(successors [][]int) []int {
	var order []int
	followed := make([]int, len(successors)) // how many edges of each node
	seen := make([]bool, len(successors))
	seen[0] = true
	for path := []int{0}; len(path) > 0; {
		node := path[len(path)-1]
		if followed[node] == len(successors[node]) {
			order = append(order, node)
			path = path[:len(path)-1]
			continue
		}
		next := successors[node][followed[node]]
		followed[node]++
		if !seen[next] {
			seen[next] = true
			path = append(path, next)
		}
	}
	return order
}
