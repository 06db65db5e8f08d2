package report

import (
	"cmp"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// warnOfMerges finds the branches that plain machines cannot tell apart, since they do not look at parameters.
func (r *Report) warnOfMerges() {
	merges, states, finished := plain.Merges(r.graph, r.options.Limits)
	for _, merge := range merges {
		r.warnOfMerge(merge)
	}
	if finished {
		return
	}
	// Machines that are too large to make have a message of their own.
	if _, err := r.plain.Machines(); err == nil {
		question := "whether only parameters tell the branches of an instance apart"
		r.undecided(r.graph.Span, question, analysis.Cutoff{Count: states, Counted: "states"})
	}
}

func (r *Report) warnOfMerge(merge plain.Merge) {
	first := merge.Events[0]
	second := merge.Events[1]
	if merge.IsBetweenOperands {
		d := r.warnf(second.Span, source.MergedMessages,
			"the plain machine of %s cannot tell %s from %s, so one part of the `par` can take the message of another",
			r.instance(int(first.Instance)), withParameters(second), withParameters(first))
		d.Relatef(first.Span, "%s is here", withParameters(first))
		d.Hintf("a plain machine goes by names alone; give the two different names")
		return
	}
	difference := "its run can be over"
	if letter := merge.Only; letter != nil {
		difference = msg.Phrase(letter.Kind, "it", source.Quote(letter.Peer), source.Quote(letter.Name))
	}
	d := r.warnf(second.Span, source.MergedMessages,
		"the plain machine of %s cannot tell %s from %s, though it goes on differently: "+
			"at some point %s after %s, and not after the other",
		r.instance(int(first.Instance)), withParameters(second), withParameters(first),
		difference, withParameters(merge.Events[merge.After]))
	d.Relatef(first.Span, "%s is here", withParameters(first))
	if r.graph.Data != nil && first.Kind.Receives() && len(r.graph.Data.Fields[first.Name]) > 0 {
		d.Hintf("let each receive match the value that is sent to it, or store it with `_ =: variable` for a guard")
		return
	}
	d.Hintf("a plain machine, and so `exact`, goes by names alone and allows either branch after both; " +
		"give the two different names, and let a port choose the name by the parameter")
}

func withParameters(e *msg.Event) string {
	return source.Quote(cmp.Or(e.Name, e.Kind.String()) + plain.Parameters(e))
}
