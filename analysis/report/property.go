package report

import (
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
)

func (r *Report) explain(property analysis.Property, verdict analysis.Verdict) {
	isError := property == analysis.Acyclic || property == analysis.Enforced && r.options.Realize || r.requires(property)
	if verdict.Status == analysis.Unknown {
		r.undecided(isError, r.graph.Span, "whether "+source.Quote(r.graph.Name)+" is "+string(property), verdict.Cutoff)
	}
	explainers := map[analysis.Property]func(analysis.Fault) *source.Diagnostic{
		analysis.Acyclic: r.cycle, analysis.FIFO: r.overtaking, analysis.DeadlockFree: r.deadEnd, analysis.LivelockFree: r.endlessCycle,
		analysis.Bounded: r.unbounded, analysis.RaceFree: r.race, analysis.Enforced: r.unenforced,
	}
	for _, fault := range verdict.Faults {
		d := explainers[property](fault)
		if isError {
			d.Severity = source.Error
		}
		r.Counterexamples = append(r.Counterexamples, Counterexample{Title: d.Message, Fault: fault, Property: property})
	}
}

func (r *Report) span(place analysis.Place) source.Span { return r.Analysis.Event(place).Span }

func (r *Report) cycle(f analysis.Fault) *source.Diagnostic {
	const most = 8 // for notes; the hint gives the whole number
	d := r.add(false, r.span(f.Events[0]), source.CyclicChart, "this event waits for itself: %s", r.event(f.Events[0]))
	for _, place := range f.Events[1:min(most, len(f.Events))] {
		d.Relatef(r.span(place), "that waits until %s", r.event(place))
	}
	return d.Hintf("the last of the %d events on the cycle waits for the first; move one of the sends above the receive before it", len(f.Events))
}

func (r *Report) overtaking(f analysis.Fault) *source.Diagnostic {
	first, second := r.Analysis.Event(f.Events[0]), r.Analysis.Event(f.Events[1])
	return r.add(false, first.Span, source.Overtaking, "%s before %s, but they need not be sent in that order", r.event(f.Events[0]), source.Quote(second.Name)).
		Relatef(second.Span, "the other receive is here").
		Hintf("a first-in, first-out channel cannot do that, though the generated machines can; swap the receives, or put them in a coregion")
}

func (r *Report) deadEnd(f analysis.Fault) *source.Diagnostic {
	last := f.Path[len(f.Path)-1]
	return r.add(false, r.graph.Nodes[last].Span, source.DeadEnd, "after the path %s, neither the end nor another chart can be reached", r.path(f.Path)).
		Hintf("a run stops there; if that is meant, connect %s to an end symbol", r.node(last))
}

func (r *Report) endlessCycle(f analysis.Fault) *source.Diagnostic {
	return r.add(false, r.graph.Nodes[f.Path[0]].Span, source.EndlessCycle, "the end cannot be reached from the cycle %s", r.path(f.Path)).
		Hintf("a run that gets there goes on until it is cancelled; if that is not meant, add a way out")
}

func (r *Report) unbounded(f analysis.Fault) *source.Diagnostic {
	e := r.Analysis.Event(f.Events[0])
	return r.add(false, e.Span, source.Unbounded, "on the cycle %s, %s and never hears back", r.path(f.Path), r.event(f.Events[0])).
		Relatef(r.graph.Nodes[f.Path[0]].Span, "the cycle begins here").
		Hintf("messages can pile up without limit, though the generated machines hold the sender back; add an answer from %s to the cycle", r.instance(int(e.Peer)))
}

func (r *Report) race(f analysis.Fault) *source.Diagnostic {
	where := ""
	if len(f.Path) > 1 {
		where = "on the path " + r.path(f.Path) + ", "
	}
	return r.add(false, r.span(f.Events[1]), source.Race, "%s%s, which is drawn after %s but can be ready before", where, r.event(f.Events[1]), r.event(f.Events[0])).
		Relatef(r.span(f.Events[0]), "the event that is drawn first").
		Hintf("the generated machines are immune, for they hold a message until its turn; for other code, use a coregion or add a message that enforces the order")
}

func (r *Report) unenforced(f analysis.Fault) *source.Diagnostic {
	first, second := r.Analysis.Event(f.Events[0]), r.Analysis.Event(f.Events[1])
	return r.add(false, second.Span, source.UnenforcedOrder, "no message makes sure that %s only after %s", r.event(f.Events[1]), r.event(f.Events[0])).
		Relatef(first.Span, "the event that is ordered first").
		Hintf("machines cannot keep such an order; send a message from %s to %s between the two events", r.instance(int(first.Instance)), r.instance(int(second.Instance)))
}
