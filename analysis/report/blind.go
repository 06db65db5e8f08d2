package report

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// warnOfBlindDecisions finds the choices that their decider cannot know enough to make.
func (r *Report) warnOfBlindDecisions() {
	branches := &branchComparison{graph: r.graph, limit: r.options.Limits.States}
	awaits := func(choice analysis.Choice) bool {
		return len(choice.Triggers) > 1 && len(r.Analysis.AwaitingInstances(choice)) > 0
	}
	suspects := slices.DeleteFunc(slices.Clone(r.Choices()), func(choice analysis.Choice) bool {
		return !awaits(choice) && len(branches.alikeBranches(choice.Node)) == 0
	})
	var cutoff *analysis.Cutoff
	first := len(r.Diagnostics)
	for _, d := range r.Analysis.Decide(suspects) {
		if len(r.Diagnostics)-first >= r.options.Limits.Errors {
			return
		}
		if d.DecidersCutoff != nil {
			cutoff = d.DecidersCutoff
			continue
		}
		if awaits(d.Choice) && r.warnOfUnseen(d) {
			continue
		}
		branches.untilFound(d.Node, func(pair [2][]*msg.Event) bool { return r.warnOfDictated(d, pair) })
	}
	if cutoff == nil && branches.exhausted() {
		cutoff = &analysis.Cutoff{Count: branches.pairs, Counted: "pairs of branches"}
	}
	if cutoff != nil {
		r.undecided(false, r.graph.Span, "whether each choice is made by an instance that can see it", *cutoff)
	}
}

// warnOfUnseen is for branches that begin with a timeout or an input.
func (r *Report) warnOfUnseen(d analysis.Decision) (warned bool) {
	if !d.Early && len(d.Deciders) == 1 && slices.Equal(d.Deciders, r.Analysis.AwaitingInstances(d.Choice)) {
		return false
	}
	awaited := r.Analysis.Awaited(d.Choice)
	for _, place := range awaited {
		e := r.Analysis.Event(place)
		if !d.Early && slices.Equal(d.Deciders, []int{int(e.Instance)}) {
			continue
		}
		when := ""
		if warned = true; d.Early {
			when = " early"
		}
		warning := r.add(false, e.Span, source.BlindDecision, "a branch begins when %s, but %s decides%s and cannot see that", r.event(place), r.instances(d.Deciders), when).
			Relatef(r.graph.Nodes[d.Node].Span, "the choice is here").Hintf("use --plain, whose machines go by what happens first")
		if !slices.ContainsFunc(awaited, func(other analysis.Place) bool { return r.Analysis.Event(other).Instance != e.Instance }) {
			warning.Hint += "; or let " + r.instance(int(e.Instance)) + " alone start every branch"
		}
	}
	return warned
}

// warnOfDictated is for two branches in which no decider is the first to do otherwise, but another instance is.
func (r *Report) warnOfDictated(d analysis.Decision, branches [2][]*msg.Event) bool {
	lanes := map[int32][]*msg.Event{}
	for _, e := range branches[1] {
		lanes[e.Instance] = append(lanes[e.Instance], e)
	}
	var dictated [2]*msg.Event
	for _, e := range branches[0] {
		lane := lanes[e.Instance]
		if len(lane) > 0 && alike(e, lane[0]) {
			lanes[e.Instance] = lane[1:]
			continue
		}
		if lanes[e.Instance] = nil; len(lane) == 0 || e.Kind.Receives() && lane[0].Kind.Receives() {
			continue
		}
		if slices.Contains(d.Deciders, int(e.Instance)) && !e.Kind.Receives() && !lane[0].Kind.Receives() {
			return false
		}
		if dictated[0] == nil && !slices.Contains(d.Deciders, int(e.Instance)) {
			dictated = [2]*msg.Event{e, lane[0]}
		}
	}
	if dictated[0] == nil || len(d.Deciders) == 0 {
		return false
	}
	r.add(false, r.graph.Nodes[d.Node].Span, source.BlindDecision, "two branches begin alike, so it is %s who decides whether %s or %s", r.instances(d.Deciders),
		phrase(conform.EventOf(r.graph, dictated[0])), phrase(conform.EventOf(r.graph, dictated[1]))).
		Relatef(dictated[0].Span, "one goes on here").Relatef(dictated[1].Span, "the other here").
		Hintf("write the common beginning once, with the choice after it; or use --plain, whose machines choose where the branches part")
	return true
}
