package timed

// This file finds where the ends of each constraint lie, and which nodes read each live time.

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A side is one of the two ends of a constraint, as it is written.
type side int

const (
	noSide side = iota - 1
	firstSide
	secondSide
)

func sideOf(a msg.Anchor) side {
	if a.Second {
		return secondSide
	}
	return firstSide
}

func (s side) other() side { return secondSide - s }

// A constraintInfo says how a constraint is evaluated.
type constraintInfo struct {
	id int // its index in msg.Timing.Constraints
	// sites are the places of its ends, in the order of the path. An end has several if its chart is used in
	// several nodes.
	sites []site
	// opener is the end whose time the encoder learns first, and must keep until it comes to the other.
	opener side
	// reversed says that the opener is the later end in time. That happens when a constraint leads from a symbol's
	// top to something inside the symbol, because a top is known only when its symbol is left.
	reversed bool
	leftOut  bool
}

// A site is where an end of a constraint lies. A top lies where its symbol is entered, and a bottom where it is left.
type site struct {
	node  int
	event int // or onBorder
	side  side
}

// onBorder is the event of a site that is a top or a bottom.
const onBorder = -1

// survey goes through the nodes that can be reached. It fills in all of the model that review does not.
func (m *Model) survey() {
	for id, c := range m.timing.Constraints {
		m.constraints[c] = &constraintInfo{id: id, opener: noSide}
	}
	var lastNodes []int
	for _, node := range m.reversePostorder() {
		m.surveyNode(node)
		if m.isLast(node) {
			lastNodes = append(lastNodes, node)
		}
	}
	m.canEnd = digraph.Reach(m.predecessors, lastNodes...)
}

// reversePostorder returns the nodes that can be reached, so that only the edges that close a cycle lead back.
//
// This order decides which end of a constraint is the earlier, so the body of a loop must come before what follows
// the loop. A loop's edge to its body is listed before its exit. The search takes the edges from last to first, and
// what it finishes first comes last.
func (m *Model) reversePostorder() []int {
	var order []int
	seen := make([]bool, len(m.successors))
	edgesTaken := make([]int, len(m.successors))
	seen[msg.Start] = true
	stack := []int{msg.Start}
	for len(stack) > 0 {
		node := stack[len(stack)-1]
		edgesLeft := len(m.successors[node]) - edgesTaken[node]
		if edgesLeft == 0 {
			order = append(order, node)
			stack = stack[:len(stack)-1]
			continue
		}
		next := m.successors[node][edgesLeft-1]
		edgesTaken[node]++
		if !seen[next] {
			seen[next] = true
			stack = append(stack, next)
		}
	}
	slices.Reverse(order)
	return order
}

// surveyNode takes a node's events and borders in the same order as encoder.encode does.
func (m *Model) surveyNode(node int) {
	order := m.orderOf(node)
	borders := m.timing.Borders[node]
	for phase := range len(borders) + 1 {
		for _, i := range order.eventsOfPhase(phase) {
			m.surveyEvent(node, i, &order.events[i])
		}
		if phase < len(borders) {
			m.surveyBorder(node, borders[phase])
		}
	}
}

func (m *Model) surveyEvent(node, index int, e *msg.Event) {
	for _, anchor := range e.Details().Anchors {
		m.addSite(anchor, node, index)
		m.noteKnownEnd(anchor, node)
	}
	if e.Kind == msg.Timeout || e.Kind == msg.StopTimer {
		m.noteUse(m.timerKey(e), node)
	}
}

func (m *Model) surveyBorder(node int, border msg.Border) {
	if _, known := m.symbolIDs[border.Symbol]; !known {
		m.symbolIDs[border.Symbol] = len(m.symbols)
		m.symbols = append(m.symbols, border.Symbol)
	}
	if border.Leaves {
		m.noteUse(symbolKey(m.symbolIDs[border.Symbol]), node)
	}
	for _, anchor := range border.Anchors {
		if anchor.Bottom == border.Leaves {
			m.addSite(anchor, node, onBorder)
		}
		if border.Leaves {
			m.noteKnownEnd(anchor, node)
		}
	}
}

func (m *Model) addSite(anchor msg.Anchor, node, event int) {
	info := m.constraints[anchor.Constraint]
	info.sites = append(info.sites, site{node: node, event: event, side: sideOf(anchor)})
	m.sumOfBounds = m.sumOfBounds.Add(largestMagnitude(anchor.Values))
}

// largestMagnitude returns the largest absolute value of any finite end of a set's intervals.
func largestMagnitude(values interval.Set) (largest interval.Time) {
	if len(values) == 0 {
		return largest
	}
	// The intervals ascend, so it is an end of the first or of the last.
	first := values[0]
	last := values[len(values)-1]
	for _, end := range []interval.Time{first.Least, first.Most, last.Least, last.Most} {
		if !end.Infinite() {
			magnitude := interval.Max(end, end.Neg()).Standard()
			largest = interval.Max(largest, magnitude)
		}
	}
	return largest
}

// noteKnownEnd records that the encoder learns the time of an end at a node, and there reads that of the other end.
func (m *Model) noteKnownEnd(anchor msg.Anchor, node int) {
	info := m.constraints[anchor.Constraint]
	if info.opener == noSide {
		info.opener = sideOf(anchor)
	}
	if anchor.Form == msg.Absolute {
		m.noteUse(runStartKey, node)
	} else {
		m.noteUse(endKey(info, sideOf(anchor).other()), node)
	}
}

// noteUse records that a node reads a live time.
func (m *Model) noteUse(key liveKey, node int) {
	m.beforeUse[key] = append(m.beforeUse[key], m.predecessors[node]...)
}

// isNeededAfter reports whether some path from a node leads to one that reads a live time.
func (m *Model) isNeededAfter(key liveKey, node int) bool {
	if m.neededAfter[key] == nil {
		m.neededAfter[key] = digraph.Reach(m.predecessors, m.beforeUse[key]...)
	}
	return m.neededAfter[key][node]
}
