package conform

import (
	"fmt"
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
)

// endless is the far end of the last gap of a reading, which goes on for as long as the run does.
const endless = -1

// A gap stands for every path strictly between two nodes on which the instances that have passed have no event.
// What it stands for never changes, and a checker has only one of each, so readings share them.
type gap struct {
	from, to int
	passed   bitset.Set // empty if the gap is endless, for no instance can pass that
	id       int

	inside        map[int]bool // the nodes of its paths; nil if it is endless
	hasPath       bool
	canBeSilent   bool // one of its paths has no event
	canHaveEvents bool // one of its paths has some
	// loopKey is set if the gap is any number of turns of a loop, so that two of it in a row allow just what one does.
	// It is then equal for gaps that allow the same. Merging those keeps a reading short while one instance goes round
	// a loop that has branches without it.
	loopKey string

	// These are the caches of entriesOf and pass, by instance.
	entries   map[int][]entry
	afterPass map[int]*gap
}

// A gapKey is what determines a gap.
type gapKey struct {
	from, to int
	passed   string
}

// An entry is a node at which an instance can have its next event, with what is left of the gap on either side.
type entry struct {
	node          int
	before, after *gap
}

func (g *gap) contains(node int) bool { return g.to == endless || g.inside[node] }

// gapOf returns the gap between two nodes that some instances have passed. It may have no path.
func (c *Checker) gapOf(from, to int, passed bitset.Set) *gap {
	key := gapKey{from: from, to: to, passed: passed.Key()}
	if g := c.gaps[key]; g != nil {
		return g
	}
	g := &gap{
		from:      from,
		to:        to,
		passed:    passed,
		id:        len(c.gaps),
		entries:   map[int][]entry{},
		afterPass: map[int]*gap{},
	}
	c.gaps[key] = g
	if to == endless {
		g.hasPath = true
		g.canHaveEvents = true // whether or not it can, it must never be dropped
		g.canBeSilent = c.final[from]
	} else {
		c.findPaths(g)
	}
	return g
}

// findPaths fills in what is known of the paths of a gap that has an end.
func (c *Checker) findPaths(g *gap) {
	// A node is inside if it can be reached from the start and can reach the end, through nodes that are allowed.
	isAllowed := func(node int) bool { return !c.active.Row(node).Meets(g.passed) }
	reached := reachThrough(c.successors, g.from, isAllowed)
	isCandidate := func(node int) bool { return reached[node] && isAllowed(node) }
	g.inside = reachThrough(c.predecessors, g.to, isCandidate)
	maps.DeleteFunc(g.inside, func(node int, _ bool) bool { return !isCandidate(node) })
	g.hasPath = reached[g.to]

	withEvents := filter(slices.Sorted(maps.Keys(g.inside)), c.hasEvents)
	g.canHaveEvents = len(withEvents) > 0

	isSilent := func(node int) bool { return g.inside[node] && !c.hasEvents(node) }
	nearStart := reachThrough(c.successors, g.from, isSilent)
	g.canBeSilent = nearStart[g.to]
	if !g.canBeSilent || !g.canHaveEvents {
		return
	}

	// If any path of the gap can follow any other, two paths in a row are again one of its paths.
	nearEnd := reachThrough(c.predecessors, g.to, isSilent)
	firsts := filter(withEvents, func(node int) bool { return nearStart[node] })
	lasts := filter(withEvents, func(node int) bool { return nearEnd[node] })
	if c.canAllFollow(firsts, lasts) {
		g.loopKey = fmt.Sprint(firsts, lasts, withEvents)
	}
}

// canAllFollow reports whether each of the first nodes can follow each of the last, with no event in between.
func (c *Checker) canAllFollow(firsts, lasts []int) bool {
	isSilent := func(node int) bool { return !c.hasEvents(node) }
	for _, last := range lasts {
		canFollow := reachThrough(c.successors, last, isSilent)
		for _, first := range firsts {
			if !canFollow[first] {
				return false
			}
		}
	}
	return true
}

// pass returns the gap that is left when an instance has no event in it, or nil if it must have one.
func (c *Checker) pass(g *gap, instance int) *gap {
	if g.to == endless {
		return nil
	}
	left, known := g.afterPass[instance]
	if known {
		return left
	}
	left = c.gapOf(g.from, g.to, g.passed.With(instance))
	if !left.hasPath {
		left = nil
	}
	g.afterPass[instance] = left
	return left
}

// entriesOf returns the nodes of a gap at which an instance can have its first event in it.
func (c *Checker) entriesOf(g *gap, instance int) []entry {
	entries, known := g.entries[instance]
	if known {
		return entries
	}
	canSkip := func(node int) bool { return g.contains(node) && !c.isActive(instance, node) }
	reached := reachThrough(c.successors, g.from, canSkip)
	for _, node := range slices.Sorted(maps.Keys(reached)) {
		if g.contains(node) && c.isActive(instance, node) && c.canStart(instance, node) {
			entries = append(entries, entry{
				node:   node,
				before: c.gapOf(g.from, node, g.passed.With(instance)),
				after:  c.gapOf(node, g.to, g.passed),
			})
		}
	}
	g.entries[instance] = entries
	return entries
}

// canStart reports whether an instance can have an event in a node in which nothing has happened.
func (c *Checker) canStart(instance, node int) bool {
	order := c.orderOf(node)
	isOwn := func(event int32) bool { return int(order.events[event].Instance) == instance }
	return slices.ContainsFunc(order.start.ready, isOwn)
}

// reachThrough returns the nodes at the end of a path of one edge or more whose inner nodes can all be crossed.
func reachThrough(edges [][]int, from int, canCross func(node int) bool) map[int]bool {
	reached := map[int]bool{}
	stack := slices.Clone(edges[from])
	for len(stack) > 0 {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if reached[node] {
			continue
		}
		reached[node] = true
		if canCross(node) {
			stack = append(stack, edges[node]...)
		}
	}
	return reached
}

// filter returns a new slice of the items to keep.
func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}
