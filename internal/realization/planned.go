package realization

import (
	"context"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower/msg"
)

// plannedMachines is the default realization. Its machines are tables of the graph itself, which one engine runs.
type plannedMachines struct{}

func (plannedMachines) Prepare(*report.Report) source.Diagnostics { return nil }

func (plannedMachines) Draw(r *report.Report, instance int) *diagram.Picture {
	return diagram.Machine(r.Analysis, instance)
}

func (plannedMachines) Reactions(*report.Report, int) (*diagram.Picture, *statetable.Table) {
	return nil, nil
}

func (plannedMachines) Player(r *report.Report, s Simulation) Player {
	protocol := realize.Tables(r.Analysis)
	simulation := &machine.Simulation{
		Protocol:  protocol,
		Seed:      s.Seed,
		Shuffle:   s.Shuffle,
		MaxEvents: s.MaxEvents,
		Window:    machine.Window,
		StandIn: func(_ int, seed uint64) machine.Behaviour {
			return machine.RandomBehaviour(protocol, seed)
		},
	}
	return func(ctx context.Context, number int, observe func(Event)) error {
		return simulation.Run(ctx, number, func(e machine.TraceEvent) { observe(Event{TraceEvent: e}) })
	}
}

func (plannedMachines) Verify(r *report.Report, options verify.Options) (verify.Result, string) {
	// These machines are exact by construction.
	return verify.Check(r.Analysis, options), "this is a fault of z120c: please report it, with the trace"
}

func (plannedMachines) Listing(*msg.Graph, source.Limits) ([]plain.Machine, source.Diagnostics) {
	return nil, nil
}

func (plannedMachines) AdaptChecker(*conform.Checker) {}
