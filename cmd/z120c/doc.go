package main

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/codegen/site"
	"github.com/z120c/z120c/internal/files"
)

func (s *session) docCommand() *cli.Command {
	return s.command(command{
		name:         "doc",
		usage:        "write a site for a specification, or Markdown with its charts drawn",
		example:      "src -o docs",
		formats:      []string{"text", "json"},
		action:       s.doc,
		takesFolders: true,
		flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write into `DIR`"},
			&cli.BoolFlag{Name: "check", Usage: "write nothing, and exit 1 if the output is stale"},
			&cli.BoolFlag{Name: "watch", Usage: "do it again whenever a file changes, until interrupted"},
			overwriteFlag(), propertyFlag(), s.plainFlag(), s.coordinateFlag(), dotTimeoutFlag(),
		},
	})
}

// A build is one pass of the command.
type build struct {
	*session
	ctx       context.Context
	folder    string
	overwrite bool
	checking  report.Options

	outputs []files.File
	// namedPages are the outputs of the pages that were named themselves, and not found in a folder.
	namedPages []files.File
	// patterns are what the pages' blocks have named, and blockInputs the files that those stood for.
	patterns    stringSet
	blockInputs stringSet
}

// What a file is listed under in the ledger, unless it belongs to a mirror.
const (
	siteSource       = "(site)"
	pageSourcePrefix = "(page) "
)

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
		b := &build{session: s, ctx: ctx, folder: c.String("output"), overwrite: c.Bool("overwrite"), checking: checking}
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
	if err != nil {
		return err
	}
	if err := b.drawPages(sources, charts); err != nil {
		return err
	}
	if charts != nil {
		if err := b.buildSite(charts); err != nil {
			return err
		}
	}
	if b.diagnostics.HasErrors() {
		return errFault
	}
	ledger, err := files.ReadLedger(b.folder)
	if err != nil {
		return err
	}
	update := files.Update{
		Folder:    b.folder,
		Files:     b.outputs,
		Stale:     ledger.Stale(b.outputs),
		Inputs:    slices.Concat(b.paths, b.blockInputs.list()),
		Ledger:    ledger,
		Author:    b.authorOfUnlisted(ledger),
		Overwrite: b.overwrite,
	}
	if !onlyCheck {
		return b.update(update)
	}
	plan, err := update.Plan()
	if err != nil {
		return err
	}
	if len(plan.Outdated)+len(plan.Obsolete) == 0 && len(plan.Refusals) > 0 {
		return b.refuse(plan.Refusals) // nothing is stale, and yet the command would fail
	}
	return b.reportStale("doc", plan.Outdated, plan.Obsolete, "written")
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
		path := filepath.Join(b.folder, page.Name)
		b.outputs = append(b.outputs, files.File{Path: path, Data: page.Data, Source: siteSource})
	}
	return err
}

// authorOfUnlisted judges the files that an earlier release may have written without listing them.
// A page without blocks has no sign of z120c in it, so there the judgement rests on the circumstances.
func (b *build) authorOfUnlisted(ledger *files.Ledger) func(files.File, []byte) files.Authorship {
	ranBefore := sync.OnceValue(func() bool {
		return slices.ContainsFunc(b.namedPages, func(page files.File) bool {
			return !ledger.Lists(page.Path) && holdsEarlierOutput(page)
		})
	})
	return func(wanted files.File, found []byte) files.Authorship {
		isNamedPage := slices.ContainsFunc(b.namedPages, func(page files.File) bool { return page.Path == wanted.Path })
		switch {
		case isNamedPage && (files.IsEarlierVersion(found, wanted.Data) || ranBefore()):
			return files.Presumed
		case files.Has(wanted.Path, files.Markdown) && files.ShowsOwnPicture(wanted.Path, found):
			return files.Presumed
		case wanted.Copied:
			return files.Foreign
		}
		return files.ByLook(wanted.Path, found)
	}
}

// holdsEarlierOutput reports whether the place of a page holds what doc has made of it at some time.
func holdsEarlierOutput(page files.File) bool {
	if info, err := os.Stat(page.Path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	found, err := os.ReadFile(page.Path)
	return err == nil && (bytes.Equal(found, page.Data) || files.ShowsOwnPicture(page.Path, found))
}
