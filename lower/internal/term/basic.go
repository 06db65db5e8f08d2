package term

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/weave"
)

// basic returns the body of a basic chart. It is one Events if no symbol divides the chart.
func (r *resolver) basic(chart *weave.Chart, in scope) Term {
	r.times.readChart(chart)
	r.addOnce(chart.Diagnostics, chart.Name.Span, "")
	r.endsTimers = r.endsTimers || chart.EndsTimers
	if chart.OnlyEvents {
		return &Events{Items: chart.Block.Items, Whole: true}
	}
	if r.isDivided(chart, chart.Block) {
		return r.block(chart, chart.Block, in)
	}
	whole := eventsAmong(chart.Block.Items)
	whole.Whole = true
	return whole
}

// isDivided reports whether a block has a symbol that is not ignored.
func (r *resolver) isDivided(chart *weave.Chart, block *weave.Block) bool {
	return slices.ContainsFunc(block.Items, func(item *weave.Item) bool {
		return item.Symbol != nil && !r.isIgnored(chart, item)
	})
}

// isIgnored reports whether an item is a condition that nothing depends on.
func (r *resolver) isIgnored(chart *weave.Chart, item *weave.Item) bool {
	return item.Symbol != nil && item.Condition != nil && !r.matters(item.Condition, names.IsGlobal(chart, item))
}

// matters reports whether a condition is a guard, or sets a state that a guard may test.
func (r *resolver) matters(condition *ast.Condition, global bool) bool {
	return condition.Kind != ast.Setting || global && r.index.HasGuards
}

// block reads the body of a chart or an operand of a frame.
func (r *resolver) block(chart *weave.Chart, block *weave.Block, in scope) Term {
	if !r.isDivided(chart, block) {
		return Sequence{eventsAmong(block.Items)}
	}
	isIgnored := func(item *weave.Item) bool { return r.isIgnored(chart, item) }
	items := slices.DeleteFunc(slices.Clone(block.Items), isIgnored)
	var terms Sequence
	for _, stage := range schedule(items) {
		switch symbol := stage.symbol; {
		case symbol == nil:
			terms = append(terms, eventsAmong(stage.events))
		case symbol.Condition != nil:
			terms = append(terms, r.condition(symbol.Condition, names.IsGlobal(chart, symbol), symbol.Covers, in))
		case symbol.Reference != nil:
			terms = append(terms, r.referenceSymbol(symbol, in))
		default:
			terms = append(terms, r.frame(chart, symbol, in))
		}
	}
	return terms
}

func (r *resolver) referenceSymbol(item *weave.Item, in scope) *Symbol {
	e := item.Reference.Expr
	label := item.Reference.Label.Text
	if e.Operator == "" {
		label = cmp.Or(label, e.Chart.Text, "reference")
	}
	return &Symbol{Item: item, Label: label, Timed: r.times.symbols[item], Inside: r.expr(e, in)}
}

func (r *resolver) frame(chart *weave.Chart, item *weave.Item, in scope) *Symbol {
	f := item.Frame
	op := r.newOperation(f.Operator, f.Bounds, ast.Name{Text: f.Label.Text, Span: f.Span}, in)
	op = r.withOperands(op, len(item.Operands), func(i int) Term { return r.block(chart, item.Operands[i], in) })
	return &Symbol{Item: item, Timed: r.times.symbols[item], Inside: op}
}

// eventsAmong sorts out the items that happen, and the stops. It copies the slice only if it must.
func eventsAmong(items []*weave.Item) *Events {
	if !slices.ContainsFunc(items, func(item *weave.Item) bool { return !item.Happens() }) {
		return &Events{Items: items}
	}
	events := &Events{Items: make([]*weave.Item, 0, len(items))}
	for _, item := range items {
		if item.Happens() {
			events.Items = append(events.Items, item)
		} else if item.Event != nil && item.Event.Kind == ast.Stop {
			events.Stops = append(events.Stops, Stop{Item: item, Before: len(events.Items)})
		}
	}
	return events
}

func (r *resolver) condition(condition *ast.Condition, global bool, lanes []int32, in scope) Term {
	if !r.matters(condition, global) {
		return nothing
	}
	isInformal := condition.Kind == ast.Predicate && condition.Data.File == nil
	isEvaluated := r.evaluates(in.chart.Document) && !isInformal
	mayBeOnData := isEvaluated && condition.Kind != ast.When
	if (condition.Kind == ast.Predicate || !global) && !mayBeOnData {
		d := r.WarnOnce(condition.Span, source.UnenforcedGuard, "nothing enforces the guard "+source.Quote(condition.Text)).
			Hintf("the handler that decides here must respect it; only a state shared by all instances is enforced")
		if !r.hasData && in.chart.Document.HasGoData() {
			d.Hint += ", and with --plain a guard on data"
		}
	}
	return &Condition{Condition: condition, Global: global, IsEvaluated: isEvaluated, Lanes: lanes}
}
