// Package difference solves systems of bounds on the differences of times, with case splits.
//
// A System always holds times that meet its bounds. A new bound raises what it must, and if that
// comes round to its own start, the bounds on the way contradict each other. A case is split only
// when the present times break it, and a split that had no part in a contradiction is not tried again.
package difference

import (
	"cmp"
	"maps"
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A Bound says that To is at least Least after From.
type Bound struct {
	From, To int
	Least    interval.Time
	// Why is nil for what no constraint says. Upper tells that this is its upper end, turned round.
	Why   *msg.Constraint
	Upper bool
}

// A Cycle is bounds that contradict each other: their sum, Excess, is more than nothing.
type Cycle struct {
	Bounds []Bound
	Excess interval.Time
}

// A System is ready to use once it has a budget.
type System struct {
	// Work is what may still be spent. When it is negative, no answer counts.
	Work *int
	// Refuted, if set, is told of each contradiction, and of each union that is split.
	Refuted func(Cycle)
	Split   func(*msg.Constraint)

	variables []variable
	bounds    []placed
	pending   []Bound
	unions    []union
	picks     [][]Bound
	cursor    int
	broken    bool
	steps     int
	raised    []raise
	queue     []int
	paths     paths
}

type variable struct {
	time   interval.Time
	out    []int32
	parent int32
	queued bool
}

type placed struct {
	Bound
	level int // of the split that made it, from 1
}

type raise struct {
	variable int
	from     interval.Time
}

type union struct {
	from, to int
	values   interval.Set
	why      *msg.Constraint
}

// Reset empties the system, and keeps its memory.
func (s *System) Reset() {
	s.variables, s.bounds, s.pending, s.unions, s.picks, s.broken = s.variables[:0], s.bounds[:0], s.pending[:0], s.unions[:0], s.picks[:0], false
}

// Variables adds some, and returns the first.
func (s *System) Variables(count int) int {
	first := len(s.variables)
	s.variables = slices.Grow(s.variables, count)[:first+count]
	for i := first; i < first+count; i++ {
		s.variables[i] = variable{out: s.variables[i].out[:0]}
	}
	return first
}

// Order says that one time is no later than another.
func (s *System) Order(earlier, later int) {
	s.pending = append(s.pending, Bound{From: earlier, To: later})
}

// Within says that to - from is one of some values.
func (s *System) Within(from, to int, values interval.Set, why *msg.Constraint) {
	if len(values) == 0 {
		s.pending = append(s.pending, Bound{From: to, To: to, Least: interval.Tiny, Why: why})
		return
	}
	if s.pending = appendEnds(s.pending, from, to, values.Hull(), why); len(values) > 1 {
		s.unions = append(s.unions, union{from, to, values, why})
	}
}

func appendEnds(bounds []Bound, from, to int, i interval.Interval, why *msg.Constraint) []Bound {
	if !i.Least.Infinite() {
		bounds = append(bounds, Bound{From: from, To: to, Least: i.Least, Why: why})
	}
	if !i.Most.Infinite() {
		bounds = append(bounds, Bound{From: to, To: from, Least: i.Most.Neg(), Why: why, Upper: true})
	}
	return bounds
}

// Extreme returns a variable that is the earliest of some, or the latest.
func (s *System) Extreme(candidates []int, latest bool) int {
	if len(candidates) == 1 {
		return candidates[0]
	}
	extreme, options := s.Variables(1), make([]Bound, len(candidates))
	for i, candidate := range candidates {
		if options[i] = (Bound{From: candidate, To: extreme}); latest {
			options[i] = Bound{From: extreme, To: candidate}
		}
		s.Order(options[i].To, options[i].From)
	}
	s.picks = append(s.picks, options)
	return extreme
}

// Solve reports whether some times meet all that has been said, and some more bounds.
func (s *System) Solve(assumed ...Bound) bool {
	// In this order a bound has few later variables to raise.
	slices.SortStableFunc(s.pending, func(a, b Bound) int { return cmp.Compare(max(a.From, a.To), max(b.From, b.To)) })
	for _, b := range s.pending {
		s.broken = s.broken || s.add(b, 0) != nil
	}
	s.pending = s.pending[:0]
	defer s.undo(len(s.bounds))
	return !s.broken && !slices.ContainsFunc(assumed, func(b Bound) bool { return s.add(b, 0) != nil }) && s.search(1) == nil
}

// levels are the splits that a contradiction rests on. Nil is no contradiction.
type levels map[int]bool

func (s *System) search(level int) levels {
	options := s.unmet()
	if options == nil {
		return nil
	}
	all, kept := levels{}, len(s.bounds)
	for _, option := range options {
		if *s.Work--; *s.Work < 0 {
			return levels{}
		}
		causes := s.add(option, level)
		if causes == nil {
			causes = s.search(level + 1)
		}
		if s.undo(kept); !causes[level] {
			return causes
		}
		maps.Copy(all, causes)
	}
	delete(all, level)
	return all
}

// unmet returns the cases of a union or an extreme that the present times break.
func (s *System) unmet() []Bound {
	count := len(s.unions) + len(s.picks)
	for range count {
		s.tick()
		if s.cursor = (s.cursor + 1) % count; s.cursor >= len(s.unions) {
			if options := s.picks[s.cursor-len(s.unions)]; !slices.ContainsFunc(options, s.meets) {
				return options
			}
			continue
		}
		u := s.unions[s.cursor]
		if above, held := u.values.Find(s.between(u.from, u.to)); !held {
			if s.Split != nil {
				s.Split(u.why)
			}
			return []Bound{{u.from, u.to, u.values[above].Least, u.why, false}, {u.to, u.from, u.values[above-1].Most.Neg(), u.why, true}}
		}
	}
	return nil
}

func (s *System) between(from, to int) interval.Time {
	return s.variables[to].time.Sub(s.variables[from].time)
}

func (s *System) meets(b Bound) bool { return !s.between(b.From, b.To).Less(b.Least) }

// tick counts a small step. Many make one unit of work.
func (s *System) tick() {
	if s.steps++; s.steps%512 == 0 {
		*s.Work--
	}
}

func (s *System) add(b Bound, level int) levels {
	index := int32(len(s.bounds))
	s.bounds, s.variables[b.From].out = append(s.bounds, placed{b, level}), append(s.variables[b.From].out, index)
	s.raised, s.queue = s.raised[:0], s.queue[:0]
	fine := s.relax(index, b.From)
	for i := 0; i < len(s.queue); i++ { //nolint:intrange // the queue grows
		v := &s.variables[s.queue[i]]
		v.queued = false
		for j := 0; j < len(v.out) && fine; j++ {
			fine = s.relax(v.out[j], b.From)
		}
	}
	if fine {
		return nil
	}
	for _, r := range slices.Backward(s.raised) {
		s.variables[r.variable].time = r.from
	}
	return s.contradiction(index)
}

// relax makes a bound hold, unless that would raise the start of the one that is being added.
func (s *System) relax(index int32, start int) bool {
	b := &s.bounds[index]
	to, least := &s.variables[b.To], s.variables[b.From].time.Add(b.Least)
	if s.tick(); !to.time.Less(least) {
		return true
	}
	if to.parent = index; b.To == start {
		return false
	}
	if s.raised, to.time = append(s.raised, raise{b.To, to.time}), least; !to.queued {
		to.queued, s.queue = true, append(s.queue, b.To)
	}
	return true
}

func (s *System) contradiction(added int32) levels {
	causes, cycle := levels{}, Cycle{}
	for at, index := s.bounds[added].From, int32(-1); index != added; at = s.bounds[index].From {
		index = s.variables[at].parent
		b := s.bounds[index]
		causes[b.level], cycle.Bounds, cycle.Excess = true, append(cycle.Bounds, b.Bound), cycle.Excess.Add(b.Least)
	}
	if slices.Reverse(cycle.Bounds); s.Refuted != nil {
		s.Refuted(cycle)
	}
	return causes
}

// undo takes back the latest bounds. The times stay, for they meet the rest all the more.
func (s *System) undo(kept int) {
	for _, b := range s.bounds[kept:] {
		v := &s.variables[b.From]
		v.out = v.out[:len(v.out)-1]
	}
	s.bounds = s.bounds[:kept]
}
