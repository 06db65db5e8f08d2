package main

import (
	"cmp"
	"encoding/json"
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/internal/realization"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) runCommand() *cli.Command {
	return s.command(command{
		name:    "run",
		usage:   "make random runs of the machines, with no Go toolchain",
		example: "login.mpr --runs 3 --shuffle",
		formats: []string{"text", "json"},
		action:  s.simulate,
		flags: []cli.Flag{
			s.plainFlag(), s.coordinateFlag(),
			&cli.BoolFlag{Name: "cover", Usage: "make few runs that between them take every edge of the graph"},
			&cli.Int64Flag{Name: "seed", Usage: "seed the decisions and the schedule with `N`", Value: 1},
			&cli.UintFlag{Name: "runs", Usage: "make `N` runs", Value: 1},
			&cli.BoolFlag{Name: "shuffle", Usage: "use a network that delays and reorders"},
			&cli.UintFlag{Name: "max-events", Usage: "cut a run after `N` events; 0 for no limit", Value: 1000},
		},
	})
}

func (s *session) simulate(c *cli.Context) error {
	s.options.SkipSafety = true
	if c.Bool("cover") {
		return s.cover(c)
	}
	r, err := s.realize(c.Context)
	if err != nil {
		return err
	}
	hasWarned := false
	warnOnce := func(faults source.Diagnostics) {
		if !hasWarned {
			_ = s.note(faults) // if the user has made it an error, finish sees that
		}
		hasWarned = true
	}
	play := s.realization().Player(r, realization.Simulation{
		Seed:      uint64(c.Int64("seed")),
		Shuffle:   c.Bool("shuffle"),
		MaxEvents: int(c.Uint("max-events")),
		Warn:      warnOnce,
	})
	write := s.beginTrace()
	wasCut := false
	observe := func(e realization.Event) {
		wasCut = wasCut || e.Kind == "cut"
		write(e)
	}
	for run := 0; run < int(c.Uint("runs")) && err == nil; run++ {
		err = play(c.Context, run, observe)
	}
	if failure, fails := errors.AsType[*realization.Failure](err); fails {
		_ = s.stdout.Flush() // as below
		err = s.note(failure.Diagnostics)
	}
	if wasCut {
		_ = s.stdout.Flush() // so that the notice comes after the trace; the final Flush returns the error
		s.warn("z120c: a run was cut short; --max-events is %d, and 0 is no limit\n", c.Uint("max-events"))
	}
	return err
}

// cover reads its runs off the graph, so they are the same for both realizations.
func (s *session) cover(c *cli.Context) error {
	for _, flag := range []string{"runs", "max-events"} {
		if c.IsSet(flag) {
			return usagef("--cover makes as many runs and events as it needs, so it cannot go with --%s", flag)
		}
	}
	r, err := s.realize(c.Context)
	if err != nil {
		return err
	}
	g := r.Analysis.Graph()
	if g.Data != nil {
		return usagef("--cover follows the graph, and would pass guards that are false: " +
			"for a protocol with data, use --runs N")
	}
	write := s.beginTrace()
	run := 0
	for path, isOver := range realization.Cover(r.Analysis) {
		for _, node := range path {
			for _, e := range g.Nodes[node].Events() {
				write(realization.Event{TraceEvent: realize.Traced(run, conform.EventOf(g, &e))})
			}
		}
		ending := "cut"
		if isOver {
			ending = "end"
		}
		write(realization.Event{TraceEvent: machine.TraceEvent{Run: run, Kind: ending}})
		run++
	}
	return nil
}

// beginTrace gives standard output over to a trace, and returns what writes an event of it.
func (s *session) beginTrace() func(realization.Event) {
	s.streaming = true
	if s.format != "json" {
		return s.printEvent
	}
	encoder := json.NewEncoder(s.stdout)
	encoder.SetEscapeHTML(false)
	return func(e realization.Event) { _ = encoder.Encode(e) } // the final Flush returns any error
}

func (s *session) printEvent(e realization.Event) {
	kind, isEvent := msg.KindNamed(e.Kind)
	if !isEvent {
		s.print("-- run %d: %s\n", e.Run, e.Kind)
		return
	}
	name := cmp.Or(e.Message, e.Timer, e.Text) + e.Values.String()
	s.print("%s\n", source.Printable(msg.Phrase(kind, e.Instance, e.Peer, name)))
}
