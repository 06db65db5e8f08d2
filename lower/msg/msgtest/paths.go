package msgtest

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// Paths returns every path from a node on which no node comes more than so many times, up to a length.
func Paths(g *msg.Graph, from, visits, longest int) [][]int {
	paths := [][]int{{from}}
	for i := 0; i < len(paths); i++ {
		path := paths[i]
		for _, edge := range g.Nodes[path[len(path)-1]].Next {
			earlier := len(slices.DeleteFunc(slices.Clone(path), func(node int) bool { return node != edge.To }))
			if earlier < visits && len(path) < longest {
				paths = append(paths, append(slices.Clip(path), edge.To))
			}
		}
	}
	return paths
}

// A Relation holds at [a][b] if a comes before b.
type Relation [][]bool

// NewRelation returns the transitive closure of a relation on the numbers below size.
func NewRelation(size int, related func(a, b int) bool) Relation {
	r := make(Relation, size)
	for a := range r {
		r[a] = make([]bool, size)
		for b := range r {
			r[a][b] = related(a, b)
		}
	}
	for via := range r {
		for a := range r {
			for b := 0; r[a][via] && b < size; b++ {
				r[a][b] = r[a][b] || r[via][b]
			}
		}
	}
	return r
}

// Join returns the events of a path's chart and their visual order. Partner is renumbered, and After is not.
func Join(g *msg.Graph, path []int) ([]msg.Event, Relation) {
	var events []msg.Event
	var offsets []int // by event, the index of the first event of its node
	for _, node := range path {
		offset := len(events)
		for _, e := range g.Nodes[node].Events() {
			e.Partner += int32(offset)
			events = append(events, e)
			offsets = append(offsets, offset)
		}
	}
	directlyPrecedes := func(a, b int) bool {
		switch {
		case events[a].Instance != events[b].Instance:
			return events[b].Kind.Receives() && int(events[b].Partner) == a
		case offsets[a] == offsets[b]:
			return slices.Contains(events[b].After, int32(a-offsets[a]))
		}
		return offsets[a] < offsets[b]
	}
	return events, NewRelation(len(events), directlyPrecedes)
}
