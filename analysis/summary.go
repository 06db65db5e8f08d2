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
	sends []int
	// firsts are the events that nothing on their own instance comes before.
	firsts []int
}

func (a *Analysis) summaryOf(chart *msg.Chart) *summary {
	if s := a.summaries[chart]; s != nil {
		return s
	}
	s := &summary{reach: a.instanceSets(len(chart.Events))}
	seen := map[string]bool{}
	for i := len(chart.Events) - 1; i >= 0; i-- {
		e, reach := &chart.Events[i], s.reach.Row(i)
		reach.Add(int(e.Instance))
		for cause := range e.Causes {
			s.reach.Row(int(cause)).Union(reach)
		}
		if len(e.After) == 0 {
			s.firsts = append(s.firsts, i)
		}
		if !e.Kind.Sends() {
			continue
		}
		if key := reach.Key(); !seen[key] {
			seen[key], s.sends = true, append(s.sends, i)
		}
	}
	a.summaries[chart] = s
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

func hearers(into bitset.Set, instances bitset.Set, r reach) bitset.Set {
	for instance := range instances.All {
		into.Union(r.Row(instance))
	}
	return into
}

// prepend puts a node in front of a path. It returns the node's latest
// resolving event if there is one, and otherwise -1 and the longer path's reach.
func (a *Analysis) prepend(node int, r reach, triggers int) (resolver int, longer reach) {
	chart := a.graph.Nodes[node].Chart
	if chart == nil {
		return -1, r
	}
	s, heard := a.summaryOf(chart), bitset.New(triggers)
	for _, send := range s.sends {
		if clear(heard); hearers(heard, s.reach.Row(send), r).Len() == triggers {
			return send, r
		}
	}
	longer = r.Clone()
	for _, first := range s.firsts {
		hearers(longer.Row(int(chart.Events[first].Instance)), s.reach.Row(first), r)
	}
	return -1, longer
}

// Uninformed explains a path with no resolving event for the triggers of its
// last node. It returns the send that most of them hear of, if any hears of one, and those who do not.
func (a *Analysis) Uninformed(path []int) (best *Place, uninformed []int) {
	triggers := a.Triggers(path[len(path)-1])
	r, most := a.emptyReach(triggers), bitset.New(len(triggers))
	for _, node := range slices.Backward(path) {
		if chart := a.graph.Nodes[node].Chart; chart != nil {
			s := a.summaryOf(chart)
			for _, send := range s.sends {
				if heard := hearers(bitset.New(len(triggers)), s.reach.Row(send), r); heard.Len() > most.Len() {
					best, most = &Place{node, send}, heard
				}
			}
		}
		_, r = a.prepend(node, r, len(triggers))
	}
	for rank, instance := range triggers {
		if !most.Has(rank) {
			uninformed = append(uninformed, instance)
		}
	}
	return best, uninformed
}
