package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

func (s *session) listCommand() *cli.Command {
	return s.command(command{
		name:    "list",
		usage:   "list the charts in the files",
		example: "old/*.mpr",
		formats: []string{"text", "json"},
		action:  s.list,
	})
}

type listResult struct {
	Charts []listedChart `json:"charts"`
}

type listedChart struct {
	Name      string   `json:"name"`
	Kind      string   `json:"kind"`
	Instances []string `json:"instances"`
	Sends     int      `json:"sends"`
	Receives  int      `json:"receives"`
	source.Position
}

// list shows the charts that could be read, even if others could not.
func (s *session) list(c *cli.Context) error {
	result := &listResult{Charts: []listedChart{}}
	s.result = result
	trees, err := s.parse(c.Context, s.paths)
	for _, tree := range trees {
		for _, chart := range tree.Charts {
			result.Charts = append(result.Charts, listed(chart))
			err = cmp.Or(err, s.note(chart.Faults.AsWarnings()))
		}
	}
	if s.format != "json" {
		for _, chart := range result.Charts {
			s.printListed(chart)
		}
	}
	return err
}

func listed(chart *ast.Chart) listedChart {
	c := listedChart{
		Name:      chart.Name.Text,
		Kind:      "basic",
		Instances: []string{},
		Sends:     chart.Count(ast.Out),
		Receives:  chart.Count(ast.In),
		Position:  chart.Name.Span.Position(),
	}
	if chart.Graph != nil {
		c.Kind = "high-level"
	}
	for _, instance := range chart.Instances {
		c.Instances = append(c.Instances, instance.Name.Text)
	}
	return c
}

func (s *session) printListed(c listedChart) {
	s.print("%s", source.Printable(fmt.Sprintf("%s: %s: %s", c.Position, c.Name, c.Kind)))
	if c.Kind == "basic" {
		s.print(", %d out, %d in, among %s", c.Sends, c.Receives, source.Printable(strings.Join(c.Instances, ", ")))
	}
	s.print("\n")
}
