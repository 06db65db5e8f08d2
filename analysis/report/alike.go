package report

import (
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// stepsPerState is how many nodes or events are looked at for the price of one state of a search.
const stepsPerState = 16

// A branchComparison finds the branches of choices that begin alike, within one budget for the whole graph.
type branchComparison struct {
	graph        *msg.Graph
	steps, limit int
	pairs        int // compared so far
}

func (c *branchComparison) exhausted() bool { return c.steps/stepsPerState > c.limit }

// An opening is a branch's events up to its next choice. If there is none, it may end in a cycle.
type opening struct{ lead, cycle []*msg.Event }

// openingOf reads the branch that begins with a node. If firstOnly, it stops at the first event.
func (c *branchComparison) openingOf(node int, firstOnly bool) opening {
	var events []*msg.Event
	begins := map[int]int{} // by node, the index of its first event
	for !c.exhausted() {
		if at, again := begins[node]; again {
			return opening{events[:at], events[at:]}
		}
		begins[node] = len(events)
		n := &c.graph.Nodes[node]
		for i := range n.Events() {
			events = append(events, &n.Chart.Events[i])
			if firstOnly {
				return opening{lead: events}
			}
		}
		c.steps += 1 + len(n.Events())
		if len(n.Next) != 1 {
			break
		}
		node = n.Next[0].To
	}
	return opening{lead: events}
}

// unrolled repeats an opening's cycle often enough to show any difference from another. Two periodic
// words are equal if they agree for the sum of their periods past their leads (Fine and Wilf).
func (c *branchComparison) unrolled(o, other opening) []*msg.Event {
	events := slices.Clone(o.lead)
	c.steps += len(o.lead)
	for turn := 0; turn <= len(other.lead)+len(other.cycle) && len(o.cycle) > 0 && !c.exhausted(); turn++ {
		events = append(events, o.cycle...)
		c.steps += len(o.cycle)
	}
	return events
}

// alikeBranches returns the first nodes of a choice's branches, in groups that begin with the same event.
func (c *branchComparison) alikeBranches(node int) (groups [][]int) {
	numbers := map[conform.Event]int{}
	for _, edge := range c.graph.Nodes[node].Next {
		for _, first := range c.openingOf(edge.To, true).lead {
			key := conform.EventOf(c.graph, first)
			key.Name += plain.Parameters(first)
			if _, known := numbers[key]; !known {
				numbers[key] = len(groups)
				groups = append(groups, nil)
			}
			groups[numbers[key]] = append(groups[numbers[key]], edge.To)
		}
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return len(group) < 2 })
}

// untilFound calls found with the events of each two branches that begin alike, until it returns true.
func (c *branchComparison) untilFound(node int, found func(branches [2][]*msg.Event) bool) {
	for _, group := range c.alikeBranches(node) {
		var earlier []opening
		for _, branch := range group {
			second := c.openingOf(branch, false)
			for _, first := range earlier {
				branches := [2][]*msg.Event{c.unrolled(first, second), c.unrolled(second, first)}
				if c.exhausted() {
					return
				}
				c.pairs++
				c.steps += stepsPerState
				if found(branches) {
					return
				}
			}
			earlier = append(earlier, second)
		}
	}
}

// alike reports whether two events are written the same, parameters and all.
func alike(a, b *msg.Event) bool {
	samePeer := a.Kind.Local() || a.Peer == b.Peer
	return a.Kind == b.Kind && a.Instance == b.Instance && a.Name == b.Name && samePeer &&
		plain.Parameters(a) == plain.Parameters(b)
}
