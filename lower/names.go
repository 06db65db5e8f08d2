package lower

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// define allows one name in different documents, as TASTE gives every new chart the same.
func (s *Spec) define(chart *ast.Chart, diagnostics *source.Diagnostics) {
	index, added := s.names.Add(chart.Name.Text)
	if added {
		s.named = append(s.named, nil)
	}
	if at := slices.IndexFunc(s.named[index], func(c *ast.Chart) bool { return c.Document == chart.Document }); at >= 0 {
		diagnostics.Errorf(chart.Name.Span, source.DuplicateName, "two charts are named %s", source.Quote(chart.Name.Text)).
			Relatef(s.named[index][at].Name.Span, "the other is here").Hintf("rename one of them")
	}
	s.named[index] = append(s.named[index], chart)
}

// Referent returns the chart that a plain reference in another chart names, or nil with an error.
func (s *Spec) Referent(from *ast.Chart, reference *ast.Expr, diagnostics *source.Diagnostics) *ast.Chart {
	return s.lookUp(from, reference.Chart, reference.Inherited, diagnostics)
}

func (s *Spec) lookUp(from *ast.Chart, name ast.Name, inherited bool, diagnostics *source.Diagnostics) *ast.Chart {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.find(from, name, inherited, diagnostics)
}

// find prefers a chart of the same document, then one of an inherited document, then one of the same file.
func (s *Spec) find(from *ast.Chart, name ast.Name, inherited bool, diagnostics *source.Diagnostics) *ast.Chart {
	const mostSuggestions = 20
	var candidates []*ast.Chart
	if index, ok := s.names.Resolve(name, diagnostics); ok {
		candidates = s.named[index]
	}
	if inherited {
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(c *ast.Chart) bool { return c.Document == from.Document })
	}
	candidates = prefer(candidates, func(c *ast.Chart) bool { return c.Document == from.Document })
	candidates = prefer(candidates, func(c *ast.Chart) bool {
		return c.Document != nil && from.Document != nil && c.Document.Name.Text == from.Document.Inherits
	})
	candidates = prefer(candidates, func(c *ast.Chart) bool { return c.Name.Span.File == from.Name.Span.File })
	switch {
	case len(candidates) == 0:
		d := diagnostics.Errorf(name.Span, source.UndefinedChart, "no chart is named %s", source.Quote(name.Text)).
			Hintf("add the file that defines it to the command line")
		if s.suggestions++; s.suggestions < mostSuggestions || len(s.charts) < 1000 {
			d.Suggest(name.Text, s.names.Names)
		}
		return nil
	case len(candidates) == 1, candidates[0].Document == candidates[1].Document: // define has reported the two
		return candidates[0]
	}
	diagnostics.Errorf(name.Span, source.DuplicateName, "%s names %d charts", source.Quote(name.Text), len(candidates)).
		Relatef(candidates[0].Name.Span, "one is here").Relatef(candidates[1].Name.Span, "another is here").
		Hintf("rename one, or leave its file out")
	return nil
}

func prefer(charts []*ast.Chart, better func(*ast.Chart) bool) []*ast.Chart {
	if len(charts) < 2 || !slices.ContainsFunc(charts, better) {
		return charts
	}
	return slices.DeleteFunc(slices.Clone(charts), func(c *ast.Chart) bool { return !better(c) })
}

// visitReferences visits the plain references of a chart. The keyword empty is one if a chart has that name.
func (s *Spec) visitReferences(chart *ast.Chart, visit func(*ast.Expr)) {
	visitSymbols(chart, func(e *ast.Expr) { s.walk(e, visit) }, func(*ast.Condition) {})
}

func (s *Spec) walk(e *ast.Expr, visit func(*ast.Expr)) {
	if e.Operator == "" || e.Operator == ast.Empty && !s.isEmpty(e.Chart.Text) {
		visit(e)
	}
	for _, operand := range e.Operands {
		s.walk(operand, visit)
	}
}

// isEmpty reports whether a name is the keyword, and not a chart.
func (s *Spec) isEmpty(name string) bool {
	if !strings.EqualFold(name, "empty") {
		return false
	}
	_, defined := s.names.Exact(name)
	return !defined
}

// targets returns the chart that a reference names, and those that its substitutions bring in.
func (s *Spec) targets(from *ast.Chart, e *ast.Expr, find func(*ast.Chart, ast.Name, bool, *source.Diagnostics) *ast.Chart) (charts []*ast.Chart) {
	add := func(name ast.Name) {
		if target := find(from, name, e.Inherited, new(source.Diagnostics)); target != nil {
			charts = append(charts, target)
		}
	}
	add(e.Chart)
	for _, substitution := range e.Substitutions {
		if (substitution.Kind == ast.ChartName || substitution.Kind == "") && !s.isEmpty(substitution.New.Text) {
			add(substitution.New)
		}
	}
	return charts
}

// Referred returns every name by which a chart may refer to another.
func Referred(chart *ast.Chart) (names []string) {
	visitSymbols(chart, func(expression *ast.Expr) {
		expression.Walk(func(e *ast.Expr) {
			names = append(names, e.Chart.Text)
			for _, s := range e.Substitutions {
				if s.Kind == ast.ChartName || s.Kind == "" {
					names = append(names, s.New.Text)
				}
			}
		})
	}, func(*ast.Condition) {})
	return names
}
