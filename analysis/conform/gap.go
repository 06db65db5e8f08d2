package conform

import (
	"fmt"
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// open is the far end of the last gap, which goes on for as long as the run does.
const open = -1

// A gap stands for every path strictly between two nodes on which the instances that have passed have no event.
type gap struct {
	gapKey
	id     int
	passed bitset.Set
	inside map[int]bool // the nodes of those paths; nil if the gap is open
	// possible says that there is such a path, silent that one has no event at all, and eventful that one has.
	possible, silent, eventful bool
	// shape is set if two such gaps in a row allow just what one does, and is equal for gaps that allow the same.
	shape   string
	entries map[int][]entry // by instance
	passes  map[int]*gap    // by instance
}

type gapKey struct {
	from, to int
	avoided  string
}

// An entry is a node at which an instance can have its next event, with what is left of the gap on either side.
type entry struct {
	node          int
	before, after *gap
}

func (c *Checker) survey() {
	c.successors, c.final = c.graph.Successors(), c.graph.Final()
	c.predecessors = digraph.Reverse(c.successors)
	for node := range c.graph.Nodes {
		for _, e := range c.graph.Nodes[node].Events() {
			c.active.Row(node).Add(int(e.Instance))
		}
	}
}

func (c *Checker) eventful(node int) bool { return len(c.graph.Nodes[node].Events()) > 0 }

// beyond returns the nodes one step past a node, and past any that lie on the way and may be crossed.
func beyond(edges [][]int, from int, crossable func(int) bool) map[int]bool {
	reached := map[int]bool{}
	for stack := slices.Clone(edges[from]); len(stack) > 0; {
		node := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !reached[node] {
			if reached[node] = true; crossable(node) {
				stack = append(stack, edges[node]...)
			}
		}
	}
	return reached
}

func (c *Checker) gapOf(from, to int, passed bitset.Set) *gap {
	key := gapKey{from, to, passed.Key()}
	if g := c.gaps[key]; g != nil {
		return g
	}
	g := &gap{gapKey: key, id: len(c.gaps), passed: passed, entries: map[int][]entry{}, passes: map[int]*gap{}}
	if c.gaps[key] = g; to == open {
		g.possible, g.eventful, g.silent = true, true, c.final[from]
	} else {
		c.measure(g)
	}
	return g
}

func (c *Checker) measure(g *gap) {
	allowed := func(node int) bool { return !c.active.Row(node).Meets(g.passed) }
	ahead := beyond(c.successors, g.from, allowed)
	onPath := func(node int) bool { return ahead[node] && allowed(node) }
	g.inside = beyond(c.predecessors, g.to, onPath)
	maps.DeleteFunc(g.inside, func(node int, _ bool) bool { return !onPath(node) })
	eventful := slices.DeleteFunc(slices.Sorted(maps.Keys(g.inside)), func(node int) bool { return !c.eventful(node) })
	quiet := func(node int) bool { return g.inside[node] && !c.eventful(node) }
	firsts, lasts := beyond(c.successors, g.from, quiet), beyond(c.predecessors, g.to, quiet)
	if g.possible, g.silent, g.eventful = ahead[g.to], firsts[g.to], len(eventful) > 0; g.silent && g.eventful {
		among := func(set map[int]bool) []int {
			return slices.DeleteFunc(slices.Clone(eventful), func(node int) bool { return !set[node] })
		}
		if first, last := among(firsts), among(lasts); c.closed(first, last) {
			g.shape = fmt.Sprint(first, last, eventful)
		}
	}
}

// closed reports whether each of the first nodes can directly follow each of the last.
func (c *Checker) closed(first, last []int) bool {
	return !slices.ContainsFunc(last, func(end int) bool {
		next := beyond(c.successors, end, func(node int) bool { return !c.eventful(node) })
		return slices.ContainsFunc(first, func(node int) bool { return !next[node] })
	})
}

// pass returns the gap that is left when an instance has no event in it, or nil if it must have one.
func (c *Checker) pass(g *gap, instance int) *gap {
	left, known := g.passes[instance]
	if !known {
		if g.to != open {
			left = c.gapOf(g.from, g.to, g.passed.With(instance))
		}
		if left != nil && !left.possible {
			left = nil
		}
		g.passes[instance] = left
	}
	return left
}

func (c *Checker) entriesOf(g *gap, instance int) []entry {
	entries, known := g.entries[instance]
	if known {
		return entries
	}
	inside := func(node int) bool { return g.to == open || g.inside[node] }
	reached := beyond(c.successors, g.from, func(node int) bool { return inside(node) && !c.active.Row(node).Has(instance) })
	for _, node := range slices.Sorted(maps.Keys(reached)) {
		if inside(node) && c.active.Row(node).Has(instance) && c.canStart(node, instance) {
			entries = append(entries, entry{node, c.gapOf(g.from, node, g.passed.With(instance)), c.gapOf(node, g.to, g.passed)})
		}
	}
	g.entries[instance] = entries
	return entries
}

// canStart reports whether an instance can have an event in a chart in which nothing has happened.
func (c *Checker) canStart(node, instance int) bool {
	chart := c.graph.Nodes[node].Chart
	return slices.ContainsFunc(c.lanesOf(chart).ready, func(event int32) bool { return int(chart.Events[event].Instance) == instance })
}
