package machine

import "slices"

// A plan is one stretch of a run: a path through the graph, with counters that say
// where in the run it stands. It never changes, so instances may share it.
type plan struct {
	path   *segment // never open
	number uint64   // counts the plans of the run, as newPlan says
	turns  []uint64 // by instance: how many plans so far, this one included, have an event of it

	turnStorage [4]uint64 // backs turns if there are few instances, which saves an allocation for each plan
}

// newPlan returns the plan that follows another along a path. It is announced if a
// leader will send it in notices.
//
// A plan that has no event and is not announced keeps the number of the one before,
// since no other instance can hear of it. Going round a cycle of empty charts thus
// changes no counter.
func newPlan(previous *plan, path *segment, announced bool) *plan {
	next := &plan{path: path, number: previous.number}
	if announced || len(path.active) > 0 {
		next.number++
	}
	next.turns = append(next.turnStorage[:0], previous.turns...)
	for _, instance := range path.active {
		next.turns[instance]++
	}
	return next
}

// equals compares by value, since a plan that has crossed a network is a copy.
func (p *plan) equals(other *plan) bool {
	if p == other {
		return true
	}
	samePath := p.path.from == other.path.from && slices.Equal(p.path.branches, other.path.branches)
	return samePath && p.number == other.number && slices.Equal(p.turns, other.turns)
}
