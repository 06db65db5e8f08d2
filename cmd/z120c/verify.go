package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) verifyCommand() *cli.Command {
	return s.command(command{
		name:    "verify",
		usage:   "explore every schedule of the machines, to a bound",
		example: "login.mpr --max-events 30",
		formats: []string{"text", "json"},
		action:  s.verify,
		flags: []cli.Flag{
			s.plainFlag(), s.coordinateFlag(),
			&cli.UintFlag{
				Name:        "max-events",
				Usage:       "explore traces of up to `N` events",
				DefaultText: "40, or as many as is quick",
			},
		},
	})
}

func (s *session) verify(c *cli.Context) error {
	s.options.SkipSafety = true
	r, err := s.realize(c.Context)
	if err != nil {
		return err
	}
	if len(r.Analysis.Graph().Pars) > 0 {
		return s.verifyActivities(c, r)
	}
	options := verify.Options{MaxEvents: int(c.Uint("max-events")), Limits: s.options.Limits}
	if isTerminal(s.stderr) {
		options.Progress = func(events, states int) {
			s.progress(fmt.Sprintf("%d events deep, %d states", events, states))
		}
	}
	result, hint := s.realization().Verify(r, options)
	s.progress("")
	s.result = result

	g := r.Analysis.Graph()
	if s.format != "json" {
		s.printVerdict(g.Name, result)
		s.printAssertionsHold(g, result)
	}
	if faults := faultsOfData(g, result); faults != nil {
		return s.note(faults)
	}
	var faults source.Diagnostics
	switch result.Status {
	case analysis.Fails:
		faults.Errorf(g.Span, source.Nonconforming, "after %d events, and %d states: %s",
			len(result.Trace), result.States, result.Failure).
			Hintf("%s", hint)
	case analysis.Unknown:
		faults.Errorf(g.Span, source.Undecided,
			"%d states were enough only for traces of %d events, in which there is no fault",
			result.States, result.Bound).
			Hintf("lower --max-events, or raise --max-states")
	}
	return s.note(faults)
}

// verifyActivities looks for holes and stalls. That search is bounded by the length of queues, and not of traces.
func (s *session) verifyActivities(c *cli.Context, r *report.Report) error {
	if c.IsSet("max-events") {
		return usagef("machines with activities are verified for runs of every length: " +
			"leave out --max-events, and bound the search with --max-states")
	}
	options := verify.Options{Limits: s.options.Limits}
	stop := s.showSearches(&options.Limits)
	result, hint := s.realization().Verify(r, options)
	stop()
	s.result = result

	g := r.Analysis.Graph()
	if s.format != "json" {
		s.printTrace(result)
		if result.Status == analysis.Holds {
			s.print("%s: no hole and no stall, in runs and queues of every length\n", source.Printable(g.Name))
		}
		s.printAssertionsHold(g, result)
	}
	if faults := faultsOfData(g, result); faults != nil {
		return s.note(faults)
	}
	var faults source.Diagnostics
	switch result.Status {
	case analysis.Fails:
		faults.Errorf(g.Span, source.Nonconforming, "after %d events: %s", len(result.Trace), result.Failure).
			Hintf("%s", hint)
	case analysis.Unknown:
		d := faults.Errorf(g.Span, source.Undecided,
			"%d states were not enough to rule out holes and stalls", result.States)
		if result.QueueBound > 0 {
			d.Message += fmt.Sprintf("; there is none in the runs whose queues are never longer than %d",
				result.QueueBound)
		}
		d.Hintf("raise --max-states")
	}
	return s.note(faults)
}

// faultsOfData words a result that is about assertions or about values. It returns nil for any other.
func faultsOfData(g *msg.Graph, result verify.Result) (faults source.Diagnostics) {
	switch {
	case result.Status == analysis.Fails && result.Property == analysis.Assertions:
		faults.Errorf(g.Span, source.FailedAssertion, "after %d events, %s", len(result.Trace), result.Failure).
			Hintf("z120c check --plain shows each failure, and the guards and assignments on the way")
	case result.Sampled:
		faults.Errorf(g.Span, source.Undecided,
			"no fault was found, but only some of the values that come from outside could be tried").
			Hintf("z120c check --plain says which, and how to get a proof")
	case result.Property == analysis.Assertions:
		faults.Errorf(g.Span, source.Undecided, "%d states were not enough to prove the assertions", result.States).
			Hintf("raise --max-states; if a variable can grow without bound, limit it with a guard")
	}
	return faults
}

func (s *session) printTrace(result verify.Result) {
	_ = result.WriteTrace(s.stdout) // the final Flush returns its error
}

func (s *session) printAssertionsHold(g *msg.Graph, result verify.Result) {
	if g.Data != nil && result.Status == analysis.Holds {
		s.print("  no assertion fails, in runs of every length\n")
	}
}

func (s *session) printVerdict(name string, result verify.Result) {
	s.printTrace(result)
	if result.Status != analysis.Holds {
		return
	}
	produced := "run"
	if result.Coordinated {
		produced = "chart" // a leader's messages rule out some orders of its events
	}
	s.print("%s: no deadlock, no unspecified run, and every specified %s is produced\n",
		source.Printable(name), produced)
	s.print("  bound: %d events; states: %d", result.Bound, result.States)
	if result.Exhaustive {
		s.print("; that is all of them")
	}
	s.print("\n")
}
