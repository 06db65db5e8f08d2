package main

import "github.com/urfave/cli/v2"

func (s *session) manCommand() *cli.Command {
	return &cli.Command{
		Name: "man", Usage: "print the manual page", ArgsUsage: " ", Description: "Example:\n  z120c man | man -l -",
		Action: func(c *cli.Context) error {
			page, err := c.App.ToManWithSection(1)
			s.print("%s", page)
			return err
		},
	}
}
