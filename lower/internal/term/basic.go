package term

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/weave"
)

func (r *resolver) basic(chart *weave.Chart, in scope) Term {
	if r.times.readChart(chart); len(chart.Diagnostics) > 0 && !r.Repeats(chart.Name.Span, "") {
		r.Diagnostics = append(r.Diagnostics, chart.Diagnostics...)
	}
	if !slices.ContainsFunc(chart.Block.Items, func(item *weave.Item) bool { return item.Symbol != nil && !r.isIdle(chart, item) }) {
		whole := events(chart.Block.Items)
		whole.Whole = true
		return whole
	}
	return r.block(chart, chart.Block, in)
}

// isIdle reports whether an item is a condition that nothing depends on.
func (r *resolver) isIdle(chart *weave.Chart, item *weave.Item) bool {
	return item.Symbol != nil && item.Condition != nil && !r.matters(item.Condition, names.IsGlobal(chart, item))
}

func (r *resolver) matters(condition *ast.Condition, global bool) bool {
	return condition.Kind != ast.Setting || global && r.index.HasGuards
}

func (r *resolver) block(chart *weave.Chart, block *weave.Block, in scope) Term {
	var terms Sequence
	for _, stage := range schedule(block, func(item *weave.Item) bool { return r.isIdle(chart, item) }) {
		switch item := stage.symbol; {
		case item == nil:
			terms = append(terms, events(stage.events))
		case item.Condition != nil:
			terms = append(terms, r.condition(item.Condition, names.IsGlobal(chart, item)))
		case item.Reference != nil:
			label, e := item.Reference.Label.Text, item.Reference.Expr
			if e.Operator == "" {
				label = cmp.Or(label, e.Chart.Text, "reference")
			}
			terms = append(terms, &Symbol{item, label, r.times.symbols[item], r.expr(e, in)})
		default:
			f := item.Frame
			frame := operation(r, f.Operator, f.Bounds, ast.Name{Text: f.Label.Text, Span: f.Span}, in, item.Operands, func(b *weave.Block) Term { return r.block(chart, b, in) })
			terms = append(terms, &Symbol{item, "", r.times.symbols[item], frame})
		}
	}
	return terms
}

func events(items []*weave.Item) *Events {
	isNoEvent := func(item *weave.Item) bool {
		return item.Event == nil || item.Event.Kind == ast.Stop || item.Event.Kind >= ast.Method
	}
	if !slices.ContainsFunc(items, isNoEvent) {
		return &Events{Items: items}
	}
	run := &Events{Items: make([]*weave.Item, 0, len(items))}
	for _, item := range items {
		if !isNoEvent(item) {
			run.Items = append(run.Items, item)
		} else if item.Event != nil && item.Event.Kind == ast.Stop {
			run.Stops = append(run.Stops, Stop{item, len(run.Items)})
		}
	}
	return run
}

func (r *resolver) condition(condition *ast.Condition, global bool) Term {
	if !r.matters(condition, global) {
		return nothing
	}
	if condition.Kind == ast.Predicate || !global {
		r.WarnOnce(condition.Span, source.UnenforcedGuard, "nothing enforces the guard "+source.Quote(condition.Text)).
			Hintf("the handler that decides here must respect it; only a state shared by all instances is enforced")
	}
	return &Condition{condition, global}
}
