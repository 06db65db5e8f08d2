package timed

// This file matches a monitor's observations with the events of one node, and checks their times.

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
)

// A matching is the search for all ways to match the next node of one reading.
type matching struct {
	*Monitor
	from  *reading
	order *chartOrder
	// used is that of the readings that follow, and usedInAll is its sum.
	used      []int
	usedInAll int
	results   []*reading
}

// An assignment is an observation, with the events of the node that it could be.
type assignment struct {
	observation *Observation
	candidates  []int
}

// matchNextNode returns the readings that go on from each way to match the next node of one.
// In a partial run, the last events of a lifeline may stay unmatched, and can then have any time.
func (mon *Monitor) matchNextNode(r *reading) []*reading {
	if !mon.partial && !mon.hasAllEvents(r) {
		return nil
	}
	m := matching{Monitor: mon, from: r, order: mon.model.orderOf(r.next), used: slices.Clone(r.used)}
	var assignments []assignment
	for instance, lifeline := range mon.model.lifelinesOf(r.next) {
		observations := mon.unmatched(r, instance)
		count := min(len(observations), len(lifeline))
		for i, o := range observations[:count] {
			candidates := lifeline // the events of a coregion come in any order
			if m.order.sequential {
				candidates = lifeline[i : i+1]
			}
			assignments = append(assignments, assignment{observation: o, candidates: candidates})
		}
		m.used[instance] += count
		m.usedInAll += m.used[instance]
	}
	mon.matched = append(mon.matched[:0], make([]*Observation, len(m.order.events))...)
	m.assign(assignments)
	return m.results
}

// assign tries, by backtracking, every way to give each of the remaining observations an event of its own.
func (m *matching) assign(remaining []assignment) {
	m.enc.budget().Spend(1)
	if len(remaining) == 0 {
		m.addReadings()
		return
	}
	a := remaining[0]
	for _, event := range a.candidates {
		if m.OutOfWork() {
			return
		}
		if m.matched[event] == nil && m.fits(&m.order.events[event], a.observation) {
			m.matched[event] = a.observation
			m.assign(remaining[1:])
			m.matched[event] = nil
		}
	}
}

// fits reports whether an observation can be an event, given what has been matched so far.
func (m *matching) fits(e *msg.Event, o *Observation) bool {
	if !e.Kind.Local() {
		partner := m.matched[e.Partner]
		if partner != nil && partner.Link != o.Link {
			return false
		}
	}
	for _, above := range e.After {
		if m.matched[above] == nil {
			return false
		}
	}
	return o.Matches(e)
}

// addReadings checks the times of a complete assignment. If they can be met, it adds a reading for each way on.
func (m *matching) addReadings() {
	node := m.from.next
	for _, zone := range m.from.zones {
		after := m.attempt(zone)
		if len(after.zones) == 0 {
			m.keepMiss()
			continue
		}
		if !m.seen.add(m.model.signature(&after, m.used...), after.zones, m.enc.budget()) {
			// The path has come round a cycle. If it can stay there for ever without events, the run may be over.
			if m.model.onCycle[node] && len(m.order.events) == 0 && m.model.canIdleForEver(node) {
				m.results = append(m.results, &reading{state: after, next: noNode, used: m.used})
			}
			continue
		}
		for _, next := range m.model.successors[node] {
			m.results = append(m.results, &reading{state: after, next: next, used: m.used})
		}
		if m.model.isLast(node) {
			m.results = append(m.results, &reading{state: after, next: noNode, used: m.used})
		}
	}
}

// attempt returns the state after the node, from one zone before it and with the times of the matched observations.
func (m *matching) attempt(zone difference.Zone) state {
	m.enc.resume(&m.from.state, zone)
	m.enc.encode(m.from.next)
	for event, o := range m.matched {
		if o == nil {
			continue
		}
		for _, c := range o.Constraints {
			m.enc.meetTraceEnd(c, m.enc.timeOf(event))
		}
	}
	m.nearestMiss = nil
	return m.enc.stateAfter(m.from.next)
}

// meetTraceEnd is as meetEnd, for a constraint of the trace. Either end may be the first to be encoded.
func (enc *encoder) meetTraceEnd(c TraceConstraint, at int) {
	if c.ID == Absolute {
		enc.system.Constrain(enc.live[runStartKey].variable, at, c.Values, nil)
		return
	}
	other, isOpen := enc.take(traceEndKey(c))
	switch {
	case !isOpen:
		enc.live[traceEndKey(c)] = liveTime{variable: at}
	case c.Later:
		enc.system.Constrain(other.variable, at, c.Values, nil)
	default:
		enc.system.Constrain(at, other.variable, c.Values, nil)
	}
}

// keepMiss keeps the miss of an attempt that failed, unless another had matched more of the trace.
// The reading that came furthest is the likeliest to be the path that the run took.
func (m *matching) keepMiss() {
	if m.nearestMiss == nil || m.usedInAll < m.matchedAtMiss {
		return
	}
	m.miss = m.nearestMiss
	m.matchedAtMiss = m.usedInAll
	if m.miss.Span.File == nil {
		m.miss.Span = m.lastSpan
	}
}

// noteCycle is told of each contradiction of an attempt, of which disjunctions can make several. It keeps the nearest.
func (mon *Monitor) noteCycle(cycle difference.Cycle) {
	miss := mon.missOf(cycle)
	if mon.nearestMiss == nil || miss.isNearerThan(mon.nearestMiss) {
		mon.nearestMiss = miss
	}
}

// missOf describes a contradiction. Its span is that of the last observed event on the cycle, if there is one.
func (mon *Monitor) missOf(cycle difference.Cycle) *Miss {
	miss := &Miss{By: cycle.Excess}
	lastEvent := -1
	for _, b := range cycle.Bounds {
		if b.Constraint != nil && !slices.Contains(miss.Constraints, b.Constraint) {
			miss.Constraints = append(miss.Constraints, b.Constraint)
			miss.Late = miss.Late || b.Upper
		}
		event := b.To - mon.enc.firstVariable // out of range if the variable is no event of this node
		isObserved := 0 <= event && event < len(mon.matched) && mon.matched[event] != nil
		if isObserved && event > lastEvent {
			lastEvent = event
			miss.Span = mon.matched[event].Span
		}
	}
	return miss
}

// isNearerThan prefers a miss that names a constraint, and among those the smaller.
func (miss *Miss) isNearerThan(other *Miss) bool {
	if miss.Constraints == nil {
		return false
	}
	return other.Constraints == nil || miss.By.Less(other.By)
}
