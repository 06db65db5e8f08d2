package report

// The analyses of a graph take every guard to be true. This file keeps that from giving false verdicts.

import (
	"math"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// guardOn returns the first guard on a path, or nil.
func (r *Report) guardOn(path []int) *msg.Event {
	for _, node := range path {
		events := r.graph.Nodes[node].Events()
		if at := slices.IndexFunc(events, func(e msg.Event) bool { return e.Details().Code.IsGuard() }); at >= 0 {
			return &events[at]
		}
	}
	return nil
}

// noteGuard says so if a fault lies on a path that a guard may rule out. No guard gives an endless cycle an end.
func (r *Report) noteGuard(d *source.Diagnostic, f analysis.Fault) {
	if guard := r.guardOn(f.Path); guard != nil && d.Code != source.EndlessCycle {
		d.Relatef(guard.Span, "this check takes every guard to be true, such as this one")
	}
}

// checkBounded does not fail for a cycle with a guard, which may count the turns.
// If the machines do just what the charts say, and have only so many states, then no queue grows without bound.
func (r *Report) checkBounded(p *property) analysis.Verdict {
	faults := r.Analysis.Check(p.name).Faults
	isUnguarded := func(f analysis.Fault) bool { return r.guardOn(f.Path) == nil }
	if len(faults) == 0 || slices.ContainsFunc(faults, isUnguarded) {
		return byAnalysis((*Report).explainUnbounded)(r, p)
	}
	if r.plain.Explore(math.MaxInt).Status == analysis.Holds {
		return analysis.Verdict{Status: analysis.Holds}
	}
	send := r.Analysis.Event(faults[0].Events[0])
	d := r.warnf(send.Span, source.Undecided,
		"the search could not tell whether %s is bounded: on the cycle %s, %s and never hears back, "+
			"but a guard may limit the turns", source.Quote(r.graph.Name), r.path(faults[0].Path), r.describe(send))
	d.Relatef(r.guardOn(faults[0].Path).Span, "the guard is here")
	d.Hintf("add an answer from %s to the cycle; if the guard does limit it, "+
		"make the machines exact, or raise --max-states", r.instance(int(send.Peer)))
	d.Severity = r.severityOf(p)
	return analysis.Verdict{Status: analysis.Unknown}
}
