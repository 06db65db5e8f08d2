package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

type listedChart struct {
	Name      string   `json:"name"`
	Kind      string   `json:"kind"`
	Instances []string `json:"instances"`
	Sends     int      `json:"sends"`
	Receives  int      `json:"receives"`
	source.Position
}

func (s *session) listCommand() *cli.Command {
	return s.command(command{
		name: "list", usage: "list the charts in the files", example: "old/*.mpr",
		formats: []string{"text", "json"}, action: s.list,
	})
}

func (s *session) list(*cli.Context) error {
	result := struct {
		Charts []listedChart `json:"charts"`
	}{[]listedChart{}}
	s.result = &result
	files, err := s.parse(s.paths)
	for _, file := range files {
		for _, chart := range file.Charts {
			result.Charts = append(result.Charts, listed(chart))
			err = cmp.Or(err, s.note(chart.Faults.AsWarnings()))
		}
	}
	if s.format == "json" {
		return err
	}
	for _, c := range result.Charts {
		s.print("%s", source.Printable(fmt.Sprintf("%s: %s: %s", c.Position, c.Name, c.Kind)))
		if c.Kind == "basic" {
			s.print(", %d out, %d in, among %s", c.Sends, c.Receives, source.Printable(strings.Join(c.Instances, ", ")))
		}
		s.print("\n")
	}
	return err
}

func listed(chart *ast.Chart) listedChart {
	c := listedChart{Name: chart.Name.Text, Kind: "basic", Instances: []string{}, Position: chart.Name.Span.Position()}
	if chart.Graph != nil {
		c.Kind = "high-level"
	}
	for _, instance := range chart.Instances {
		c.Instances = append(c.Instances, instance.Name.Text)
	}
	c.Sends, c.Receives = chart.Count(ast.Out), chart.Count(ast.In)
	return c
}
