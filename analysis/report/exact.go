package report

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
)

var exact = &property{
	name:        analysis.Exact,
	description: "the plain machines can do every run of the charts, and no other",
	needs:       needsAcyclic | needsPlainMachines | needsSequenceGraph,
	checked:     always,
	check:       (*Report).checkExact,
}

var exactIfPatient = &property{
	name:        analysis.ExactIfPatient,
	description: "the plain machines are exact, if a timer runs out only when every instance is waiting",
	needs:       needsAcyclic | needsPlainMachines | needsSequenceGraph,
	checked:     always,
	check:       (*Report).checkExactIfPatient,
}

// An inexactness is a report that exact fails or is unknown. The zero value stands for none.
// It is kept because exact-if-patient often has the same fault, which is to be reported once.
type inexactness struct {
	status     analysis.Status
	scenario   *Scenario // nil if no run is known that shows the fault
	diagnostic *source.Diagnostic
}

// covers reports whether another diagnostic, for this status and scenario, would say nothing new.
func (earlier inexactness) covers(status analysis.Status, s *Scenario) bool {
	if earlier.status != status {
		return false
	}
	return s == nil || earlier.scenario == nil || slices.Equal(s.Events, earlier.scenario.Events)
}

func (r *Report) checkExact(p *property) analysis.Verdict {
	verdict := r.plain.Exact(false)
	if verdict.Status != analysis.Holds {
		r.inexact = r.reportInexact(p, verdict)
	}
	return analysis.Verdict{Status: verdict.Status}
}

func (r *Report) checkExactIfPatient(p *property) analysis.Verdict {
	verdict := r.plain.Exact(true)
	if verdict.Status != analysis.Holds {
		r.reportInexact(p, verdict)
	} else if r.inexact.scenario != nil {
		r.inexact.diagnostic.Hint += "; it cannot happen if timers are long enough, for exact-if-patient holds"
	}
	return analysis.Verdict{Status: verdict.Status}
}

// reportInexact adds the counterexample of a verdict, and its diagnostic unless that of exact serves for it.
func (r *Report) reportInexact(p *property, verdict plain.Verdict) inexactness {
	scenario := r.scenarioOf(verdict.Counterexample)
	d := r.inexact.diagnostic
	if !r.inexact.covers(verdict.Status, scenario) {
		d = r.explainInexact(p, verdict, scenario)
	}
	if r.severityOf(p) == source.Error { // a shared diagnostic is an error if it is one for either property
		d.Severity = source.Error
	}
	if scenario != nil {
		example := Counterexample{Title: "not " + string(p.name), Property: p.name, Scenario: scenario}
		r.Counterexamples = append(r.Counterexamples, example)
	}
	return inexactness{status: verdict.Status, scenario: scenario, diagnostic: d}
}

func (r *Report) explainInexact(p *property, verdict plain.Verdict, s *Scenario) *source.Diagnostic {
	if verdict.Status == analysis.Unknown {
		return r.explainUnknownExactness(p, verdict)
	}
	if s == nil {
		d := r.warnf(r.graph.Span, source.ImpliedScenario,
			"the plain machines of %s are not %s: an instance has to act on a choice that it cannot know of",
			source.Quote(r.graph.Name), p.name)
		return d.Hintf("raise --max-states to see a run that shows it")
	}

	d := r.warnf(s.Span, source.ImpliedScenario, "plain machines are not %s: %s", p.name, s.Summary)
	for _, belief := range s.Beliefs {
		last := belief.Path[len(belief.Path)-1]
		d.Relatef(r.nodeSpan(last), "%s believes that the run is on the path %s",
			source.Quote(belief.Instance), r.path(belief.Path))
	}
	switch s.Flaw {
	case plain.Overtaking:
		return d.Hintf("swap the two receives, or put them in a coregion")
	case plain.Stuck:
		return d.Hintf("after %s, add a chart that goes on from there, or a message that tells everyone the branch",
			r.node(s.After))
	default:
		return d.Hintf("after %s, add a chart in which that happens, or a message that rules it out; "+
			"`check --plain` prints how that chart begins", r.node(s.After))
	}
}

func (r *Report) explainUnknownExactness(p *property, verdict plain.Verdict) *source.Diagnostic {
	question := fmt.Sprintf("whether the plain machines of %s are %s", source.Quote(r.graph.Name), p.name)
	if verdict.Sampled() != nil {
		finding := plain.Finding{Cutoff: verdict.Cutoff, Sampled: verdict.Sampled()}
		if verdict.Cutoff.Inherent {
			finding.Cutoff = analysis.Cutoff{} // the search came to its end
		}
		return r.explainOpen(question, "no fault", finding)
	}
	d := r.undecided(r.graph.Span, question, verdict.Cutoff)
	// Overtaking is a fault too, and the search that gave the bound does not look for it.
	if verdict.Bound > 0 && r.Analysis.Check(analysis.FIFO).Status == analysis.Holds {
		d.Message += fmt.Sprintf("; no run of up to %d events has a fault", verdict.Bound)
	}
	d.Hint += "; if `bounded` fails, the search may never end"
	if r.graph.Data != nil {
		d.Hint += hintOfGrowth
	}
	return d
}
