package analysis

// The search of control.go is memoized from one choice to the next.
//
// A witness begins at the start or at a successor of its choice. Once a backward search has left the choice's strongly
// connected component it can meet no successor, so only the start can end it. What comes of a path from there on
// depends on its first node, its reach and the triggers, and not on the choice. Remembering that keeps a row of
// choices linear, even if their resolving event is far away.

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// A memo holds what earlier searches found of some paths.
type memo struct {
	// resolved has paths for which every way from the start has a resolving event. Only reach and resolver are set.
	resolved map[memoKey][]*suffix
	// unresolved has paths for which some way from the start has none.
	unresolved map[memoKey][]unresolvedPath
	// precedesChoice says, by component, that it leads to a choice in another. Only then can its paths be asked for.
	precedesChoice []bool
}

type memoKey struct {
	triggers string
	node     int // the first of the path
}

type unresolvedPath struct {
	reach reach
	head  *prefix // the shortest such way, without the path's first node
}

func (a *Analysis) newMemo(choices []int) memo {
	m := memo{
		resolved:       map[memoKey][]*suffix{},
		unresolved:     map[memoKey][]unresolvedPath{},
		precedesChoice: make([]bool, len(a.graph.Nodes)),
	}
	for node, leadsToChoice := range digraph.Reach(a.predecessors, choices...) {
		if !leadsToChoice {
			continue
		}
		for _, before := range a.predecessors[node] {
			if a.component[before] != a.component[node] {
				m.precedesChoice[a.component[before]] = true
			}
		}
	}
	return m
}

func (s *controlSearch) keyOf(path *suffix) memoKey {
	return memoKey{triggers: s.current.key, node: path.node}
}

// settleFromMemo records the outcome of a path if an earlier search found it, and reports whether one did.
func (s *controlSearch) settleFromMemo(path *suffix) bool {
	if s.component[path.node] == s.component[s.node] {
		return false
	}
	key := s.keyOf(path)
	if known := dominator(s.memo.resolved[key], path.reach); known != nil {
		s.noteResolver(path, known.resolver)
		return true
	}
	for _, known := range s.memo.unresolved[key] {
		// A smaller reach would be unresolved too, but it might have a shorter witness.
		if slices.Equal(known.reach.Cells, path.reach.Cells) {
			s.offer(witness{head: known.head, tail: path})
			return true
		}
	}
	return false
}

// memoizeResolved keeps the paths of a search that ended without a witness.
func (s *controlSearch) memoizeResolved() {
	for _, path := range s.queue {
		if path.hasResolver() && s.memo.precedesChoice[s.component[path.node]] {
			key := s.keyOf(path)
			copied := &suffix{reach: path.reach.Clone(), resolver: path.resolver}
			s.memo.resolved[key] = append(s.memo.resolved[key], copied)
		}
	}
}

// memoizeWitness returns the shortest witness in one piece. If that begins at the start, the memo keeps its suffixes.
func (s *controlSearch) memoizeWitness() *prefix {
	head, tail := s.shortest.head, s.shortest.tail
	beginsAtStart := head != nil || tail.node == msg.Start
	for path := tail; path.length > 0; path = path.rest {
		// The tail itself is in the memo already, or else it begins at the start, where no search asks.
		if beginsAtStart && path != tail {
			key := s.keyOf(path)
			copied := unresolvedPath{reach: path.reach.Clone(), head: head}
			s.memo.unresolved[key] = append(s.memo.unresolved[key], copied)
		}
		head = head.then(path.node)
	}
	return head
}
