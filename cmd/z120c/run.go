package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) runCommand() *cli.Command {
	return s.command(command{
		name: "run", usage: "make random runs of the machines, with no Go toolchain", example: "login.mpr --runs 3 --shuffle",
		formats: []string{"text", "json"}, action: s.simulate,
		flags: []cli.Flag{
			s.coordinateFlag(),
			&cli.Int64Flag{Name: "seed", Usage: "seed the decisions and the schedule with `N`", Value: 1},
			&cli.UintFlag{Name: "runs", Usage: "make `N` runs", Value: 1},
			&cli.BoolFlag{Name: "shuffle", Usage: "use a network that delays and reorders"},
			&cli.UintFlag{Name: "max-events", Usage: "cut a run after `N` events; 0 for no limit", Value: 1000},
		},
	})
}

func (s *session) simulate(c *cli.Context) error {
	a, err := s.realizable()
	if err != nil {
		return err
	}
	p := realize.Tables(a)
	simulation := machine.Simulation{
		Protocol: p, Seed: uint64(c.Int64("seed")), Shuffle: c.Bool("shuffle"), MaxEvents: int(c.Uint("max-events")), Window: machine.Window,
		StandIn: func(_ int, seed uint64) machine.Behaviour { return machine.RandomBehaviour(p, seed) },
	}
	observe := s.printEvent
	if s.streaming = true; s.format == "json" {
		observe = machine.NewTraceWriter(s.stdout).Observe
	}
	for number := 0; number < int(c.Uint("runs")) && err == nil; number++ {
		err = simulation.Run(c.Context, number, observe)
	}
	return err
}

func (s *session) printEvent(e machine.TraceEvent) {
	if kind, isEvent := msg.KindNamed(e.Kind); isEvent {
		s.print("%s\n", source.Printable(msg.Phrase(kind, e.Instance, e.Peer, cmp.Or(e.Message, e.Timer, e.Text))))
	} else {
		s.print("-- run %d: %s\n", e.Run, e.Kind)
	}
}
