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
const (
	mostWitnesses = 5
	mostMachines  = 64
)

// addVerdict adds the page with what check says of an entry, its graph and its machines.
func (b *builder) addVerdict(d ast.Definition) entry {
	name := b.newPage("verdict-", d.DefinedName().Text)
	p := b.pages[name]
	p.Place = b.linkToLine(d.DefinedName().Span)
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
		return entry{link: b.linkTo(name), Note: "cannot be compiled"}
	}
	r, err := b.spec.CheckGraph(b.ctx, g)
	if err != nil {
		b.err = cmp.Or(b.err, err)
		return entry{link: b.linkTo(name)}
	}
	b.addFaults(p, r.Diagnostics)
	b.addFacts(p, r)
	p.Figures = append(p.Figures, b.draw("Graph", diagram.Graph(r), d))
	b.addWitnesses(p, r, d)
	if r.Class != "" {
		b.addMachines(p, r, d)
	}
	return entry{link: b.linkTo(name), Note: p.Facts[0]}
}

func (b *builder) addFacts(p *page, r *report.Report) {
	p.Facts = []string{cmp.Or(string(r.Class), "has a cyclic chart")}
	if r.Class != "" && len(r.Analysis.Graph().Pars) > 0 {
		p.Facts[0] = "has activities"
	}
	for _, property := range r.Checked() {
		p.Facts = append(p.Facts, fmt.Sprint(property, " ", report.StatusInWords(r.Verdicts[property].Status)))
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

func (b *builder) addWitnesses(p *page, r *report.Report, d ast.Definition) {
	shown := witnessesToShow(r.Counterexamples)
	for _, example := range shown {
		p.Figures = append(p.Figures, b.draw(witnessTitle(example), diagram.Witness(r, example), d))
	}
	if others := len(r.Counterexamples) - len(shown); others > 0 {
		notice := fmt.Sprintf("Not drawn: %d more. Draw them with z120c diagram --view witness.", others)
		p.Figures = append(p.Figures, figure{Title: "Other counterexamples", Notice: notice})
	}
}

// witnessesToShow returns the first few counterexamples, in their order.
// It keeps room for the first of each property, so that many holes do not hide a stall.
func witnessesToShow(examples []report.Counterexample) (shown []report.Counterexample) {
	isOwed := map[analysis.Property]bool{}
	for _, example := range examples {
		isOwed[example.Property] = true
	}
	for _, example := range examples {
		hasSpareRoom := len(shown)+len(isOwed) < mostWitnesses
		if len(shown) < mostWitnesses && (isOwed[example.Property] || hasSpareRoom) {
			shown = append(shown, example)
			delete(isOwed, example.Property)
		}
	}
	return shown
}

func witnessTitle(example report.Counterexample) string {
	switch example.Property {
	case analysis.Receptive:
		return "Hole"
	case analysis.StallFree:
		return "Stall"
	case analysis.Assertions:
		return "Failure"
	}
	return "Counterexample"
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
