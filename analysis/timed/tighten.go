package timed

import (
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// Tighten returns the values that each constraint takes in some timing of some path. The graph must be consistent.
// A constraint that no path closes has no entry. If the budget runs out, Tighten returns nil and Cutoff says so.
//
// No value is missed, but widening can add some that no timing takes. If each turn of a loop lasts 0 or 2, then
// a constraint round the loop takes only even values, and the result is like [0]+[2]+[4]+[6,inf).
func (m *Model) Tighten() map[*msg.Constraint]interval.Set {
	t := &tightening{witnessSearch: m.newWitnessSearch(true), values: map[*msg.Constraint][]interval.Interval{}}
	t.inspect = t.measureClosed
	t.confirm = t.record
	if !t.run(func() bool { return false }) {
		m.cutoff = outOfBudget(t.visited)
		return nil
	}
	tight := map[*msg.Constraint]interval.Set{}
	for c, intervals := range t.values {
		tight[c] = interval.Union(intervals...)
	}
	return tight
}

// A tightening is a search whose claims are the values of constraints.
type tightening struct {
	*witnessSearch
	values map[*msg.Constraint][]interval.Interval // those that are confirmed
}

// measureClosed makes a claim for each constraint that a node has closed.
// The claim keeps both ends live, so that later nodes can still narrow the time between them.
func (t *tightening) measureClosed(from *witnessStep, node int) {
	t.push(from, node, claim{})
	for _, closed := range t.enc.closed {
		t.enc.live[measuredFromKey] = liveTime{variable: closed.from}
		t.enc.live[measuredToKey] = liveTime{variable: closed.to}
		id := noClaim + 1 + t.model.constraints[closed.constraint].id
		t.push(from, node, claim{id: id, constraint: closed.constraint})
	}
}

func (t *tightening) record(s *witnessStep) {
	values := s.zones[0].Between(s.variableOf(measuredFromKey), s.variableOf(measuredToKey))
	t.values[s.claim.constraint] = append(t.values[s.claim.constraint], values)
}
