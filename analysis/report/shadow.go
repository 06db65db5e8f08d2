package report

// The receives that can never take a message, since the first that fits takes it.

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// warnOfShadowedReceives looks at each state by itself. Package plain compares the activities with each other.
func (r *Report) warnOfShadowedReceives() {
	if r.graph.Data == nil {
		return
	}
	machines, _ := r.plain.Machines() // an error has a message of its own
	isReported := map[source.Span]bool{}
	for i := range machines {
		for _, state := range statesOf(&machines[i]) {
			for j, later := range state.Next {
				at := slices.IndexFunc(state.Next[:j], func(t plain.Transition) bool { return takesAllOf(t, later) })
				if at >= 0 && !isReported[later.Span] {
					isReported[later.Span] = true
					r.warnOfShadowed(machines[i].Instance, state.Next[at], later)
				}
			}
		}
	}
}

// takesAllOf reports whether every message that fits a later receive fits an earlier one:
// each field that the earlier one compares, the later one compares with the same expression.
func takesAllOf(earlier, later plain.Transition) bool {
	if earlier.Letter != later.Letter || !earlier.Awaited() {
		return false
	}
	if !earlier.Code.HasValues() {
		return true
	}
	if later.Code == nil {
		return false
	}
	return slices.EqualFunc(earlier.Code.Arguments, later.Code.Arguments, func(a, b data.Argument) bool {
		return a.Value == nil || b.Value != nil && isSameValue(a.Value, b.Value)
	})
}

func isSameValue(a, b *data.Expr) bool {
	if a.IsConstant && b.IsConstant {
		return a.Value == b.Value
	}
	return a.String() == b.String()
}

func (r *Report) warnOfShadowed(instance string, earlier, later plain.Transition) {
	d := r.warnf(later.Span, source.MergedMessages,
		"%s never takes %s here, since %s is written before it, and fits the same messages",
		source.Quote(instance), writtenMessage(later), writtenMessage(earlier))
	d.Relatef(earlier.Span, "%s is here", writtenMessage(earlier))
	d.Hintf("the first receive that fits takes a message; put the one that compares more fields first, " +
		"or write both alike and tell the branches apart with guards")
}

func writtenMessage(t plain.Transition) string {
	if t.Code == nil {
		return source.Quote(t.Name)
	}
	return source.Quote(t.Name + "(" + t.Code.Text + ")")
}
