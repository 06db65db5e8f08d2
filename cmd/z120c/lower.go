package main

import "github.com/urfave/cli/v2"

func (s *session) lowerCommand() *cli.Command {
	return s.command(command{
		name: "lower", usage: "print the Message Sequence Graph", example: "login.mpr --format json",
		formats: []string{"text", "json"}, action: s.lower,
	})
}

func (s *session) lower(*cli.Context) error {
	g, err := s.graph()
	if err != nil {
		return err
	}
	if s.result = g; s.format != "json" {
		s.print("%s", g)
	}
	return nil
}
