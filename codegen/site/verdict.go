package site

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/internal/realization"
)

// A notice on the page stands for the pictures past these.
const mostMachines = 64

// addVerdict adds the page with what check says of an entry, its graph and its machines.
// It returns the entry's row in the index.
func (b *builder) addVerdict(d ast.Definition) outcome {
	name := b.newPage("verdict-", d.DefinedName().Text)
	p := b.pages[name]
	p.Place = b.linkToLine(d.DefinedName().Span)
	row := outcome{link: b.linkTo(name), Place: p.Place}
	if chartPage, ok := b.chartPages[d]; ok {
		p.Sections = []section{{Title: "As written", Links: []entry{{link: b.linkTo(chartPage)}}}}
	}
	lowerEntry := b.spec.Names.Lower
	if b.spec.Options.Plain {
		lowerEntry = b.spec.Names.LowerPlain
	}
	g, faults := lowerEntry(d)
	b.addFaults(p, faults)
	if g == nil {
		row.fail("cannot be compiled", "")
		return row
	}
	r, err := b.spec.CheckGraph(b.ctx, g)
	if err != nil {
		b.err = cmp.Or(b.err, err)
		return row
	}
	b.addFaults(p, r.Diagnostics)
	p.Figures = append(p.Figures, b.draw("Graph", diagram.Graph(r), d))
	fragments := b.addWitnesses(name, r, d)
	b.addFacts(p, r, fragments)
	if r.Class != "" {
		b.addMachines(p, r, d)
	}
	row.Class = classOf(r)
	row.addVerdicts(r, fragments)
	isError := func(f fault) bool { return f.Severity == source.Error && f.Code != source.Undecided }
	if len(row.Failures) == 0 && slices.ContainsFunc(p.Faults, isError) {
		row.fail("has errors", "")
	}
	return row
}

func classOf(r *report.Report) string {
	switch {
	case r.Class == "":
		return "has a cyclic chart"
	case len(r.Analysis.Graph().Pars) > 0:
		return "has activities"
	}
	return string(r.Class)
}

func (b *builder) addFacts(p *page, r *report.Report, fragments map[analysis.Property]string) {
	p.Facts = []fact{{Text: classOf(r)}}
	for _, property := range r.Checked() {
		status := r.Verdicts[property].Status
		p.Facts = append(p.Facts, fact{
			Text:     fmt.Sprint(property, " ", report.StatusInWords(status)),
			Fails:    status == analysis.Fails,
			Fragment: fragments[property],
		})
	}
	for _, c := range r.Choices() {
		node := &r.Analysis.Graph().Nodes[c.Node]
		place := b.linkToLine(node.Span)
		p.Choices = append(p.Choices, choice{Place: place, Node: node.Name, Explanation: r.Explain(c)})
	}
	for _, t := range r.Times {
		p.Times = append(p.Times, constraint{Place: b.linkToLine(t.Span), Written: t.Written, Tight: t.Tight})
	}
}

func (b *builder) addMachines(p *page, r *report.Report, d ast.Definition) {
	machines := realization.Of(b.spec.Options.Plain)
	if faults := machines.Prepare(r); faults != nil {
		isShown := func(fault *source.Diagnostic) bool {
			return slices.ContainsFunc(r.Diagnostics, func(shown *source.Diagnostic) bool {
				return shown.Span == fault.Span && shown.Message == fault.Message
			})
		}
		b.addFaults(p, slices.DeleteFunc(faults, isShown))
		return
	}
	for instance, name := range r.Analysis.Graph().Instances {
		if instance == mostMachines {
			notice := "Draw these with z120c diagram --view machine."
			p.Figures = append(p.Figures, figure{Title: "Other machines", Notice: notice})
			return
		}
		if picture, table := machines.Reactions(r, instance); picture != nil {
			p.Figures = append(p.Figures, b.drawWithTable("States of "+name, picture, table, d))
			p.HasStateTables = true
		}
		p.Figures = append(p.Figures, b.draw("Machine of "+name, machines.Draw(r, instance), d))
	}
}
