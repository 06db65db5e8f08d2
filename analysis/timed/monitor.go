package timed

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// An Observation is an event of a trace.
type Observation struct {
	// Matches reports whether it could be a given event of the graph.
	Matches func(*msg.Event) bool
	// Link, if it is not zero, is shared by a send and its receive.
	Link int
	// Constraints are what the trace says of its time. With none, it can have had any.
	Constraints []TraceConstraint
	Span        source.Span
}

// A TraceConstraint is one end of a constraint that a trace puts on its own events.
type TraceConstraint struct {
	// ID is Absolute, or else is shared by the two observations whose distance is bounded.
	ID int
	// Later says that this is the later of those two.
	Later  bool
	Values interval.Set
}

// Absolute is the ID of a TraceConstraint that bounds an event's time since the start of the run.
const Absolute = 0

// A Miss says why a trace has no timing.
type Miss struct {
	// Span is that of the event at which it shows.
	Span source.Span
	// Constraints is empty if the times go against the order of the events, or against each other.
	Constraints []*msg.Constraint
	// Late says that an upper bound was missed, and not only lower ones. By says by how much.
	Late bool
	By   interval.Time
}

// A Monitor checks the times of one run, whose events are known to fit the graph.
//
// The encoder takes a node at a time, but in a trace one instance can be many nodes ahead of another. So the monitor
// queues the events of each instance until all those of a node have come, and needs memory only for that lag.
// The events may fit several paths, and it keeps a reading for each.
type Monitor struct {
	model    *Model
	enc      *encoder
	queues   []queue // by instance
	readings []*reading
	seen     antichain // of the states that the latest event led to

	ended    bool // End has been called
	partial  bool // and was told that events may be missing
	accepted bool // and found a reading that explains the whole run

	lastSpan source.Span // of the latest observation
	// miss is from the attempt that failed after matching the most events, and matchedAtMiss is their number.
	miss          *Miss
	matchedAtMiss int

	// These are about the attempt in progress.
	matched     []*Observation // for each event of the node, or nil
	nearestMiss *Miss
}

// A queue holds the observations of one instance that some reading has not matched yet.
type queue struct {
	dropped      int // how many came before these
	observations []*Observation
}

// A reading is one way to lay the trace on the graph. It has matched a path, and waits for the events of one more node.
type reading struct {
	state
	next int   // that node, or noNode if the path has ended
	used []int // how many observations of each instance the path has matched; readings share it
}

// statesPerReading is how many of Limits.States a monitor needs for each reading that it keeps.
const statesPerReading = 100

// Monitor returns a monitor for a run in which nothing has happened.
func (m *Model) Monitor() *Monitor {
	instances := len(m.Graph.Instances)
	mon := &Monitor{
		model:    m,
		enc:      m.newEncoder(),
		queues:   make([]queue, instances),
		readings: []*reading{{state: initialState, next: msg.Start, used: make([]int, instances)}},
		seen:     newAntichain(hasMoreTimings),
	}
	mon.enc.forTrace = true
	mon.enc.system.OnCycle = mon.noteCycle
	return mon
}

// Observe adds an event of an instance. It returns a Miss once no timing is left.
// If known is false, a limit was passed and there is no answer. After either, the monitor is of no more use.
func (mon *Monitor) Observe(instance int, o *Observation) (miss *Miss, known bool) {
	q := &mon.queues[instance]
	q.observations = append(q.observations, o)
	mon.lastSpan = o.Span
	if !mon.advance() {
		return nil, false
	}
	if len(mon.readings) > 0 {
		return nil, true
	}
	return mon.bestMiss(), true
}

// End is as Observe, for the end of the run. If the run is partial, it may stop anywhere, even within a node.
func (mon *Monitor) End(partial bool) (miss *Miss, known bool) {
	mon.ended = true
	mon.partial = partial
	withinLimits := mon.advance()
	if mon.accepted {
		return nil, true
	}
	if !withinLimits {
		return nil, false
	}
	return mon.bestMiss(), true
}

// OutOfWork reports whether an answer was unknown because one event exhausted its budget.
// Otherwise that event left too many readings.
func (mon *Monitor) OutOfWork() bool { return mon.enc.budget().Exhausted() }

func (mon *Monitor) bestMiss() *Miss {
	if mon.miss == nil {
		return &Miss{Span: mon.lastSpan}
	}
	return mon.miss
}

// advance takes every reading as far as the observations allow. It returns false if a limit was passed.
func (mon *Monitor) advance() bool {
	// A trace can have any length, so each event has a budget of its own.
	mon.enc.system.Budget = budget.Of(mon.model.limits)
	clear(mon.seen.unions)

	pending := mon.readings
	mon.readings = nil
	for ; len(pending) > 0 && !mon.OutOfWork(); pending = pending[1:] {
		r := pending[0]
		if mon.ended && mon.explainsRun(r) {
			mon.accepted = true
			break
		}
		if mon.isRuledOut(r) {
			continue
		}
		if mon.mustWait(r) {
			mon.readings = append(mon.readings, r)
		} else {
			pending = append(pending, mon.matchNextNode(r)...)
		}
	}
	mon.dropMatched()
	mostReadings := max(1, mon.model.limits.States/statesPerReading)
	return !mon.OutOfWork() && len(mon.readings) <= mostReadings
}

// unmatched returns the observations of an instance that a reading has not matched.
func (mon *Monitor) unmatched(r *reading, instance int) []*Observation {
	q := &mon.queues[instance]
	return q.observations[r.used[instance]-q.dropped:]
}

// dropMatched drops the observations that every reading has matched.
func (mon *Monitor) dropMatched() {
	for instance := range mon.queues {
		q := &mon.queues[instance]
		usedByAll := q.dropped + len(q.observations)
		for _, r := range mon.readings {
			usedByAll = min(usedByAll, r.used[instance])
		}
		q.observations = q.observations[usedByAll-q.dropped:]
		q.dropped = usedByAll
	}
}

// explainsRun reports whether a reading has matched every observation, and stands where the run may stop.
func (mon *Monitor) explainsRun(r *reading) bool {
	for instance := range mon.queues {
		if len(mon.unmatched(r, instance)) > 0 {
			return false
		}
	}
	if r.next == noNode {
		return true
	}
	// A symbol's constraints are checked when it is left, so even a partial run leaves one that has had all its events.
	if mon.partial && !mon.model.mustLeaveSymbol(r.next) {
		return true
	}
	return r.node != noNode && mon.model.canIdleForEver(r.node)
}

// canIdleForEver reports whether no path from a node ends, and one goes on for ever without events.
// A run that has come there is whole.
func (m *Model) canIdleForEver(node int) bool {
	return !m.canEnd[node] && m.final()[node]
}

// mustLeaveSymbol reports whether the path from a node leaves a symbol before it comes to an event, a choice or a join.
func (m *Model) mustLeaveSymbol(node int) bool {
	leaves := func(b msg.Border) bool { return b.Leaves }
	for range m.Graph.Nodes { // such a path has no node twice
		if len(m.Graph.Nodes[node].Events()) > 0 || len(m.predecessors[node]) != 1 {
			return false
		}
		if slices.ContainsFunc(m.timing.Borders[node], leaves) {
			return true
		}
		if len(m.successors[node]) != 1 {
			return false
		}
		node = m.successors[node][0]
	}
	return false
}

// isRuledOut reports whether some instance has an observation that cannot be its next event in a reading.
// Without this test, a reading of a branch that was not taken would wait for ever, and keep all observations queued.
func (mon *Monitor) isRuledOut(r *reading) bool {
	for instance := range mon.queues {
		unmatched := mon.unmatched(r, instance)
		if len(unmatched) == 0 {
			continue
		}
		if r.next == noNode || !slices.ContainsFunc(mon.model.nextEvents(r.next, instance), unmatched[0].Matches) {
			return true
		}
	}
	return false
}

// mustWait reports whether a reading stays as it is: its path has ended, or events of its next node are still to come.
func (mon *Monitor) mustWait(r *reading) bool {
	if r.next == noNode {
		return true
	}
	return !mon.ended && !mon.hasAllEvents(r)
}

// hasAllEvents reports whether there are as many observations as the next node of a reading has events.
func (mon *Monitor) hasAllEvents(r *reading) bool {
	for instance, lifeline := range mon.model.lifelinesOf(r.next) {
		if len(mon.unmatched(r, instance)) < len(lifeline) {
			return false
		}
	}
	return true
}

// lifelinesOf returns the events of a node, by instance.
func (m *Model) lifelinesOf(node int) [][]int {
	order := m.orderOf(node)
	if order.lifelines != nil {
		return order.lifelines
	}
	order.sequential = len(order.events) == 0 || m.Graph.Nodes[node].Chart.Sequential()
	order.lifelines = make([][]int, len(m.Graph.Instances))
	for i := range order.events {
		instance := order.events[i].Instance
		order.lifelines[instance] = append(order.lifelines[instance], i)
	}
	return order.lifelines
}

// nextEvents returns the events that can be an instance's first, on the paths that begin with a node.
func (m *Model) nextEvents(from, instance int) []*msg.Event {
	key := instanceAt{node: from, instance: instance}
	if found, known := m.next[key]; known {
		return found
	}
	var found []*msg.Event
	seen := map[int]bool{from: true}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		events := m.Graph.Nodes[node].Events()
		lifeline := m.lifelinesOf(node)[instance]
		for _, i := range lifeline {
			if len(events[i].After) == 0 && !slices.Contains(found, &events[i]) {
				found = append(found, &events[i])
			}
		}
		if len(lifeline) > 0 {
			continue
		}
		for _, next := range m.successors[node] {
			if !seen[next] {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
	m.next[key] = found
	return found
}
