package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
)

// readingFlags are those of every command that reads a specification.
func (s *session) readingFlags() []cli.Flag {
	const category = "reading"
	text := func(name, usage, value string) cli.Flag {
		return &cli.StringFlag{Name: name, Category: category, Usage: usage, Value: value}
	}
	toggle := func(name, usage string, to *bool) cli.Flag {
		return &cli.BoolFlag{Name: name, Category: category, Usage: usage, Destination: to}
	}
	codes := func(name, usage string, to *cli.StringSlice) cli.Flag {
		return &cli.StringSliceFlag{Name: name, Category: category, Usage: usage, Destination: to}
	}
	return []cli.Flag{
		text("entry", "start from the chart `NAME`", ""),
		toggle("compose", "join charts at their global conditions, as MSC-92 does", &s.options.Compose),
		toggle("lose-unreceived", "take a message that is never received to be lost", &s.options.LoseUnreceived),
		text("encoding", "read files that are not Unicode as `CHARSET`", "windows-1252"),
		text("time-unit", "take times without a unit to be in `UNIT`: ns, us, ms, s, min or h", "s"),
		codes("no-warn", "leave out the warnings with `CODE`, or all", &s.ignored),
		codes("warn-as-error", "make errors of the warnings with `CODE`, or all", &s.fatal),
	}
}

func (s *session) limitFlags() []cli.Flag {
	limit := func(name, usage string, value int, to *int) cli.Flag {
		refuseZero := func(_ *cli.Context, n int) error {
			if n < 1 {
				return usagef("--%s must be at least 1", name)
			}
			return nil
		}
		return &cli.IntFlag{
			Name:        name,
			Category:    "limits",
			Usage:       usage,
			Value:       value,
			Destination: to,
			Action:      refuseZero,
		}
	}
	defaults := source.Limits{}.WithDefaults()
	limits := &s.options.Limits
	return []cli.Flag{
		limit("max-input", "`N` bytes in a file", defaults.InputBytes, &limits.InputBytes),
		limit("max-depth", "`N` levels of nesting", defaults.Depth, &limits.Depth),
		limit("max-nodes", "`N` nodes in a graph", defaults.Nodes, &limits.Nodes),
		limit("max-graph-events", "`N` events in a graph", defaults.Events, &limits.Events),
		limit("max-states", "`N` states in a search", defaults.States, &limits.States),
		limit("max-errors", "`N` errors reported", defaults.Errors, &limits.Errors),
	}
}

func (s *session) coordinateFlag() cli.Flag {
	return &cli.BoolFlag{
		Name:        "coordinate",
		Usage:       "give each uncontrollable choice a leader, who sends extra messages",
		Destination: &s.options.Coordinate,
	}
}

func (s *session) plainFlag() cli.Flag {
	return &cli.BoolFlag{
		Name:        "plain",
		Usage:       "use plain machines, which send only the charts' messages",
		Destination: &s.options.Plain,
	}
}

func propertyFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "property", Usage: "require `NAME`: " + strings.Join(propertyNames(), ", ")}
}

func propertyNames() []string { return append(texts(report.AllProperties()...), "all") }

func outputFlag(usage string) *cli.StringFlag {
	return &cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: usage}
}

func checkFlag() cli.Flag {
	return &cli.BoolFlag{Name: "check", Usage: "write nothing, and exit 1 if the output is stale"}
}

func overwriteFlag() cli.Flag {
	return &cli.BoolFlag{
		Name:  "overwrite",
		Usage: "replace files in the folder that z120c did not write, or that have been edited",
	}
}

// repeatedFlag may be given many times. The library's own would cut a file's name at a comma.
func repeatedFlag(name, usage string) cli.Flag {
	return &cli.GenericFlag{Name: name, Usage: usage, Value: new(repeated)}
}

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

// oneOf refuses the value of a flag unless it is among those allowed.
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
