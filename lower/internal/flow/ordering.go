package flow

import (
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// An ordering is a `before` or an `after` that is written on an event.
type ordering struct {
	before, after orderedEvent
	span          source.Span
}

type orderedEvent struct {
	item     *weave.Item
	linkBase int // tells the uses of a chart apart
}

func (b *chartBuilder) noteOrderings(o occurrence, index int32) {
	base := o.context.linkBase
	this := orderedEvent{o.item, base}
	b.ordered[this] = index
	for _, later := range o.item.Order.Before {
		b.pending = append(b.pending, ordering{this, orderedEvent{later, base}, o.item.Span()})
	}
	for _, earlier := range o.item.Order.After {
		b.pending = append(b.pending, ordering{orderedEvent{earlier, base}, this, o.item.Span()})
	}
}

// tryOrdering adds an ordering to the chart if both its events are there, and reports whether they are.
func (b *chartBuilder) tryOrdering(o ordering) bool {
	before, hasBefore := b.ordered[o.before]
	after, hasAfter := b.ordered[o.after]
	if !hasBefore || !hasAfter {
		return false
	}
	if b.chart.Events[before].Instance == b.chart.Events[after].Instance {
		b.precede(before, after)
	} else {
		b.chart.Orders = append(b.chart.Orders, msg.Order{Before: before, After: after, Span: o.span})
	}
	return true
}

// checkAcrossNodes is for an ordering whose events lie in different nodes, where an MSG cannot
// record it. On one lifeline none is needed, as long as it agrees with the order of the text.
func (o ordering) checkAcrossNodes(faults *fault.List) {
	before := o.before.item
	after := o.after.item
	if before.Lane != after.Lane {
		const message = "this ordering joins two instances across the edge of a frame, " +
			"where it cannot be shown that a message enforces it"
		faults.WarnOnce(o.span, source.UnenforcedOrder, message).
			Hintf("send a message after the earlier event, and receive it before the later one, " +
				"in place of the ordering")
		return
	}
	if before.Order.Sequence > after.Order.Sequence && !faults.Repeats(o.span, source.CyclicChart) {
		faults.Errorf(o.span, source.CyclicChart, "this ordering goes against the order of the lifeline").
			Relatef(after.Span(), "this event is written first").
			Hintf("swap the two events, or remove the ordering")
	}
}
