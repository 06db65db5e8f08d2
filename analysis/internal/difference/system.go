package difference

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A Bound says that the variable To is at least Least after the variable From.
type Bound struct {
	From, To int
	Least    interval.Time
	// Constraint is the one that the bound comes from, if any.
	Constraint *msg.Constraint
	// Upper says that the bound is the upper end of an interval, turned round. That end is -Least.
	Upper bool
}

// A Cycle is bounds that contradict each other. Each starts where the one before it ends.
type Cycle struct {
	Bounds []Bound
	// Excess is the sum of the bounds, which is positive.
	Excess interval.Time
}

// A System is variables, which are numbered from 0, and constraints on them. It is ready to use once it has a Budget.
type System struct {
	// Budget pays for solving. Once it is exhausted, a solution that is found is real, but one may be missed.
	Budget *budget.Budget
	// OnCycle, if it is set, is told of each contradiction, including those that rule out only one case.
	OnCycle func(Cycle)
	// OnSplit, if it is set, is told of each union that is split into cases.
	OnSplit func(*msg.Constraint)

	variables []variable
	// edges are the bounds that have been added, as a stack. The variables' times meet them all, except that after
	// a contradiction the edge that caused it is on the stack until it is undone.
	edges []edge
	// pending are the bounds that the next call of Solve will add.
	pending []Bound
	// contradictory says that the bounds have no solution, whatever is assumed and whichever cases are chosen.
	contradictory bool

	// unions and extrema are the disjunctions. At least one bound of each extremum must hold.
	unions  []union
	extrema [][]Bound
	// lastChecked is the disjunction that was looked at last, counting the unions first.
	lastChecked int

	steps int // counted by step

	// These are scratch space, kept to save allocations.
	raises []raise
	queue  []int
	slack  slackSearch
}

type variable struct {
	time     interval.Time // in the present solution
	outgoing []int32       // indexes into System.edges, ascending
	raisedBy int32         // the edge that last raised the time, or tried to
	queued   bool          // it is in System.queue, and its edges are still to be relaxed
}

// An edge is a bound that has been added.
type edge struct {
	Bound
	// level is the depth of the case split that added it, from 1. It is noSplit for a bound that holds in every case.
	level int
}

const noSplit = 0

// A union says that to - from lies in one of several intervals.
type union struct {
	from, to   int
	values     interval.Set
	constraint *msg.Constraint
}

// Reset empties the system, and keeps its memory.
func (s *System) Reset() {
	s.variables = s.variables[:0]
	s.edges = s.edges[:0]
	s.pending = s.pending[:0]
	s.unions = s.unions[:0]
	s.extrema = s.extrema[:0]
	s.contradictory = false
}

// AddVariables adds so many variables, and returns the first. The others follow it.
func (s *System) AddVariables(count int) int {
	first := len(s.variables)
	s.variables = slices.Grow(s.variables, count)[:first+count]
	for i := first; i < first+count; i++ {
		s.variables[i] = variable{outgoing: s.variables[i].outgoing[:0]} // reuse what Reset kept
	}
	return first
}

// Order requires that one time is no later than another.
func (s *System) Order(earlier, later int) {
	s.pending = append(s.pending, Bound{From: earlier, To: later})
}

// Constrain requires that to - from is one of the values. Cycles will name the constraint, which may be nil.
func (s *System) Constrain(from, to int, values interval.Set, constraint *msg.Constraint) {
	if len(values) == 0 {
		// No time is later than itself, so this is a cycle of one bound.
		s.pending = append(s.pending, Bound{From: to, To: to, Least: interval.Tiny, Constraint: constraint})
		return
	}
	s.pending = appendInterval(s.pending, from, to, values.Hull(), constraint)
	if len(values) > 1 {
		s.unions = append(s.unions, union{from: from, to: to, values: values, constraint: constraint})
	}
}

// appendInterval appends the bounds that keep to - from in an interval.
func appendInterval(bounds []Bound, from, to int, values interval.Interval, constraint *msg.Constraint) []Bound {
	if !values.Least.Infinite() {
		bounds = append(bounds, atLeast(from, to, values.Least, constraint))
	}
	if !values.Most.Infinite() {
		bounds = append(bounds, atMost(from, to, values.Most, constraint))
	}
	return bounds
}

func atLeast(from, to int, least interval.Time, constraint *msg.Constraint) Bound {
	return Bound{From: from, To: to, Least: least, Constraint: constraint}
}

func atMost(from, to int, most interval.Time, constraint *msg.Constraint) Bound {
	return Bound{From: to, To: from, Least: most.Neg(), Constraint: constraint, Upper: true}
}

// Earliest returns a variable that equals the earliest of one or more.
func (s *System) Earliest(variables []int) int {
	return s.extremum(variables, func(result, v int) Bound { return Bound{From: v, To: result} })
}

// Latest returns a variable that equals the latest of one or more.
func (s *System) Latest(variables []int) int {
	return s.extremum(variables, func(result, v int) Bound { return Bound{From: result, To: v} })
}

// extremum returns a minimum or a maximum. A minimum is no later than all the variables, and no earlier than one
// of them. The function attains gives the second kind of bound, and the first is its reverse.
func (s *System) extremum(variables []int, attains func(result, v int) Bound) int {
	if len(variables) == 1 {
		return variables[0]
	}
	result := s.AddVariables(1)
	cases := make([]Bound, len(variables))
	for i, v := range variables {
		cases[i] = attains(result, v)
		s.Order(cases[i].To, cases[i].From)
	}
	s.extrema = append(s.extrema, cases)
	return result
}

// between returns to - from in the present solution.
func (s *System) between(from, to int) interval.Time {
	return s.variables[to].time.Sub(s.variables[from].time)
}

// meets reports whether the present solution meets a bound.
func (s *System) meets(b Bound) bool {
	return !s.between(b.From, b.To).Less(b.Least)
}

// stepsInAUnit is how many looks at an edge or a disjunction cost one unit of the budget.
const stepsInAUnit = 512

func (s *System) step() {
	s.steps++
	if s.steps%stepsInAUnit == 0 {
		s.Budget.Spend(1)
	}
}
