package report

import (
	"errors"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// Machines returns the plain machines of a graph that has no cyclic chart, or nil with an error.
func Machines(g *msg.Graph, limits source.Limits) ([]plain.Machine, source.Diagnostics) {
	machines, err := plain.Build(g, limits)
	return machines, buildFaults(g, err)
}

// Machines returns the graph's plain machines. It returns nil if a chart is cyclic, or with an error.
func (r *Report) Machines() ([]plain.Machine, source.Diagnostics) {
	if !r.isAcyclic() {
		return nil, nil
	}
	machines, err := r.plain.Machines()
	return machines, buildFaults(r.graph, err)
}

// buildFaults words an error from making the machines, if there was one.
func buildFaults(g *msg.Graph, err error) (faults source.Diagnostics) {
	if refusal, ok := errors.AsType[*plain.Refusal](err); ok {
		for _, d := range refusal.Diagnostics {
			own := *d // the error is kept, and a caller may change the severity
			faults = append(faults, &own)
		}
		return faults
	}
	if err != nil {
		d := faults.Errorf(g.Span, source.LimitPassed, "%v", err)
		d.Hintf("a coregion of n events needs 2^n, and so can choices that the instance learns of late; " +
			"raise the limit with --max-states")
	}
	return faults
}

// quicklyExact reports whether a short search shows that plain machines would do for the graph.
// It is for a hint, which is not worth a long search. Past its limits the hint is left out.
func (r *Report) quicklyExact() bool {
	const (
		mostNodes  = 500
		mostStates = 100_000
	)
	if len(r.graph.Nodes) > mostNodes || r.options.Limits.Cancelled() {
		return false
	}
	limits := r.options.Limits
	limits.States = min(mostStates, limits.States)
	if !plain.NewChecker(r.Analysis, limits).Holds() {
		return false
	}
	merges, _, finished := plain.Merges(r.graph, limits)
	return finished && len(merges) == 0
}
