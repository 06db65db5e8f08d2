package z120c

import (
	"cmp"
	"context"
	"errors"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
)

// A Drawing says which pictures to make. The zero value stands for each chart as it is written.
type Drawing struct {
	// View is chart, which is the default, graph, machine, states, table or witness. The views states and table
	// are of plain machines, whatever the options say. A table is rendered as diagram.Markdown.
	View string
	// Instance says whose machine to draw. Without it, each is drawn.
	Instance string
	// Subjects are the charts to draw. The default is every chart for the view chart, and else the entries.
	Subjects []ast.Definition
}

// Draw returns pictures, whose method Render gives the bytes of a file.
//
// A chart is drawn even if it cannot be compiled, so a fault is an error only if it leaves nothing to draw.
// If no subject has a witness, the error of that view matches diagram.ErrNoCounterexample.
func (s *Spec) Draw(ctx context.Context, drawing Drawing) ([]diagram.Named, source.Diagnostics, error) {
	drawing.View = cmp.Or(drawing.View, "chart")
	subjects, err := s.subjects(drawing)
	if err != nil {
		return nil, nil, err
	}
	var (
		pictures    []diagram.Named
		diagnostics source.Diagnostics
		noWitness   error
	)
	for _, subject := range subjects {
		options, done := s.checking(ctx)
		showsHoles := drawing.View == "table" || drawing.View == "witness"
		options.SkipSafety = options.SkipSafety || !showsHoles
		view := diagram.View{Kind: drawing.View, Instance: drawing.Instance, Checking: options}
		more, faults, err := view.Draw(s.Names, subject)
		if cancelled := done(); cancelled != nil {
			return nil, nil, cancelled
		}
		pictures = append(pictures, more...)
		diagnostics = append(diagnostics, faults...)
		if errors.Is(err, diagram.ErrNoCounterexample) {
			noWitness = err
			continue
		}
		if err := cmp.Or(err, firstFault(faults)); err != nil {
			return nil, diagnostics, err
		}
	}
	if pictures == nil {
		return nil, diagnostics, noWitness
	}
	return pictures, diagnostics, nil
}

func (s *Spec) subjects(drawing Drawing) ([]ast.Definition, error) {
	if drawing.Subjects != nil {
		return drawing.Subjects, nil
	}
	if drawing.View != "chart" {
		return s.Entries()
	}
	// TASTE wraps even one chart in documents, often of the same name, and it is the chart that people want.
	var charts []ast.Definition
	for _, chart := range s.Names.Charts() {
		if s.Options.Entry == "" || s.Options.Entry == chart.Name.Text {
			charts = append(charts, chart)
		}
	}
	if charts == nil {
		return s.Entries()
	}
	return charts, nil
}
