package timed

// This file encodes the tops and bottoms of symbols. A symbol can span many nodes, so while it is open its top and
// its bottom so far are live times. Constraints see them when the symbol is left.

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// An edge is the top or the bottom of a symbol.
type edge int

const (
	top    edge = iota // the time of its earliest event
	bottom             // the time of its latest
)

func edgeOf(a msg.Anchor) edge {
	if a.Bottom {
		return bottom
	}
	return top
}

// extendOpenSymbols takes the events of one phase into the top and the bottom of each symbol that is open.
func (enc *encoder) extendOpenSymbols(order *chartOrder, events []int) {
	if len(events) == 0 || len(enc.model.symbols) == 0 {
		return
	}
	var minimal, maximal []int
	for _, key := range enc.liveKeys() {
		if key.role != insideSymbol {
			continue
		}
		if minimal == nil {
			minimal, maximal = enc.outermostEvents(order, events)
		}
		enc.extendEdge(key.id, top, minimal)
		enc.extendEdge(key.id, bottom, maximal)
	}
}

// extendEdge takes some variables into an edge of a symbol, if any constraint names that edge.
func (enc *encoder) extendEdge(symbol int, which edge, variables []int) {
	isOnEdge := func(a msg.Anchor) bool { return edgeOf(a) == which }
	if !slices.ContainsFunc(enc.model.symbols[symbol].Anchors, isOnEdge) {
		return
	}
	key := edgeKey(symbol, which)
	if soFar, found := enc.live[key]; found {
		variables = append(slices.Clip(variables), soFar.variable)
	}
	if which == top {
		enc.live[key] = liveTime{variable: enc.system.Earliest(variables)}
	} else {
		enc.live[key] = liveTime{variable: enc.system.Latest(variables)}
	}
}

// outermostEvents returns the variables of those events of a phase that have no predecessor in it, and of those
// that have no successor in it. No other can be the earliest or the latest, and each would cost a case.
func (enc *encoder) outermostEvents(order *chartOrder, events []int) (minimal, maximal []int) {
	predecessors := order.drawnPredecessors
	if enc.causal {
		predecessors = order.causalPredecessors
	}
	hasSuccessor := map[int]bool{}
	for _, i := range events {
		hasPredecessor := false
		for _, before := range predecessors(i) {
			if order.events[before].Details().Phase == order.events[i].Details().Phase {
				hasSuccessor[int(before)] = true
				hasPredecessor = true
			}
		}
		if !hasPredecessor {
			minimal = append(minimal, enc.timeOf(i))
		}
	}
	for _, i := range events {
		if !hasSuccessor[i] {
			maximal = append(maximal, enc.timeOf(i))
		}
	}
	return minimal, maximal
}

// crossBorder enters a symbol, or leaves it and meets the ends of the constraints that name it.
func (enc *encoder) crossBorder(border msg.Border) {
	symbol := enc.model.symbolIDs[border.Symbol]
	if !border.Leaves {
		enc.live[symbolKey(symbol)] = liveTime{}
		return
	}
	delete(enc.live, symbolKey(symbol))
	edges := [...]int{
		top:    enc.takeEdge(symbol, top),
		bottom: enc.takeEdge(symbol, bottom),
	}
	enc.system.Order(edges[top], edges[bottom])
	for _, anchor := range border.Anchors {
		enc.meetEnd(anchor, edges[edgeOf(anchor)])
	}
}

// takeEdge returns the variable of an edge of a symbol that is being left. If the symbol had no event, it is free.
func (enc *encoder) takeEdge(symbol int, which edge) int {
	if t, found := enc.take(edgeKey(symbol, which)); found {
		return t.variable
	}
	return enc.system.AddVariables(1)
}
