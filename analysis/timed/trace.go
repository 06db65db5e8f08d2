package timed

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// An Observation is an event of a trace.
type Observation struct {
	// Is tells whether it could be an event of the graph.
	Is func(*msg.Event) bool
	// Link, if it is not zero, is shared by a send and its receive.
	Link int
	Ties []Tie
	Span source.Span
}

// A Tie is what a trace says of an event's time: since the start if ID is 0, and otherwise since or until the other event with that ID.
type Tie struct {
	ID     int
	Later  bool
	Values interval.Set
}

// A Miss is why a trace has no timing.
type Miss struct {
	Span source.Span
	// Constraints is empty if the times go against the order of the events, or against each other.
	Constraints []*msg.Constraint
	Late        bool
	By          interval.Time
	read        int
}

// A Monitor checks the times of one run, whose events are known to fit. It keeps the events of each
// instance until all those of their node have come, and so needs memory only for that lag.
type Monitor struct {
	*walk
	queues   []queue
	readings []*reading
	seen     antichain
	// over is set at the end of the run, and partial if events may be missing.
	over, partial, accepted bool
	miss, latest            *Miss
	matched                 []*Observation
	where                   source.Span // of the latest event
}

type queue struct {
	dropped      int
	observations []*Observation
}

// A reading has matched a path, and waits for the events of one more node.
type reading struct {
	snapshot
	next int
	used []int // by instance
}

// Monitor returns a monitor for an empty run.
func (m *Model) Monitor() *Monitor {
	mon := &Monitor{walk: m.newWalk(), queues: make([]queue, len(m.Graph.Instances))}
	mon.readings = []*reading{{snapshot: beforeStart, next: msg.Start, used: make([]int, len(mon.queues))}}
	mon.tracing, mon.Refuted, mon.seen = true, mon.refuted, antichain{}
	return mon
}

// Observe adds an event of an instance. It returns a Miss once no timing is left, and false if there are too many readings.
func (mon *Monitor) Observe(instance int, o *Observation) (*Miss, bool) {
	q := &mon.queues[instance]
	q.observations, mon.where = append(q.observations, o), o.Span
	if known := mon.advance(); !known || len(mon.readings) > 0 {
		return nil, known
	}
	return mon.verdict(), true
}

// End is as Observe, for the end of the run.
func (mon *Monitor) End(partial bool) (*Miss, bool) {
	mon.over, mon.partial = true, partial
	if known := mon.advance(); !known || mon.accepted {
		return nil, known || mon.accepted
	}
	return mon.verdict(), true
}

// OutOfWork reports whether an answer was unknown because one event took too much work. Otherwise
// it left too many readings.
func (mon *Monitor) OutOfWork() bool { return *mon.Work < 0 }

func (mon *Monitor) verdict() *Miss {
	if mon.miss == nil {
		return &Miss{Span: mon.where}
	}
	return mon.miss
}

func (mon *Monitor) left(r *reading, instance int) []*Observation {
	q := &mon.queues[instance]
	return q.observations[r.used[instance]-q.dropped:]
}

func (mon *Monitor) advance() bool {
	*mon.Work = mon.limits.States
	clear(mon.seen)
	pending := mon.readings
	for mon.readings = nil; len(pending) > 0 && *mon.Work >= 0 && !mon.accepted; pending = pending[1:] {
		switch r := pending[0]; {
		case mon.over && mon.finished(r):
			mon.accepted = true
		case mon.hopeless(r):
		case r.next < 0 || !mon.over && mon.waits(r):
			mon.readings = append(mon.readings, r)
		default:
			pending = append(pending, mon.take(r)...)
		}
	}
	for instance := range mon.queues {
		q := &mon.queues[instance]
		least := q.dropped + len(q.observations)
		for _, r := range mon.readings {
			least = min(least, r.used[instance])
		}
		q.observations, q.dropped = q.observations[least-q.dropped:], least
	}
	return *mon.Work >= 0 && len(mon.readings) <= max(1, mon.limits.States/100)
}

// finished reports whether a reading has used every event, and has left the symbols that a whole run must.
func (mon *Monitor) finished(r *reading) bool {
	for instance := range mon.queues {
		if len(mon.left(r, instance)) > 0 {
			return false
		}
	}
	return r.next < 0 || mon.partial && !mon.leaves(r.next) || r.node >= 0 && !mon.ends[r.node] && mon.final()[r.node]
}

// leaves reports whether the only way on, from some node, is to leave a symbol.
func (mon *Monitor) leaves(node int) bool {
	for steps := 0; len(mon.Graph.Nodes[node].Events()) == 0 && len(mon.predecessors[node]) == 1 && steps < len(mon.successors); steps++ {
		if slices.ContainsFunc(mon.timing.Borders[node], func(b msg.Border) bool { return b.Leaves }) {
			return true
		}
		if len(mon.successors[node]) != 1 {
			break
		}
		node = mon.successors[node][0]
	}
	return false
}

// hopeless reports whether an instance has an event that cannot be its next.
func (mon *Monitor) hopeless(r *reading) bool {
	for instance := range mon.queues {
		left := mon.left(r, instance)
		if len(left) > 0 && (r.next < 0 || !slices.ContainsFunc(mon.firsts(r.next, instance), left[0].Is)) {
			return true
		}
	}
	return false
}

func (mon *Monitor) waits(r *reading) bool {
	for instance, lane := range mon.lanes(r.next) {
		if len(mon.left(r, instance)) < len(lane) {
			return true
		}
	}
	return false
}

// take returns the readings that go on from each way to match the next node.
func (mon *Monitor) take(r *reading) (more []*reading) {
	s, lanes := mon.shapeOf(r.next), mon.lanes(r.next)
	used, read := slices.Clone(r.used), 0
	var arrivals []arrival
	for instance, lane := range lanes {
		left := mon.left(r, instance)
		if len(left) < len(lane) && !mon.partial {
			return nil
		}
		for i, o := range left[:min(len(left), len(lane))] {
			arrivals = append(arrivals, arrival{o, lane, i})
		}
		used[instance] += min(len(left), len(lane))
		read += used[instance]
	}
	mon.matched = append(mon.matched[:0], make([]*Observation, len(s.events))...)
	mon.assign(s, arrivals, func() {
		for _, zone := range r.zones {
			after := mon.try(r, zone, read)
			if len(after.zones) > 0 && mon.seen.admit(mon.signature(&after, used...), after.zones, holdsMore, mon.Work) {
				for _, next := range mon.successors[r.next] {
					more = append(more, &reading{snapshot: after, next: next, used: used})
				}
				if len(mon.successors[r.next]) == 0 {
					more = append(more, &reading{snapshot: after, next: -1, used: used})
				}
			}
		}
	})
	return more
}

type arrival struct {
	*Observation
	lane []int
	nth  int
}

func (mon *Monitor) assign(s *shape, arrivals []arrival, each func()) {
	if *mon.Work--; len(arrivals) == 0 {
		each()
		return
	}
	a := arrivals[0]
	candidates := a.lane
	if s.sequential {
		candidates = a.lane[a.nth : a.nth+1]
	}
	for _, i := range candidates {
		if *mon.Work >= 0 && mon.fits(&s.events[i], a.Observation) && mon.matched[i] == nil {
			mon.matched[i] = a.Observation
			mon.assign(s, arrivals[1:], each)
			mon.matched[i] = nil
		}
	}
}

func (mon *Monitor) fits(e *msg.Event, o *Observation) bool {
	if !e.Kind.Local() && mon.matched[e.Partner] != nil && mon.matched[e.Partner].Link != o.Link {
		return false
	}
	return o.Is(e) && !slices.ContainsFunc(e.After, func(before int32) bool { return mon.matched[before] == nil })
}

func (mon *Monitor) try(r *reading, zone difference.Zone, read int) snapshot {
	mon.resume(&r.snapshot, zone)
	mon.visit(r.next)
	for i, o := range mon.matched {
		for j := 0; o != nil && j < len(o.Ties); j++ {
			mon.bind(o.Ties[j], mon.variable(i))
		}
	}
	mon.latest = nil
	after := mon.snapshot(r.next)
	if miss := mon.latest; len(after.zones) == 0 && miss != nil && (mon.miss == nil || mon.miss.read <= read) {
		if miss.read, mon.miss = read, miss; miss.Span.File == nil {
			miss.Span = mon.where
		}
	}
	return after
}

func (mon *Monitor) bind(t Tie, variable int) {
	k := key{role: tie, id: t.ID}
	other, open := mon.live[k]
	switch delete(mon.live, k); {
	case t.ID == 0:
		mon.Within(mon.live[key{role: origin}].variable, variable, t.Values, nil)
	case !open:
		mon.live[k] = held{variable: variable}
	case t.Later:
		mon.Within(other.variable, variable, t.Values, nil)
	default:
		mon.Within(variable, other.variable, t.Values, nil)
	}
}

// refuted keeps the nearest miss of a constraint, among the cases of one attempt.
func (mon *Monitor) refuted(cycle difference.Cycle) {
	miss, last := &Miss{By: cycle.Excess}, -1
	for _, b := range cycle.Bounds {
		if b.Why != nil && !slices.Contains(miss.Constraints, b.Why) {
			miss.Constraints, miss.Late = append(miss.Constraints, b.Why), miss.Late || b.Upper
		}
		if event := b.To - mon.first; event > last && event < len(mon.matched) && mon.matched[event] != nil {
			miss.Span, last = mon.matched[event].Span, event
		}
	}
	if old := mon.latest; old == nil || miss.Constraints != nil && (old.Constraints == nil || miss.By.Less(old.By)) {
		mon.latest = miss
	}
}
