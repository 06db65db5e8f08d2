package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A Time is a constraint as it is written, and shrunk to the values that some run takes.
type Time struct {
	source.Position
	Written string `json:"written"`
	// Tight is empty if no run has the constraint, if it is not evaluated, or if the constraints contradict each other.
	Tight string      `json:"tight,omitempty"`
	Span  source.Span `json:"-"`
}

func (r *Report) checkTimes() {
	advised := r.options.Times && r.graph.Timing != nil
	consistency, races := advised || r.requires(analysis.TimeConsistent), advised || r.requires(analysis.TimeRaceFree)
	if !consistency && !races {
		return
	}
	verdicts := map[analysis.Property]analysis.Verdict{analysis.TimeConsistent: {Status: analysis.Unknown}, analysis.TimeRaceFree: {Status: analysis.Unknown}}
	if r.Class != "" {
		r.timed = timed.New(r.graph, r.options.Limits)
		r.Diagnostics = append(r.Diagnostics, r.timed.Warnings...)
		status, contradiction := r.timed.Consistent()
		if verdicts[analysis.TimeConsistent] = (analysis.Verdict{Status: status}); consistency {
			r.explainTimes(status, contradiction)
		}
		if races {
			verdicts[analysis.TimeRaceFree] = r.timed.RaceFree(status == analysis.Holds)
			r.explainTimedRaces(verdicts[analysis.TimeRaceFree])
		}
	}
	for property, asked := range map[analysis.Property]bool{analysis.TimeConsistent: consistency, analysis.TimeRaceFree: races} {
		if asked {
			// The faults are left out, for their nodes are those of another graph.
			r.Verdicts[property] = analysis.Verdict{Status: verdicts[property].Status}
		}
	}
}

func (r *Report) explainTimes(status analysis.Status, contradiction *timed.Contradiction) {
	var tight map[*msg.Constraint]interval.Set
	r.explain(analysis.TimeConsistent, analysis.Verdict{Status: status, Cutoff: r.timed.Cutoff()})
	if contradiction != nil {
		r.contradiction(contradiction)
	}
	if status == analysis.Holds && r.graph.Timing != nil {
		if tight = r.timed.Tighten(); tight == nil {
			r.undecided(false, r.graph.Span, "how far the constraints can be tightened", r.timed.Cutoff())
		}
	}
	r.Times = []Time{}
	for _, c := range r.timed.Constraints() {
		t := Time{Position: c.Span.Position(), Written: c.Written, Span: c.Span}
		if tight[c] != nil {
			t.Tight = tight[c].In(r.timed.Unit())
		}
		if r.Times = append(r.Times, t); tight[c] != nil && !slices.Equal(tight[c], c.Values) {
			r.tightened = append(r.tightened, t)
		}
	}
}

func (r *Report) contradiction(c *timed.Contradiction) {
	const mostPlaces = 20 // for notes; the message gives the whole number
	g, where := r.timed.Graph, ""
	if charts := r.timedPath(c.Path); len(g.Charts()) > 1 || len(charts) > 1 {
		where = "on the path " + abridged(charts) + ", "
	}
	what := fmt.Sprintf("%d time constraints contradict each other", len(c.Constraints))
	if len(c.Constraints) == 1 {
		what = "no timing meets " + source.Quote(c.Constraints[0].Written)
	}
	if what += ": "; c.OneCase {
		what += "in one of the cases, "
	}
	sums := "the same time is " + r.sum(c.Least, "at least", "more than") + " and " + r.sum(c.Most, "at most", "less than")
	if len(c.Constraints[0].Values) == 0 {
		sums = "no time lies in it"
	}
	d := r.add(r.requires(analysis.TimeConsistent), c.Constraints[0].Span, source.TimeContradiction, "%s%s%s", where, what, sums).
		Hintf("widen or remove any one of them")
	if !c.Minimal {
		d.Hintf("widen or remove some of them; with a higher --max-states, those that play no part are left out")
	}
	for _, member := range c.Constraints[:min(mostPlaces, len(c.Constraints))] {
		d.Relatef(member.Span, "%s from %s to %s", source.Quote(member.Written), member.From, member.To)
	}
	r.Counterexamples = append(r.Counterexamples, Counterexample{
		Title: d.Message, Fault: analysis.Fault{Path: c.Path}, Property: analysis.TimeConsistent, Graph: g, Constraints: c.Constraints,
	})
}

func (r *Report) sum(terms []timed.Term, closed, open string) string {
	var total interval.Time
	var parts []string
	for _, t := range terms {
		for range t.Count {
			total = total.Add(t.Value)
		}
		if parts = append(parts, t.Value.Standard().In(r.timed.Unit())); t.Count > 1 {
			parts[len(parts)-1] = fmt.Sprint(t.Count, " × ", parts[len(parts)-1])
		}
	}
	if total != total.Standard() {
		closed = open
	}
	switch text := total.Standard().In(r.timed.Unit()); {
	case terms == nil:
		return closed + " 0 (by the order of the events)"
	case len(terms) == 1 && terms[0].Count == 1:
		return closed + " " + text
	default:
		return closed + " " + strings.Join(parts, " + ") + " = " + text
	}
}

func (r *Report) timedPath(path []int) (names []string) {
	for _, node := range path {
		if n := &r.timed.Graph.Nodes[node]; n.Chart != nil {
			names = append(names, source.Quote(n.Name))
		}
	}
	return names
}

func abridged(names []string) string {
	const ends = 4
	if len(names) > 2*ends+1 {
		names = slices.Concat(names[:ends], []string{fmt.Sprintf("(%d more)", len(names)-2*ends)}, names[len(names)-ends:])
	}
	return strings.Join(names, " → ")
}

func (r *Report) explainTimedRaces(verdict analysis.Verdict) {
	r.explain(analysis.TimeRaceFree, analysis.Verdict{Status: verdict.Status, Cutoff: verdict.Cutoff})
	g := r.timed.Graph
	for _, f := range verdict.Faults {
		first, second := &g.Nodes[f.Events[0].Node].Chart.Events[f.Events[0].Event], &g.Nodes[f.Events[1].Node].Chart.Events[f.Events[1].Event]
		where := ""
		if len(f.Path) > 1 {
			where = "on the path " + abridged(r.timedPath(f.Path)) + ", "
		}
		d := r.add(r.requires(analysis.TimeRaceFree), second.Span, source.Race, "%s%s, which is drawn after %s but can come before, even within the time constraints",
			where, phrase(conform.EventOf(g, second)), phrase(conform.EventOf(g, first))).
			Relatef(first.Span, "the event that is drawn first").
			Hintf("bound the times so that it comes later, use a coregion, or add a message that enforces the order")
		r.Counterexamples = append(r.Counterexamples, Counterexample{Title: d.Message, Fault: f, Property: analysis.TimeRaceFree, Graph: g})
	}
}
