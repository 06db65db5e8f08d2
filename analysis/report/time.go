package report

// The properties of time constraints. Package timed decides them on a graph of its own, so the nodes and events of
// their faults are not those of the report's graph.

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

var timeConsistent = &property{
	name:        analysis.TimeConsistent,
	description: "every path has a timing that meets all its constraints",
	needs:       needsAcyclic | needsTimeConstraints | needsSequenceGraph,
	checked:     withTimes,
	check:       (*Report).checkTimeConsistent,
}

var timeRaceFree = &property{
	name:        analysis.TimeRaceFree,
	description: "within the constraints, no message can arrive before one that is drawn above it",
	needs:       needsAcyclic | needsTimeConstraints | needsSequenceGraph,
	checked:     withTimes,
	check:       (*Report).checkTimeRaceFree,
}

// A Time is a constraint as it is written, and shrunk to the values that some run takes.
type Time struct {
	source.Position
	Written string `json:"written"`
	// Tight is empty if no run has the constraint, if it is not evaluated, or if the constraints contradict each other.
	Tight string      `json:"tight,omitempty"`
	Span  source.Span `json:"-"`
}

// A timing is what both properties need: the model of the constraints, and whether they are consistent.
type timing struct {
	*timed.Model
	consistency   analysis.Status
	contradiction *timed.Contradiction
}

// analyseTiming sets r.timing, unless it is set.
func (r *Report) analyseTiming() {
	if r.timing != nil {
		return
	}
	model := timed.New(r.graph, r.options.Limits)
	r.Diagnostics = append(r.Diagnostics, model.Warnings...)
	consistency, contradiction := model.Consistent()
	r.timing = &timing{Model: model, consistency: consistency, contradiction: contradiction}
}

func (r *Report) checkTimeConsistent(p *property) analysis.Verdict {
	r.analyseTiming()
	status := r.timing.consistency
	if status == analysis.Unknown {
		r.explainUnknown(p, r.timing.Cutoff())
	}
	if r.timing.contradiction != nil {
		r.explainContradiction(p, r.timing.contradiction)
	}

	var tight map[*msg.Constraint]interval.Set
	if status == analysis.Holds && r.graph.Timing != nil {
		tight = r.timing.Tighten()
		if tight == nil {
			r.undecided(r.graph.Span, "how far the constraints can be tightened", r.timing.Cutoff())
		}
	}
	r.listTimes(tight)
	return analysis.Verdict{Status: status}
}

// listTimes fills in Times and tightened, given the values that runs take for some constraints.
func (r *Report) listTimes(tight map[*msg.Constraint]interval.Set) {
	r.Times = []Time{} // not nil, so that the JSON shows that they were checked
	for _, c := range r.timing.Constraints() {
		t := Time{Position: c.Span.Position(), Written: c.Written, Span: c.Span}
		if values := tight[c]; values != nil {
			t.Tight = values.In(r.timing.Unit())
			if !slices.Equal(values, c.Values) {
				r.tightened = append(r.tightened, t)
			}
		}
		r.Times = append(r.Times, t)
	}
}

func (r *Report) explainContradiction(p *property, c *timed.Contradiction) {
	const mostShown = 20 // the message gives the whole number
	d := r.warnf(c.Constraints[0].Span, source.TimeContradiction, "%s", r.timing.describe(c))
	d.Severity = r.severityOf(p)
	if c.Minimal {
		d.Hintf("widen or remove any one of them")
	} else {
		d.Hintf("widen or remove some of them; with a higher --max-states, those that play no part are left out")
	}
	for _, member := range c.Constraints[:min(mostShown, len(c.Constraints))] {
		d.Relatef(member.Span, "%s from %s to %s", source.Quote(member.Written), member.From, member.To)
	}
	r.Counterexamples = append(r.Counterexamples, Counterexample{
		Title:       d.Message,
		Fault:       analysis.Fault{Path: c.Path},
		Property:    p.name,
		Graph:       r.timing.Graph,
		Constraints: c.Constraints,
	})
}

// describe says where a contradiction is, which constraints it has, and why they cannot all be met.
func (t *timing) describe(c *timed.Contradiction) string {
	where := ""
	if charts := t.chartsOn(c.Path); len(t.Graph.Charts()) > 1 || len(charts) > 1 {
		where = "on the path " + abridged(charts) + ", "
	}

	first := c.Constraints[0]
	what := fmt.Sprintf("%d time constraints contradict each other: ", len(c.Constraints))
	if len(c.Constraints) == 1 {
		what = "no timing meets " + source.Quote(first.Written) + ": "
	}
	if c.OneCase {
		what += "in one of the cases, "
	}

	if len(first.Values) == 0 {
		return where + what + "no time lies in it"
	}
	least := t.sum(c.Least, "at least", "more than")
	most := t.sum(c.Most, "at most", "less than")
	return where + what + "the same time is " + least + " and " + most
}

// sum words a bound with the terms that add up to it, such as "at least 2 × 3 + 1 = 7".
// It begins with the words for a closed bound, or with those for an open one if the total itself is ruled out.
func (t *timing) sum(terms []timed.Term, closed, open string) string {
	if terms == nil {
		return closed + " 0 (by the order of the events)"
	}
	var total interval.Time
	var parts []string
	for _, term := range terms {
		for range term.Count {
			total = total.Add(term.Value)
		}
		part := term.Value.Standard().In(t.Unit())
		if term.Count > 1 {
			part = fmt.Sprint(term.Count, " × ", part)
		}
		parts = append(parts, part)
	}

	relation := closed
	if total != total.Standard() {
		relation = open
	}
	result := total.Standard().In(t.Unit())
	if len(terms) == 1 && terms[0].Count == 1 {
		return relation + " " + result
	}
	return relation + " " + strings.Join(parts, " + ") + " = " + result
}

// chartsOn returns the quoted names of the nodes on a path that have a chart.
func (t *timing) chartsOn(path []int) (names []string) {
	for _, node := range path {
		if n := &t.Graph.Nodes[node]; n.Chart != nil {
			names = append(names, source.Quote(n.Name))
		}
	}
	return names
}

func (t *timing) eventAt(place analysis.Place) *msg.Event {
	return &t.Graph.Nodes[place.Node].Chart.Events[place.Event]
}

// abridged joins the names on a path, and leaves out the middle of a long one.
func abridged(names []string) string {
	const atEachEnd = 4
	if leftOut := len(names) - 2*atEachEnd; leftOut > 1 {
		gap := []string{fmt.Sprintf("(%d more)", leftOut)}
		names = slices.Concat(names[:atEachEnd], gap, names[len(names)-atEachEnd:])
	}
	return strings.Join(names, " → ")
}

func (r *Report) checkTimeRaceFree(p *property) analysis.Verdict {
	r.analyseTiming()
	verdict := r.timing.RaceFree(r.timing.consistency == analysis.Holds)
	if verdict.Status == analysis.Unknown {
		r.explainUnknown(p, verdict.Cutoff)
	}
	for _, fault := range verdict.Faults {
		r.explainTimedRace(p, fault)
	}
	// The faults are left out, for their nodes are those of another graph.
	return analysis.Verdict{Status: verdict.Status}
}

func (r *Report) explainTimedRace(p *property, f analysis.Fault) {
	g := r.timing.Graph
	first := r.timing.eventAt(f.Events[0])
	second := r.timing.eventAt(f.Events[1])
	where := ""
	if len(f.Path) > 1 {
		where = "on the path " + abridged(r.timing.chartsOn(f.Path)) + ", "
	}
	d := r.warnf(second.Span, source.Race,
		"%s%s, which is drawn after %s but can come before, even within the time constraints",
		where, phrase(conform.EventOf(g, second)), phrase(conform.EventOf(g, first)))
	d.Severity = r.severityOf(p)
	d.Relatef(first.Span, "the event that is drawn first")
	d.Hintf("bound the times so that it comes later, use a coregion, or add a message that enforces the order")
	example := Counterexample{Title: d.Message, Fault: f, Property: p.name, Graph: g}
	r.Counterexamples = append(r.Counterexamples, example)
}
