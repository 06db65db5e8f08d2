package report

// A decision is blind if the instance that is asked cannot know which branch is to be taken. That comes about in two
// ways. A branch begins with a timeout or an input, and the decider is not there to see it. Or two branches begin
// alike, and it is not the decider that first does something else.

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// warnOfBlindDecisions finds the choices that their decider cannot know enough to make.
func (r *Report) warnOfBlindDecisions() {
	branches := newBranchComparison(r.graph, r.options.Limits)

	// The search for deciders is costly, and few choices need it.
	var candidates []analysis.Choice
	for _, choice := range r.Choices() {
		if r.awaitsOutside(choice) || len(branches.alikeBranches(choice.Node)) > 0 {
			candidates = append(candidates, choice)
		}
	}

	var cutoff *analysis.Cutoff
	earlier := len(r.Diagnostics)
	for _, d := range r.Analysis.Decide(candidates) {
		if len(r.Diagnostics)-earlier >= r.options.Limits.Errors {
			return
		}
		if d.DecidersCutoff != nil {
			cutoff = d.DecidersCutoff
			continue
		}
		if r.options.Limits.Cancelled() {
			cutoff = branches.cutoff()
			break
		}
		r.warnIfBlind(d, branches)
	}
	if cutoff == nil && branches.budget.Exhausted() {
		cutoff = branches.cutoff()
	}
	if cutoff != nil {
		r.undecided(r.graph.Span, "whether each choice is made by an instance that can see it", *cutoff)
	}
}

// awaitsOutside reports whether a branch begins with a timeout or an input, and several instances can start.
func (r *Report) awaitsOutside(choice analysis.Choice) bool {
	return len(choice.Triggers) > 1 && len(r.Analysis.AwaitingInstances(choice)) > 0
}

// warnIfBlind reports the first of the two ways in which a decision is blind.
func (r *Report) warnIfBlind(d analysis.Decision, branches *branchComparison) {
	if r.awaitsOutside(d.Choice) {
		if warned := r.warnOfUnseen(d); warned {
			return
		}
	}
	for one, other := range branches.alikePairs(d.Node) {
		if parting, isBlind := partingForOthers(one, other, d.Deciders); isBlind {
			r.warnOfParting(d, parting)
			return
		}
	}
}

// warnOfUnseen warns of each timeout or input that begins a branch and that the decider cannot see.
func (r *Report) warnOfUnseen(d analysis.Decision) (warned bool) {
	// An instance sees its own events, but only if it is asked when it has come to the choice.
	seesEventsOf := func(instance int) bool { return !d.Early && slices.Equal(d.Deciders, []int{instance}) }
	awaiting := r.Analysis.AwaitingInstances(d.Choice)
	if len(awaiting) == 1 && seesEventsOf(awaiting[0]) {
		return false
	}
	when := ""
	if d.Early {
		when = " early"
	}
	for _, place := range r.Analysis.Awaited(d.Choice) {
		e := r.Analysis.Event(place)
		if seesEventsOf(int(e.Instance)) {
			continue
		}
		warning := r.warnf(e.Span, source.BlindDecision,
			"a branch begins when %s, but %s decides%s and cannot see that",
			r.describe(e), r.instances(d.Deciders), when)
		warning.Relatef(r.nodeSpan(d.Node), "the choice is here")
		warning.Hintf("use --plain, whose machines go by what happens first")
		if len(awaiting) == 1 {
			warning.Hint += "; or let " + r.instance(awaiting[0]) + " alone start every branch"
		}
		warned = true
	}
	return warned
}

// A parting is the first pair of events in which one instance differs between two branches.
type parting struct{ one, other *msg.Event }

// partingForOthers returns the first parting of an instance that is no decider, if the deciders in effect choose for
// it. They do not if one of them parts by an act of its own, for then that act is what it decides.
// An instance that parts between two receives is only told the branch, and does not count.
func partingForOthers(one, other []*msg.Event, deciders []int) (first parting, isBlind bool) {
	if len(deciders) == 0 {
		return parting{}, false
	}
	unmatched := map[int32][]*msg.Event{} // by instance, in the other branch
	for _, e := range other {
		unmatched[e.Instance] = append(unmatched[e.Instance], e)
	}
	for _, e := range one {
		rest := unmatched[e.Instance]
		if len(rest) == 0 {
			continue
		}
		counterpart := rest[0]
		if alike(e, counterpart) {
			unmatched[e.Instance] = rest[1:]
			continue
		}
		unmatched[e.Instance] = nil // its later events are not compared

		isTold := e.Kind.Receives() && counterpart.Kind.Receives()
		acts := !e.Kind.Receives() && !counterpart.Kind.Receives()
		isDecider := slices.Contains(deciders, int(e.Instance))
		if isDecider && acts {
			return parting{}, false
		}
		if !isDecider && !isTold && !isBlind {
			first = parting{one: e, other: counterpart}
			isBlind = true
		}
	}
	return first, isBlind
}

func (r *Report) warnOfParting(d analysis.Decision, p parting) {
	warning := r.warnf(r.nodeSpan(d.Node), source.BlindDecision,
		"two branches begin alike, so it is %s who decides whether %s or %s",
		r.instances(d.Deciders), r.describe(p.one), r.describe(p.other))
	warning.Relatef(p.one.Span, "one goes on here")
	warning.Relatef(p.other.Span, "the other here")
	warning.Hintf("write the common beginning once, with the choice after it; " +
		"or use --plain, whose machines choose where the branches part")
}
