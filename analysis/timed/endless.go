package timed

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// An endlessClaims holds the steps that carry a claim where no path ends, and so no last node can confirm it.
// If such a claim never settles, it stands when it can be carried round a cycle.
//
// That a step is subsumed does not show a cycle: the other step may have come by another branch, and a later node may
// rule out both. So the steps form a graph, in which each leads to those that follow it, or else to one that subsumes
// it. Timings that last for ever follow some path of this graph for ever, so no claim that is true is lost.
// The converse is not proved: a zone that has shrunk in one turn of a cycle could shrink again in the next.
type endlessClaims struct {
	steps      []*witnessStep
	numbers    map[*step]int    // indexes in steps
	successors [][]int          // by number
	expanded   map[string][]int // by signature, the steps that the search goes on from
	subsumed   []int            // the others
}

func newEndlessClaims() endlessClaims {
	return endlessClaims{numbers: map[*step]int{}, expanded: map[string][]int{}}
}

// add adds a step, and reports whether the search must go on from it.
func (c *endlessClaims) add(signature string, s *witnessStep, b *budget.Budget) bool {
	number := len(c.steps)
	c.steps = append(c.steps, s)
	c.numbers[&s.step] = number
	c.successors = append(c.successors, nil)
	if previous, known := c.numbers[s.previous]; known {
		c.successors[previous] = append(c.successors[previous], number)
	}

	others := c.expanded[signature]
	b.Spend(len(others) / comparisonsOfZonesInAUnit)
	at := slices.IndexFunc(others, func(other int) bool { return hasMoreTimings(c.steps[other].zones, s.zones) })
	if at < 0 {
		c.expanded[signature] = append(others, number)
		return true
	}
	c.successors[number] = []int{others[at]}
	c.subsumed = append(c.subsumed, number)
	return false
}

// closingCycles returns the subsumed steps that lie on a cycle. Every cycle has one.
func (c *endlessClaims) closingCycles() (steps []*witnessStep) {
	components, _ := digraph.Components(c.successors)
	onCycle := digraph.OnCycle(c.successors, components)
	for _, number := range c.subsumed {
		if onCycle[number] {
			steps = append(steps, c.steps[number])
		}
	}
	return steps
}
