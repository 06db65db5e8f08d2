package names

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// define adds a chart. Different documents may use one name, as TASTE gives every new chart the same.
func (x *Index) define(chart *ast.Chart, diagnostics *source.Diagnostics) {
	index, added := x.chartNames.Add(chart.Name.Text)
	if added {
		x.chartsByName = append(x.chartsByName, nil)
	}
	for _, other := range x.chartsByName[index] {
		if other.Document == chart.Document {
			diagnostics.Errorf(chart.Name.Span, source.DuplicateName,
				"two charts are named %s", source.Quote(chart.Name.Text)).
				Relatef(other.Name.Span, "the other is here").
				Hintf("rename one of them")
			break
		}
	}
	x.chartsByName[index] = append(x.chartsByName[index], chart)
}

// Chart returns the one that a name in another chart stands for, or nil with an error.
func (x *Index) Chart(from *ast.Chart, name ast.Name, inherited bool, diagnostics *source.Diagnostics) *ast.Chart {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.find(from, name, inherited, diagnostics)
}

// find prefers a chart of the same document, then one of an inherited document, then one of the same file.
// A reference that says `inherited` cannot mean one of the same document.
func (x *Index) find(from *ast.Chart, name ast.Name, inherited bool, diagnostics *source.Diagnostics) *ast.Chart {
	inSameDocument := func(c *ast.Chart) bool { return c.Document == from.Document }
	inInheritedDocument := func(c *ast.Chart) bool {
		return c.Document != nil && from.Document != nil && c.Document.Name.Text == from.Document.Inherits
	}
	inSameFile := func(c *ast.Chart) bool { return c.Name.Span.File == from.Name.Span.File }

	var candidates []*ast.Chart
	if index, ok := x.chartNames.Resolve(name, diagnostics); ok {
		candidates = x.chartsByName[index]
	}
	if inherited {
		candidates = slices.DeleteFunc(slices.Clone(candidates), inSameDocument)
	}
	candidates = prefer(candidates, inSameDocument)
	candidates = prefer(candidates, inInheritedDocument)
	candidates = prefer(candidates, inSameFile)
	switch {
	case len(candidates) == 0:
		x.reportUndefined(name, diagnostics)
		return nil
	case len(candidates) == 1, candidates[0].Document == candidates[1].Document: // define has reported the two
		return candidates[0]
	}
	diagnostics.Errorf(name.Span, source.DuplicateName, "%s names %d charts", source.Quote(name.Text), len(candidates)).
		Relatef(candidates[0].Name.Span, "one is here").
		Relatef(candidates[1].Name.Span, "another is here").
		Hintf("rename one, or leave its file out")
	return nil
}

func (x *Index) reportUndefined(name ast.Name, diagnostics *source.Diagnostics) {
	d := diagnostics.Errorf(name.Span, source.UndefinedChart, "no chart is named %s", source.Quote(name.Text)).
		Hintf("add the file that defines it to the command line")
	// A search for a near name reads every name, so among many charts only the first few errors get one.
	const mostSuggestions, manyCharts = 20, 1000
	x.suggestions++
	if x.suggestions < mostSuggestions || len(x.Charts) < manyCharts {
		d.Suggest(name.Text, x.chartNames.Names)
	}
}

// prefer returns the better charts, or all if none is better.
func prefer(charts []*ast.Chart, better func(*ast.Chart) bool) []*ast.Chart {
	if len(charts) < 2 || !slices.ContainsFunc(charts, better) {
		return charts
	}
	return slices.DeleteFunc(slices.Clone(charts), func(c *ast.Chart) bool { return !better(c) })
}

// IsEmpty reports whether a name is the keyword empty, and not a chart.
func (x *Index) IsEmpty(name string) bool {
	if !strings.EqualFold(name, "empty") {
		return false
	}
	_, defined := x.chartNames.Exact(name)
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
		if mayReplaceChart(substitution) && !x.IsEmpty(substitution.New.Text) {
			add(substitution.New)
		}
	}
	return charts
}

// Definition returns the document that a referenced one stands for, or nil. Any other stands for itself.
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
