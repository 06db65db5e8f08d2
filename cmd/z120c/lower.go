package main

import (
	"github.com/urfave/cli/v2"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) lowerCommand() *cli.Command {
	return s.command(command{
		name: "lower", usage: "print the Message Sequence Graph", example: "login.mpr --format json",
		formats: []string{"text", "json"}, flags: []cli.Flag{s.plainFlag()}, action: s.lower,
	})
}

func (s *session) lower(*cli.Context) error {
	g, err := s.graph()
	if err != nil {
		return err
	}
	lowered := loweredGraph{graph: g}
	if s.plain {
		if err := s.refuseCyclic(g); err != nil {
			return err
		}
		var faults source.Diagnostics
		if lowered.machines, faults = report.Machines(g, s.limits); faults != nil {
			return s.note(faults)
		}
	}
	if s.result = lowered; s.format != "json" {
		s.print("%s", g)
		for _, m := range lowered.machines {
			s.print("%s", m)
		}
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
