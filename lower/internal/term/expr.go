package term

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
)

func (r *resolver) expr(e *ast.Expr, in scope) Term {
	if e.Operator == "" || e.Operator == ast.Empty {
		return r.reference(e, in)
	}
	return operation(r, e.Operator, e.Bounds, ast.Name{Span: e.Span}, in, e.Operands, func(operand *ast.Expr) Term { return r.expr(operand, in) })
}

func (r *resolver) reference(e *ast.Expr, in scope) Term {
	name := e.Chart
	name.Text = in.rename.Apply(ast.ChartName, name.Text)
	if r.Stopped || r.index.IsEmpty(name.Text) && (e.Operator == ast.Empty || name.Text != e.Chart.Text) {
		return nothing
	}
	var faults source.Diagnostics
	chart := r.index.Chart(in.chart, name, e.Inherited, &faults)
	if len(faults) > 0 && !r.Repeats(e.Span, faults[0].Code) {
		r.Diagnostics = append(r.Diagnostics, faults...)
	}
	if chart == nil || r.recursive(chart, e.Span) {
		return nothing
	}
	use := &Use{Caption: chart.Name.Text, Renaming: r.renaming(chart, e)}
	if in.chart = chart; use.Renaming != nil {
		in.rename, in.renaming = use.Renaming.Within(in.rename).Structural()
	}
	use.Target = r.chart(in)
	return use
}

func (r *resolver) renaming(chart *ast.Chart, reference *ast.Expr) *names.Renaming {
	if len(reference.Substitutions) == 0 && len(reference.Arguments) == 0 {
		return nil
	}
	for _, s := range reference.Substitutions {
		if idleIn, known := r.substitutions[s]; known && idleIn == nil || r.index.Matches(chart, reference, s) {
			r.substitutions[s] = nil
		} else {
			r.substitutions[s] = chart
		}
	}
	if r.Repeats(reference.Span, source.BadArguments) {
		return r.index.Renaming(chart, reference, new(source.Diagnostics))
	}
	return r.index.Renaming(chart, reference, &r.Diagnostics)
}

// warnOfIdleSubstitutions comes last, since one that follows a bracket need match in only one of its charts.
func (r *resolver) warnOfIdleSubstitutions() {
	var idle source.Diagnostics
	for s, chart := range r.substitutions {
		if chart != nil {
			idle.Warnf(s.Old.Span, source.UnusedSubstitution, "chart %s has no %s, so this substitution changes nothing", source.Quote(chart.Name.Text), strings.TrimSpace(string(s.Kind)+" "+source.Quote(s.Old.Text))).
				Hintf("correct the name, or remove the substitution").Suggest(s.Old.Text, r.index.Replaceable(chart, s.Kind))
		}
	}
	r.Diagnostics = append(r.Diagnostics, idle.Sorted()...)
}

// operation reads an operator of any syntax. It does not look into a loop that never happens.
func operation[T any](r *resolver, operator ast.Operator, bounds ast.Bounds, label ast.Name, in scope, operands []T, read func(T) Term) Term {
	op := &Operation{Operator: operator, Label: label}
	if operator == ast.Loop {
		if op.Least, op.Most = r.passes(bounds, label.Span, in); op.Most == 0 {
			return op
		}
	}
	op.Operands = make([]Term, len(operands))
	for i, operand := range operands {
		op.Operands[i] = read(operand)
	}
	return r.measure(op)
}

func (r *resolver) measure(op *Operation) *Operation {
	size := Sequence(op.Operands).size()
	if op.Operator == ast.Loop {
		size = int(min(int64(size+1)*int64(max(1, op.Unrolled())), math.MaxInt32))
	}
	op.pieces = r.checkSize(size, op.Label.Span)
	return op
}

// Unrolled returns how many passes of a loop are counted, and so need a copy of its body each.
func (o *Operation) Unrolled() int {
	switch {
	case o.Least == Infinity:
		return 0
	case o.Most == Infinity:
		return o.Least
	}
	return o.Most
}

func (r *resolver) passes(bounds ast.Bounds, at source.Span, in scope) (least, most int) {
	if bounds.Lower == "" {
		return 1, Infinity
	}
	least = r.bound(in.rename.Apply(ast.DataName, bounds.Lower), at, 0)
	most = r.bound(in.rename.Apply(ast.DataName, cmp.Or(bounds.Upper, bounds.Lower)), at, Infinity)
	if least > most {
		r.WarnOnce(at, source.LoopBounds, "the lower bound of this loop is above the upper, so its body never happens").
			Hintf("write the bounds as `<least,most>`")
		return 0, 0
	}
	return least, most
}

func (r *resolver) bound(text string, at source.Span, unknown int) int {
	n, err := strconv.ParseUint(text, 10, 31)
	switch {
	case text == "inf":
		return Infinity
	case err == nil, errors.Is(err, strconv.ErrRange):
		// A number out of range becomes 2^31-1. That many passes are an error, for no graph has room for them.
		return int(n)
	}
	r.WarnOnce(at, source.LoopBounds, "a bound of this loop is not a number, so nothing enforces it").
		Hintf("the handler that decides the loop must count its passes")
	return unknown
}
