package analysis

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/lower/msg"
)

// A summary says who hears of each event of one chart. An instance hears of an
// event if it has an event at or after it in the causal order.
type summary struct {
	// hearers has a row for each event: the instances that hear of it.
	hearers bitset.Matrix
	// sends lists the sends, the latest first. It may leave out one that has the same hearers as a later one.
	sends []int32
	// firsts are the events that nothing on their own instance comes before. A coregion can give an instance several.
	firsts []firstEvent
}

type firstEvent struct{ event, instance int32 }

// isFirst reports whether nothing on an event's own instance comes before it in its chart.
func isFirst(e *msg.Event) bool { return len(e.After) == 0 }

// summaries holds the summaries that have been needed so far.
type summaries struct {
	byNode []*summary

	// The rest is working space for summarize, kept to save allocations.
	sends  []int32
	firsts []firstEvent
	// sendWith gives, for the hash of some hearers, the index in sends at which a send with them may be. It is never
	// cleared, and hashes can collide, so an entry is only a guess until the hearers are compared.
	sendWith map[uint64]int
}

// summaryOf returns the summary of a node's chart, or nil if it has no chart.
func (a *Analysis) summaryOf(node int) *summary {
	if a.summaries == nil {
		a.summaries = &summaries{byNode: make([]*summary, len(a.graph.Nodes)), sendWith: map[uint64]int{}}
	}
	byNode := a.summaries.byNode
	if byNode[node] == nil && a.hasChart(node) {
		owner := a.chartOwners()[node]
		if byNode[owner] == nil {
			byNode[owner] = a.summaries.summarize(a.graph.Nodes[node].Chart, len(a.graph.Instances))
		}
		byNode[node] = byNode[owner]
	}
	return byNode[node]
}

// summarize goes through the events backward, so that each has all its hearers before it passes them to its causes.
func (s *summaries) summarize(chart *msg.Chart, instances int) *summary {
	hearers := bitset.NewMatrix(len(chart.Events), instances)
	s.sends = s.sends[:0]
	s.firsts = s.firsts[:0]
	for i := len(chart.Events) - 1; i >= 0; i-- {
		e := &chart.Events[i]
		own := hearers.Row(i)
		own.Add(int(e.Instance))
		for cause := range e.Causes {
			hearers.Row(int(cause)).Union(own)
		}
		if isFirst(e) {
			s.firsts = append(s.firsts, firstEvent{event: int32(i), instance: e.Instance})
		}
		if e.Kind.Sends() {
			s.addSend(i, hearers)
		}
	}
	return &summary{hearers: hearers, sends: slices.Clone(s.sends), firsts: slices.Clone(s.firsts)}
}

// addSend lists a send, unless one with the same hearers is listed. That keeps the summary of a long chart short.
func (s *summaries) addSend(send int, hearers bitset.Matrix) {
	own := hearers.Row(send)
	hash := own.Hash()
	guess := s.sendWith[hash]
	if guess < len(s.sends) && slices.Equal(own, hearers.Row(int(s.sends[guess]))) {
		return
	}
	s.sendWith[hash] = len(s.sends)
	s.sends = append(s.sends, int32(send))
}

// A reach sums up a path that ends at a choice. It has a row for each instance: the choice's triggers
// that would, by the end of the path, hear of something that the instance knew before the path.
// A trigger is named by its index in Choice.Triggers.
type reach = bitset.Matrix

// emptyReach returns the reach of the empty path, on which each trigger hears only itself.
func (a *Analysis) emptyReach(triggers []int) reach {
	r := bitset.NewMatrix(len(a.graph.Instances), len(triggers))
	for index, instance := range triggers {
		r.Row(instance).Add(index)
	}
	return r
}

// resolverIn returns the latest send in a node that all of so many triggers
// hear of, if the node is followed by a path with the given reach.
func (a *Analysis) resolverIn(node int, r reach, triggers int) (resolver Place, found bool) {
	s := a.summaryOf(node)
	if s == nil {
		return Place{}, false
	}
	for _, send := range s.sends {
		if r.LenOfUnion(s.hearers.Row(int(send))) == triggers {
			return Place{node, int(send)}, true
		}
	}
	return Place{}, false
}

// prepend returns the reach of a path once a node is put in front of it. If that needs new cells,
// they are appended to storage, which lets a search use the same memory again.
func (a *Analysis) prepend(node int, r reach, storage *bitset.Set) reach {
	s := a.summaryOf(node)
	if s == nil {
		return r
	}
	start := len(*storage)
	*storage = append(*storage, r.Cells...)
	longer := r
	longer.Cells = (*storage)[start:]
	// What an instance knew before the chart goes to all who hear of its first events, and on from them.
	for _, first := range s.firsts {
		r.UnionOfRows(longer.Row(int(first.instance)), s.hearers.Row(int(first.event)))
	}
	return longer
}

// Uninformed explains a path with no resolving event for the triggers of its
// last node. It returns the send that most of them hear of, if any hears of one, and those who do not.
func (a *Analysis) Uninformed(path []int) (best *Place, uninformed []int) {
	triggers := a.Triggers(path[len(path)-1])
	informed := bitset.New(len(triggers)) // of best
	r := a.emptyReach(triggers)
	for _, node := range slices.Backward(path) {
		s := a.summaryOf(node)
		if s == nil {
			continue
		}
		for _, send := range s.sends {
			hearers := s.hearers.Row(int(send))
			if r.LenOfUnion(hearers) > informed.Len() {
				best = &Place{node, int(send)}
				informed = r.UnionOfRows(bitset.New(len(triggers)), hearers)
			}
		}
		r = a.prepend(node, r, new(bitset.Set))
	}
	for index, instance := range triggers {
		if !informed.Has(index) {
			uninformed = append(uninformed, instance)
		}
	}
	return best, uninformed
}
