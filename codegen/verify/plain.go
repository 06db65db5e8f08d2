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
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

var flaws = [...]string{
	plain.Implied:    "no path of the graph has this run",
	plain.Stuck:      "the machines can come to rest, and the run is not over",
	plain.Overtaking: "the machines cannot do this run, for a message overtakes another",
}

// Plain is Check for plain machines, over links that are first in, first out. Timeouts may come at any time.
//
// Machines with activities have no graph to be compared with. They are searched for holes and stalls, in runs of
// every length. So are the assertions of any graph with Data.
func Plain(a *analysis.Analysis, options Options) Result {
	checker := plain.NewChecker(a, options.Limits)
	if len(a.Graph().Pars) > 0 {
		return resultOf(checker.Safety(nil))
	}
	result := exactness(a, checker, options)
	if a.Graph().Data == nil || result.Status == analysis.Fails {
		return result
	}
	safety := checker.Safety(nil)
	if len(safety.Failures) > 0 {
		return resultOfFailures(safety.Failures)
	}
	if result.Status == analysis.Holds && !safety.Assertions.Complete {
		result = unknownResult(safety.Assertions)
		result.Property = analysis.Assertions
	}
	return result
}

func exactness(a *analysis.Analysis, checker *plain.Checker, options Options) Result {
	verdict := checker.Explore(cmp.Or(options.MaxEvents, defaultBound))
	result := Result{
		Status:     verdict.Status,
		Bound:      verdict.Bound,
		States:     verdict.States,
		Exhaustive: verdict.Status == analysis.Holds,
	}
	if example := verdict.Counterexample; example != nil {
		result.Failure = flaws[example.Flaw]
		result.setTrace(example.Steps)
		if example.Flaw == plain.Overtaking { // it has no steps
			result.Trace = traceOf(a.Graph(), example.Events)
		}
		return result
	}
	if verdict.Sampled() != nil {
		// The samples say nothing of other values. A search that takes those to be unknown may yet give a proof.
		result.Exhaustive = checker.Exact(false).Status == analysis.Holds
		result.Sampled = !result.Exhaustive
		if result.Exhaustive {
			result.Status = analysis.Holds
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

// resultOf gives the fault with the shortest run: a failure, or else a hole, or else a stall.
// A hole often causes a stall.
func resultOf(safety plain.Safety) Result {
	result := Result{Status: analysis.Fails}
	switch {
	case len(safety.Failures) > 0:
		return resultOfFailures(safety.Failures)
	case len(safety.Holes) > 0:
		hole := slices.MinFunc(safety.Holes, func(a, b plain.Hole) int { return len(a.Events) - len(b.Events) })
		message := source.Quote(cmp.Or(hole.Message, "create"))
		separator := " with "
		for _, b := range hole.Drop.Values() {
			message += separator + source.Printable(b.String())
			separator = ", "
		}
		result.Failure = fmt.Sprintf("%s from %s comes next, and %s has no transition for it in state %s",
			message, source.Quote(hole.Peer), source.Quote(hole.Instance), hole.State)
		result.setTrace(hole.Steps)
	case len(safety.Stalls) > 0:
		stall := slices.MinFunc(safety.Stalls, func(a, b plain.Stall) int { return len(a.Events) - len(b.Events) })
		result.Failure = fmt.Sprintf("%s waits for ever in state %s", source.Quote(stall.Instance), stall.State)
		result.setTrace(stall.Steps)
	case !safety.Receptive.Complete || !safety.StallFree.Complete:
		return unknownResult(safety.Receptive, safety.StallFree, safety.Assertions)
	case !safety.Assertions.Complete:
		result = unknownResult(safety.Assertions)
		result.Property = analysis.Assertions
	default:
		return Result{Status: analysis.Holds, Exhaustive: true}
	}
	return result
}

func resultOfFailures(failures []plain.Failure) Result {
	failure := slices.MinFunc(failures, func(a, b plain.Failure) int { return len(a.Events) - len(b.Events) })
	result := Result{Status: analysis.Fails, Property: analysis.Assertions}
	result.Failure = source.Printable(fmt.Sprintf("%s fails at %s: %v",
		source.Quote(failure.Instance), failure.Span.Position(), failure.Failure))
	result.setTrace(failure.Steps)
	return result
}

// unknownResult says how far the search came for those of some findings that are not complete.
func unknownResult(findings ...plain.Finding) Result {
	result := Result{Status: analysis.Unknown, QueueBound: math.MaxInt}
	for _, finding := range findings {
		if !finding.Complete {
			result.QueueBound = min(result.QueueBound, finding.QueueBound)
			result.States = max(result.States, finding.Cutoff.Count)
			result.Sampled = result.Sampled || finding.Sampled != nil
		}
	}
	return result
}

// traceOf leaves out the guards and computed actions.
func traceOf(g *msg.Graph, events []conform.Event) (trace []machine.TraceEvent) {
	for _, e := range events {
		isIt := func(c *data.Code) bool { return c.IsSilent() && c.Text == e.Name }
		if e.Kind != msg.Action || g.Data == nil || !slices.ContainsFunc(g.Data.Codes, isIt) {
			trace = append(trace, realize.Traced(0, e))
		}
	}
	return trace
}
