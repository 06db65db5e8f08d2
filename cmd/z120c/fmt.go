package main

import (
	"bytes"
	"slices"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/parser/format"
)

func (s *session) fmtCommand() *cli.Command {
	return s.command(command{
		name:    "fmt",
		usage:   "lay out Z.120 text in one style",
		example: "-w *.mpr",
		action:  s.reformat,
		flags: []cli.Flag{
			&cli.BoolFlag{Name: "w", Usage: "rewrite the files"},
			&cli.BoolFlag{Name: "l", Usage: "list the files that would change"},
			&cli.BoolFlag{Name: "d", Usage: "show the changes"},
		},
	})
}

func (s *session) reformat(c *cli.Context) error {
	if c.Bool("w") && slices.Contains(s.paths, "-") {
		return usagef("standard input cannot be rewritten")
	}
	if !c.Bool("w") && !c.Bool("l") && !c.Bool("d") {
		return s.printFormatted()
	}
	var changed []files.File
	for _, path := range files.Distinct(s.paths) {
		name, old, err := s.read(path)
		if err != nil {
			return err
		}
		formatted, diagnostics := format.Rewrite(name, old, s.parserOptions())
		fault := s.note(diagnostics)
		if fault != nil || bytes.Equal(old, formatted) {
			continue
		}
		changed = append(changed, files.File{Path: path, Data: formatted, Before: old})
		if c.Bool("l") {
			s.print("%s\n", name)
		}
		if c.Bool("d") {
			s.print("%s", diff.Diff(name+".orig", old, name, formatted))
		}
	}
	if !c.Bool("w") {
		return nil
	}
	return s.replace(changed, nil)
}

func (s *session) printFormatted() error {
	for _, path := range s.paths {
		name, text, err := s.read(path)
		if err != nil {
			return err
		}
		formatted, diagnostics := format.Source(name, text, s.parserOptions())
		if fault := s.note(diagnostics); fault == nil {
			s.print("%s", formatted)
		}
	}
	return nil
}
