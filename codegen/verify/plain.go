package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
)

var flaws = [...]string{
	plain.Implied:    "no path of the graph has this run",
	plain.Stuck:      "the machines can come to rest, and the run is not over",
	plain.Overtaking: "the machines cannot do this run, for a message overtakes another",
}

// Plain is Check for plain machines, over links that are first in, first out. Timeouts may come at any time.
//
// Machines with activities have no graph to be compared with. They are searched for holes and stalls, in runs of
// every length.
func Plain(a *analysis.Analysis, options Options) Result {
	if len(a.Graph().Pars) > 0 {
		return resultOf(plain.NewChecker(a, options.Limits).Safety(nil))
	}
	verdict := plain.NewChecker(a, options.Limits).Explore(cmp.Or(options.MaxEvents, defaultBound))
	result := Result{
		Status:     verdict.Status,
		Bound:      verdict.Bound,
		States:     verdict.States,
		Exhaustive: verdict.Status == analysis.Holds,
	}
	if example := verdict.Counterexample; example != nil {
		result.Failure = flaws[example.Flaw]
		result.Trace = traceOf(example.Events)
		return result
	}
	// The checker's Holds is about all runs, and a Result's only about those within the bound.
	// But the search cannot see that a message overtakes another, so that must be ruled out.
	reachedBound := verdict.Bound >= max(1, options.MaxEvents)
	if reachedBound && a.Check(analysis.FIFO).Status == analysis.Holds {
		result.Status = analysis.Holds
	}
	return result
}

// resultOf gives the hole with the shortest run. It gives a stall only if there is no hole, which often causes one.
func resultOf(safety plain.Safety) Result {
	switch {
	case len(safety.Holes) > 0:
		hole := slices.MinFunc(safety.Holes, func(a, b plain.Hole) int { return len(a.Events) - len(b.Events) })
		failure := fmt.Sprintf("%s from %s comes next, and %s has no transition for it in state %s",
			source.Quote(cmp.Or(hole.Message, "create")), source.Quote(hole.Peer),
			source.Quote(hole.Instance), hole.State)
		return Result{Status: analysis.Fails, Failure: failure, Trace: traceOf(hole.Events)}
	case len(safety.Stalls) > 0:
		stall := slices.MinFunc(safety.Stalls, func(a, b plain.Stall) int { return len(a.Events) - len(b.Events) })
		failure := fmt.Sprintf("%s waits for ever in state %s", source.Quote(stall.Instance), stall.State)
		return Result{Status: analysis.Fails, Failure: failure, Trace: traceOf(stall.Events)}
	case safety.Receptive.Complete && safety.StallFree.Complete:
		return Result{Status: analysis.Holds, Exhaustive: true}
	}
	result := Result{Status: analysis.Unknown, QueueBound: math.MaxInt}
	for _, finding := range []plain.Finding{safety.Receptive, safety.StallFree} {
		if !finding.Complete {
			result.QueueBound = min(result.QueueBound, finding.QueueBound)
			result.States = max(result.States, finding.Cutoff.Count)
		}
	}
	return result
}

func traceOf(events []conform.Event) (trace []machine.TraceEvent) {
	for _, e := range events {
		trace = append(trace, realize.Traced(0, e))
	}
	return trace
}
