package names

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// define allows one name in different documents, as TASTE gives every new chart the same.
func (x *Index) define(chart *ast.Chart, diagnostics *source.Diagnostics) {
	index, added := x.names.Add(chart.Name.Text)
	if added {
		x.named = append(x.named, nil)
	}
	if at := slices.IndexFunc(x.named[index], func(c *ast.Chart) bool { return c.Document == chart.Document }); at >= 0 {
		diagnostics.Errorf(chart.Name.Span, source.DuplicateName, "two charts are named %s", source.Quote(chart.Name.Text)).
			Relatef(x.named[index][at].Name.Span, "the other is here").Hintf("rename one of them")
	}
	x.named[index] = append(x.named[index], chart)
}

// Chart returns the one that a name in another chart stands for, or nil with an error.
func (x *Index) Chart(from *ast.Chart, name ast.Name, inherited bool, diagnostics *source.Diagnostics) *ast.Chart {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.find(from, name, inherited, diagnostics)
}

// find prefers a chart of the same document, then one of an inherited document, then one of the same file.
func (x *Index) find(from *ast.Chart, name ast.Name, inherited bool, diagnostics *source.Diagnostics) *ast.Chart {
	const mostSuggestions = 20
	var candidates []*ast.Chart
	if index, ok := x.names.Resolve(name, diagnostics); ok {
		candidates = x.named[index]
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
		if x.suggestions++; x.suggestions < mostSuggestions || len(x.Charts) < 1000 {
			d.Suggest(name.Text, x.names.Names)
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

// VisitReferences visits the plain references of a chart. The keyword empty is one if a chart has that name.
func (x *Index) VisitReferences(chart *ast.Chart, visit func(*ast.Expr)) {
	visitSymbols(chart, func(e *ast.Expr) { x.walk(e, visit) }, func(*ast.Condition) {})
}

func (x *Index) walk(e *ast.Expr, visit func(*ast.Expr)) {
	if e.Operator == "" || e.Operator == ast.Empty && !x.IsEmpty(e.Chart.Text) {
		visit(e)
	}
	for _, operand := range e.Operands {
		x.walk(operand, visit)
	}
}

// IsEmpty reports whether a name is the keyword, and not a chart.
func (x *Index) IsEmpty(name string) bool {
	if !strings.EqualFold(name, "empty") {
		return false
	}
	_, defined := x.names.Exact(name)
	return !defined
}

// Targets returns the chart that a reference names, and those that its substitutions bring in.
func (x *Index) Targets(from *ast.Chart, e *ast.Expr) []*ast.Chart {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.targets(from, e)
}

func (x *Index) targets(from *ast.Chart, e *ast.Expr) (charts []*ast.Chart) {
	add := func(name ast.Name) {
		if target := x.find(from, name, e.Inherited, new(source.Diagnostics)); target != nil {
			charts = append(charts, target)
		}
	}
	add(e.Chart)
	for _, substitution := range e.Substitutions {
		if (substitution.Kind == ast.ChartName || substitution.Kind == "") && !x.IsEmpty(substitution.New.Text) {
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

// Definition returns the document that a referenced one stands for, or nil.
func (x *Index) Definition(document *ast.Document) *ast.Document {
	if !document.Referenced {
		return document
	}
	for _, other := range x.Documents {
		if !other.Referenced && ast.Fold(other.Name.Text) == ast.Fold(document.Name.Text) {
			return other
		}
	}
	return nil
}
