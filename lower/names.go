package lower

import (
	"slices"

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

// A renaming is what a reference's substitutions and actual parameters do to the
// names in its chart. The nil renaming changes nothing.
type renaming struct {
	names map[kindedName]string
	outer *renaming
}

type kindedName struct {
	kind ast.NameKind
	text string
}

func newRenaming(outer *renaming, chart *ast.Chart, reference *ast.Expr, diagnostics *source.Diagnostics) *renaming {
	if len(reference.Substitutions) == 0 && len(reference.Arguments) == 0 {
		return outer
	}
	r := &renaming{names: map[kindedName]string{}, outer: outer}
	for _, s := range reference.Substitutions {
		r.names[kindedName{s.Kind, s.Old.Text}] = s.New.Text
	}
	if len(reference.Arguments) > 0 {
		r.bind(chart, reference, diagnostics)
	}
	return r
}

// bind matches parameters in order within each kind, or simply in order if the reference names no kinds.
func (r *renaming) bind(chart *ast.Chart, reference *ast.Expr, diagnostics *source.Diagnostics) {
	actuals := slices.Clone(reference.Arguments)
	kinded := slices.ContainsFunc(actuals, func(p ast.Parameter) bool { return p.Kind != ast.DataName })
	fits := len(actuals) == len(chart.Parameters)
	for _, formal := range chart.Parameters {
		at := slices.IndexFunc(actuals, func(p ast.Parameter) bool { return !kinded || p.Kind == formal.Kind })
		if fits = fits && at >= 0; !fits {
			break
		}
		r.names[kindedName{formal.Kind, formal.Text}] = actuals[at].Text
		actuals = slices.Delete(actuals, at, at+1)
	}
	if !fits {
		diagnostics.Errorf(reference.Span, source.BadArguments, "these parameters do not match the %d of chart %s", len(chart.Parameters), source.Quote(chart.Name.Text)).
			Relatef(chart.Name.Span, "it is defined here").Hintf("give one of the same kind for each, as in `m(3; inst b; msg y; timer u)`")
	}
}

func (r *renaming) apply(kind ast.NameKind, name string) string {
	for ; r != nil; r = r.outer {
		if renamed, ok := r.names[kindedName{kind, name}]; ok {
			name = renamed
		} else if renamed, ok := r.names[kindedName{"", name}]; ok && kind != ast.DataName {
			name = renamed
		}
	}
	return name
}
