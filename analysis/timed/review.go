package timed

// This file decides which constraints are evaluated and in which direction, and gives the warnings.

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// review leaves a constraint out if it has no meaning. Otherwise it finds its direction, and what is odd about it.
func (m *Model) review(c *msg.Constraint) {
	if c.Skipped != "" {
		m.leaveOut(c, c.Skipped).Hintf("docs/time.md lists the forms that are evaluated")
		return
	}
	info := m.constraints[c]
	hasOneEnd := c.Form == msg.Absolute || c.Form == msg.Timer
	if hasOneEnd || len(info.sites) == 0 {
		return
	}
	earlier := info.sites[0]
	other := slices.IndexFunc(info.sites, func(s site) bool { return s.side != earlier.side })
	if other < 0 {
		m.leaveOut(c, "no run has both its ends").Hintf("tie it to something that can be reached")
		return
	}
	later := info.sites[other]
	if earlier.event != onBorder && later.event != onBorder {
		// A chart lists an event after those that precede it. The sites are listed by phase, which may differ.
		if earlier.node == later.node && later.event < earlier.event {
			earlier, later = later, earlier
		}
		if !m.canPrecede(earlier, later) {
			m.leaveOut(c, "neither of its events comes before the other").
				Hintf("order them with a message or with `before`")
			return
		}
	}
	// A link between two symbols counts from whichever comes first on the path, so it is never reversed.
	hasFixedDirection := c.Form != msg.Link || m.isOnOneSymbol(c)
	info.reversed = hasFixedDirection && earlier.side != info.opener

	spansNodes := slices.ContainsFunc(info.sites, func(s site) bool { return s.node != earlier.node })
	if spansNodes {
		m.warnIfLeftOpen(c, earlier.side)
	}
}

func (m *Model) leaveOut(c *msg.Constraint, reason string) *source.Diagnostic {
	m.constraints[c].leftOut = true
	return m.Warnings.Warnf(c.Span, source.NotEvaluated,
		"the time constraint %s is not evaluated: %s", source.Quote(c.Written), reason)
}

// isOnOneSymbol reports whether both ends of a constraint are on the same symbol, which then lists them in a row.
func (m *Model) isOnOneSymbol(c *msg.Constraint) bool {
	for _, symbol := range m.symbols {
		for i := 1; i < len(symbol.Anchors); i++ {
			if symbol.Anchors[i-1].Constraint == c && symbol.Anchors[i].Constraint == c {
				return true
			}
		}
	}
	return false
}

// canPrecede reports whether, on some path, the drawn order puts one event before another.
//
// Charts are joined instance by instance. So it searches the pairs of a node and an instance whose events,
// from that node on, all come after the first event.
func (m *Model) canPrecede(first, second site) bool {
	if first.node == second.node {
		return m.orderOf(first.node).precedes(first.event, second.event)
	}
	var queue []instanceAt
	seen := map[instanceAt]bool{}
	goOn := func(node, instance int) {
		for _, next := range m.successors[node] {
			at := instanceAt{node: next, instance: instance}
			if !seen[at] {
				seen[at] = true
				queue = append(queue, at)
			}
		}
	}
	// goOnFrom goes on with the instance of each event that is marked.
	goOnFrom := func(node int, marked []bool) {
		events := m.Graph.Nodes[node].Events()
		for i := range events {
			if marked[i] {
				goOn(node, int(events[i].Instance))
			}
		}
	}

	isFirst := func(i int, _ *msg.Event) bool { return i == first.event }
	goOnFrom(first.node, m.orderOf(first.node).atOrAfter(isFirst))
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		isOnInstance := func(_ int, e *msg.Event) bool { return int(e.Instance) == at.instance }
		after := m.orderOf(at.node).atOrAfter(isOnInstance)
		if at.node == second.node && after[second.event] {
			return true
		}
		goOn(at.node, at.instance) // it may have no event in this node
		goOnFrom(at.node, after)
	}
	return false
}

// warnIfLeftOpen warns of a constraint whose ends lie in different nodes, if paths can keep it open in odd ways.
func (m *Model) warnIfLeftOpen(c *msg.Constraint, earlier side) {
	sites := m.constraints[c].sites
	search := &pairingSearch{
		model:   m,
		isLink:  c.Form == msg.Link,
		earlier: earlier,
		sidesAt: map[int][]side{},
		depths:  map[pairingState]int{},
	}
	for _, s := range sites {
		search.sidesAt[s.node] = append(search.sidesAt[s.node], s.side)
	}
	if search.isLink {
		search.visit(msg.Start, noSide, 1, 1)
	} else {
		for _, s := range sites {
			if s.side == earlier {
				search.visit(s.node, noSide, 1, 1)
			}
		}
	}

	written := source.Quote(c.Written)
	if search.isLink && search.unpaired {
		const hint = "%s then binds the latest of one to the next of the other, " +
			"and an end that is left over binds nothing"
		m.Warnings.Warnf(c.Span, source.OpenConstraint, "%s and %s do not alternate on every path", c.From, c.To).
			Hintf(hint, written)
	}
	if search.openRoundCycle && !c.Values.Hull().Most.Infinite() {
		m.Warnings.Warnf(c.Span, source.OpenConstraint, "%s has an upper bound, and stays open round a cycle", written).
			Hintf("any number of turns must fit into it; bound the loop, or constrain one turn")
	}
}

// A pairingSearch goes depth-first along the paths, and pairs the ends of one constraint as it meets them.
type pairingSearch struct {
	model *Model
	// Either end opens a link. Any other constraint is opened only by its earlier end.
	isLink  bool
	earlier side
	sidesAt map[int][]side // the ends in each node, in order
	// depths gives the position, from 1, of each state on the current path. It is offPath for those that are done.
	depths map[pairingState]int

	unpaired       bool // an end comes twice in a row, or a path stops while the constraint is open
	openRoundCycle bool // the constraint is open all the way round a cycle that has neither of its ends
}

// A pairingState is the beginning of a node, with the end that is open there or noSide.
type pairingState struct {
	node int
	open side
}

const offPath = -1

// visit explores from a node at some depth of the path. The path last met an end at depthOfEnd.
func (s *pairingSearch) visit(node int, open side, depth, depthOfEnd int) {
	here := pairingState{node: node, open: open}
	if earlierDepth, seen := s.depths[here]; seen {
		closesCycleWithoutEnd := earlierDepth > depthOfEnd
		if open != noSide && closesCycleWithoutEnd {
			s.openRoundCycle = true
		}
		return
	}
	s.depths[here] = depth
	for _, end := range s.sidesAt[node] {
		open = s.meet(end, open)
		depthOfEnd = depth
	}
	if open != noSide && s.model.isLast(node) {
		s.unpaired = true
	}
	// Unless it is a link, a search of its own starts wherever the constraint is opened again.
	if s.isLink || open != noSide {
		for _, next := range s.model.successors[node] {
			s.visit(next, open, depth+1, depthOfEnd)
		}
	}
	s.depths[here] = offPath
}

// meet returns the end that is open after the path has met one more.
func (s *pairingSearch) meet(end, open side) side {
	if open == end.other() {
		return noSide
	}
	if !s.isLink && end != s.earlier {
		return open
	}
	if open == end {
		s.unpaired = true
	}
	return end
}
