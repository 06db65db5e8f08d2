package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/internal/realization"
	"github.com/z120c/z120c/lower/msg/interval"
	"github.com/z120c/z120c/parser"
)

// settings are the arguments, and the values of the flags that several commands have.
type settings struct {
	paths   []string
	format  string
	options z120c.Options
	// ignored and fatal are the codes of the warnings to leave out, and of those to make errors.
	ignored, fatal cli.StringSlice
}

func (s *settings) realization() realization.Realization { return realization.Of(s.options.Plain) }

// A command is one that reads a specification.
type command struct {
	name, usage, example string
	formats              []string // the first is the default
	flags                []cli.Flag
	takesFolders         bool // so that its arguments are left as they are
	takesNoFiles         bool
	action               func(*cli.Context) error
}

// command adds the shared flags to a command, and has them read before its action.
func (s *session) command(c command) *cli.Command {
	if c.formats != nil {
		usage := "write `FORMAT`: " + source.Enumerate(c.formats, "or")
		c.flags = append(c.flags, &cli.StringFlag{Name: "format", Usage: usage})
	}
	arguments := "FILE|FOLDER|PATTERN..."
	if c.takesNoFiles {
		arguments = ""
	}
	return &cli.Command{
		Name:        c.name,
		Usage:       c.usage,
		ArgsUsage:   arguments,
		Description: "Example:\n  z120c " + c.name + " " + c.example,
		Flags:       slices.Concat(c.flags, s.readingFlags(), s.limitFlags()),
		Action: func(ctx *cli.Context) error {
			if err := s.readSettings(ctx, c); err != nil {
				return err
			}
			return c.action(ctx)
		},
	}
}

func (s *session) readSettings(ctx *cli.Context, c command) error {
	// The format comes first, so that the other faults are told in it.
	s.format = ""
	if format := ctx.String("format"); format != "" {
		if err := oneOf(format, "format", c.formats); err != nil {
			return err
		}
		s.format = format
	}
	if err := checkCodes(ctx); err != nil {
		return err
	}
	if err := s.readOptions(ctx); err != nil {
		return err
	}
	if err := s.readPaths(ctx, c); err != nil {
		return err
	}
	return s.readProperties(ctx)
}

func checkCodes(ctx *cli.Context) error {
	for _, flag := range []string{"no-warn", "warn-as-error"} {
		for _, code := range ctx.StringSlice(flag) {
			if err := oneOf(code, flag, append(texts(source.Codes()...), "all")); err != nil {
				return err
			}
		}
	}
	return nil
}

// readOptions fills in the options that the flags cannot set by themselves.
func (s *session) readOptions(ctx *cli.Context) error {
	s.options.Stdin = s.stdin
	s.options.Entry = ctx.String("entry")
	if s.options.Plain && s.options.Coordinate {
		return usagef("plain machines send no extra messages, so --plain cannot go with --coordinate")
	}
	unit := ctx.String("time-unit")
	s.options.TimeUnit = interval.Units[unit]
	if s.options.TimeUnit == 0 {
		return oneOf(unit, "time-unit", strings.Fields("ns us ms s min h"))
	}
	if !ctx.IsSet("encoding") {
		return nil // the zero Encoding is the default too, but is known to be a guess
	}
	encoding, err := parser.EncodingNamed(ctx.String("encoding"))
	if err != nil {
		return usageError{err}
	}
	s.options.Encoding = encoding
	return nil
}

func (s *session) readPaths(ctx *cli.Context, c command) (err error) {
	s.paths = ctx.Args().Slice()
	switch {
	case c.takesNoFiles && len(s.paths) > 0:
		return usagef("%s takes no files", c.name)
	case !c.takesNoFiles && len(s.paths) == 0:
		return usagef("%s needs a file, or - for standard input", c.name)
	case !c.takesFolders:
		s.paths, err = files.Expand(s.paths, files.Charts)
	}
	return err
}

func (s *session) readProperties(ctx *cli.Context) error {
	for _, name := range ctx.StringSlice("property") {
		if err := oneOf(name, "property", propertyNames()); err != nil {
			return err
		}
		if name == "all" {
			s.options.AllProperties = true
		} else {
			s.options.Properties = append(s.options.Properties, analysis.Property(name))
		}
	}
	return nil
}
