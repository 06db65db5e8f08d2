package main

import (
	"cmp"
	"context"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/standalone"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) runCommand() *cli.Command {
	return s.command(command{
		name: "run", usage: "make random runs of the machines, with no Go toolchain", example: "login.mpr --runs 3 --shuffle",
		formats: []string{"text", "json"}, action: s.simulate,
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
	if c.Bool("cover") {
		return s.cover(c)
	}
	r, err := s.realizable()
	if err != nil {
		return err
	}
	play, err := s.player(c, r)
	if err != nil {
		return err
	}
	observe, cut := s.observer(), false
	for number := 0; number < int(c.Uint("runs")) && err == nil; number++ {
		err = play(c.Context, number, func(e machine.TraceEvent) {
			cut = cut || e.Kind == "cut"
			observe(e)
		})
	}
	if cut && s.stdout.Flush() == nil {
		s.warn("z120c: a run was cut short; --max-events is %d, and 0 is no limit\n", c.Uint("max-events"))
	}
	return err
}

func (s *session) player(c *cli.Context, r *report.Report) (standalone.Player, error) {
	seed, limit := uint64(c.Int64("seed")), int(c.Uint("max-events"))
	if s.plain {
		machines, err := s.machines(r)
		simulation := driver.Simulation{Players: realize.Players(machines), Seed: seed, MaxEvents: limit}
		return func(_ context.Context, number int, observe machine.Observer) error {
			simulation.Run(number, func(e driver.TraceEvent) {
				observe(machine.TraceEvent{Run: e.Run, Instance: e.Instance, Kind: e.Kind, Peer: e.Peer, Message: e.Message, Timer: e.Timer, Text: e.Text})
			})
			return nil
		}, err
	}
	p := realize.Tables(r.Analysis)
	simulation := &machine.Simulation{
		Protocol: p, Seed: seed, Shuffle: c.Bool("shuffle"), MaxEvents: limit, Window: machine.Window,
		StandIn: func(_ int, seed uint64) machine.Behaviour { return machine.RandomBehaviour(p, seed) },
	}
	return simulation.Run, nil
}

func (s *session) cover(c *cli.Context) error {
	for _, flag := range []string{"runs", "max-events"} {
		if c.IsSet(flag) {
			return usagef("--cover makes as many runs and events as it needs, so it cannot go with --%s", flag)
		}
	}
	r, err := s.realizable()
	if err != nil {
		return err
	}
	g, observe, number := r.Analysis.Graph(), s.observer(), 0
	final := g.Final()
	for path := range r.Analysis.Cover {
		for _, node := range path {
			for _, e := range g.Nodes[node].Events() {
				observe(realize.Traced(number, conform.EventOf(g, &e)))
			}
		}
		observe(machine.TraceEvent{Run: number, Kind: map[bool]string{true: "end", false: "cut"}[final[path[len(path)-1]]]})
		number++
	}
	return nil
}

// observer begins a trace on standard output.
func (s *session) observer() machine.Observer {
	if s.streaming = true; s.format == "json" {
		return machine.NewTraceWriter(s.stdout).Observe
	}
	return s.printEvent
}

func (s *session) printEvent(e machine.TraceEvent) {
	if kind, isEvent := msg.KindNamed(e.Kind); isEvent {
		s.print("%s\n", source.Printable(msg.Phrase(kind, e.Instance, e.Peer, cmp.Or(e.Message, e.Timer, e.Text))))
	} else {
		s.print("-- run %d: %s\n", e.Run, e.Kind)
	}
}
