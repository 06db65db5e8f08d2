package site

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site/internal/fence"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// A block is a fence, with the charts that it holds or names.
type block struct {
	fence.Block
	span    source.Span // of its opening line
	options map[string]string
	own     *ast.File   // the text inside it, unless it only names charts
	named   []*ast.File // by its option file
	// It stays as it is if it has neither of these.
	images []image
	tables []string // paragraphs of Markdown
}

type image struct {
	name, description string
	svg               []byte
}

var (
	optionNames = strings.Fields("file entry view instance property plain coordinate caption alt title")
	synonyms    = map[string]string{"chart": "entry", "src": "file", "fig-cap": "caption", "fig-alt": "alt"}
)

func (b *block) alternativeText(image image) string {
	return cmp.Or(b.options["alt"], b.options["title"], image.description)
}

// flag returns the value of an option that is on or off.
func (b *block) flag(name string, usual bool) bool {
	value, isSet := b.options[name]
	if !isSet {
		return usual
	}
	return !strings.EqualFold(value, "false") && !strings.EqualFold(value, "no")
}

func (p *Pages) readBlock(page *Page, found fence.Block) *block {
	b := &block{Block: found, span: page.openingOf(found), options: map[string]string{}}
	attributes, text := found.Options()
	for _, a := range attributes {
		b.setOption(a.Name, a.Value, &page.Diagnostics)
	}
	var faults source.Diagnostics
	if pattern := b.options["file"]; pattern != "" {
		b.named, faults = p.load(filepath.Join(filepath.Dir(page.name), filepath.FromSlash(pattern)), b.span)
		page.Diagnostics = append(page.Diagnostics, faults...)
	}
	namesCharts := b.options["file"] != "" || b.options["entry"] != ""
	if strings.TrimSpace(text) != "" || !namesCharts {
		file := &source.File{Name: page.name, Text: text, LinesBefore: found.Line + 1}
		b.own, faults = parser.ParseText(file, p.Lowering.Limits)
		page.Diagnostics = append(page.Diagnostics, faults...)
	}
	return b
}

// openingOf returns the span from a block's fence to the end of that line.
func (page *Page) openingOf(b fence.Block) source.Span {
	start := strings.LastIndexAny(page.text[:b.Start], "\r\n") + 1
	line := page.text[start:b.End]
	if end := strings.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	file := &source.File{Name: page.name, Text: line, LinesBefore: b.Line}
	return file.Span(b.Start-start, len(line))
}

// setOption takes an attribute that is not one of ours to be the site generator's, unless it looks like a misspelling.
func (b *block) setOption(written, value string, diagnostics *source.Diagnostics) {
	name := strings.ToLower(written)
	name = cmp.Or(synonyms[name], name)
	if slices.Contains(optionNames, name) {
		b.options[name] = value
		return
	}
	// Short names are near to anything, and Quarto has an attribute filename.
	near, isNear := source.Nearest(name, optionNames)
	if isNear && value != "" && len(name) > 3 && name != "filename" {
		diagnostics.Warnf(b.span, source.BadFence, "the option %s is not known", source.Quote(written)).
			Hintf("did you mean %s?", source.Quote(near))
	}
}

// pictures returns what a block shows. The page's specification serves the blocks that name no file.
// The error is that of the context: the block's faults go to the page.
func (p *Pages) pictures(ctx context.Context, page *Page, b *block, pageSpec *z120c.Spec) ([]diagram.Named, error) {
	files := b.named
	if b.own != nil {
		files = []*ast.File{b.own}
	}
	spec := *pageSpec
	if b.named != nil {
		spec = *p.specOf(page, slices.Compact(slices.Concat(files, b.named)))
	}
	spec.Options = p.optionsOf(b)

	var pictures []diagram.Named
	drawing := z120c.Drawing{View: cmp.Or(b.options["view"], "chart"), Instance: b.options["instance"]}
	for _, subject := range p.subjects(page, b, spec.Names, files, drawing.View == "chart") {
		drawing.Subjects = []ast.Definition{subject}
		more, faults, err := spec.Draw(ctx, drawing)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		page.Diagnostics = append(page.Diagnostics, faults...)
		if err != nil && !errors.Is(err, z120c.ErrFault) {
			page.Diagnostics.Errorf(b.span, source.BadFence, "%v", err).
				Hintf("docs/markdown.md lists the options of a fence")
		}
		if drawing.View == "witness" {
			more = more[:min(1, len(more))] // one shows the fault, and the option property chooses which
		}
		pictures = append(pictures, more...)
	}
	if pictures == nil && !page.Diagnostics.HasErrors() {
		page.Diagnostics.Warnf(b.span, source.NotDrawn, "this block is left as it is, for it has nothing to draw").
			Hintf("put a chart into it, or name one with file= or entry=")
	}
	return pictures, nil
}

// optionsOf returns the checks of all pages, as a block changes them.
func (p *Pages) optionsOf(b *block) z120c.Options {
	checking := p.Checking
	checking.Plain = b.flag("plain", checking.Plain)
	checking.Coordinate = b.flag("coordinate", checking.Coordinate)
	if property := b.options["property"]; property != "" {
		checking.Required = []analysis.Property{analysis.Property(property)}
	}
	return withChecking(z120c.Options{}, checking)
}

// subjects returns the chart that a block names, or else those of its files: all if they are drawn as they are
// written, and else only the entries.
func (p *Pages) subjects(page *Page, b *block, names *lower.Spec, files []*ast.File, asWritten bool) []ast.Definition {
	isForeign := func(d ast.Definition) bool {
		return !slices.ContainsFunc(files, func(f *ast.File) bool { return f.Source == d.DefinedName().Span.File })
	}
	if name := b.options["entry"]; name != "" {
		named := names.Named(name)
		if len(named) > 1 && len(files) > 0 {
			named = slices.DeleteFunc(named, isForeign)
		}
		if len(named) != 1 {
			p.refuseEntry(page, b, names, len(named))
			return nil
		}
		return named
	}
	if !asWritten {
		if entries := slices.DeleteFunc(names.Entries(), isForeign); len(entries) > 0 {
			return entries
		}
	}
	var charts []ast.Definition
	for _, file := range files {
		for _, chart := range file.Charts {
			charts = append(charts, chart)
		}
	}
	return charts
}

// refuseEntry is for a block that names no chart, or several.
func (p *Pages) refuseEntry(page *Page, b *block, names *lower.Spec, count int) {
	name := b.options["entry"]
	d := page.Diagnostics.Errorf(b.span, source.BadFence, "%d charts are called %s", count, source.Quote(name))
	known := lower.FullNames(names.Definitions())
	faults := p.faultsOfShared(name)
	switch {
	case count == 0 && faults != nil:
		d.Hintf("a file that has such a chart has errors; mend those")
		page.Diagnostics = append(page.Diagnostics, faults...)
	case len(known) == 0:
		d.Hintf("name the chart's file with file=")
	default:
		d.Hintf("choose %s", source.Enumerate(known, "or"))
	}
}
