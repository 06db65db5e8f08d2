// Package report puts the answers of package analysis into a protocol
// designer's words: diagnostics, a summary, and the JSON of z120c check.
package report

import (
	"fmt"
	"slices"
	"sync"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// Options are the settings of Check. The zero value is ready to use.
type Options struct {
	// Coordinate makes an uncontrollable choice a warning.
	Coordinate bool
	// Required properties are checked even if they are not by default, and it is an error if they fail.
	Required []analysis.Property
	// Realize leaves out the properties that the machines do not depend on, and makes an unenforced order an error.
	Realize bool
	// Plain is for plain machines. It checks that they are exact, and makes no fault of any choice.
	Plain bool
	// Times checks the properties of time where there are constraints. Unless they are Required, a failure is a warning.
	Times  bool
	Limits source.Limits
}

// RequireAll returns options that also require every property of the graph, and those of plain machines if Plain
// is set. The properties of time are checked where there are constraints, but not required.
func (o Options) RequireAll() Options {
	o.Times = true
	o.Required = slices.Concat(o.Required, Properties())
	if o.Plain {
		o.Required = append(o.Required, analysis.Exact, analysis.ExactIfPatient)
	}
	return o
}

// Properties returns the properties of the graph alone that can be required.
func Properties() []analysis.Property {
	return []analysis.Property{analysis.Acyclic, analysis.FIFO, analysis.DeadlockFree, analysis.LivelockFree, analysis.Bounded, analysis.RaceFree}
}

// AllProperties returns Properties, those of plain machines, and those of time.
func AllProperties() []analysis.Property {
	return append(Properties(), analysis.Exact, analysis.ExactIfPatient, analysis.TimeConsistent, analysis.TimeRaceFree)
}

// A Report is the verdict on one graph.
type Report struct {
	Analysis *analysis.Analysis
	// Class is empty if a chart is cyclic.
	Class       analysis.Class
	Verdicts    map[analysis.Property]analysis.Verdict
	Diagnostics source.Diagnostics
	// Counterexamples has one entry for each diagnostic that can be drawn, the choices first.
	Counterexamples []Counterexample
	// Times has each constraint, if their consistency was checked.
	Times []Time

	timed        *timed.Model
	tightened    []Time
	graph        *msg.Graph
	plain        *plain.Checker
	plainWouldDo func() bool
	options      Options

	quotedInstances []string
}

// A Counterexample is a path that shows a fault.
type Counterexample struct {
	Title string
	analysis.Fault
	// Property is empty for a choice, which is the path's last node. Its triggers in Uninformed do not hear of Events[0].
	Property   analysis.Property
	Uninformed []int
	// Scenario takes the place of the path, for a property of plain machines.
	Scenario *Scenario
	// For a property of time, Graph is the one that the path is in, and Constraints contradict each other.
	Graph       *msg.Graph
	Constraints []*msg.Constraint
}

// Check analyses a graph.
func Check(g *msg.Graph, options Options) *Report {
	options.Limits = options.Limits.WithDefaults()
	r := &Report{Analysis: analysis.New(g, options.Limits), Verdicts: map[analysis.Property]analysis.Verdict{}, graph: g, options: options}
	r.plain, r.plainWouldDo = plain.NewChecker(r.Analysis, options.Limits), sync.OnceValue(r.quicklyExact)
	for _, instance := range g.Instances {
		r.quotedInstances = append(r.quotedInstances, source.Quote(instance))
	}
	if r.check(analysis.Acyclic); r.Verdicts[analysis.Acyclic].Status == analysis.Holds {
		r.Class = r.Analysis.Class()
		if !options.Plain {
			r.explainChoices()
			r.warnOfBlindDecisions()
		}
		if options.Plain || r.requires(analysis.Exact) || r.requires(analysis.ExactIfPatient) {
			r.warnOfMerges()
		}
		r.explain(analysis.Enforced, r.Analysis.Check(analysis.Enforced))
	}
	for _, property := range Properties()[1:] {
		optional := property == analysis.Bounded || property == analysis.RaceFree || property == analysis.FIFO && options.Realize
		if !optional || r.requires(property) {
			r.check(property)
		}
	}
	r.checkExactness()
	r.checkTimes()
	return r
}

// Checked returns the properties that have a verdict, in a fixed order.
func (r *Report) Checked() []analysis.Property {
	return slices.DeleteFunc(AllProperties(), func(p analysis.Property) bool { return r.Verdicts[p].Status == "" })
}

func (r *Report) requires(property analysis.Property) bool {
	return slices.Contains(r.options.Required, property)
}

// Choices returns the choices, or none if a chart is cyclic.
func (r *Report) Choices() []analysis.Choice {
	if r.Class == "" {
		return nil
	}
	return r.Analysis.Choices()
}

func (r *Report) check(property analysis.Property) {
	if needsOrder := property == analysis.FIFO || property == analysis.RaceFree; needsOrder && r.Class == "" {
		r.Verdicts[property] = analysis.Verdict{Status: analysis.Unknown}
		return
	}
	r.Verdicts[property] = r.Analysis.Check(property)
	r.explain(property, r.Verdicts[property])
}

func (r *Report) add(isError bool, span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if span.File == nil {
		span = r.graph.Span
	}
	d := r.Diagnostics.Warnf(span, code, "%s", fmt.Sprintf(format, args...))
	if isError {
		d.Severity = source.Error
	}
	return d
}

func (r *Report) node(node int) string { return source.Quote(r.graph.Nodes[node].Name) }

func (r *Report) instance(instance int) string { return r.quotedInstances[instance] }

func (r *Report) instances(instances []int) string {
	names := make([]string, 0, 16)
	for _, instance := range instances {
		names = append(names, r.instance(instance))
	}
	return source.Enumerate(names, "and")
}

// event words an event with its names set off.
func (r *Report) event(place analysis.Place) string {
	return phrase(conform.EventOf(r.graph, r.Analysis.Event(place)))
}

func phrase(e conform.Event) string {
	return msg.Phrase(e.Kind, source.Quote(e.Instance), source.Quote(e.Peer), source.Quote(e.Name))
}
