package realization

import (
	"context"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower/msg"
)

// plainMachines are each instance's own view of the graph, made deterministic. A report makes them once and keeps them.
type plainMachines struct{}

func (plainMachines) Prepare(r *report.Report) source.Diagnostics {
	_, faults := r.Machines()
	return faults
}

func (plainMachines) Draw(r *report.Report, instance int) *diagram.Picture {
	machines, _ := r.Machines()
	return diagram.States(machines[instance])
}

func (plainMachines) Reactions(r *report.Report, instance int) (*diagram.Picture, *statetable.Table) {
	machines, _ := r.Machines()
	return diagram.Reactions(machines[instance]), statetable.Of(machines[instance], r.Holes...)
}

func (plainMachines) Player(r *report.Report, s Simulation) Player {
	machines, _ := r.Machines()
	if g := r.Analysis.Graph(); g.Data != nil {
		return dataPlayer(g, machines, s)
	}
	simulation := driver.Simulation{Players: realize.Players(machines), Seed: s.Seed, MaxEvents: s.MaxEvents}
	return func(_ context.Context, run int, observe func(Event)) error {
		followed := newFollowedRun(machines)
		simulation.Run(run, func(e driver.TraceEvent) {
			observe(eventOf(e))
			followed.follow(e)
			if e.Kind != "end" || s.Warn == nil {
				return
			}
			if faults := followed.faultAtRest(run, r.Analysis.Graph().Span); faults != nil {
				s.Warn(faults)
			}
		})
		return nil
	}
}

// eventOf is needed because each runtime is copied into generated code whole, and so has its own type of event.
func eventOf(e driver.TraceEvent) Event {
	return Event{TraceEvent: machine.TraceEvent{
		Run:      e.Run,
		Instance: e.Instance,
		Kind:     e.Kind,
		Peer:     e.Peer,
		Message:  e.Message,
		Timer:    e.Timer,
		Text:     e.Text,
	}}
}

func (plainMachines) Verify(r *report.Report, options verify.Options) (verify.Result, string) {
	hint := "z120c check --plain shows the chart that is missing"
	if len(r.Analysis.Graph().Pars) > 0 {
		hint = "z120c check --plain shows every hole and stall, and how to mend it"
	}
	return verify.Plain(r.Analysis, options), hint
}

func (plainMachines) Listing(g *msg.Graph, limits source.Limits) ([]plain.Machine, source.Diagnostics) {
	if faults := RefuseCyclic(g, limits); faults != nil {
		return nil, faults
	}
	return report.Machines(g, limits)
}

// AdaptChecker lets a send stand for a lost message, since the sender cannot know that it was lost.
func (plainMachines) AdaptChecker(checker *conform.Checker) { checker.Unreliable = true }
