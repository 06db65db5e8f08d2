package report

// The property assertions, and the words for its failures.

import (
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

var assertions = &property{
	name:        analysis.Assertions,
	description: "no run of the plain machines makes an assertion false, or divides by zero",
	needs:       needsAcyclic | needsPlainMachines | needsData,
	checked:     unlessSkippingSafety,
	check:       (*Report).checkAssertions,
}

func (r *Report) checkAssertions(p *property) analysis.Verdict {
	if r.graph.Data == nil {
		return analysis.Verdict{Status: analysis.Holds}
	}
	safety := r.safety()
	r.Failures = safety.Failures
	scenarios := scenariosOf(r.Failures, r.scenarioOfFailure)
	r.reportFaults(p, failures, scenarios, r.explainFailure)
	return r.conclude(p, failures, safety.Assertions)
}

func (r *Report) scenarioOfFailure(failure *plain.Failure) *Scenario {
	s := r.scenarioOfWitness(plain.Waiting{Instance: failure.Instance, Span: failure.Span}, failure.Witness)
	s.Failure = failure
	s.Variables = variablesAt(r.machineOf(failure.Instance), failedStep(failure).Before)
	s.Summary = source.Quote(failure.Instance) + " can fail here: " + source.Printable(failure.Error())
	return s
}

func failedStep(failure *plain.Failure) plain.Step { return failure.Steps[len(failure.Steps)-1] }

func (r *Report) explainFailure(s *Scenario) *source.Diagnostic {
	failure := s.Failure
	d := r.warnf(s.Span, source.FailedAssertion, "%s", s.Summary)
	for _, binding := range failure.Values {
		if span := lastAssignment(failure.Steps, binding.Variable); span.File != nil {
			d.Relatef(span, "%s got that value here", source.Quote(binding.Name))
		}
	}
	const run = "; `check --plain` prints a run that leads here"
	if failure.Cause == data.FalseAssertion {
		return d.Hintf("mend the charts that let it come to these values, or the assertion" + run)
	}
	return d.Hintf("rule that value out with a guard before this event" + run)
}

// lastAssignment returns the place of the latest step that gives a variable a value, if there is one.
func lastAssignment(steps []plain.Step, v *data.Variable) (span source.Span) {
	for _, step := range steps {
		for _, binding := range step.Assigned {
			if binding.Variable == v {
				span = step.Span
			}
		}
	}
	return span
}
