package weave

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// labels are the named events of a chart.
type labels struct {
	ast.Scope
	items []*Item
}

// order resolves the labels that orderings and time constraints name, and checks the coregions.
func (w *weaver) order() {
	var known labels
	sequence := 0
	w.Block.Walk(func(item *Item) {
		sequence++
		if item.Event != nil && item.Role != Born {
			w.declareLabel(&known, item, sequence)
		}
	})
	coregions := map[int32]*Item{}
	w.Block.Walk(func(item *Item) {
		w.checkCoregion(item, coregions)
		if item.Symbol != nil {
			w.checkTimes(&known, item, item.Remarks.Times)
		} else if item.Role != Born {
			details := item.Event.Details()
			w.checkTimes(&known, item, details.Times)
			if item.Order != nil {
				item.Order.Before, item.Order.After = w.targets(&known, details.Before), w.targets(&known, details.After)
			}
		}
	})
}

func (w *weaver) declareLabel(known *labels, item *Item, sequence int) {
	details := item.Event.Details()
	label := details.Label
	if label.Text != "" || details.Before != nil || details.After != nil {
		item.Order = &Order{Sequence: sequence}
	}
	if label.Text == "" {
		return
	}
	if index, added := known.Add(label.Text); added {
		known.items = append(known.items, item)
	} else {
		w.Diagnostics.Errorf(label.Span, source.DuplicateName, "two events are labelled %s", source.Quote(label.Text)).
			Relatef(known.items[index].Event.Details().Label.Span, "the first is here").Hintf("give each event its own label")
	}
}

func (w *weaver) targets(known *labels, orderings []ast.Ordering) (items []*Item) {
	for _, ordering := range orderings {
		label := ordering.Label
		if ordering.Gate {
			w.Diagnostics.Warnf(label.Span, source.UnenforcedOrder, "nothing enforces an ordering through a gate").
				Hintf("send a message from the earlier event's instance to the later one's")
		} else if index, ok := known.Resolve(label, &w.Diagnostics); ok {
			items = append(items, known.items[index])
		} else {
			w.suggestLabel(known, label, w.Diagnostics.Errorf(label.Span, source.UndefinedLabel, "no event in this chart is labelled %s", source.Quote(label.Text)))
		}
	}
	return items
}

func (w *weaver) suggestLabel(known *labels, label ast.Name, d *source.Diagnostic) {
	if d.Hintf("write `label %s;` before the event that is meant", label.Text); w.maySuggest() {
		d.Suggest(label.Text, known.Names)
	}
}

// checkTimes only warns, since a chart means something without its times.
func (w *weaver) checkTimes(known *labels, item *Item, times []ast.Time) {
	for _, time := range times {
		target := time.Target
		if target.Text == "" {
			continue
		}
		if w.Targets == nil {
			w.Targets = map[source.Span]*Item{}
		}
		if _, isEvent := known.Exact(target.Text); !isEvent && w.symbols[ast.Fold(target.Text)] != nil {
			w.Targets[time.Span] = w.symbols[ast.Fold(target.Text)]
		} else if index, ok := known.Resolve(target, &w.Diagnostics); !ok {
			w.suggestLabel(known, target, w.Diagnostics.Warnf(target.Span, source.TimeConstraint, "this time constraint names %s, which labels nothing in this chart", source.Quote(target.Text)))
		} else if known.items[index] == item {
			w.Diagnostics.Warnf(target.Span, source.TimeConstraint, "this time constraint joins an event to itself").Hintf("name the event at the other end of the interval")
		} else {
			w.Targets[time.Span] = known.items[index]
		}
	}
}

func (w *weaver) checkCoregion(item *Item, open map[int32]*Item) {
	switch {
	case item.Symbol != nil && item.Condition == nil:
		for _, lane := range item.On {
			if begin := open[lane]; begin != nil {
				w.Diagnostics.Errorf(item.Span(), source.NotMSG, "a coregion holds only events, but this lies inside one").
					Relatef(begin.Span(), "the coregion begins here").Hintf("use a `par` frame in place of the coregion")
			}
		}
	case item.Symbol != nil:
	case item.Event.Kind == ast.Concurrent:
		open[item.Lane] = item
	case item.Event.Kind == ast.EndConcurrent:
		if begin := open[item.Lane]; begin != nil && begin.In != item.In {
			w.Diagnostics.Errorf(item.Span(), source.NotMSG, "this coregion ends outside the operand in which it begins").
				Relatef(begin.Span(), "it begins here").Hintf("end it before the operand does")
		}
		delete(open, item.Lane)
	}
}
