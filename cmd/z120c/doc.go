package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/files"
	"github.com/z120c/z120c/codegen/site"
)

func (s *session) docCommand() *cli.Command {
	return s.command(command{
		name: "doc", usage: "write a site for a specification, or Markdown with its charts drawn", example: "src -o docs",
		formats: []string{"text", "json"}, action: s.doc, takesFolders: true,
		flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write into `DIR`"},
			&cli.BoolFlag{Name: "check", Usage: "write nothing, and exit 1 if the output is stale"},
			&cli.BoolFlag{Name: "watch", Usage: "do it again whenever a file changes, until interrupted"},
			propertyFlag(), s.plainFlag(), s.coordinateFlag(), dotTimeoutFlag(),
		},
	})
}

// A build is one pass of the command.
type build struct {
	*session
	ctx      context.Context
	folder   string
	checking report.Options
	outputs  []files.File
	stale    []string
	touched  touched
}

func (s *session) doc(c *cli.Context) error {
	checking, err := s.reportOptions(c)
	switch {
	case err != nil:
		return err
	case c.String("output") == "":
		return usagef("doc needs -o DIR")
	case c.Bool("watch") && (c.Bool("check") || slices.Contains(s.paths, "-")):
		return usagef("--watch cannot go with --check, or with standard input")
	}
	ctx, stop := drawingContext(c)
	defer stop()
	arguments := s.paths
	pass := func() (*build, error) {
		b := &build{session: s, ctx: ctx, folder: c.String("output"), checking: checking}
		return b, b.run(arguments, c.Bool("check"))
	}
	if c.Bool("watch") {
		return s.watch(ctx, arguments, pass)
	}
	_, err = pass()
	return err
}

func (b *build) run(arguments []string, onlyCheck bool) error {
	sources, charts, err := b.gather(arguments)
	if err == nil {
		err = b.drawPages(sources, charts)
	}
	if err == nil && charts != nil {
		err = b.buildSite(charts)
	}
	if err = cmp.Or(err, b.refuseCollisions()); err != nil || b.diagnostics.HasErrors() {
		return err
	}
	if onlyCheck {
		return b.refuseStale()
	}
	if err := b.write(b.outputs); err != nil {
		return err
	}
	return files.Remove(b.folder, b.stale)
}

func (b *build) buildSite(paths []string) error {
	parsed, err := b.parse(paths)
	if err != nil {
		return err
	}
	spec, duplicates := b.index(parsed)
	entries, err := b.entries(spec)
	if err != nil {
		return err
	}
	b.progress("drawing the site")
	defer b.progress("")
	pages, faults, err := site.Build(b.ctx, parsed, spec, entries, b.checking)
	_ = b.note(append(duplicates, faults...).AsWarnings())
	for _, page := range pages {
		b.outputs = append(b.outputs, files.File{Path: filepath.Join(b.folder, page.Name), Data: page.Data})
	}
	b.stale = append(b.stale, files.Marked(b.folder, ".html", []string{site.Generator}, b.wanted())...)
	return err
}

func (b *build) wanted() map[string]bool {
	wanted := map[string]bool{}
	for _, file := range b.outputs {
		wanted[file.Path] = true
	}
	return wanted
}

func (b *build) refuseCollisions() error {
	seen := map[string][]byte{}
	for _, file := range b.outputs {
		if earlier, twice := seen[file.Path]; twice && !slices.Equal(earlier, file.Data) {
			return errors.New("two of the inputs would both write " + file.Path)
		}
		seen[file.Path] = file.Data
	}
	return nil
}

func (b *build) refuseStale() error {
	var faults source.Diagnostics
	for _, file := range b.outputs {
		if !file.Current() && !file.IsLedger() {
			faults.Errorf(source.Span{}, source.Stale, "%s is missing or out of date", file.Path).Hintf("run doc without --check")
		}
	}
	for _, path := range b.stale {
		faults.Errorf(source.Span{}, source.Stale, "%s is no longer written", path).Hintf("run doc without --check")
	}
	return b.note(faults)
}
