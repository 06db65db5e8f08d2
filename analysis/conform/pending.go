package conform

// Silent events are made only when a later event needs them. This file looks at those that follow the last one.

import (
	"errors"
	"slices"

	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// pendingFailure returns the failure that an instance comes to after its last event, whichever way it goes on.
// It returns nil if the instance can come to wait, or to an event that a trace would show.
func (v *interleaving) pendingFailure(instance int) *objection {
	canStop := false
	search := borderSearch{Checker: v.Checker, instance: instance}
	search.visit = func(c *configuration) bool {
		canStop = canStop || !c.mustGoOnSilently(instance)
		return !canStop
	}
	for _, c := range v.configurations {
		search.from(c, nil)
	}
	if canStop || search.isExhausted() || search.isPartial {
		return nil
	}
	return search.failure
}

// mustGoOnSilently reports whether an instance has a silent event to make, and no other move that could come first.
func (c *configuration) mustGoOnSilently(instance int) (must bool) {
	parts := []*part{c.outer}
	if r := c.roundOf(instance); r != nil {
		parts = r.parts
	}
	memory := c.knowledge[instance].Memory
	for _, p := range parts {
		var hasSilent, hasMove, canWait bool
		p.run.eachNext(instance, func(e *msg.Event) {
			switch {
			case codeOf(e).IsGuard():
				isTrue, err := memory.IsTrue(codeOf(e).Guard)
				_, fails := errors.AsType[*data.Failure](err)
				hasSilent = hasSilent || fails || err == nil && isTrue
				canWait = canWait || err != nil && !fails
			case isSilent(e), e.Kind == markerKind && isEntering(e.Name):
				hasSilent = true
			case e.Kind == markerKind, e.Kind.Receives(), e.Kind.Awaits():
				canWait = true
			default:
				hasMove = true
			}
		})
		if hasMove {
			return false
		}
		must = must || hasSilent && !canWait && !p.run.canAwaitUnsent(instance)
	}
	return must
}

func isEntering(marker string) bool {
	return marker != leaveMarker && marker != abandonMarker && marker != overMarker
}

// canAwaitUnsent reports whether an instance's next event can be one that has to wait for another instance.
// Those are not among its moves.
func (r *Run) canAwaitUnsent(instance int) bool {
	return slices.ContainsFunc(r.readings, func(reading *reading) bool { return r.canWait(reading, instance) })
}

// canWait goes along the cells as eachMove does.
func (c *Checker) canWait(r *reading, instance int) bool {
	for at := r.cursors[instance]; ; at = at.next {
		switch {
		case at.isGap() && c.canWaitIn(at.gap, instance):
			return true
		case at.isGap() && c.pass(at.gap, instance) == nil:
			return false
		case !at.isGap() && at.left[instance] > 0:
			events := c.graph.Nodes[at.node].Events()
			isOwn := func(event int32) bool { return int(events[event].Instance) == instance }
			return !slices.ContainsFunc(at.ready, isOwn)
		}
	}
}

// canWaitIn reports whether an instance's first node in a gap can be one that it cannot start.
func (c *Checker) canWaitIn(g *gap, instance int) bool {
	canSkip := func(node int) bool { return g.contains(node) && !c.isActive(instance, node) }
	for node := range reachThrough(c.successors, g.from, canSkip) {
		if g.contains(node) && c.isActive(instance, node) && !c.canStart(instance, node) {
			return true
		}
	}
	return false
}
