package timed

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A Contradiction is constraints that no timing of a path meets, though one does without any of them.
type Contradiction struct {
	Path        []int
	Constraints []*msg.Constraint
	// Least and Most are the ends of constraints that span the same time, and Least adds up to more.
	Least, Most []Term
	// OneCase says that they show only one of the cases that unions, tops and bottoms make.
	OneCase bool
	// Minimal is false if the work ran out before each constraint was shown to be needed.
	Minimal bool
}

// A Term is an end of a constraint, taken some number of times.
type Term struct {
	*msg.Constraint
	Value interval.Time
	Count int
}

// Cutoff says why the latest call of Consistent or Tighten gave no answer.
func (m *Model) Cutoff() analysis.Cutoff { return m.cutoff }

// growingBound is the cutoff of a search that found a fault only after it had approximated a loop.
func growingBound(states int) analysis.Cutoff {
	const cause = "a time grows with each turn of a loop, and the fault that its limit shows could not be confirmed"
	return analysis.Cutoff{Count: states, Counted: "states", Cause: cause, Inherent: true}
}

// Consistent tells whether every path has a timing.
func (m *Model) Consistent() (analysis.Status, *Contradiction) {
	w, seen := m.newWalk(), antichain{}
	// A bound that grows on each turn is taken to its limit at once. That leaves fewer timings, so only a failure needs a second look.
	far := m.total.Add(m.total)
	far = far.Add(far).Add(far.Add(far))
	m.cutoff = analysis.Cutoff{Counted: "states"}
	for queue := []*step{{snapshot: beforeStart}}; len(queue) > 0; queue = queue[1:] {
		for _, node := range m.next(&queue[0].snapshot) {
			s := &step{w.extend(&queue[0].snapshot, node), queue[0]}
			if *w.Work -= stepCost; *w.Work < 0 {
				return analysis.Unknown, nil
			}
			m.cutoff.Count++
			if len(s.zones) == 0 {
				c, finished := m.explain(s.path())
				if c != nil {
					return analysis.Fails, c
				}
				if finished {
					m.cutoff = growingBound(m.cutoff.Count)
				}
				return analysis.Unknown, nil
			}
			for i := 0; i < len(s.zones) && m.cyclic[node]; i++ {
				s.zones[i].Narrow(m.total.Add(interval.Tiny), far)
			}
			if seen.admit(m.signature(&s.snapshot), s.zones, within, w.Work) {
				queue = append(queue, s)
			}
		}
	}
	return analysis.Holds, nil
}

// extend returns all that can hold after one more node.
func (w *walk) extend(from *snapshot, node int) (to snapshot) {
	var zones []difference.Zone
	for _, zone := range from.zones {
		w.resume(from, zone)
		w.visit(node)
		to = w.snapshot(node)
		for _, z := range to.zones {
			if *w.Work -= len(zones) / 256; !slices.ContainsFunc(zones, z.Within) {
				zones = append(slices.DeleteFunc(zones, func(known difference.Zone) bool { return known.Within(z) }), z)
			}
		}
	}
	to.zones = zones
	return to
}

// explain takes the constraints that the solver blames, and tries to do without each.
// It returns nil if the path has a timing, or if the work runs out and it is not finished.
func (m *Model) explain(path []int) (_ *Contradiction, finished bool) {
	w, c := m.newWalk(), &Contradiction{Path: path}
	var cycles []difference.Cycle
	var blamed map[*msg.Constraint]bool
	w.Split = func(c *msg.Constraint) { blamed[c] = true }
	w.Refuted = func(cycle difference.Cycle) {
		cycles = append(cycles[:min(1, len(cycles))], cycle)
		for _, b := range cycle.Bounds {
			blamed[b.Why] = true
		}
	}
	contradict := func(only map[*msg.Constraint]bool) bool {
		w.only, cycles, blamed = only, nil, map[*msg.Constraint]bool{}
		w.begin()
		for _, node := range path {
			w.visit(node)
		}
		return !w.Solve() && *w.Work >= 0
	}
	if !contradict(nil) {
		return nil, *w.Work >= 0
	}
	core, shown := blamed, cycles
	for _, candidate := range m.timing.Constraints {
		if !core[candidate] || *w.Work < 0 {
			continue
		}
		rest := maps.Clone(core)
		if delete(rest, candidate); contradict(rest) {
			core, shown = rest, cycles
		}
	}
	c.Constraints = slices.DeleteFunc(slices.Clone(m.timing.Constraints), func(c *msg.Constraint) bool { return !core[c] })
	c.Minimal = *w.Work >= 0
	c.OneCase = len(shown) > 1
	for _, b := range shown[len(shown)-1].Bounds {
		if b.Upper {
			c.Most = addTerm(c.Most, b.Why, b.Least.Neg())
		} else if b.Why != nil {
			c.Least = addTerm(c.Least, b.Why, b.Least)
		}
	}
	return c, true
}

func addTerm(terms []Term, c *msg.Constraint, value interval.Time) []Term {
	i := slices.IndexFunc(terms, func(t Term) bool { return t.Constraint == c && t.Value == value })
	if i < 0 {
		return append(terms, Term{c, value, 1})
	}
	terms[i].Count++
	return terms
}
