package main

import (
	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/promela"
	"github.com/z120c/z120c/lower/msg"
)

func (s *session) lowerCommand() *cli.Command {
	return s.command(command{
		name:    "lower",
		usage:   "print the Message Sequence Graph",
		example: "login.mpr --format json",
		formats: []string{"text", "json", "promela"},
		flags:   []cli.Flag{s.plainFlag(), maxQueueFlag()},
		action:  s.lower,
	})
}

func maxQueueFlag() cli.Flag {
	return &cli.IntFlag{
		Name:  "max-queue",
		Usage: "in Promela, let a queue hold `N` messages",
		Value: promela.DefaultQueue,
	}
}

func (s *session) checkPromelaFlags(c *cli.Context) error {
	maxQueue := c.Int("max-queue")
	switch {
	case s.format == "promela" && !s.options.Plain:
		return usagef("only plain machines are written as Promela: add --plain")
	case s.format != "promela" && c.IsSet("max-queue"):
		return usagef("--max-queue needs --format promela")
	case maxQueue < 1 || maxQueue > promela.LongestQueue:
		return usagef("--max-queue must be from 1 to %d", promela.LongestQueue)
	}
	return nil
}

func (s *session) lower(c *cli.Context) error {
	if err := s.checkPromelaFlags(c); err != nil {
		return err
	}
	g, err := s.graph(c.Context)
	if err != nil {
		return err
	}
	machines, faults := s.realization().Listing(g, s.options.Limits)
	if err := s.note(faults); err != nil {
		return err
	}
	if s.format == "promela" {
		model, faults := promela.Model(g.Name, machines, c.Int("max-queue"))
		s.print("%s", model)
		return s.note(faults)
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
