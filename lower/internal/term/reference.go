package term

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
)

// expr reads a reference expression, such as `A alt loop <2> B`.
func (r *resolver) expr(e *ast.Expr, in scope) Term {
	if e.Operator == "" || e.Operator == ast.Empty {
		return r.reference(e, in)
	}
	op := r.newOperation(e.Operator, e.Bounds, ast.Name{Span: e.Span}, in)
	return r.withOperands(op, len(e.Operands), func(i int) Term { return r.expr(e.Operands[i], in) })
}

// reference reads the name of one chart, or the keyword empty.
func (r *resolver) reference(e *ast.Expr, in scope) Term {
	name := e.Chart
	name.Text = in.renaming.Apply(ast.ChartName, name.Text)
	// A plain reference can mean the keyword only through a substitution.
	mayBeKeyword := e.Operator == ast.Empty || name.Text != e.Chart.Text
	if r.Stopped || mayBeKeyword && r.index.IsEmpty(name.Text) {
		return nothing
	}
	var faults source.Diagnostics
	chart := r.index.Chart(in.chart, name, e.Inherited, &faults)
	if len(faults) > 0 {
		r.addOnce(faults, e.Span, faults[0].Code)
	}
	if chart == nil || r.isRecursive(chart, e.Span) {
		return nothing
	}
	renaming := r.renaming(chart, e)
	inner := in
	inner.chart = chart
	if renaming != nil {
		inner.renaming, inner.renamingKey = renaming.Within(in.renaming).Structural()
	}
	return &Use{Caption: chart.Name.Text, Target: r.chart(inner), Renaming: renaming}
}

// renaming returns that of a reference, and notes which of its substitutions match something.
func (r *resolver) renaming(chart *ast.Chart, reference *ast.Expr) *names.Renaming {
	if len(reference.Substitutions) == 0 && len(reference.Arguments) == 0 {
		return nil
	}
	for _, s := range reference.Substitutions {
		if r.matched[s] || r.index.Matches(chart, reference, s) {
			r.matched[s] = true
			delete(r.unmatched, s)
		} else {
			r.unmatched[s] = chart
		}
	}
	diagnostics := &r.Diagnostics
	if r.Repeats(reference.Span, source.BadArguments) {
		diagnostics = new(source.Diagnostics)
	}
	return r.index.Renaming(chart, reference, diagnostics)
}

// warnOfUnmatchedSubstitutions comes last, since one that follows a bracket need match in only one of its charts.
func (r *resolver) warnOfUnmatchedSubstitutions() {
	var warnings source.Diagnostics
	for s, chart := range r.unmatched {
		missing := strings.TrimSpace(string(s.Kind) + " " + source.Quote(s.Old.Text))
		warnings.Warnf(s.Old.Span, source.UnusedSubstitution,
			"chart %s has no %s, so this substitution changes nothing", source.Quote(chart.Name.Text), missing).
			Hintf("correct the name, or remove the substitution").
			Suggest(s.Old.Text, r.index.Replaceable(chart, s.Kind))
	}
	r.Diagnostics = append(r.Diagnostics, warnings.Sorted()...)
}
