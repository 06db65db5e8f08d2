package main

import (
	"bufio"
	"bytes"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/internal/realization"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/parser"
)

func (s *session) conformCommand() *cli.Command {
	return s.command(command{
		name:    "conform",
		usage:   "tell whether a trace is a run of the specification",
		example: "login.mpr --trace client.jsonl --trace server.jsonl",
		formats: []string{"text", "json"},
		action:  s.conform,
		flags: []cli.Flag{
			repeatedFlag("trace", "read JSON Lines or a basic chart from `FILE`; repeat it for a file per instance"),
			&cli.StringFlag{
				Name:  "instance",
				Usage: "check only the events of `NAME`, as when its peers are foreign programs",
			},
			&cli.BoolFlag{
				Name:        "plain",
				Usage:       "let a send stand for a lost message, as in the traces of plain machines",
				Destination: &s.options.Plain,
			},
			&cli.BoolFlag{Name: "prefix", Usage: "accept a run that is not over"},
			&cli.BoolFlag{Name: "timed", Usage: "check the times of the events against the constraints"},
			&cli.DurationFlag{
				Name:  "tolerance",
				Usage: "with --timed, let measured times be off from each other by `DURATION`",
			},
		},
	})
}

func (s *session) conform(c *cli.Context) error {
	s.result = conform.Result{}
	paths, err := files.Expand(repeatedValues(c, "trace"), files.Traces)
	switch {
	case err != nil:
		return err
	case len(paths) == 0:
		return usagef("conform needs --trace FILE")
	case c.IsSet("tolerance") && (!c.Bool("timed") || c.Duration("tolerance") < 0):
		return usagef("--tolerance needs --timed, and cannot be negative")
	case c.IsSet("instance") && c.Bool("timed"):
		return usagef("--timed needs the events of all instances, so it cannot go with --instance")
	}
	g, err := s.graph(c.Context)
	if err != nil {
		return err
	}
	checker, err := s.checker(c, g)
	if err != nil {
		return err
	}
	traces := make([]*conform.Trace, len(paths))
	for i, path := range paths {
		name, file, err := s.open(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // a trace is read as it is checked
		traces[i], err = s.readTrace(name, bufio.NewReader(s.options.Encoding.NewReader(file)))
		if err != nil {
			return err
		}
	}
	result, err := checker.Check(traces, c.Bool("prefix"))
	s.result = result
	if result.Conforms && s.format != "json" {
		s.print("the trace conforms to %s (runs: %d, events: %d)\n",
			source.Printable(g.Name), result.Runs, result.Events)
	}
	return s.take(result.Diagnostics, err)
}

func (s *session) checker(c *cli.Context, g *msg.Graph) (*conform.Checker, error) {
	if err := s.note(realization.RefuseCyclic(g, s.options.Limits)); err != nil {
		return nil, err
	}
	var checker *conform.Checker
	if c.IsSet("instance") {
		name := c.String("instance")
		if err := oneOf(name, "instance", g.Instances); err != nil {
			return nil, err
		}
		checker = conform.NewForInstance(g, slices.Index(g.Instances, name), s.options.Limits)
	} else {
		checker = conform.New(g, s.options.Limits)
	}
	checker.Timed = c.Bool("timed")
	checker.Tolerance = c.Duration("tolerance")
	s.realization().AdaptChecker(checker)
	return checker, nil
}

func (s *session) readTrace(name string, r *bufio.Reader) (*conform.Trace, error) {
	if holdsJSON(r) {
		return conform.ReadLines(name, r), nil
	}
	text, err := files.ReadAtMost(r, s.options.Limits.InputBytes)
	if err != nil {
		return nil, err
	}
	tree, diagnostics := parser.ParseString(name, text, s.parserOptions())
	if err := s.note(diagnostics); err != nil {
		return nil, err
	}
	trace, diagnostics := conform.ReadCharts(tree, s.options.Limits)
	return trace, s.note(diagnostics)
}

// holdsJSON looks at the first character, and waits for no more: the trace may still be being written.
func holdsJSON(r *bufio.Reader) bool {
	for size := 4; ; size++ {
		start, err := r.Peek(size)
		start = bytes.TrimLeft(start, "\uFEFF \t\r\n")
		if len(start) > 0 {
			return start[0] == '{' || start[0] == '['
		}
		if err != nil {
			return true // an empty trace
		}
	}
}
