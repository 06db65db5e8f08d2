package analysis

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/lower/msg"
)

// A summary is how news spreads through one chart.
type summary struct {
	// reach holds, for each event, the instances with an event at or after it.
	reach bitset.Matrix
	// sends holds the latest send with each distinct reach, latest first.
	sends []int32
	// firsts are the events that nothing on their own instance comes before.
	firsts []first
}

type first struct{ event, instance int32 }

// summaryOf returns nil for a junction.
func (a *Analysis) summaryOf(node int) *summary {
	chart := a.graph.Nodes[node].Chart
	if a.summaryAt == nil {
		a.summaryAt, a.summaries = make([]*summary, len(a.graph.Nodes)), map[*msg.Chart]*summary{}
	}
	if chart != nil && a.summaryAt[node] == nil {
		if a.summaries[chart] == nil {
			a.summaries[chart] = a.summarize(chart)
		}
		a.summaryAt[node] = a.summaries[chart]
	}
	return a.summaryAt[node]
}

func (a *Analysis) summarize(chart *msg.Chart) *summary {
	s := &summary{reach: a.instanceSets(len(chart.Events))}
	sends, firsts, seen := make([]int32, 0, 32), make([]first, 0, 32), map[uint64]int{}
	for i := len(chart.Events) - 1; i >= 0; i-- {
		e, reach := &chart.Events[i], s.reach.Row(i)
		reach.Add(int(e.Instance))
		for cause := range e.Causes {
			s.reach.Row(int(cause)).Union(reach)
		}
		if len(e.After) == 0 {
			firsts = append(firsts, first{int32(i), e.Instance})
		}
		if !e.Kind.Sends() {
			continue
		}
		// Two reaches with one hash only cost a send more to try.
		if other, known := seen[reach.Hash()]; !known || !slices.Equal(reach, s.reach.Row(other)) {
			seen[reach.Hash()], sends = i, append(sends, int32(i))
		}
	}
	s.sends, s.firsts = append([]int32(nil), sends...), append([]first(nil), firsts...)
	return s
}

// A reach says, for a path that ends at a choice, which of the choice's
// triggers would hear of something that each instance knew before the path.
// Triggers are numbered by their rank.
type reach = bitset.Matrix

// emptyReach is that of the empty path: each trigger hears only itself.
func (a *Analysis) emptyReach(triggers []int) reach {
	r := bitset.NewMatrix(len(a.graph.Instances), len(triggers))
	for rank, instance := range triggers {
		r.Row(instance).Add(rank)
	}
	return r
}

// prepend puts a node in front of a path. It returns the node's latest resolving event if
// there is one, and otherwise -1 and the longer path's reach, whose cells it appends to some.
func (a *Analysis) prepend(node int, r reach, triggers int, cells *bitset.Set) (resolver int, longer reach) {
	s := a.summaryOf(node)
	if s == nil {
		return -1, r
	}
	start := len(*cells)
	*cells = append(*cells, r.Cells...)
	longer = r
	longer.Cells = (*cells)[start:]
	heard := longer.Row(0) // as scratch space
	for _, send := range s.sends {
		if clear(heard); r.UnionOfRows(heard, s.reach.Row(int(send))).Len() == triggers {
			*cells = (*cells)[:start]
			return int(send), r
		}
	}
	copy(heard, r.Row(0))
	for _, first := range s.firsts {
		r.UnionOfRows(longer.Row(int(first.instance)), s.reach.Row(int(first.event)))
	}
	return -1, longer
}

// Uninformed explains a path with no resolving event for the triggers of its
// last node. It returns the send that most of them hear of, if any hears of one, and those who do not.
func (a *Analysis) Uninformed(path []int) (best *Place, uninformed []int) {
	triggers := a.Triggers(path[len(path)-1])
	r, most := a.emptyReach(triggers), bitset.New(len(triggers))
	for _, node := range slices.Backward(path) {
		if s := a.summaryOf(node); s != nil {
			for _, send := range s.sends {
				if heard := r.UnionOfRows(bitset.New(len(triggers)), s.reach.Row(int(send))); heard.Len() > most.Len() {
					best, most = &Place{node, int(send)}, heard
				}
			}
		}
		_, r = a.prepend(node, r, len(triggers), new(bitset.Set))
	}
	for rank, instance := range triggers {
		if !most.Has(rank) {
			uninformed = append(uninformed, instance)
		}
	}
	return best, uninformed
}
