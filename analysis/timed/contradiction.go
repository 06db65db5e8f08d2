package timed

import (
	"maps"

	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A Contradiction is constraints that no timing of a path meets together: an unsatisfiable core.
type Contradiction struct {
	Path        []int
	Constraints []*msg.Constraint
	// Least are lower ends of constraints, and Most are upper ends. Both sums bound the same stretch of time,
	// and that of Least is the larger. If Least is empty, the order of the events makes the stretch at least 0.
	Least, Most []Term
	// OneCase says that unions, tops or bottoms make several cases, and that Least and Most rule out only one.
	OneCase bool
	// Minimal says that the path has a timing without any one of the constraints.
	// It is false if the budget ran out before that was shown.
	Minimal bool
}

// A Term is an end of a constraint, taken some number of times.
type Term struct {
	*msg.Constraint
	Value interval.Time
	Count int
}

// A coreFinder looks for a minimal unsatisfiable core of one path. It solves the path whole, without zones or
// extrapolation, and has a budget of its own.
type coreFinder struct {
	enc  *encoder
	path []int
}

// A refutation is what the solver used to show that a path has no timing.
type refutation struct {
	blamed    map[*msg.Constraint]bool // the constraints on its cycles, and the unions that it split
	cycles    int
	lastCycle difference.Cycle
}

func (m *Model) newCoreFinder(path []int) coreFinder {
	return coreFinder{enc: m.newEncoder(), path: path}
}

// contradiction starts from the constraints that the solver blames, and drops each that the rest can do without.
// It returns nil if the path has a timing, or if the budget runs out before it is known to have none.
func (f coreFinder) contradiction() *Contradiction {
	proof := f.refute(nil)
	if proof == nil {
		return nil
	}
	all := f.enc.model.Constraints()
	core := proof.blamed
	for _, candidate := range all {
		if !core[candidate] || f.enc.budget().Exhausted() {
			continue
		}
		rest := maps.Clone(core)
		delete(rest, candidate)
		if smaller := f.refute(rest); smaller != nil {
			core = rest
			proof = smaller
		}
	}

	c := &Contradiction{Path: f.path, OneCase: proof.cycles > 1, Minimal: !f.enc.budget().Exhausted()}
	for _, constraint := range all {
		if core[constraint] {
			c.Constraints = append(c.Constraints, constraint)
		}
	}
	for _, b := range proof.lastCycle.Bounds {
		if b.Upper {
			c.Most = addTerm(c.Most, b.Constraint, b.Least.Neg())
		} else if b.Constraint != nil {
			c.Least = addTerm(c.Least, b.Constraint, b.Least)
		}
	}
	return c
}

// refute solves the path with only some constraints, or with all if that set is nil.
// It returns nil if there is a timing, or if the budget runs out.
func (f coreFinder) refute(only map[*msg.Constraint]bool) *refutation {
	r := &refutation{blamed: map[*msg.Constraint]bool{}}
	enc := f.enc
	enc.only = only
	enc.system.OnCycle = r.addCycle
	enc.system.OnSplit = r.blame
	enc.begin()
	for _, node := range f.path {
		enc.encode(node)
	}
	if enc.system.Solve() || enc.budget().Exhausted() {
		return nil
	}
	return r
}

func (r *refutation) blame(c *msg.Constraint) { r.blamed[c] = true }

func (r *refutation) addCycle(cycle difference.Cycle) {
	r.cycles++
	r.lastCycle = cycle
	for _, b := range cycle.Bounds {
		r.blame(b.Constraint)
	}
}

// addTerm counts one more use of an end of a constraint.
func addTerm(terms []Term, c *msg.Constraint, value interval.Time) []Term {
	for i := range terms {
		if terms[i].Constraint == c && terms[i].Value == value {
			terms[i].Count++
			return terms
		}
	}
	return append(terms, Term{Constraint: c, Value: value, Count: 1})
}
