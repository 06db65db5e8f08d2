package timed

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg/interval"
)

// Consistent tells whether every path has a timing. If that fails, it returns a contradiction.
// If it is unknown, Cutoff says why.
//
// The search is breadth-first, and looks for a state without zones. A state holds all the timings of its path,
// so its zones stay together.
func (m *Model) Consistent() (analysis.Status, *Contradiction) {
	enc := m.newEncoder()
	seen := newAntichain(hasFewerTimings)
	m.cutoff = outOfBudget(0)
	for queue := []*step{{state: initialState}}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, node := range m.nodesAfter(&from.state) {
			next := &step{state: enc.successor(&from.state, node), previous: from}
			if !enc.budget().Spend(stepCost) {
				return analysis.Unknown, nil
			}
			m.cutoff.Count++
			if len(next.zones) == 0 {
				return m.confirmInconsistent(next.path())
			}
			if m.onCycle[node] {
				m.accelerate(next.zones)
			}
			if seen.add(m.signature(&next.state), next.zones, enc.budget()) {
				queue = append(queue, next)
			}
		}
	}
	return analysis.Holds, nil
}

// successor returns the state after one more node, with the timings that come from all the zones of a state.
func (enc *encoder) successor(from *state, node int) state {
	const comparisonsInAUnit = 256
	var next state
	var zones []difference.Zone
	for _, zone := range from.zones {
		enc.resume(from, zone)
		enc.encode(node)
		next = enc.stateAfter(node) // only the zones differ from one round to the next
		for _, found := range next.zones {
			enc.budget().Spend(len(zones) / comparisonsInAUnit)
			zones = addToUnion(zones, found)
		}
		if enc.budget().Exhausted() {
			break
		}
	}
	next.zones = zones
	return next
}

// addToUnion adds a zone to a union in which none lies within another, and keeps it so.
func addToUnion(union []difference.Zone, zone difference.Zone) []difference.Zone {
	if slices.ContainsFunc(union, zone.Within) {
		return union
	}
	union = slices.DeleteFunc(union, func(old difference.Zone) bool { return old.Within(zone) })
	return append(union, zone)
}

// accelerate takes each lower bound that grows with the turns of a loop to its limit at once. Otherwise every turn
// would give a state with fewer timings, and the search would not end.
//
// Such a bound is above sumOfBounds, and its limit is infinity. That cannot be computed with, so a far value stands
// in for it. The next turn adds written bounds to this value and takes others away. What comes out must still be above
// sumOfBounds, so that it is set to the same value again and the state repeats. Any ample multiple of sumOfBounds does
// that; eight is a margin, and is not derived from anything.
//
// The jump can lose timings that the path has. So a failure after it must be confirmed on the path itself.
// A bound that is already beyond the far value is lowered to it. That gains timings, and hides no fault as long as
// the shortest way on to the fault bounds the same difference by less than the far value.
//
// A difference that has an upper bound too is left alone. So if each turn takes a fixed time, as with a periodic
// timer, and a constraint is open round the loop, the states never repeat and the answer is unknown.
func (m *Model) accelerate(zones []difference.Zone) {
	const farFactor = 8
	var far interval.Time
	for range farFactor {
		far = far.Add(m.sumOfBounds)
	}
	limit := m.sumOfBounds.Add(interval.Tiny) // "more than the sum" can be written, and needs no loop
	for _, zone := range zones {
		zone.Accelerate(limit, far)
	}
}

// confirmInconsistent gives the verdict on a path for which the search found no timing.
func (m *Model) confirmInconsistent(path []int) (analysis.Status, *Contradiction) {
	finder := m.newCoreFinder(path)
	if c := finder.contradiction(); c != nil {
		return analysis.Fails, c
	}
	if !finder.enc.budget().Exhausted() {
		m.cutoff = unconfirmedFault(m.cutoff.Count) // the path has a timing, which accelerate lost
	}
	return analysis.Unknown, nil
}
