package report

import (
	"cmp"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
)

// undecided reports a question that has no answer, with how far its search came and why it stopped.
func (r *Report) undecided(isError bool, span source.Span, question string, cutoff analysis.Cutoff) *source.Diagnostic {
	cause := cmp.Or(cutoff.Cause, "that used up the work that the limit on states allows")
	d := r.add(isError, span, source.Undecided, "the search could not tell %s: it stopped after %d %s, because %s",
		question, cutoff.Count, cutoff.Counted, cause)
	if cutoff.Inherent {
		return d.Hintf("a higher --max-states will not help; give the loop a finite bound")
	}
	return d.Hintf("raise --max-states from %d, in which a large state counts as many", r.options.Limits.States)
}
