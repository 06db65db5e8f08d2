package site

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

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
	span    source.Span
	options map[string]string
	own     *ast.File
	named   []*ast.File
	images  []image
}

type image struct {
	name, description string
	svg               []byte
}

var (
	optionNames = strings.Fields("file entry view instance property plain coordinate caption alt title")
	synonyms    = map[string]string{"chart": "entry", "src": "file", "fig-cap": "caption", "fig-alt": "alt"}
)

func (b *block) alternative(image image) string {
	return cmp.Or(b.options["alt"], b.options["title"], image.description)
}

func (b *block) flag(name string, usual bool) bool {
	if value, set := b.options[name]; set {
		return !strings.EqualFold(value, "false") && !strings.EqualFold(value, "no")
	}
	return usual
}

func (p *Pages) readBlock(page *Page, found fence.Block) *block {
	start := strings.LastIndexAny(page.text[:found.Start], "\r\n") + 1
	opening := page.text[start : start+strings.IndexAny(page.text[start:found.End]+"\n", "\r\n")]
	b := &block{Block: found, options: map[string]string{}, span: (&source.File{Name: page.name, Text: opening, LinesBefore: found.Line}).Span(found.Start-start, len(opening))}
	attributes, text := found.Options()
	for _, a := range attributes {
		// Any other attribute is the generator's, unless it looks like one of these.
		name := cmp.Or(synonyms[strings.ToLower(a.Name)], strings.ToLower(a.Name))
		if near, isNear := source.Nearest(name, optionNames); slices.Contains(optionNames, name) {
			b.options[name] = a.Value
		} else if isNear && a.Value != "" && len(name) > 3 && name != "filename" {
			page.Diagnostics.Warnf(b.span, source.BadFence, "the option %s is not known", source.Quote(a.Name)).Hintf("did you mean %s?", source.Quote(near))
		}
	}
	if pattern := b.options["file"]; pattern != "" {
		b.named = p.load(page, b.span, filepath.Join(filepath.Dir(page.name), filepath.FromSlash(pattern)))
	}
	if strings.TrimSpace(text) != "" || b.options["file"] == "" && b.options["entry"] == "" {
		var faults source.Diagnostics
		b.own, faults = parser.ParseText(&source.File{Name: page.name, Text: text, LinesBefore: found.Line + 1}, p.Lowering.Limits)
		page.Diagnostics = append(page.Diagnostics, faults...)
	}
	return b
}

func (page *Page) ownFiles() (files []*ast.File) {
	for _, b := range page.blocks {
		if b.own != nil {
			files = append(files, b.own)
		}
	}
	return files
}

// pictures returns what a block shows. The page's specification serves those that name no file.
func (p *Pages) pictures(page *Page, b *block, spec *lower.Spec) (pictures []diagram.Named) {
	files := b.named
	if b.own != nil {
		files = []*ast.File{b.own}
	}
	if b.named != nil {
		spec = p.specOf(page, slices.Compact(slices.Concat(files, b.named)))
	}
	view := diagram.View{Kind: cmp.Or(b.options["view"], "chart"), Instance: b.options["instance"], Checking: p.Checking}
	view.Checking.Plain, view.Checking.Coordinate = b.flag("plain", p.Checking.Plain), b.flag("coordinate", p.Checking.Coordinate)
	if property := b.options["property"]; property != "" {
		view.Checking.Required = []analysis.Property{analysis.Property(property)}
	}
	for _, subject := range subjects(page, b, spec, files, view.Kind == "chart") {
		more, faults, err := view.Draw(spec, subject)
		if page.Diagnostics = append(page.Diagnostics, faults...); err != nil {
			page.Diagnostics.Errorf(b.span, source.BadFence, "%v", err).Hintf("docs/markdown.md lists the options of a fence")
		}
		if view.Kind == "witness" {
			more = more[:min(1, len(more))] // one shows the fault, and the option property chooses which
		}
		pictures = append(pictures, more...)
	}
	if pictures == nil && !page.Diagnostics.HasErrors() {
		page.Diagnostics.Warnf(b.span, source.NotDrawn, "this block is left as it is, for it has nothing to draw").Hintf("put a chart into it, or name one with file= or entry=")
	}
	return pictures
}

// subjects are the chart that a block names, or else those of its files: all as they are written, or only the entries.
func subjects(page *Page, b *block, spec *lower.Spec, files []*ast.File, asWritten bool) (subjects []ast.Definition) {
	foreign := func(d ast.Definition) bool {
		return !slices.ContainsFunc(files, func(f *ast.File) bool { return f.Source == d.DefinedName().Span.File })
	}
	if name := b.options["entry"]; name != "" {
		if subjects = spec.Named(name); len(subjects) > 1 && len(files) > 0 {
			subjects = slices.DeleteFunc(subjects, foreign)
		}
		if len(subjects) != 1 {
			page.Diagnostics.Errorf(b.span, source.BadFence, "%d charts are called %s", len(subjects), source.Quote(name)).
				Hintf("choose %s", source.Enumerate(lower.FullNames(spec.Definitions()), "or"))
			return nil
		}
		return subjects
	}
	if !asWritten {
		subjects = slices.DeleteFunc(spec.Entries(), foreign)
	}
	for i := 0; i < len(files) && (asWritten || subjects == nil); i++ {
		for _, chart := range files[i].Charts {
			subjects = append(subjects, chart)
		}
	}
	return subjects
}
