// Package site writes documentation: a static site for a specification, and Markdown with its charts drawn.
//
// A site has a page for each source file, for each chart, and for the verdict on each entry. Its index tells
// which properties fail for which entry. Pictures stand in the pages as SVG, so the site needs no server and no
// network. See [Of].
//
// In a Markdown page, each fenced block of Z.120 is replaced by an image or a table, and the rest stays as it is.
// See [Markdown].
package site

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/lower"
)

// A File is a file to write. Its Name has no folder in it.
type File struct {
	Name string
	Data []byte
}

// Generator stands in every page of a site.
const Generator = `<meta name="generator" content="z120c">`

// Of returns the site of a specification. Faults of the specification appear on its pages,
// and are returned too. Without Graphviz, graphs are left out with a warning.
func Of(ctx context.Context, spec *z120c.Spec) ([]File, source.Diagnostics, error) {
	entries, err := spec.Entries()
	if err != nil {
		return nil, nil, err
	}
	return build(ctx, *spec, entries)
}

// Build is Of for a program that has taken the phases itself, and has chosen the entries.
func Build(
	ctx context.Context, files []*ast.File, spec *lower.Spec, entries []ast.Definition, options report.Options,
) ([]File, source.Diagnostics, error) {
	return build(ctx, z120c.Spec{Files: files, Names: spec, Options: withChecking(z120c.Options{}, options)}, entries)
}

// withChecking returns options whose checks are those of package report's.
func withChecking(options z120c.Options, checking report.Options) z120c.Options {
	options.Plain = checking.Plain
	options.Coordinate = checking.Coordinate && !checking.Plain // plain machines have no choice to coordinate
	options.Properties = checking.Required
	options.Instances = checking.Instances
	options.SkipSafety = checking.SkipSafety
	options.Times = checking.Times
	options.Limits = checking.Limits
	return options
}

// A builder collects the pages of one site.
type builder struct {
	ctx  context.Context
	spec *z120c.Spec

	pages map[string]*page // by the name of their file
	names diagram.FileNames
	// The names of the pages that others link to.
	sourcePages map[*source.File]string
	chartPages  map[ast.Definition]string
	drawings    map[drawing]link // where each counterexample is drawn

	diagnostics      source.Diagnostics
	warnedOfGraphviz bool
	err              error // the first that is no fault of the specification
}

func build(ctx context.Context, spec z120c.Spec, entries []ast.Definition) ([]File, source.Diagnostics, error) {
	spec.Options.Times = true
	b := &builder{
		ctx:         ctx,
		spec:        &spec,
		pages:       map[string]*page{},
		sourcePages: map[*source.File]string{},
		chartPages:  map[ast.Definition]string{},
		drawings:    map[drawing]link{},
	}
	sources := section{Title: "Source"}
	for _, file := range spec.Files {
		sources.Links = append(sources.Links, b.addSource(file.Source))
	}
	// All the charts get their names first, since each can refer to any other.
	definitions := spec.Names.Definitions()
	for _, d := range definitions {
		b.chartPages[d] = b.newPage("chart-", d.DefinedName().Text)
	}
	charts := section{Title: "Charts"}
	for _, d := range definitions {
		charts.Links = append(charts.Links, b.addChart(d))
	}
	var outcomes []outcome
	for _, d := range entries {
		outcomes = append(outcomes, b.addVerdict(d))
	}
	b.pages["index.html"] = &page{
		Title:    "Specification",
		Overview: overviewOf(outcomes),
		Sections: []section{charts, sources},
	}
	if b.err != nil {
		return nil, b.diagnostics, b.err
	}
	files, err := writeHTML(b.pages)
	return files, b.diagnostics, err
}

func (b *builder) newPage(prefix, title string) (name string) {
	name = b.names.Next(prefix+title) + ".html"
	b.pages[name] = &page{Title: source.Printable(title)}
	return name
}

func (b *builder) linkTo(name string) link {
	return link{Text: b.pages[name].Title, Address: url.PathEscape(name)}
}

// linkToLine returns the zero link for a span that is nowhere.
func (b *builder) linkToLine(span source.Span) link {
	if span.File == nil {
		return link{}
	}
	file := b.linkTo(b.sourcePages[span.File])
	line := span.Position().Line
	return link{Text: fmt.Sprint(file.Text, ":", line), Address: fmt.Sprint(file.Address, "#L", line)}
}

func (b *builder) addSource(file *source.File) entry {
	name := b.newPage("source-", filepath.Base(file.Name))
	b.sourcePages[file] = name
	b.pages[name].Lines = strings.Split(file.Text, "\n")
	return entry{link: b.linkTo(name)}
}

func (b *builder) addChart(d ast.Definition) entry {
	refersTo := section{Title: "Refers to"}
	listed := map[*ast.Chart]bool{}
	addressOf := func(chart *ast.Chart) string {
		to := b.linkTo(b.chartPages[chart])
		if !listed[chart] {
			listed[chart] = true
			refersTo.Links = append(refersTo.Links, entry{link: to})
		}
		return to.Address
	}
	picture := diagram.Written(b.spec.Names, d, diagram.Options{Link: addressOf})

	p := b.pages[b.chartPages[d]]
	p.Place = b.linkToLine(d.DefinedName().Span)
	p.Figures = []figure{b.draw("", picture, d)}
	p.Sections = []section{refersTo} // drawing has filled it
	b.addFaults(p, picture.Faults)
	return entry{link: b.linkTo(b.chartPages[d]), Note: p.Place.Text}
}

func (b *builder) addFaults(p *page, diagnostics source.Diagnostics) {
	for _, d := range diagnostics.Sorted() {
		p.Faults = append(p.Faults, fault{Diagnostic: d, Place: b.linkToLine(d.Span)})
		b.diagnostics = append(b.diagnostics, d)
	}
}
