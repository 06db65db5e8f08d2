package main

import (
	"bytes"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/cmd/z120c/internal/files"
	"github.com/z120c/z120c/parser/format"
)

func (s *session) fmtCommand() *cli.Command {
	return s.command(command{
		name: "fmt", usage: "lay out Z.120 text in one style", example: "-w *.mpr", action: s.reformat,
		flags: []cli.Flag{
			&cli.BoolFlag{Name: "w", Usage: "rewrite the files"},
			&cli.BoolFlag{Name: "l", Usage: "list the files that would change"},
			&cli.BoolFlag{Name: "d", Usage: "show the changes"},
		},
	})
}

func (s *session) reformat(c *cli.Context) error {
	var changed []files.File
	for _, path := range s.paths {
		if path == "-" && c.Bool("w") {
			return usagef("standard input cannot be rewritten")
		}
		name, text, err := s.read(path)
		if err != nil {
			return err
		}
		old := []byte(text)
		formatted, diagnostics := format.Source(name, old, s.parserOptions())
		switch {
		case s.note(diagnostics) != nil:
		case !c.Bool("w") && !c.Bool("l") && !c.Bool("d"):
			s.print("%s", formatted)
		case !bytes.Equal(old, formatted):
			changed = append(changed, files.File{Path: path, Data: formatted})
			s.showChange(c, name, old, formatted)
		}
	}
	if !c.Bool("w") || s.diagnostics.HasErrors() {
		return nil
	}
	return files.Write(changed, nil)
}

func (s *session) showChange(c *cli.Context, name string, old, formatted []byte) {
	if c.Bool("l") {
		s.print("%s\n", name)
	}
	if c.Bool("d") {
		s.print("%s", diff.Diff(name+".orig", old, name, formatted))
	}
}
