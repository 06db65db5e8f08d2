package main

import (
	"slices"
	"strings"
	"time"

	"github.com/z120c/z120c/internal/files"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/interval"
	"github.com/z120c/z120c/parser"
)

// settings are the flags that several commands have.
type settings struct {
	paths                                      []string
	format, entry                              string
	compose, coordinate, plain, loseUnreceived bool
	ignored, fatal                             cli.StringSlice
	limits                                     source.Limits
	encoding                                   parser.Encoding
	timeUnit                                   time.Duration
}

// A command is one that reads a specification.
type command struct {
	name, usage, example string
	formats              []string // the first is the default
	flags                []cli.Flag
	takesFolders         bool // so that its arguments are left as they are
	takesNoFiles         bool
	action               func(*cli.Context) error
}

func (s *session) command(c command) *cli.Command {
	if c.formats != nil {
		c.flags = append(c.flags, &cli.StringFlag{Name: "format", Usage: "write `FORMAT`: " + source.Enumerate(c.formats, "or")})
	}
	arguments := "FILE|FOLDER|PATTERN..."
	if c.takesNoFiles {
		arguments = ""
	}
	return &cli.Command{
		Name: c.name, Usage: c.usage, ArgsUsage: arguments, Description: "Example:\n  z120c " + c.name + " " + c.example,
		Flags: slices.Concat(c.flags, s.sharedFlags()),
		Action: func(ctx *cli.Context) error {
			if err := s.settle(ctx, c); err != nil {
				return err
			}
			return c.action(ctx)
		},
	}
}

func (s *session) sharedFlags() []cli.Flag {
	const reading, limits = "reading", "limits"
	defaults := source.Limits{}.WithDefaults()
	limit := func(name, usage string, value int, to *int) cli.Flag {
		return &cli.IntFlag{Name: name, Category: limits, Usage: usage, Value: value, Destination: to, Action: func(_ *cli.Context, n int) error { return atLeast(1, n, name) }}
	}
	return []cli.Flag{
		&cli.StringFlag{Name: "entry", Category: reading, Usage: "start from the chart `NAME`", Destination: &s.entry},
		&cli.BoolFlag{Name: "compose", Category: reading, Usage: "join charts at their global conditions, as MSC-92 does", Destination: &s.compose},
		&cli.BoolFlag{Name: "lose-unreceived", Category: reading, Usage: "take a message that is never received to be lost", Destination: &s.loseUnreceived},
		&cli.StringFlag{Name: "encoding", Category: reading, Usage: "read files that are not Unicode as `CHARSET`", Value: "windows-1252"},
		&cli.StringFlag{Name: "time-unit", Category: reading, Usage: "take times without a unit to be in `UNIT`: ns, us, ms, s, min or h", Value: "s"},
		&cli.StringSliceFlag{Name: "no-warn", Category: reading, Usage: "leave out the warnings with `CODE`, or all", Destination: &s.ignored},
		&cli.StringSliceFlag{Name: "warn-as-error", Category: reading, Usage: "make errors of the warnings with `CODE`, or all", Destination: &s.fatal},
		limit("max-input", "`N` bytes in a file", defaults.InputBytes, &s.limits.InputBytes),
		limit("max-depth", "`N` levels of nesting", defaults.Depth, &s.limits.Depth),
		limit("max-nodes", "`N` nodes in a graph", defaults.Nodes, &s.limits.Nodes),
		limit("max-graph-events", "`N` events in a graph", defaults.Events, &s.limits.Events),
		limit("max-states", "`N` states in a search", defaults.States, &s.limits.States),
		limit("max-errors", "`N` errors reported", defaults.Errors, &s.limits.Errors),
	}
}

func (s *session) coordinateFlag() cli.Flag {
	return &cli.BoolFlag{Name: "coordinate", Usage: "give each uncontrollable choice a leader, who sends extra messages", Destination: &s.coordinate}
}

func (s *session) plainFlag() cli.Flag {
	return &cli.BoolFlag{Name: "plain", Usage: "use plain machines, which send only the charts' messages", Destination: &s.plain}
}

func atLeast(least, n int, flag string) error {
	if n < least {
		return usagef("--%s must be at least %d", flag, least)
	}
	return nil
}

func oneOf(value, flag string, allowed []string) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	if near, ok := source.Nearest(value, allowed); ok {
		return usagef("--%s cannot be %q; did you mean %s?", flag, value, near)
	}
	return usagef("--%s cannot be %q; use %s", flag, value, strings.Join(allowed, ", "))
}

func texts[T ~string](values ...T) []string {
	converted := make([]string, len(values))
	for i, value := range values {
		converted[i] = string(value)
	}
	return converted
}

// settle checks the shared flags.
func (s *session) settle(ctx *cli.Context, c command) (err error) {
	if s.format = ctx.String("format"); s.format != "" {
		if err := oneOf(s.format, "format", c.formats); err != nil {
			s.format = ""
			return err
		}
	}
	for _, flag := range []string{"no-warn", "warn-as-error"} {
		for _, code := range ctx.StringSlice(flag) {
			if err := oneOf(code, flag, append(texts(source.Codes()...), "all")); err != nil {
				return err
			}
		}
	}
	if s.plain && s.coordinate {
		return usagef("plain machines send no extra messages, so --plain cannot go with --coordinate")
	}
	if s.timeUnit = interval.Units[ctx.String("time-unit")]; s.timeUnit == 0 {
		return oneOf(ctx.String("time-unit"), "time-unit", strings.Fields("ns us ms s min h"))
	}
	if ctx.IsSet("encoding") {
		if s.encoding, err = parser.EncodingNamed(ctx.String("encoding")); err != nil {
			return usageError{err}
		}
	}
	switch s.paths = ctx.Args().Slice(); {
	case c.takesNoFiles && len(s.paths) > 0:
		return usagef("%s takes no files", c.name)
	case !c.takesNoFiles && len(s.paths) == 0:
		return usagef("%s needs a file, or - for standard input", c.name)
	case !c.takesFolders:
		s.paths, err = files.Expand(s.paths, files.Charts)
	}
	return err
}

// repeated is a flag that may be given many times. The library's own would cut a file's name at a comma.
type repeated []string

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

func (r *repeated) String() string { return strings.Join(*r, " ") }

func repeatedValues(c *cli.Context, flag string) []string {
	values, _ := c.Generic(flag).(*repeated)
	return *values
}
