package report

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// Machines returns the plain machines of a graph that has no cyclic chart, or nil with an error.
func Machines(g *msg.Graph, limits source.Limits) ([]plain.Machine, source.Diagnostics) {
	machines, err := plain.Build(g, limits)
	return machines, tooLarge(g, err)
}

// Machines returns the graph's plain machines. It returns nil if a chart is cyclic, or with an error.
func (r *Report) Machines() ([]plain.Machine, source.Diagnostics) {
	if r.Class == "" {
		return nil, nil
	}
	machines, err := r.plain.Machines()
	return machines, tooLarge(r.graph, err)
}

func tooLarge(g *msg.Graph, err error) (faults source.Diagnostics) {
	if err != nil {
		faults.Errorf(g.Span, source.LimitPassed, "%v", err).
			Hintf("a coregion of n events needs 2^n, and so can choices that the instance learns of late; raise the limit with --max-states")
	}
	return faults
}

// quicklyExact is for a hint, which is not worth a long search. Past its limits the hint is left out.
func (r *Report) quicklyExact() bool {
	const mostNodes, mostStates = 500, 100_000
	limits := r.options.Limits
	limits.States = min(mostStates, limits.States)
	if len(r.graph.Nodes) > mostNodes || !plain.NewChecker(r.Analysis, limits).Holds() {
		return false
	}
	merges, _, finished := plain.Merges(r.graph, limits)
	return finished && len(merges) == 0
}

func (r *Report) checkExactness() {
	var earlier *Scenario
	var warning *source.Diagnostic
	for _, property := range []analysis.Property{analysis.Exact, analysis.ExactIfPatient} {
		if !r.options.Plain && !r.requires(property) {
			continue
		}
		if r.Verdicts[property] = (analysis.Verdict{Status: analysis.Unknown}); r.Class == "" {
			continue
		}
		verdict := r.plain.Exact(property == analysis.ExactIfPatient)
		scenario := r.scenarioOf(verdict.Counterexample)
		r.Verdicts[property] = analysis.Verdict{Status: verdict.Status}
		switch {
		case verdict.Status == analysis.Holds && warning != nil && earlier != nil:
			warning.Hint += "; it cannot happen if timers are long enough, for exact-if-patient holds"
			continue
		case verdict.Status == analysis.Holds:
			continue
		case warning == nil || verdict.Status != r.Verdicts[analysis.Exact].Status || scenario != nil && earlier != nil && !slices.Equal(scenario.Events, earlier.Events):
			earlier, warning = scenario, r.explainInexact(property, verdict, scenario)
		}
		if r.requires(property) {
			warning.Severity = source.Error
		}
		if scenario != nil {
			r.Counterexamples = append(r.Counterexamples, Counterexample{Title: "not " + string(property), Property: property, Scenario: scenario})
		}
	}
}

func (r *Report) counterexampleTo(property analysis.Property) []conform.Event {
	for _, example := range r.Counterexamples {
		if example.Property == property {
			return append([]conform.Event{}, example.Scenario.Events...)
		}
	}
	return nil
}

func (r *Report) explainInexact(property analysis.Property, verdict plain.Verdict, s *Scenario) *source.Diagnostic {
	if verdict.Status == analysis.Unknown {
		question := "whether the plain machines of " + source.Quote(r.graph.Name) + " are " + string(property)
		d := r.undecided(false, r.graph.Span, question, verdict.Cutoff)
		if verdict.Bound > 0 && r.Analysis.Check(analysis.FIFO).Status == analysis.Holds {
			d.Message += fmt.Sprintf("; no run of up to %d events has a fault", verdict.Bound)
		}
		d.Hint += "; if `bounded` fails, the search may never end"
		return d
	}
	if s == nil {
		return r.add(false, r.graph.Span, source.ImpliedScenario, "the plain machines of %s are not %s: an instance has to act on a choice that it cannot know of", source.Quote(r.graph.Name), property).
			Hintf("raise --max-states to see a run that shows it")
	}
	d := r.add(false, s.Span, source.ImpliedScenario, "plain machines are not %s: %s", property, s.Summary)
	for _, belief := range s.Beliefs {
		d.Relatef(r.graph.Nodes[belief.Path[len(belief.Path)-1]].Span, "%s believes that the run is on the path %s", source.Quote(belief.Instance), r.path(belief.Path))
	}
	switch s.Flaw {
	case plain.Overtaking:
		return d.Hintf("swap the two receives, or put them in a coregion")
	case plain.Stuck:
		return d.Hintf("after %s, add a chart that goes on from there, or a message that tells everyone the branch", r.node(s.After))
	}
	return d.Hintf("after %s, add a chart in which that happens, or a message that rules it out; `check --plain` prints how that chart begins", r.node(s.After))
}
