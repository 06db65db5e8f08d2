// Package site writes documentation: a static site for a specification, and Markdown with its charts drawn.
package site

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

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

var (
	//go:embed pages.html
	pages string
	//go:embed style.css
	style []byte
)

// Generator stands in every page of a site.
const Generator = `<meta name="generator" content="z120c">`

// A link is a name with its address.
type link struct{ Text, Address string }

type page struct {
	Title    string
	Place    link
	Facts    []string
	Faults   []fault
	Choices  []choice
	Times    []constraint
	Figures  []figure
	Sections []section
	Lines    []string
}

type section struct {
	Title string
	Links []entry
}

type entry struct {
	link
	Note string
}

type fault struct {
	*source.Diagnostic
	Place link
}

type constraint struct {
	Place          link
	Written, Tight string
}

type choice struct {
	Place             link
	Node, Explanation string
}

type figure struct {
	Title  string
	SVG    template.HTML
	Notice string
}

type builder struct {
	spec        *lower.Spec
	options     report.Options
	render      func(*diagram.Picture) ([]byte, error)
	names       diagram.FileNames
	sources     map[*source.File]string
	charts      map[ast.Definition]string
	pages       map[string]*page
	diagnostics source.Diagnostics
	noGraphviz  bool
	err         error
}

// Build returns a site that needs no server and no network. Faults of the specification
// appear on its pages, and are returned too. Without Graphviz, graphs are left out with a warning.
func Build(ctx context.Context, files []*ast.File, spec *lower.Spec, entries []ast.Definition, options report.Options) ([]File, source.Diagnostics, error) {
	b := &builder{spec: spec, options: options, sources: map[*source.File]string{}, charts: map[ast.Definition]string{}, pages: map[string]*page{}}
	b.render = func(p *diagram.Picture) ([]byte, error) {
		svg, _, err := p.Render(ctx, diagram.SVG)
		return svg, err
	}
	sources, charts, verdicts := section{Title: "Source"}, section{Title: "Charts"}, section{Title: "Verdicts"}
	for _, file := range files {
		sources.Links = append(sources.Links, b.addSource(file.Source))
	}
	definitions := spec.Definitions()
	for _, d := range definitions {
		b.charts[d] = b.newPage("chart-", d.DefinedName().Text)
	}
	for _, d := range definitions {
		charts.Links = append(charts.Links, b.addChart(d))
	}
	for _, d := range entries {
		verdicts.Links = append(verdicts.Links, b.addVerdict(d))
	}
	b.pages["index.html"] = &page{Title: "Specification", Sections: []section{verdicts, charts, sources}}
	written, err := b.write()
	return written, b.diagnostics, errors.Join(b.err, err)
}

func (b *builder) write() ([]File, error) {
	layout, err := template.New("page").Funcs(template.FuncMap{"next": func(i int) int { return i + 1 }, "prose": prose}).Parse(pages)
	if err != nil {
		return nil, err
	}
	files := []File{{"style.css", style}}
	for _, name := range slices.Sorted(maps.Keys(b.pages)) {
		var text bytes.Buffer
		if err := layout.Execute(&text, b.pages[name]); err != nil {
			return nil, err
		}
		files = append(files, File{name, text.Bytes()})
	}
	return files, nil
}

// backQuoted is compiled on first use, since most commands write no site.
var backQuoted = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("`([^`]*)`") })

// prose sets in code type the names that a message has in back-quotes.
func prose(message string) template.HTML {
	return template.HTML(backQuoted().ReplaceAllString(template.HTMLEscapeString(message), "<code>$1</code>"))
}

func (b *builder) newPage(prefix, title string) (name string) {
	name = b.names.Next(prefix+title) + ".html"
	b.pages[name] = &page{Title: source.Printable(title)}
	return name
}

func (b *builder) linkTo(name string) link { return link{b.pages[name].Title, url.PathEscape(name)} }

func (b *builder) place(span source.Span) link {
	if span.File == nil {
		return link{}
	}
	file, line := b.linkTo(b.sources[span.File]), span.Position().Line
	return link{fmt.Sprint(file.Text, ":", line), fmt.Sprint(file.Address, "#L", line)}
}

func (b *builder) addSource(file *source.File) entry {
	name := b.newPage("source-", filepath.Base(file.Name))
	b.sources[file], b.pages[name].Lines = name, strings.Split(file.Text, "\n")
	return entry{link: b.linkTo(name)}
}

func (b *builder) addChart(d ast.Definition) entry {
	p, refers := b.pages[b.charts[d]], section{Title: "Refers to"}
	seen := map[*ast.Chart]bool{}
	picture := diagram.Written(b.spec, d, diagram.Options{Link: func(chart *ast.Chart) string {
		to := b.linkTo(b.charts[chart])
		if !seen[chart] {
			seen[chart], refers.Links = true, append(refers.Links, entry{link: to})
		}
		return to.Address
	}})
	p.Place = b.place(d.DefinedName().Span)
	b.addFigure(p, "", picture, d)
	b.addFaults(p, picture.Faults)
	p.Sections = []section{refers}
	return entry{b.linkTo(b.charts[d]), p.Place.Text}
}

func (b *builder) addFaults(p *page, diagnostics source.Diagnostics) {
	for _, d := range diagnostics.Sorted() {
		p.Faults, b.diagnostics = append(p.Faults, fault{d, b.place(d.Span)}), append(b.diagnostics, d)
	}
}

func (b *builder) addVerdict(d ast.Definition) entry {
	name := b.newPage("verdict-", d.DefinedName().Text)
	p := b.pages[name]
	if p.Place = b.place(d.DefinedName().Span); b.charts[d] != "" {
		p.Sections = []section{{"As written", []entry{{link: b.linkTo(b.charts[d])}}}}
	}
	g, faults := b.spec.Lower(d)
	if b.addFaults(p, faults); g == nil {
		return entry{b.linkTo(name), "cannot be compiled"}
	}
	options := b.options
	options.Times = true
	r := report.Check(g, options)
	b.addFaults(p, r.Diagnostics)
	b.describe(p, r, d)
	return entry{b.linkTo(name), p.Facts[0]}
}

func (b *builder) describe(p *page, r *report.Report, d ast.Definition) {
	const mostWitnesses, mostMachines = 5, 64 // a notice on the page stands for the others
	g := r.Analysis.Graph()
	if p.Facts = []string{string(r.Class)}; r.Class == "" {
		p.Facts[0] = "has a cyclic chart"
	}
	for _, property := range r.Checked() {
		p.Facts = append(p.Facts, fmt.Sprint(property, " ", r.Verdicts[property].Status))
	}
	for _, c := range r.Choices() {
		p.Choices = append(p.Choices, choice{b.place(g.Nodes[c.Node].Span), g.Nodes[c.Node].Name, r.Explain(c)})
	}
	for _, t := range r.Times {
		p.Times = append(p.Times, constraint{b.place(t.Span), t.Written, t.Tight})
	}
	b.addFigure(p, "Graph", diagram.Graph(r), d)
	for _, example := range r.Counterexamples[:min(mostWitnesses, len(r.Counterexamples))] {
		b.addFigure(p, "Counterexample", diagram.Witness(r, example), d)
	}
	if others := len(r.Counterexamples) - mostWitnesses; others > 0 {
		notice := fmt.Sprintf("Not drawn: %d more. Draw them with z120c diagram --view witness.", others)
		p.Figures = append(p.Figures, figure{Title: "Other counterexamples", Notice: notice})
	}
	draw := func(instance int) *diagram.Picture { return diagram.Machine(r.Analysis, instance) }
	if b.options.Plain {
		machines, faults := r.Machines()
		if b.addFaults(p, faults); machines == nil {
			return
		}
		draw = func(instance int) *diagram.Picture { return diagram.States(machines[instance]) }
	}
	for instance := 0; r.Class != "" && instance < len(g.Instances); instance++ {
		if instance == mostMachines {
			p.Figures = append(p.Figures, figure{Title: "Other machines", Notice: "Draw these with z120c diagram --view machine."})
			break
		}
		b.addFigure(p, "Machine of "+g.Instances[instance], draw(instance), d)
	}
}

// mostNodes is about where dot goes from seconds to minutes.
const mostNodes = 400

func (b *builder) addFigure(p *page, title string, picture *diagram.Picture, of ast.Definition) {
	f := figure{Title: title}
	defer func() { p.Figures = append(p.Figures, f) }()
	if picture.Nodes() > mostNodes {
		f.Notice = fmt.Sprintf("This graph has %d nodes, which is too many to lay out here.", picture.Nodes())
		b.diagnostics.Warnf(of.DefinedName().Span, source.NotDrawn, "a graph of more than %d nodes is left out of the site", mostNodes).Hintf("draw it with z120c diagram")
		return
	}
	svg, err := b.render(picture)
	if errors.Is(err, diagram.ErrSlowGraphviz) {
		f.Notice = "Not drawn: " + err.Error() + "."
		b.diagnostics.Warnf(of.DefinedName().Span, source.NotDrawn, "a graph is left out of the site: %v", err)
		return
	}
	if f.SVG = template.HTML(svg); !errors.Is(err, diagram.ErrNoGraphviz) { // both writers escape the user's text
		b.err = errors.Join(b.err, err)
		return
	}
	if f.Notice = "Not drawn: " + err.Error() + "."; !b.noGraphviz {
		b.noGraphviz = true
		b.diagnostics.Warnf(source.Span{}, source.NotDrawn, "graphs are left out: %v", err)
	}
}
