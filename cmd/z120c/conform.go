package main

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/parser"
)

func (s *session) conformCommand() *cli.Command {
	return s.command(command{
		name: "conform", usage: "tell whether a trace is a run of the specification", example: "login.mpr --trace client.jsonl --trace server.jsonl",
		formats: []string{"text", "json"}, action: s.conform,
		flags: []cli.Flag{
			&cli.GenericFlag{Name: "trace", Usage: "read JSON Lines or a basic chart from `FILE`; repeat it for a file per instance", Value: new(repeated)},
			&cli.StringFlag{Name: "instance", Usage: "check only the events of `NAME`, as when its peers are foreign programs"},
			&cli.BoolFlag{Name: "plain", Usage: "let a send stand for a lost message, as in the traces of plain machines", Destination: &s.plain},
			&cli.BoolFlag{Name: "prefix", Usage: "accept a run that is not over"},
			&cli.BoolFlag{Name: "timed", Usage: "check the times of the events against the constraints"},
			&cli.DurationFlag{Name: "tolerance", Usage: "with --timed, let measured times be off from each other by `DURATION`"},
		},
	})
}

func (s *session) conform(c *cli.Context) error {
	result := new(conform.Result)
	s.result = result
	paths, err := files.Expand(repeatedValues(c, "trace"), files.Traces)
	if len(paths) == 0 {
		return cmp.Or(err, usagef("conform needs --trace FILE"))
	}
	if c.IsSet("tolerance") && (!c.Bool("timed") || c.Duration("tolerance") < 0) {
		return usagef("--tolerance needs --timed, and cannot be negative")
	}
	if c.IsSet("instance") && c.Bool("timed") {
		return usagef("--timed needs the events of all instances, so it cannot go with --instance")
	}
	g, err := s.graph()
	if err != nil {
		return err
	}
	checker, err := s.checker(c, g)
	if err != nil {
		return err
	}
	traces := make([]*conform.Trace, len(paths))
	for i, path := range paths {
		name, r, err := s.open(path)
		if err != nil {
			return err
		}
		defer func() { _ = r.Close() }()
		if traces[i], err = s.readTrace(name, bufio.NewReader(s.encoding.NewReader(r))); err != nil {
			return err
		}
	}
	checker.Unreliable, checker.Timed, checker.Tolerance = s.plain, c.Bool("timed"), c.Duration("tolerance")
	if *result, err = checker.Check(traces, c.Bool("prefix")); result.Conforms && s.format != "json" {
		s.print("the trace conforms to %s (runs: %d, events: %d)\n", source.Printable(g.Name), result.Runs, result.Events)
	}
	_ = s.note(result.Diagnostics)
	return err
}

func (s *session) checker(c *cli.Context, g *msg.Graph) (*conform.Checker, error) {
	if err := s.refuseCyclic(g); err != nil {
		return nil, err
	}
	if !c.IsSet("instance") {
		return conform.New(g, s.limits), nil
	}
	if err := oneOf(c.String("instance"), "instance", g.Instances); err != nil {
		return nil, err
	}
	return conform.NewForInstance(g, slices.Index(g.Instances, c.String("instance")), s.limits), nil
}

// holdsJSON looks at the first character, and waits for no more: the trace may still be being written.
func holdsJSON(r *bufio.Reader) bool {
	for size := 4; ; size++ {
		start, err := r.Peek(size)
		if start = bytes.TrimLeft(start, "\uFEFF \t\r\n"); len(start) > 0 || err != nil {
			return len(start) == 0 || start[0] == '{' || start[0] == '['
		}
	}
}

func (s *session) readTrace(name string, r *bufio.Reader) (*conform.Trace, error) {
	if holdsJSON(r) {
		return conform.ReadLines(name, r), nil
	}
	data, err := io.ReadAll(io.LimitReader(r, s.readLimit()))
	if err != nil {
		return nil, err
	}
	file, diagnostics := parser.Parse(name, data, s.parserOptions())
	if err := s.note(diagnostics); err != nil {
		return nil, err
	}
	trace, diagnostics := conform.ReadCharts(file, s.limits)
	return trace, s.note(diagnostics)
}
