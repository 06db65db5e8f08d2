package main

import (
	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) lowerCommand() *cli.Command {
	return s.command(command{
		name:    "lower",
		usage:   "print the Message Sequence Graph",
		example: "login.mpr --format json",
		formats: []string{"text", "json"},
		flags:   []cli.Flag{s.plainFlag()},
		action:  s.lower,
	})
}

func (s *session) lower(c *cli.Context) error {
	g, err := s.graph(c.Context)
	if err != nil {
		return err
	}
	machines, faults := s.realization().Listing(g, s.options.Limits)
	if err := s.note(faults); err != nil {
		return err
	}
	s.result = loweredGraph{graph: g, machines: machines}
	if s.format == "json" {
		return nil
	}
	s.print("%s", g)
	for _, m := range machines {
		s.print("%s", m)
	}
	return nil
}

type loweredGraph struct {
	graph    *msg.Graph
	machines []plain.Machine
}

func (l loweredGraph) MarshalJSON() ([]byte, error) {
	object, err := l.graph.MarshalJSON()
	if err != nil || l.machines == nil {
		return object, err
	}
	return withField(object, "machines", l.machines)
}
