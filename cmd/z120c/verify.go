package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) verifyCommand() *cli.Command {
	return s.command(command{
		name: "verify", usage: "explore every schedule of the machines, to a bound", example: "login.mpr --max-events 30",
		formats: []string{"text", "json"}, action: s.verify,
		flags: []cli.Flag{s.plainFlag(), s.coordinateFlag(), &cli.UintFlag{Name: "max-events", Usage: "explore traces of up to `N` events", DefaultText: "40, or as many as is quick"}},
	})
}

func (s *session) verify(c *cli.Context) error {
	r, err := s.realizable()
	if err != nil {
		return err
	}
	if s.plain {
		return s.verifyPlain(r, int(c.Uint("max-events")))
	}
	a := r.Analysis
	options := verify.Options{MaxEvents: int(c.Uint("max-events")), Limits: s.limits}
	if isTerminal(s.stderr) {
		options.Progress = func(events, states int) { s.progress(fmt.Sprintf("%d events deep, %d states", events, states)) }
	}
	result := verify.Check(a, options)
	s.result = result
	s.progress("")
	return s.conclude(a.Graph(), result, "this is a fault of z120c: please report it, with the trace")
}

func (s *session) verifyPlain(r *report.Report, bound int) error {
	result := verify.Plain(r.Analysis, verify.Options{MaxEvents: bound, Limits: s.limits})
	s.result = result
	return s.conclude(r.Analysis.Graph(), result, "z120c check --plain shows the chart that is missing")
}

func (s *session) conclude(g *msg.Graph, result verify.Result, wayOut string) error {
	var faults source.Diagnostics
	switch result.Status {
	case analysis.Fails:
		faults.Errorf(g.Span, source.Nonconforming, "after %d events, and %d states: %s", len(result.Trace), result.States, result.Failure).Hintf("%s", wayOut)
	case analysis.Unknown:
		faults.Errorf(g.Span, source.Undecided, "%d states were enough only for traces of %d events, in which there is no fault", result.States, result.Bound).
			Hintf("lower --max-events, or raise --max-states")
	}
	if s.format != "json" {
		s.printVerdict(g.Name, result)
	}
	return s.note(faults)
}

func (s *session) printVerdict(name string, result verify.Result) {
	trace := machine.NewTraceWriter(s.stdout)
	for _, e := range result.Trace {
		trace.Observe(e)
	}
	if result.Status != analysis.Holds {
		return
	}
	produced := map[bool]string{false: "run", true: "chart"}[result.Coordinated]
	s.print("%s: no deadlock, no unspecified run, and every specified %s is produced\n", source.Printable(name), produced)
	if s.print("  bound: %d events; states: %d", result.Bound, result.States); result.Exhaustive {
		s.print("; that is all of them")
	}
	s.print("\n")
}
