package report

// The pieces from which diagnostics are made. Names from the user's text come back quoted.

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// warnf adds a warning, which the caller can make an error. If the span is nowhere, it stands at the whole graph.
func (r *Report) warnf(span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if span.File == nil {
		span = r.graph.Span
	}
	return r.Diagnostics.Warnf(span, code, format, args...)
}

// undecided warns of a question that has no answer, with how far its search came and why it stopped.
func (r *Report) undecided(span source.Span, question string, cutoff analysis.Cutoff) *source.Diagnostic {
	cause := cmp.Or(cutoff.Cause, "that used up the work that the limit on states allows")
	d := r.warnf(span, source.Undecided, "the search could not tell %s: it stopped after %d %s, because %s",
		question, cutoff.Count, cutoff.Counted, cause)
	if cutoff.Inherent {
		return d.Hintf("a higher --max-states will not help; give the loop a finite bound")
	}
	return d.Hintf("raise --max-states from %d, in which a large state counts as many", r.options.Limits.States)
}

// explainUnknown reports that the search for a property of the graph was cut short.
func (r *Report) explainUnknown(p *property, cutoff analysis.Cutoff) {
	question := fmt.Sprintf("whether %s is %s", source.Quote(r.graph.Name), p.name)
	d := r.undecided(r.graph.Span, question, cutoff)
	d.Severity = r.severityOf(p)
}

func (r *Report) nodeSpan(node int) source.Span { return r.graph.Nodes[node].Span }

func (r *Report) eventSpan(place analysis.Place) source.Span { return r.Analysis.Event(place).Span }

func (r *Report) node(node int) string { return source.Quote(r.graph.Nodes[node].Name) }

func (r *Report) instance(instance int) string { return r.quotedInstances[instance] }

// instances words a list, such as "`a`, `b` and `c`".
func (r *Report) instances(instances []int) string {
	names := make([]string, 0, 16) // a constant capacity keeps a short list off the heap
	for _, instance := range instances {
		names = append(names, r.instance(instance))
	}
	return source.Enumerate(names, "and")
}

// event words the event at a place, such as "`a` sends `x` to `b`".
func (r *Report) event(place analysis.Place) string { return r.describe(r.Analysis.Event(place)) }

// describe words an event of the graph.
func (r *Report) describe(e *msg.Event) string {
	peer := ""
	if !e.Kind.Local() {
		peer = r.instance(int(e.Peer))
	}
	return msg.Phrase(e.Kind, r.instance(int(e.Instance)), peer, source.Quote(e.Name))
}

// phrase words an event of a run.
func phrase(e conform.Event) string {
	return msg.Phrase(e.Kind, source.Quote(e.Instance), source.Quote(e.Peer), source.Quote(e.Name))
}

// path words a path of the graph. It leaves out the middle of a long one.
func (r *Report) path(nodes []int) string {
	const atEachEnd = 5
	leftOut := len(nodes) - 2*atEachEnd
	if leftOut <= 1 {
		return strings.Join(r.graph.NodeNames(nodes), " → ")
	}
	head := r.path(nodes[:atEachEnd])
	tail := r.path(nodes[len(nodes)-atEachEnd:])
	return fmt.Sprintf("%s → … %d more … → %s", head, leftOut, tail)
}
