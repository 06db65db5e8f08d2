package report

// The properties of the graph alone. Package analysis decides them, and this file words their faults.

import (
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
)

var acyclic = &property{
	name:        analysis.Acyclic,
	description: "no event waits for itself",
	checked:     always,
	isError:     always,
	check:       byAnalysis((*Report).explainCycle),
}

var enforced = &property{
	name:        analysis.Enforced,
	description: "messages enforce every order that is drawn between two instances",
	needs:       needsAcyclic,
	checked:     always,
	isError:     whenRealizing,
	unlisted:    true,
	check:       byAnalysis((*Report).explainUnenforced),
}

var fifo = &property{
	name:        analysis.FIFO,
	description: "between two instances, messages are received in the order in which they are sent",
	needs:       needsAcyclic | needsSequenceGraph,
	checked:     unlessRealizing,
	check:       byAnalysis((*Report).explainOvertaking),
}

var deadlockFree = &property{
	name:        analysis.DeadlockFree,
	description: "from every node, the end or another chart can be reached",
	needs:       needsSequenceGraph,
	checked:     always,
	check:       byAnalysis((*Report).explainDeadEnd),
}

var livelockFree = &property{
	name:        analysis.LivelockFree,
	description: "no cycle with a chart on it is cut off from the end",
	needs:       needsSequenceGraph,
	checked:     always,
	check:       byAnalysis((*Report).explainEndlessCycle),
}

var bounded = &property{
	name:        analysis.Bounded,
	description: "on every cycle, each instance that sends to another also hears back from it",
	needs:       needsSequenceGraph,
	checked:     onlyIfRequired,
	check:       (*Report).checkBounded,
}

var raceFree = &property{
	name:        analysis.RaceFree,
	description: "on every path, each order that is drawn is also enforced",
	needs:       needsAcyclic | needsSequenceGraph,
	checked:     onlyIfRequired,
	check:       byAnalysis((*Report).explainRace),
}

// byAnalysis returns the check of a property that package analysis decides, given the function that words a fault.
func byAnalysis(explain func(*Report, analysis.Fault) *source.Diagnostic) func(*Report, *property) analysis.Verdict {
	return func(r *Report, p *property) analysis.Verdict {
		verdict := r.Analysis.Check(p.name)
		if verdict.Status == analysis.Unknown {
			r.explainUnknown(p, verdict.Cutoff)
		}
		for _, fault := range verdict.Faults {
			d := explain(r, fault)
			r.noteGuard(d, fault)
			d.Severity = r.severityOf(p)
			example := Counterexample{Title: d.Message, Fault: fault, Property: p.name}
			r.Counterexamples = append(r.Counterexamples, example)
		}
		return verdict
	}
}

func (r *Report) explainCycle(f analysis.Fault) *source.Diagnostic {
	const mostShown = 8 // the hint gives the whole number
	first := f.Events[0]
	d := r.warnf(r.eventSpan(first), source.CyclicChart, "this event waits for itself: %s", r.event(first))
	for _, place := range f.Events[1:min(mostShown, len(f.Events))] {
		d.Relatef(r.eventSpan(place), "that waits until %s", r.event(place))
	}
	return d.Hintf("the last of the %d events on the cycle waits for the first; "+
		"move one of the sends above the receive before it", len(f.Events))
}

func (r *Report) explainUnenforced(f analysis.Fault) *source.Diagnostic {
	first := r.Analysis.Event(f.Events[0])
	second := r.Analysis.Event(f.Events[1])
	d := r.warnf(second.Span, source.UnenforcedOrder, "no message makes sure that %s only after %s",
		r.describe(second), r.describe(first))
	d.Relatef(first.Span, "the event that is ordered first")
	return d.Hintf("machines cannot keep such an order; send a message from %s to %s between the two events",
		r.instance(int(first.Instance)), r.instance(int(second.Instance)))
}

func (r *Report) explainOvertaking(f analysis.Fault) *source.Diagnostic {
	first := r.Analysis.Event(f.Events[0])
	second := r.Analysis.Event(f.Events[1])
	d := r.warnf(first.Span, source.Overtaking, "%s before %s, but they need not be sent in that order",
		r.describe(first), source.Quote(second.Name))
	d.Relatef(second.Span, "the other receive is here")
	return d.Hintf("a first-in, first-out channel cannot do that, though the generated machines can; " +
		"swap the receives, or put them in a coregion")
}

func (r *Report) explainDeadEnd(f analysis.Fault) *source.Diagnostic {
	last := f.Path[len(f.Path)-1]
	d := r.warnf(r.nodeSpan(last), source.DeadEnd,
		"after the path %s, neither the end nor another chart can be reached", r.path(f.Path))
	return d.Hintf("a run stops there; if that is meant, connect %s to an end symbol", r.node(last))
}

func (r *Report) explainEndlessCycle(f analysis.Fault) *source.Diagnostic {
	d := r.warnf(r.nodeSpan(f.Path[0]), source.EndlessCycle,
		"the end cannot be reached from the cycle %s", r.path(f.Path))
	return d.Hintf("a run that gets there goes on until it is cancelled; if that is not meant, add a way out")
}

func (r *Report) explainUnbounded(f analysis.Fault) *source.Diagnostic {
	send := r.Analysis.Event(f.Events[0])
	d := r.warnf(send.Span, source.Unbounded, "on the cycle %s, %s and never hears back",
		r.path(f.Path), r.describe(send))
	d.Relatef(r.nodeSpan(f.Path[0]), "the cycle begins here")
	return d.Hintf("messages can pile up without limit, though the generated machines hold the sender back; "+
		"add an answer from %s to the cycle", r.instance(int(send.Peer)))
}

func (r *Report) explainRace(f analysis.Fault) *source.Diagnostic {
	first := r.Analysis.Event(f.Events[0])
	second := r.Analysis.Event(f.Events[1])
	where := ""
	if len(f.Path) > 1 {
		where = "on the path " + r.path(f.Path) + ", "
	}
	d := r.warnf(second.Span, source.Race, "%s%s, which is drawn after %s but can be ready before",
		where, r.describe(second), r.describe(first))
	d.Relatef(first.Span, "the event that is drawn first")
	return d.Hintf("the generated machines are immune, for they hold a message until its turn; " +
		"for other code, use a coregion or add a message that enforces the order")
}
