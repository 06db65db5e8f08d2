package explore

// A CycleProviso sees to it that from each state of a search, one can be reached that follows all its steps.
//
// A state that follows only an ample set defers to one of its successors. A state may not defer if that would
// close a cycle, and must then follow all its steps. So the states form trees, and from each state the search
// reaches the root of its tree. When the search is over, every root has followed all its steps.
//
// The usual proviso for a breadth-first search asks for a successor that is new. That is sound too, but it makes
// more states follow all steps. A sender in a loop then gets further ahead on each turn, and the search never ends.
type CycleProviso struct {
	// parent is a union-find structure over the numbers of the states. A root is its own parent:
	// it has followed all its steps, or has not had its turn yet.
	parent []int32
}

// AddState adds a root, with the next number.
func (p *CycleProviso) AddState() {
	p.parent = append(p.parent, int32(len(p.parent)))
}

// TryDefer lets a root defer to one of its successors. It reports false if each of them would close a cycle.
func (p *CycleProviso) TryDefer(state int32, successors []int32) bool {
	for _, successor := range successors {
		if root := p.root(successor); root != state {
			p.parent[state] = root
			return true
		}
	}
	return false
}

// root finds the root of a state's tree, and halves the path to it.
func (p *CycleProviso) root(state int32) int32 {
	for p.parent[state] != state {
		p.parent[state] = p.parent[p.parent[state]]
		state = p.parent[state]
	}
	return state
}
