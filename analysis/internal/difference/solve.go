package difference

import (
	"cmp"
	"maps"
	"slices"

	"github.com/z120c/z120c/lower/msg/interval"
)

// Solve reports whether some times meet all that has been required, and the assumed bounds too.
// The assumptions last for this call only. False proves nothing if the budget is exhausted.
func (s *System) Solve(assumed ...Bound) bool {
	if !s.addPending() {
		return false
	}
	defer s.undo(len(s.edges))
	for _, b := range assumed {
		if s.add(b, noSplit) != nil {
			return false
		}
	}
	return s.splitCases(1) == nil
}

// addPending adds the pending bounds. It returns false if they are contradictory, or if the budget runs out.
func (s *System) addPending() bool {
	// Variables are numbered roughly in order of time. Sorted so, a bound has few later variables to raise.
	slices.SortStableFunc(s.pending, byLaterVariable)
	for i, b := range s.pending {
		if s.contradictory {
			break
		}
		if s.Budget.Exhausted() {
			s.pending = s.pending[i:]
			return false
		}
		s.contradictory = s.add(b, noSplit) != nil
	}
	s.pending = s.pending[:0]
	return !s.contradictory
}

func byLaterVariable(a, b Bound) int {
	return cmp.Compare(max(a.From, a.To), max(b.From, b.To))
}

// A conflict is the levels of the case splits that a contradiction rests on. Nil means that there is no contradiction.
type conflict map[int]bool

// splitCases looks for a solution that meets every disjunction, and leaves it in the variables' times.
// If there is none, it returns the splits before this level that are to blame.
func (s *System) splitCases(level int) conflict {
	cases := s.brokenDisjunction()
	if cases == nil {
		return nil
	}
	blamed := conflict{}
	edgeCount := len(s.edges)
	for _, bound := range cases {
		if !s.Budget.Spend(1) {
			return conflict{} // it blames no split, so every level gives up
		}
		found := s.add(bound, level)
		if found == nil {
			found = s.splitCases(level + 1)
		}
		s.undo(edgeCount)
		if !found[level] {
			// Either there is a solution, or the contradiction would come in the other cases too.
			return found
		}
		maps.Copy(blamed, found)
	}
	delete(blamed, level)
	return blamed
}

// brokenDisjunction returns the cases of a disjunction that the present solution breaks, or nil if there is none.
// It goes on from where it last stopped, because those before that were met a moment ago.
func (s *System) brokenDisjunction() []Bound {
	count := len(s.unions) + len(s.extrema)
	for range count {
		s.step()
		s.lastChecked = (s.lastChecked + 1) % count
		var cases []Bound
		if s.lastChecked < len(s.unions) {
			cases = s.casesOfUnion(&s.unions[s.lastChecked])
		} else {
			cases = s.casesOfExtremum(s.extrema[s.lastChecked-len(s.unions)])
		}
		if cases != nil {
			return cases
		}
	}
	return nil
}

// casesOfUnion returns nil if the present solution meets a union. Otherwise the value lies in a hole between two
// intervals, since the hull is among the edges. The two cases are that it lies above that hole, and below it.
func (s *System) casesOfUnion(u *union) []Bound {
	above, met := u.values.Find(s.between(u.from, u.to))
	if met {
		return nil
	}
	if s.OnSplit != nil {
		s.OnSplit(u.constraint)
	}
	return []Bound{
		atLeast(u.from, u.to, u.values[above].Least, u.constraint),
		atMost(u.from, u.to, u.values[above-1].Most, u.constraint),
	}
}

// casesOfExtremum returns nil if the present solution meets one of the cases.
func (s *System) casesOfExtremum(cases []Bound) []Bound {
	if slices.ContainsFunc(cases, s.meets) {
		return nil
	}
	return cases
}

// A raise records the time that a variable had before it was raised.
type raise struct {
	variable int
	before   interval.Time
}

// add pushes a bound on the stack of edges, and raises times until they meet it. If that is impossible, it puts
// the times back and returns the conflict. The edge stays on the stack either way.
func (s *System) add(b Bound, level int) conflict {
	added := int32(len(s.edges))
	s.edges = append(s.edges, edge{Bound: b, level: level})
	start := &s.variables[b.From]
	start.outgoing = append(start.outgoing, added)

	s.raises = s.raises[:0]
	s.queue = s.queue[:0]
	feasible := s.relax(added, b.From)
	// The queue is drained even after a failure, to clear the flags.
	for i := 0; i < len(s.queue); i++ { //nolint:intrange // the queue grows
		v := &s.variables[s.queue[i]]
		v.queued = false
		for j := 0; j < len(v.outgoing) && feasible; j++ {
			feasible = s.relax(v.outgoing[j], b.From)
		}
	}
	if feasible {
		return nil
	}
	for _, r := range slices.Backward(s.raises) {
		s.variables[r.variable].time = r.before
	}
	return s.traceCycle(added)
}

// relax raises the end of an edge as far as the edge demands. It returns false if that end is start, the variable
// at which the new edge starts: the other edges had a solution, so only a positive cycle can lead back there.
func (s *System) relax(index int32, start int) bool {
	s.step()
	e := &s.edges[index]
	end := &s.variables[e.To]
	least := s.variables[e.From].time.Add(e.Least)
	if !end.time.Less(least) {
		return true
	}
	end.raisedBy = index
	if e.To == start {
		return false
	}
	s.raises = append(s.raises, raise{variable: e.To, before: end.time})
	end.time = least
	if !end.queued {
		end.queued = true
		s.queue = append(s.queue, e.To)
	}
	return true
}

// traceCycle follows the raises backward from the start of the added edge, until it comes to that edge.
// It reports the cycle to OnCycle, and returns the levels of its edges.
func (s *System) traceCycle(added int32) conflict {
	levels := conflict{}
	var cycle Cycle
	at := s.edges[added].From
	for {
		index := s.variables[at].raisedBy
		e := &s.edges[index]
		levels[e.level] = true
		cycle.Bounds = append(cycle.Bounds, e.Bound)
		cycle.Excess = cycle.Excess.Add(e.Least)
		if index == added {
			break
		}
		at = e.From
	}
	slices.Reverse(cycle.Bounds)
	if s.OnCycle != nil {
		s.OnCycle(cycle)
	}
	return levels
}

// undo pops edges until so many are left. The times stay, since a solution of more bounds is one of fewer too.
func (s *System) undo(edgeCount int) {
	for _, e := range s.edges[edgeCount:] {
		v := &s.variables[e.From]
		v.outgoing = v.outgoing[:len(v.outgoing)-1]
	}
	s.edges = s.edges[:edgeCount]
}
