package weave

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A labelResolver finds what the labels in orderings and time constraints stand for.
type labelResolver struct {
	*weaver
	labels ast.Scope
	events []*Item // by the number of the label
}

// resolveLabels fills in Order and Targets, and checks the coregions.
func (w *weaver) resolveLabels() {
	r := &labelResolver{weaver: w}
	sequence := 0
	w.Block.Walk(func(item *Item) {
		sequence++
		if item.Event != nil && item.Role != Born { // a Born item shares the create's Event, and its label
			r.declare(item, sequence)
		}
	})
	openCoregions := map[int32]*Item{}
	w.Block.Walk(func(item *Item) {
		w.checkCoregion(item, openCoregions)
		if item.Symbol != nil {
			r.resolveTimes(item, item.Remarks.Times)
		} else if item.Role != Born {
			r.resolveEvent(item)
		}
	})
}

// isOrdered reports whether an event can be one end of an ordering.
func isOrdered(details *ast.Details) bool {
	return details.Label.Text != "" || details.Before != nil || details.After != nil
}

func (r *labelResolver) declare(event *Item, sequence int) {
	details := event.Event.Details()
	if isOrdered(&details) {
		event.Order = &Order{Sequence: sequence}
	}
	label := details.Label
	if label.Text == "" {
		return
	}
	index, added := r.labels.Add(label.Text)
	if added {
		r.events = append(r.events, event)
		return
	}
	r.Diagnostics.Errorf(label.Span, source.DuplicateName, "two events are labelled %s", source.Quote(label.Text)).
		Relatef(r.events[index].Event.Details().Label.Span, "the first is here").
		Hintf("give each event its own label")
}

func (r *labelResolver) resolveEvent(event *Item) {
	details := event.Event.Details()
	r.resolveTimes(event, details.Times)
	if event.Order != nil {
		event.Order.Before = r.resolveOrderings(details.Before)
		event.Order.After = r.resolveOrderings(details.After)
	}
}

func (r *labelResolver) resolveOrderings(orderings []ast.Ordering) (events []*Item) {
	for _, ordering := range orderings {
		label := ordering.Label
		if ordering.Gate {
			r.Diagnostics.Warnf(label.Span, source.UnenforcedOrder, "nothing enforces an ordering through a gate").
				Hintf("send a message from the earlier event's instance to the later one's")
			continue
		}
		index, ok := r.labels.Resolve(label, &r.Diagnostics)
		if !ok {
			d := r.Diagnostics.Errorf(label.Span, source.UndefinedLabel,
				"no event in this chart is labelled %s", source.Quote(label.Text))
			r.suggest(d, label)
			continue
		}
		events = append(events, r.events[index])
	}
	return events
}

func (r *labelResolver) suggest(d *source.Diagnostic, label ast.Name) {
	d.Hintf("write `label %s;` before the event that is meant", label.Text)
	if r.maySuggest() {
		d.Suggest(label.Text, r.labels.Names)
	}
}

func (r *labelResolver) resolveTimes(item *Item, times []ast.Time) {
	for _, time := range times {
		if time.Target.Text == "" {
			continue
		}
		if r.Targets == nil {
			r.Targets = map[source.Span]*Item{}
		}
		if target := r.timeTarget(item, time.Target); target != nil {
			r.Targets[time.Span] = target
		}
	}
}

// timeTarget returns the event or the symbol that a time constraint on an item names.
// If there is none it only warns, since a chart means something without its times.
func (r *labelResolver) timeTarget(item *Item, label ast.Name) *Item {
	_, isEvent := r.labels.Exact(label.Text)
	if symbol := r.symbols[ast.Fold(label.Text)]; symbol != nil && !isEvent {
		return symbol
	}
	index, ok := r.labels.Resolve(label, &r.Diagnostics)
	if !ok {
		d := r.Diagnostics.Warnf(label.Span, source.TimeConstraint,
			"this time constraint names %s, which labels nothing in this chart", source.Quote(label.Text))
		r.suggest(d, label)
		return nil
	}
	if r.events[index] == item {
		r.Diagnostics.Warnf(label.Span, source.TimeConstraint, "this time constraint joins an event to itself").
			Hintf("name the event at the other end of the interval")
		return nil
	}
	return r.events[index]
}

// checkCoregion makes sure that no edge of a frame or a reference cuts
// a coregion. Open holds, by lane, the beginning of one that has not ended.
func (w *weaver) checkCoregion(item *Item, open map[int32]*Item) {
	if item.Symbol != nil {
		for _, lane := range item.On {
			if begin := open[lane]; begin != nil && item.Condition == nil {
				w.Diagnostics.Errorf(item.Span(), source.NotMSG,
					"a coregion holds only events, but this lies inside one").
					Relatef(begin.Span(), "the coregion begins here").
					Hintf("use a `par` frame in place of the coregion")
			}
		}
		return
	}
	switch item.Event.Kind {
	case ast.Concurrent:
		open[item.Lane] = item
	case ast.EndConcurrent:
		if begin := open[item.Lane]; begin != nil && begin.In != item.In {
			w.Diagnostics.Errorf(item.Span(), source.NotMSG,
				"this coregion ends outside the operand in which it begins").
				Relatef(begin.Span(), "it begins here").
				Hintf("end it before the operand does")
		}
		delete(open, item.Lane)
	}
}
