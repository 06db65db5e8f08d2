package timed

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A quest looks for what some timing of some path can do. What it has seen counts only
// when the constraints that were open then have been met too, so a step carries it as a claim.
type quest struct {
	*walk
	// consistent says that every path has a timing, so that a settled one need not be followed to its end.
	consistent bool
	seen       antichain
	states     int // visited
	queue      []*claimed
	inspect    func(from *claimed, node int)
	confirm    func(*claimed)
}

type claimed struct {
	step
	claim
}

type claim struct {
	// number is 0 if there is no claim, and otherwise tells claims apart.
	number     int
	constraint *msg.Constraint
	// Of a race: the two events, and the steps at which they happened.
	first, second analysis.Place
	from, to      *step
	// widened says that a bound that kept growing was dropped on the way.
	widened bool
}

func (q *quest) run(done func() bool) (finished bool) {
	q.seen, q.queue = antichain{}, []*claimed{{step: step{snapshot: beforeStart}}}
	for ; len(q.queue) > 0 && *q.Work >= 0 && !done(); q.queue = q.queue[1:] {
		from := q.queue[0]
		q.states++
		for _, node := range q.next(&from.snapshot) {
			q.resume(&from.snapshot, from.zones[0])
			if q.visit(node); from.number == 0 {
				q.inspect(from, node)
			} else {
				q.push(from, node, from.claim)
			}
		}
	}
	return *q.Work >= 0
}

func (q *quest) push(from *claimed, node int, c claim, assumed ...difference.Bound) {
	s := q.snapshot(node, assumed...)
	for i := range s.zones {
		next := &claimed{step{s, &from.step}, c}
		next.zones, next.widened = s.zones[i:i+1], from.widened || q.cyclic[node] && s.zones[i].Widen(q.total)
		if next.to == nil && c.number != 0 {
			next.to = &next.step
		}
		over := len(q.successors[node]) == 0 || s.settled && (q.consistent || !q.ends[node])
		switch *q.Work -= stepCost; {
		case c.number != 0 && over:
			q.confirm(next)
		case q.seen.admit(q.signature(&s, c.number), next.zones, holdsMore, q.Work):
			q.queue = append(q.queue, next)
		case c.number != 0 && !q.ends[node]: // it has come round a cycle that has no way out
			q.confirm(next)
		}
	}
}

// Tighten returns the values that each constraint takes, in a graph that is consistent. It returns nil if that is too much work.
func (m *Model) Tighten() map[*msg.Constraint]interval.Set {
	q, values := &quest{walk: m.newWalk(), consistent: true}, map[*msg.Constraint][]interval.Interval{}
	ends := [2]key{{watched, 0, 0}, {watched, 0, 1}}
	q.inspect = func(from *claimed, node int) {
		q.push(from, node, claim{})
		for _, c := range q.closed {
			q.live[ends[0]], q.live[ends[1]] = held{variable: c.from}, held{variable: c.to}
			q.push(from, node, claim{number: 1 + m.plans[c.Constraint].id, constraint: c.Constraint})
		}
	}
	q.confirm = func(s *claimed) {
		first := slices.IndexFunc(s.slots, func(s slot) bool { return s.role == watched })
		values[s.constraint] = append(values[s.constraint], s.zones[0].Between(first, first+1))
	}
	if !q.run(func() bool { return false }) {
		m.cutoff = analysis.Cutoff{Count: q.states, Counted: "states"}
		return nil
	}
	tight := map[*msg.Constraint]interval.Set{}
	for c, intervals := range values {
		tight[c] = interval.Union(intervals...)
	}
	return tight
}

// RaceFree tells whether the constraints keep every message from coming before one that is drawn above it.
// Its faults are as those of analysis.RaceFree.
func (m *Model) RaceFree(consistent bool) analysis.Verdict {
	const mostFaults = 20 // one settles the status
	r := &races{quest: quest{walk: m.newWalk(), consistent: consistent}, numbers: map[*msg.Event]int{}, blamed: map[int]bool{}}
	r.causal, r.inspect, r.confirm = true, r.look, r.blame
	finished := r.run(func() bool { return len(r.faults) >= mostFaults })
	switch {
	case len(r.faults) > 0:
		return analysis.Verdict{Status: analysis.Fails, Faults: r.faults[:min(mostFaults, len(r.faults))]}
	case !finished:
		return analysis.Verdict{Status: analysis.Unknown, Cutoff: analysis.Cutoff{Count: r.states, Counted: "states"}}
	case r.doubtful:
		return analysis.Verdict{Status: analysis.Unknown, Cutoff: growingBound(r.states)}
	}
	return analysis.Verdict{Status: analysis.Holds}
}

type races struct {
	quest
	numbers  map[*msg.Event]int
	blamed   map[int]bool
	faults   []analysis.Fault
	doubtful bool
}

// look tries neighbours on a lifeline, for if any two events can swap, two neighbours can.
// The last message of an instance goes on as a suspect, until the instance has another.
func (r *races) look(from *claimed, node int) {
	s := r.shapeOf(node)
	if i := slices.IndexFunc(from.slots, func(s slot) bool { return s.role == suspect }); i >= 0 {
		r.pursue(from, node, from.slots[i].key)
		return
	}
	r.push(from, node, claim{})
	for second, above := range s.above {
		for _, first := range above {
			r.try(from, claim{first: analysis.Place{Node: node, Event: int(first)}}, r.variable(int(first)), node, second)
		}
	}
	for _, last := range s.lastMessages {
		k := key{role: suspect, id: int(s.events[last].Instance)}
		r.live[k] = held{variable: r.variable(last)}
		r.push(from, node, claim{first: analysis.Place{Node: node, Event: last}, from: &from.step})
		delete(r.live, k)
	}
}

func (r *races) pursue(from *claimed, node int, k key) {
	s, first := r.shapeOf(node), r.live[k].variable
	own := func(i int) bool { return int(s.events[i].Instance) == k.id }
	if !slices.ContainsFunc(s.lastMessages, own) {
		r.push(from, node, from.claim)
		return
	}
	delete(r.live, k)
	for second, above := range s.above {
		if own(second) && len(above) == 0 {
			r.try(from, from.claim, first, node, second)
		}
	}
}

func (r *races) try(from *claimed, c claim, first, node, second int) {
	e := &r.shapeOf(node).events[second]
	if !arrives(e) {
		return
	}
	if r.numbers[e] == 0 {
		r.numbers[e] = len(r.numbers) + 1
	}
	if c.number, c.second = r.numbers[e], (analysis.Place{Node: node, Event: second}); c.from == nil {
		c.from = &from.step
	}
	if !r.blamed[c.number] {
		r.push(from, node, c, difference.Bound{From: r.variable(second), To: first, Least: interval.Tiny})
	}
}

func (r *races) blame(s *claimed) {
	if r.doubtful = r.doubtful || s.widened; !s.widened && !r.blamed[s.number] {
		r.blamed[s.number] = true
		r.faults = append(r.faults, analysis.Fault{Path: s.to.path()[len(s.from.path()):], Events: []analysis.Place{s.first, s.second}})
	}
}
