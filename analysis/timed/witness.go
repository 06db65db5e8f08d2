package timed

import (
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
)

// A witnessSearch looks for what some timing of some path can do: give a constraint a value, or let two messages race.
// It is breadth-first. One timing is enough, so each zone is a step of its own.
//
// What it finds at a node is only a claim, because a constraint that is still open there may rule that timing out
// later. So the search branches. One step goes on without a claim, to look for more. Another carries the claim, in
// just the timings that bear it out, until nothing later can rule them out. Then the claim is confirmed.
type witnessSearch struct {
	model *Model
	enc   *encoder
	// consistent says that every path is known to have a timing. A settled path can then always be completed.
	consistent bool

	// inspect is called when a node has been encoded after a step without a claim. It pushes the steps that follow.
	inspect func(from *witnessStep, node int)
	// confirm is called with each step whose claim stands.
	confirm func(*witnessStep)

	seen    antichain
	endless endlessClaims // takes the place of seen, for claims where no path ends
	queue   []*witnessStep
	visited int // steps
}

// A witnessStep is a step with one zone, and perhaps a claim.
type witnessStep struct {
	step
	claim claim
	// widened says that an upper bound was dropped on the way, so the zone may have timings that the path has not.
	widened bool
}

// A claim is something that a search has seen, and has yet to confirm.
type claim struct {
	// id is noClaim, or else tells claims apart: steps are compared only with those of the same id.
	id int
	// constraint is the one whose value Tighten is measuring.
	constraint *msg.Constraint
	// The rest is for RaceFree. The event second can come before first, which is drawn above it.
	first, second analysis.Place
	// beforeFirst is the step before the node of first, and atSecond the step at the node of second.
	beforeFirst, atSecond *step
}

const noClaim = 0

func (m *Model) newWitnessSearch(consistent bool) *witnessSearch {
	return &witnessSearch{
		model:      m,
		enc:        m.newEncoder(),
		consistent: consistent,
		seen:       newAntichain(hasMoreTimings),
		endless:    newEndlessClaims(),
		queue:      []*witnessStep{{step: step{state: initialState}}},
	}
}

// run searches until no step is left, or until enough returns true. It returns false if the budget ran out.
func (w *witnessSearch) run(enough func() bool) bool {
	for len(w.queue) > 0 && !w.enc.budget().Exhausted() && !enough() {
		from := w.queue[0]
		w.queue = w.queue[1:]
		w.visited++
		for _, node := range w.model.nodesAfter(&from.state) {
			w.enc.resume(&from.state, from.zones[0])
			w.enc.encode(node)
			if from.claim.id == noClaim {
				w.inspect(from, node)
			} else {
				w.push(from, node, from.claim)
			}
		}
	}
	for _, s := range w.endless.closingCycles() {
		w.confirm(s)
	}
	return !w.enc.budget().Exhausted()
}

// push makes a step of each zone that the encoder has after a node, with the assumed bounds.
func (w *witnessSearch) push(from *witnessStep, node int, c claim, assumed ...difference.Bound) {
	if w.enc.budget().Exhausted() {
		return
	}
	after := w.enc.stateAfter(node, assumed...)
	for i, zone := range after.zones {
		next := &witnessStep{step: step{state: after, previous: &from.step}, claim: c, widened: from.widened}
		next.zones = after.zones[i : i+1]
		if w.model.onCycle[node] {
			// An upper bound that grows with each turn would give ever larger zones, and the search would not end.
			dropped := zone.Widen(w.model.sumOfBounds)
			next.widened = next.widened || dropped
		}
		if c.id != noClaim && c.atSecond == nil {
			next.claim.atSecond = &next.step
		}
		w.enc.budget().Spend(stepCost)
		w.confirmOrQueue(next)
	}
}

// confirmOrQueue confirms a step's claim if it stands. Otherwise it queues the step, unless that is subsumed.
func (w *witnessSearch) confirmOrQueue(s *witnessStep) {
	hasClaim := s.claim.id != noClaim
	if hasClaim && w.cannotBeRuledOut(&s.state) {
		w.confirm(s)
		return
	}
	signature := w.model.signature(&s.state, s.claim.id)
	var isNew bool
	if hasClaim && !w.model.canEnd[s.node] {
		isNew = w.endless.add(signature, s, w.enc.budget())
	} else {
		isNew = w.seen.add(signature, s.zones, w.enc.budget())
	}
	if isNew {
		w.queue = append(w.queue, s)
	}
}

// cannotBeRuledOut reports whether the timings of a state count, whatever follows. After a settled state, they
// could only fail to count because every way to the end has a contradiction of its own.
func (w *witnessSearch) cannotBeRuledOut(s *state) bool {
	if w.model.isLast(s.node) {
		return true
	}
	return s.settled && (w.consistent || !w.model.canEnd[s.node])
}
