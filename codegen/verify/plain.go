package verify

import (
	"cmp"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/realize"
)

var flaws = [...]string{
	plain.Implied:    "no path of the graph has this run",
	plain.Stuck:      "the machines can come to rest, and the run is not over",
	plain.Overtaking: "the machines cannot do this run, for a message overtakes another",
}

// Plain is Check for plain machines, over links that are first in, first out. Timeouts may come at any time.
func Plain(a *analysis.Analysis, options Options) Result {
	verdict := plain.NewChecker(a, options.Limits).Explore(cmp.Or(options.MaxEvents, defaultBound))
	result := Result{
		Status:     verdict.Status,
		Bound:      verdict.Bound,
		States:     verdict.States,
		Exhaustive: verdict.Status == analysis.Holds,
	}
	if example := verdict.Counterexample; example != nil {
		result.Failure = flaws[example.Flaw]
		for _, e := range example.Events {
			result.Trace = append(result.Trace, realize.Traced(0, e))
		}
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
