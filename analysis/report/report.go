package report

import (
	"sync"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A Report is the verdict on one graph.
type Report struct {
	Analysis *analysis.Analysis
	// Class is empty if a chart is cyclic. A graph with activities has none either, but the text of
	// analysis.NotApplicable in its place. Its Analysis can be asked for the graph and its events only.
	Class       analysis.Class
	Verdicts    map[analysis.Property]analysis.Verdict
	Diagnostics source.Diagnostics
	// Counterexamples has one entry for each diagnostic that can be drawn, the choices first.
	Counterexamples []Counterexample
	// Times has each constraint, if their consistency was checked.
	Times []Time
	// Holes, Stalls and Failures are all that were found. Of many, only some have a diagnostic and a counterexample.
	Holes    []plain.Hole
	Stalls   []plain.Stall
	Failures []plain.Failure

	graph           *msg.Graph
	options         Options
	quotedInstances []string

	plain        *plain.Checker
	plainWouldDo func() bool // quicklyExact, computed at most once
	inexact      inexactness // what the check of exact reported
	isRefused    bool        // the activities cannot be made into machines
	// safety waits for the search for holes, stalls and failures. It is nil if there is none.
	safety func() plain.Safety
	open   map[source.Severity]openNotice

	timing    *timing // nil until a property of time is checked
	tightened []Time  // those of Times that are tighter than they are written
}

// A Counterexample is a path that shows a fault.
type Counterexample struct {
	Title string
	analysis.Fault
	// Property is empty for a choice, which is the path's last node.
	Property analysis.Property
	// Uninformed holds the triggers of such a choice that do not hear of Events[0].
	Uninformed []int
	// Scenario takes the place of the path, for a property of plain machines.
	Scenario *Scenario
	// For a property of time, Graph is the one that the path is in, and Constraints contradict each other.
	Graph       *msg.Graph
	Constraints []*msg.Constraint
}

// Check analyses a graph.
func Check(g *msg.Graph, options Options) *Report {
	r := newReport(g, options)
	r.check(acyclic)
	if r.Verdicts[acyclic.name].Status == analysis.Holds {
		if r.wants(receptive) || r.wants(stallFree) || r.wants(assertions) && g.Data != nil {
			r.startSafetySearch()
		}
		r.classify()
		r.reviewChoices()
	}
	for _, p := range properties {
		if p != acyclic {
			r.check(p)
		}
	}
	return r
}

func newReport(g *msg.Graph, options Options) *Report {
	options.Limits = options.Limits.WithDefaults()
	options.Plain = options.Plain || len(g.Pars) > 0
	r := &Report{
		Analysis: analysis.New(g, options.Limits),
		Verdicts: map[analysis.Property]analysis.Verdict{},
		graph:    g,
		options:  options,
	}
	r.plain = plain.NewChecker(r.Analysis, options.Limits)
	r.plainWouldDo = sync.OnceValue(r.quicklyExact)
	for _, instance := range g.Instances {
		r.quotedInstances = append(r.quotedInstances, source.Quote(instance))
	}
	return r
}

// classify sets the class. Of activities it reports what keeps them from being machines.
func (r *Report) classify() {
	if !r.hasActivities() {
		r.Class = r.Analysis.Class()
		return
	}
	r.Class = analysis.Class(analysis.NotApplicable)
	refusal := r.refusal()
	r.isRefused = len(refusal) > 0
	r.Diagnostics = append(r.Diagnostics, refusal...)
	machines, _ := r.plain.Machines()
	for _, m := range machines {
		for _, d := range m.Warnings {
			own := *d // a caller may change the severity
			r.Diagnostics = append(r.Diagnostics, &own)
		}
	}
}

func (r *Report) hasActivities() bool { return len(r.graph.Pars) > 0 }

// reviewChoices reports the choices that the machines would not make as the charts mean them.
func (r *Report) reviewChoices() {
	if r.options.realization() == plannedMachines {
		r.explainChoices()
		r.warnOfBlindDecisions()
	}
	if r.wantsPlainMachines() {
		r.warnOfMerges()
		r.warnOfShadowedReceives()
	}
}

func (r *Report) isAcyclic() bool { return r.Class != "" }

// Choices returns the choices, or none if a chart is cyclic or the graph has activities.
func (r *Report) Choices() []analysis.Choice {
	if !r.isAcyclic() || r.hasActivities() {
		return nil
	}
	return r.Analysis.Choices()
}
