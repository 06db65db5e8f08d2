package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
)

func (s *session) checkCommand() *cli.Command {
	return s.command(command{
		name: "check", usage: "report faults, the kind of every choice, and the properties", example: "login.mpr --property all",
		formats: []string{"text", "json", "sarif"}, flags: []cli.Flag{s.plainFlag(), s.coordinateFlag(), propertyFlag()}, action: s.check,
	})
}

func propertyFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "property", Usage: "require `NAME`: " + strings.Join(propertyNames(), ", ")}
}

func propertyNames() []string { return append(texts(report.AllProperties()...), "all") }

func (s *session) reportOptions(c *cli.Context) (report.Options, error) {
	options := report.Options{Coordinate: s.coordinate, Plain: s.plain, Limits: s.limits}
	for _, name := range c.StringSlice("property") {
		if err := oneOf(name, "property", propertyNames()); err != nil {
			return options, err
		}
		if options.Times = options.Times || name == "all"; name != "all" {
			options.Required = append(options.Required, analysis.Property(name))
		} else if options.Required = append(options.Required, report.Properties()...); s.plain {
			options.Required = append(options.Required, analysis.Exact, analysis.ExactIfPatient)
		}
	}
	return options, nil
}

func (s *session) check(c *cli.Context) error {
	result := struct {
		Graphs []*report.Report `json:"graphs"`
	}{[]*report.Report{}}
	s.result = &result
	options, err := s.reportOptions(c)
	if err != nil {
		return err
	}
	spec, err := s.load()
	if spec == nil {
		return err
	}
	entries, err := s.entries(spec)
	if faults := spec.WeaveAll(); s.entry == "" {
		_ = s.note(faults) // finish sees them, and the other entries are still worth checking
	}
	for _, entry := range entries {
		g, diagnostics := spec.Lower(entry)
		if g != nil {
			r := report.Check(g, options)
			result.Graphs, diagnostics = append(result.Graphs, r), append(diagnostics, r.Diagnostics...)
			if s.format == "" || s.format == "text" {
				_, _ = r.WriteTo(s.stdout) // the final Flush returns its error
			}
		}
		_ = s.note(diagnostics)
	}
	return err
}
