package flow

// The opening of a node is the node and what must follow it, up to the first events or the first
// choice. It can be of any length, and can run into a cycle of junctions.

// nextInOpening returns the node that must follow n, or nil if an opening ends with n.
func (n *node) nextInOpening() *node {
	if n.hasEvents() || len(n.next) != 1 {
		return nil
	}
	return n.next[0].to
}

// opening yields the nodes of n's opening. It finds a cycle by Brent's method, which needs no
// memory, and so may yield the nodes of the cycle more than once.
func (n *node) opening(yield func(*node) bool) {
	var checkpoint *node
	for steps := 1; n != nil && n != checkpoint; steps++ {
		if !yield(n) {
			return
		}
		if isPowerOfTwo := steps&(steps-1) == 0; isPowerOfTwo {
			checkpoint = n
		}
		n = n.nextInOpening()
	}
}

// An openingSearch finds the first node of some kind in an opening. It remembers its answers, since
// many branches can share one long opening. The graph must not change while it is in use.
type openingSearch struct {
	wanted  func(*node) bool
	answers map[*node]*node
	passed  []*node
}

func newOpeningSearch(wanted func(*node) bool) *openingSearch {
	return &openingSearch{wanted: wanted, answers: map[*node]*node{}}
}

// first returns the first wanted node in the opening of from, or nil.
func (s *openingSearch) first(from *node) (found *node) {
	s.passed = s.passed[:0]
	for n := range from.opening {
		if s.wanted(n) {
			found = n
			break
		}
		if answer, known := s.answers[n]; known {
			found = answer
			break
		}
		s.passed = append(s.passed, n)
	}
	for _, n := range s.passed {
		s.answers[n] = found
	}
	return found
}

// all returns the wanted nodes in the opening of one that is wanted itself.
func (s *openingSearch) all(first *node) (found []*node) {
	seen := map[*node]bool{}
	for n := first; n != nil && !seen[n]; n = s.first(n.nextInOpening()) {
		seen[n] = true
		found = append(found, n)
	}
	return found
}
