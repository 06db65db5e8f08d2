package verify

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
)

// Options are the settings of Check. The zero value is ready to use.
type Options struct {
	// MaxEvents is the bound. If it is zero, the search goes to 40 events, or as
	// far as a tenth of Limits.States takes it.
	MaxEvents int
	Limits    source.Limits
	// Progress, if set, is called now and then.
	Progress func(events, states int)
}

// defaultBound is the default of Options.MaxEvents. A Result gives the bound that was reached.
const defaultBound = 40

// A Result is what the search found.
type Result struct {
	Status analysis.Status `json:"status"`
	// Bound is the length up to which every trace was explored.
	Bound int `json:"bound"`
	// States counts the configurations that were explored, once for each trace that was followed.
	States int `json:"states"`
	// Exhaustive says that no longer trace leads to a new state.
	Exhaustive bool `json:"exhaustive"`
	// Coordinated says that charts were compared in place of their interleavings, of which a leader loses some.
	Coordinated bool `json:"coordinated"`
	// Failure says what is wrong after the events of Trace.
	Failure string               `json:"failure,omitempty"`
	Trace   []machine.TraceEvent `json:"trace,omitempty"`
	// QueueBound takes the place of Bound if the status of machines with activities is Unknown.
	// There is no fault in the runs whose queues are never longer.
	QueueBound int `json:"queueBound,omitempty"`
	// Sampled says that the status is Unknown because only some of the values from outside could be tried.
	Sampled bool `json:"sampled,omitempty"`
	// Property is analysis.Assertions if it is that which fails or is unknown, and otherwise empty.
	Property analysis.Property `json:"property,omitempty"`

	values []values // of the events of Trace
}

// Check verifies the realization of a graph that has no cyclic chart.
//
// The status is Holds if there is no fault up to the result's Bound. It is Unknown if a
// limit stopped the search before Options.MaxEvents or, where that is zero, before the first event.
func Check(a *analysis.Analysis, options Options) Result {
	s := &search{
		space:     newSpace(realize.Tables(a)),
		progress:  options.Progress,
		maxStates: options.Limits.WithDefaults().States,
		seen:      map[string]bool{},
	}
	s.Coordinated = slices.ContainsFunc(a.Choices(), func(c analysis.Choice) bool { return c.Coordinated() })
	bound := options.MaxEvents
	if bound == 0 {
		bound = defaultBound
		s.maxStates /= 10
	}

	s.explore(conform.New(a.Graph(), options.Limits).Start(), bound)
	if s.Coordinated && s.Failure == "" {
		s.checkPaths()
	}

	switch {
	case s.Failure != "":
		s.Status = analysis.Fails
	case !s.Exhaustive && s.Bound < max(1, options.MaxEvents):
		s.Status = analysis.Unknown
	default:
		s.Status = analysis.Holds
	}
	// This comes after the status: to hold a leader back is no reason to doubt the traces that were explored.
	s.Exhaustive = s.Exhaustive && !s.heldLeaderBack
	return s.Result
}
