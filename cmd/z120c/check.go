package main

import (
	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/report"
)

func (s *session) checkCommand() *cli.Command {
	return s.command(command{
		name:    "check",
		usage:   "report faults, the kind of every choice, and the properties",
		example: "login.mpr --property all",
		formats: []string{"text", "json", "sarif"},
		action:  s.check,
		flags: []cli.Flag{
			s.plainFlag(), s.coordinateFlag(), propertyFlag(),
			repeatedFlag("instance", "with --plain, count only the holes and stalls of `NAME`"),
		},
	})
}

type checkResult struct {
	Graphs []*report.Report `json:"graphs"`
}

func (s *session) check(c *cli.Context) error {
	result := &checkResult{Graphs: []*report.Report{}}
	s.result = result
	s.options.Instances = repeatedValues(c, "instance")
	if s.options.Instances != nil && !s.options.Plain {
		return usagef("--instance is for plain machines: add --plain")
	}
	spec, err := s.load(c.Context)
	if spec == nil {
		return err
	}
	// A name that is defined twice has been noted, and the entries are still worth checking.
	stop := s.showSearches(&spec.Options.Limits)
	reports, diagnostics, err := spec.Check(c.Context)
	stop()
	result.Graphs = append(result.Graphs, reports...)
	if s.format == "" || s.format == "text" {
		for _, r := range reports {
			_, _ = r.WriteTo(s.stdout) // the final Flush returns its error
		}
	}
	return s.take(diagnostics, err)
}
