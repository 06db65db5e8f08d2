package site

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/lower/msg"
)

// A notice on the page stands for the pictures past these. The first of each property is drawn in any case.
const mostWitnesses = 5

// A witness is the counterexamples of one entry that have the same run, and so share a picture.
// The picture marks the fault of the first.
type witness struct {
	run      string // see runOf
	examples []report.Counterexample
}

// A drawing identifies a picture of a counterexample among all those of a site.
type drawing struct{ run, title string }

// addWitnesses adds the counterexamples of an entry to its page, and draws each run once.
// It returns the fragment at which each property's first is found.
func (b *builder) addWitnesses(pageName string, r *report.Report, d ast.Definition) map[analysis.Property]string {
	p := b.pages[pageName]
	fragments := map[analysis.Property]string{}
	all := witnessesOf(r)
	shown := witnessesToShow(all)
	undrawn := len(r.Counterexamples)
	for i, w := range shown {
		id := fmt.Sprint("counterexample-", i+1)
		f := b.drawOrLink(r, w, d, pageName, id)
		f.ID = id
		f.Captions = w.captions()
		p.Figures = append(p.Figures, f)
		undrawn -= len(w.examples)
		for _, example := range w.examples {
			if fragments[example.Property] == "" {
				fragments[example.Property] = "#" + id
			}
		}
	}
	if undrawn > 0 {
		notice := fmt.Sprintf("Not drawn: %d more. Draw them with z120c diagram --view witness.", undrawn)
		p.Figures = append(p.Figures, figure{Title: "Other counterexamples", Notice: notice})
	}
	return fragments
}

// drawOrLink draws a witness, unless the page of another entry has the same run with the same fault marked.
func (b *builder) drawOrLink(r *report.Report, w witness, d ast.Definition, pageName, id string) figure {
	first := w.examples[0]
	picture := drawing{run: w.run, title: first.Title}
	if earlier, isDrawn := b.drawings[picture]; isDrawn {
		return figure{Title: witnessTitle(first), DrawnAt: earlier}
	}
	here := b.linkTo(pageName)
	here.Text += " (" + b.pages[pageName].Place.Text + ")"
	here.Address += "#" + id
	b.drawings[picture] = here
	return b.draw(witnessTitle(first), diagram.Witness(r, first), d)
}

// witnessesOf groups the counterexamples of a report by their runs, and keeps their order.
func witnessesOf(r *report.Report) (witnesses []witness) {
	for _, example := range r.Counterexamples {
		run := runOf(r.Analysis.Graph(), example)
		at := slices.IndexFunc(witnesses, func(w witness) bool { return w.run == run })
		if at < 0 {
			at = len(witnesses)
			witnesses = append(witnesses, witness{run: run})
		}
		witnesses[at].examples = append(witnesses[at].examples, example)
	}
	return witnesses
}

// runOf returns a text that two counterexamples share if their pictures have the same events.
func runOf(g *msg.Graph, example report.Counterexample) string {
	if example.Scenario != nil {
		return runOfMachines(example.Scenario)
	}
	if example.Graph != nil {
		g = example.Graph
	}
	var run strings.Builder
	for step, index := range example.Path {
		node := &g.Nodes[index]
		if node.Chart == nil && step == len(example.Path)-1 {
			fmt.Fprintf(&run, "at %q\n", node.Name) // such as the choice that is at fault
		}
		events := node.Events()
		for i := range events {
			e := &events[i]
			fmt.Fprintf(&run, "%q %q %q %v\n", g.Instances[e.Instance], g.Describe(e), e.Arguments, e.After)
		}
	}
	for _, c := range example.Constraints { // which are drawn too
		fmt.Fprintf(&run, "%q from %q to %q\n", c.Written, c.From, c.To)
	}
	return run.String()
}

// runOfMachines lists the events by instance, since a chart does not show how they interleave.
func runOfMachines(s *report.Scenario) string {
	lifelines := map[string][]string{}
	for i, e := range s.Events {
		event := e.String()
		if i < len(s.Steps) {
			event += fmt.Sprint(s.Steps[i].Fields, s.Steps[i].Assigned)
		}
		lifelines[e.Instance] = append(lifelines[e.Instance], event)
	}
	var run strings.Builder
	for _, instance := range slices.Sorted(maps.Keys(lifelines)) {
		fmt.Fprintf(&run, "%q: %q\n", instance, lifelines[instance])
	}
	return run.String()
}

// witnessesToShow returns the first few witnesses, in their order.
// It keeps room for the first of each property, so that many holes do not hide a stall.
func witnessesToShow(witnesses []witness) (shown []witness) {
	isFirst := make([]bool, len(witnesses))
	seen := map[analysis.Property]bool{}
	spareRoom := mostWitnesses
	for i, w := range witnesses {
		for _, example := range w.examples {
			isFirst[i] = isFirst[i] || !seen[example.Property]
			seen[example.Property] = true
		}
		if isFirst[i] {
			spareRoom--
		}
	}
	for i, w := range witnesses {
		switch {
		case isFirst[i]: // even past the limit, since the index links to it
			shown = append(shown, w)
		case spareRoom > 0:
			shown = append(shown, w)
			spareRoom--
		}
	}
	return shown
}

// captions says in words each fault that the run shows.
func (w witness) captions() (captions []caption) {
	for _, example := range w.examples {
		c := caption{Subject: subjectOf(example.Property), Text: example.Title}
		if example.Property == analysis.Exact || example.Property == analysis.ExactIfPatient {
			c.Text = example.Scenario.Summary // the title only repeats the property
		}
		if !slices.Contains(captions, c) {
			captions = append(captions, c)
		}
	}
	return captions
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
