package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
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
			outputFlag("write into `DIR`"), checkFlag(),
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

	outputs []files.File
	// namedPages are the outputs of the pages that were named themselves, and not found in a folder.
	namedPages []files.File
	// patterns are what the pages' blocks have named, and blockInputs the files that those stood for.
	patterns    stringSet
	blockInputs stringSet
}

func (s *session) doc(c *cli.Context) error {
	switch {
	case c.String("output") == "":
		return usagef("doc needs -o DIR")
	case c.Bool("watch") && (c.Bool("check") || slices.Contains(s.paths, "-")):
		return usagef("--watch cannot go with --check, or with standard input")
	}
	ctx, stop := drawingContext(c)
	defer stop()
	arguments := s.paths
	pass := func() (*build, error) {
		b := &build{session: s, ctx: ctx, folder: c.String("output"), overwrite: c.Bool("overwrite")}
		return b, b.run(arguments, c.Bool("check"))
	}
	if c.Bool("watch") {
		s.watch(ctx, arguments, pass)
		return nil
	}
	_, err := pass()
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
	if onlyCheck {
		return b.checkOutput(update)
	}
	return b.update(update)
}

// checkOutput makes an error of each file that the command would write or remove.
func (b *build) checkOutput(update files.Update) error {
	plan, err := update.Plan()
	if err != nil {
		return err
	}
	inTheWay := map[string]*files.NotOursError{}
	for _, refusal := range plan.Refusals {
		if notOurs, ok := errors.AsType[*files.NotOursError](refusal); ok {
			inTheWay[notOurs.Path] = notOurs
		}
	}
	var faults source.Diagnostics
	for _, path := range plan.Outdated {
		d := addStale(&faults, "doc", path, "missing or out of date")
		if notOurs := inTheWay[path]; notOurs != nil {
			d.Hintf("%v; run doc with --overwrite in place of --check, or move it away", notOurs)
		}
	}
	for _, path := range plan.Obsolete {
		addStale(&faults, "doc", path, "no longer written")
	}
	if faults == nil && plan.Refusals != nil {
		return b.refuse(plan.Refusals) // nothing is stale, and yet the command would fail
	}
	return b.note(faults)
}

func (b *build) buildSite(paths []string) error {
	spec, err := b.loadForDrawing(b.ctx, paths)
	if err != nil {
		return err
	}
	b.progress("drawing the site")
	defer b.progress("")
	pages, faults, err := site.Of(b.ctx, spec)
	mode := sharedMode(paths) // the site shows the charts' text
	for _, page := range pages {
		path := filepath.Join(b.folder, page.Name)
		b.outputs = append(b.outputs, files.File{Path: path, Data: page.Data, Mode: mode, Source: files.SiteSource})
	}
	return b.take(faults.AsWarnings(), err)
}

// sharedMode returns the rights that some files all give.
func sharedMode(paths []string) fs.FileMode {
	mode := fs.ModePerm &^ executable
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			mode &= info.Mode() | 0o600
		}
	}
	return mode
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

// holdsEarlierOutput reports whether the place of a page holds one whose blocks doc has drawn.
func holdsEarlierOutput(page files.File) bool {
	if info, err := os.Stat(page.Path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	found, err := os.ReadFile(page.Path)
	return err == nil && files.ShowsOwnPicture(page.Path, found)
}
