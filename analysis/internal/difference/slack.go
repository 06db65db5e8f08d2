package difference

import (
	"container/heap"

	"github.com/z120c/z120c/lower/msg/interval"
)

// A slackSearch is Dijkstra's algorithm with the reweighting of Johnson's.
//
// The slack of an edge is what the present solution exceeds it by, which is never negative. The least slack of any
// path between two variables is how much their difference can shrink, so it gives their tightest bound.
type slackSearch struct {
	// round numbers the searches, so that the labels need no clearing between them.
	round  int
	labels []label // by variable
	// nearest holds variables with the same slack as the one that was settled last. Most edges have no slack,
	// and this spares them the heap, which holds the others.
	nearest []int
	farther slackHeap
}

// A label is what a search knows of a variable.
type label struct {
	slack interval.Time // the least so far; valid only if it was reached in this round
	// These are the latest rounds in which the variable was reached, was settled, and was a target.
	reachedIn, settledIn, targetIn int
}

// findSlack finds the least slack from one variable to each of some targets. slackSearch.to gives the results.
func (s *System) findSlack(from int, targets []int) {
	search := &s.slack
	search.start(from, len(s.variables))
	unsettled := 0
	for _, target := range targets {
		l := &search.labels[target]
		if l.targetIn != search.round {
			l.targetIn = search.round
			unsettled++
		}
	}
	for unsettled > 0 && len(search.nearest)+len(search.farther) > 0 {
		v := search.pop()
		l := &search.labels[v]
		if l.settledIn == search.round {
			continue
		}
		l.settledIn = search.round
		if l.targetIn == search.round {
			unsettled--
		}
		s.reachSuccessors(v, l.slack)
	}
}

// reachSuccessors follows the edges of a variable that has been settled with some slack.
func (s *System) reachSuccessors(from int, slack interval.Time) {
	s.step()
	search := &s.slack
	base := slack.Sub(s.variables[from].time)
	for _, index := range s.variables[from].outgoing {
		e := &s.edges[index]
		total := base.Add(s.variables[e.To].time).Sub(e.Least)
		l := &search.labels[e.To]
		if l.reachedIn == search.round && !total.Less(l.slack) {
			continue
		}
		l.slack = total
		l.reachedIn = search.round
		if total == slack {
			search.nearest = append(search.nearest, e.To)
		} else {
			search.farther.push(heapEntry{slack: total, variable: e.To})
		}
	}
}

// start begins a new round, in which only one variable has been reached.
func (search *slackSearch) start(from, variableCount int) {
	missing := max(0, variableCount-len(search.labels))
	search.labels = append(search.labels, make([]label, missing)...)
	search.round++
	search.nearest = append(search.nearest[:0], from)
	search.farther = search.farther[:0]
	search.labels[from].slack = interval.Time{}
	search.labels[from].reachedIn = search.round
}

// pop removes a variable with the least slack. It may have been settled already.
func (search *slackSearch) pop() int {
	if len(search.nearest) == 0 {
		return search.farther.pop()
	}
	last := len(search.nearest) - 1
	v := search.nearest[last]
	search.nearest = search.nearest[:last]
	return v
}

// to returns the least slack to a target of the latest search, and false if no path leads there.
func (search *slackSearch) to(target int) (interval.Time, bool) {
	l := &search.labels[target]
	return l.slack, l.reachedIn == search.round
}

type heapEntry struct {
	slack    interval.Time
	variable int
}

// A slackHeap is a priority queue. Use push and pop: they keep entries out of interface values, which would allocate.
type slackHeap []heapEntry

func (h *slackHeap) push(e heapEntry) {
	*h = append(*h, e)
	heap.Push(h, nil)
}

func (h *slackHeap) pop() (variable int) {
	variable = (*h)[0].variable
	heap.Pop(h)
	return variable
}

func (h slackHeap) Len() int           { return len(h) }
func (h slackHeap) Less(i, j int) bool { return h[i].slack.Less(h[j].slack) }
func (h slackHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

// Push does nothing, because push has appended the entry.
func (*slackHeap) Push(any) {}

// Pop drops the last entry, which pop has read.
func (h *slackHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
