// Package realization hides which kind of machine a specification is realized by. There are two kinds: the default,
// whose messages carry the decisions, and plain machines, which send only the charts' messages.
//
// Commands and the site ask a Realization, and never test which it is. Three packages below this one have a released
// option Plain, and each reads it once: report for what to check, diagram for what to draw, golang for what to write.
package realization

import (
	"context"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower/msg"
)

// A Realization is one way to make a machine for each instance.
type Realization interface {
	// Prepare makes the machines of a graph that has no cyclic chart, and reports what prevents that.
	// Draw, Reactions, Player and Verify need a report that has been prepared without an error.
	Prepare(r *report.Report) source.Diagnostics
	// Draw returns the picture of an instance's machine.
	Draw(r *report.Report, instance int) *diagram.Picture
	// Reactions returns the state diagram and the state table of an instance, or nil if such machines have none.
	Reactions(r *report.Report, instance int) (*diagram.Picture, *statetable.Table)
	// Player returns a function that makes one random run.
	Player(r *report.Report, s Simulation) Player
	// Verify explores every schedule. It also returns the way out of a failure.
	Verify(r *report.Report, options verify.Options) (result verify.Result, hint string)

	// Listing returns the machines that are printed with a lowered graph, if they are.
	Listing(g *msg.Graph, limits source.Limits) ([]plain.Machine, source.Diagnostics)
	// AdaptChecker has a checker read the traces that such machines write.
	AdaptChecker(checker *conform.Checker)
}

// A Player makes one run. Unless it fails, the last event that it reports is "end" or "cut".
type Player func(ctx context.Context, number int, observe func(Event)) error

// An Event is one of a run. Its JSON form is a line of a trace.
type Event struct {
	machine.TraceEvent
	Values Values `json:"values,omitempty"`
}

// A Simulation is the settings of random runs.
type Simulation struct {
	Seed uint64
	// Shuffle lets the network reorder packets, where the machines can bear that.
	Shuffle bool
	// MaxEvents is where a run is cut, or 0 for never.
	MaxEvents int
	// Warn, if it is set, is told of each run that ends at a hole or in a stall.
	Warn func(source.Diagnostics)
}

// Of returns the realization that the option Plain stands for.
func Of(isPlain bool) Realization {
	if isPlain {
		return plainMachines{}
	}
	return plannedMachines{}
}

// RefuseCyclic returns the faults of a graph that has a cyclic chart, and so no meaning. Of any other it returns none.
func RefuseCyclic(g *msg.Graph, limits source.Limits) source.Diagnostics {
	for _, chart := range g.Charts() {
		if chart.Cycle() != nil {
			return report.Check(g, report.Options{Limits: limits}).Diagnostics
		}
	}
	return nil
}
