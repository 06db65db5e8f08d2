package flow

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/term"
)

// This file reports what is written behind a par that cannot end. CheckActivities cuts that off.

// A frame is a frame or a reference in one use of its chart. The zero frame stands for none.
type frame struct {
	symbol  *term.Symbol
	context *context
}

// instances returns the graph's numbers for those that it covers.
func (f frame) instances() (covered []int32) {
	if f.symbol == nil {
		return nil
	}
	for _, lane := range f.symbol.Covers {
		covered = append(covered, f.context.instances[lane])
	}
	return covered
}

func (u *unfolder) reportLostSequels() {
	endless := slices.DeleteFunc(slices.Clone(u.pars), (*unfoldedPar).canEnd)
	if len(endless) == 0 || u.HasErrors() {
		return
	}
	isCut := map[*node]bool{}
	for _, par := range endless {
		isCut[par.join] = true
	}
	isReached := map[*node]bool{}
	for _, n := range nodesFrom(u.graph.start, func(n *node) bool { return isCut[n] }) {
		isReached[n] = true
	}
	for _, par := range endless {
		if isReached[par.fork] {
			u.reportLostSequel(par, isReached)
		}
	}
}

// canEnd also holds if an activity has a dead end, which is an error of its own.
func (par *unfoldedPar) canEnd() bool {
	return !slices.ContainsFunc(par.fork.next, func(branch edge) bool {
		if !branch.to.hasRole(firstRole) || branch.to.role.operand.exception != nil {
			return false
		}
		lasts, deadEnd := endsOf(branch.to)
		return len(lasts) == 0 && deadEnd == nil
	})
}

// reportLostSequel reports the first event behind a par that no run reaches, or else the edge by which the par
// seems to lead to events that are reached another way. What follows the end of a chart which an exc ends is not lost.
func (u *unfolder) reportLostSequel(par *unfoldedPar, isReached map[*node]bool) {
	isBoundary := func(n *node) bool { return isReached[n] && (n.isExit || n.hasEvents()) }
	behind := nodesFrom(par.join, isBoundary)[1:]
	var at source.Span
	for _, n := range behind {
		if !n.hasEvents() || isReached[n] {
			continue
		}
		if at.File == nil {
			at = n.segment.Items[0].Span()
		}
		for o := range n.segment.all {
			if par.covered != nil && !slices.Contains(par.covered, o.instance()) {
				u.refuseLostInstance(par, o)
				return
			}
		}
	}
	what := "no run reaches this event"
	if at.File == nil {
		if !slices.ContainsFunc(behind, (*node).hasEvents) {
			return
		}
		first := behind[slices.IndexFunc(behind, func(n *node) bool { return n.title != "" })]
		at = first.span
		what = "no run goes on from the `par` by this way"
		if first.isLoop {
			what = "no run goes round this loop by way of the `par`"
		}
	}
	u.WarnOnce(at, source.UnreachableNode,
		what+", since an activity of the `par` never ends, and an interrupt ends the whole chart").
		Relatef(par.fork.span, "the `par` is here").
		Hintf("to go on after an interrupt, put the `par` into a chart of its own, and refer to that; " +
			"or let each activity end, as `loop <0,inf>` does")
}

func (u *unfolder) refuseLostInstance(par *unfoldedPar, lost occurrence) {
	if u.Repeats(lost.item.Span(), source.BadActivity) {
		return
	}
	instance := source.Quote(u.graph.instances[lost.instance()])
	u.Errorf(lost.item.Span(), source.BadActivity,
		"this event of %s would be lost: it counts as following a `par` that never ends, and that does not cover %s",
		instance, instance).
		Relatef(par.fork.span, "the `par` is here").
		Hintf("let the instances share one frame, with `shared all` or `all: par begin;`, "+
			"and put the events of %s into its operands", instance)
}

// nodesFrom lists nodes breadth first. It lists a boundary, but does not go on from there.
func nodesFrom(first *node, isBoundary func(*node) bool) []*node {
	nodes := []*node{first}
	isSeen := map[*node]bool{first: true}
	for i := 0; i < len(nodes); i++ {
		if isBoundary(nodes[i]) {
			continue
		}
		for _, e := range nodes[i].next {
			if !isSeen[e.to] {
				isSeen[e.to] = true
				nodes = append(nodes, e.to)
			}
		}
	}
	return nodes
}
