package editor

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// OtherEnds leads from a send to its receive and back. It returns the span of the message's name there.
func (s *Snapshot) OtherEnds(at source.Span) []source.Span {
	event := s.eventAt(at)
	if event == nil {
		return nil
	}
	names := s.FileOf(at).outline().names
	var spans []source.Span
	for _, end := range s.otherEnds(event) {
		span := end.Span()
		isItsMessage := func(n Name) bool { return n.Kind == Message && contains(span, n.Span) }
		if i := slices.IndexFunc(names, isItsMessage); i >= 0 {
			span = names[i].Span
		}
		spans = append(spans, span)
	}
	return spans
}

// otherEnds returns several where each branch of an alt has its own.
// The other end of a message through a gate is the frame or the reference that has the gate.
func (s *Snapshot) otherEnds(event *weave.Item) []*weave.Item {
	if event.Link == 0 { // the ends of a message have the same link, and 0 is none
		return nil
	}
	isOtherEnd := func(other *weave.Item) bool {
		if other.Symbol != nil {
			return slices.ContainsFunc(other.Ports, func(p weave.Port) bool { return p.Link == event.Link })
		}
		return other.Link == event.Link && other.Sends() != event.Sends() && other.Role != weave.Born
	}
	chart, _ := s.wovenAt(event.Span())
	var ends []*weave.Item
	chart.Block.Walk(func(other *weave.Item) {
		if isOtherEnd(other) {
			ends = append(ends, other)
		}
	})
	return ends
}

func isMessageEnd(e *ast.Event) bool { return e.Kind.Sends() || e.Kind.Receives() }

// wovenAt returns the statement at a place and its chart, woven: with the frames of its instances joined, and its
// messages paired. Both are nil outside the statements of a basic chart.
func (s *Snapshot) wovenAt(at source.Span) (*weave.Chart, *statement) {
	f := s.FileOf(at)
	written := f.outline().statementAt(at)
	if written == nil || written.chart == nil || written.chart.Graph != nil {
		return nil, nil
	}
	return s.UnitOf(f).names().Weave(written.chart), written
}

// eventAt returns the event of the statement at a place, or nil.
func (s *Snapshot) eventAt(at source.Span) *weave.Item {
	chart, written := s.wovenAt(at)
	if chart == nil {
		return nil
	}
	return eventIn(chart, written.Span)
}

// eventIn returns the event that is written inside a span, or nil.
// The birth of an instance is not one: weaving adds it, with the span of the create.
func eventIn(chart *weave.Chart, span source.Span) *weave.Item {
	var found *weave.Item
	chart.Block.Walk(func(item *weave.Item) {
		if item.Event != nil && item.Role != weave.Born && contains(span, item.Span()) {
			found = item
		}
	})
	return found
}

// statementsAround returns the statements of the chart at a place, or nil.
func (s *Snapshot) statementsAround(at source.Span) []statement {
	o := s.FileOf(at).outline()
	written := o.statementAt(at)
	if written == nil || written.chart == nil {
		return nil
	}
	return o.statementsOf(written.chart)
}
