package report

// The properties of the plain machines themselves. One search decides them all.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
)

var receptive = &property{
	name:        analysis.Receptive,
	description: "no message can reach a plain machine in a state that has no transition for it",
	needs:       needsAcyclic | needsPlainMachines,
	checked:     unlessSkippingSafety,
	isError:     whenAllAndInexact,
	check:       (*Report).checkReceptive,
}

var stallFree = &property{
	name:        analysis.StallFree,
	description: "wherever the plain machines can rest, every instance is in a final state",
	needs:       needsAcyclic | needsPlainMachines,
	checked:     unlessSkippingSafety,
	isError:     whenAllAndInexact,
	check:       (*Report).checkStallFree,
}

// machinesTooLarge is the cause that package plain gives too, for exact.
const machinesTooLarge = "making the machines used up the work that the limit on states allows"

// startSafetySearch sets r.safety, and begins its search on another goroutine, so that exact is decided meanwhile.
func (r *Report) startSafetySearch() {
	_, err := r.plain.Machines() // before the two searches share them
	r.safety = sync.OnceValue(func() plain.Safety { return r.searchSafety(err) })
	go func() {
		defer func() { _ = recover() }() // r.safety panics again, on the goroutine of the caller of Check
		r.safety()
	}()
}

// searchSafety is given the error from making the machines.
func (r *Report) searchSafety(buildErr error) plain.Safety {
	if buildErr != nil {
		cutoff := analysis.Cutoff{Counted: "states", Cause: machinesTooLarge}
		unknown := plain.Finding{Status: analysis.Unknown, Cutoff: cutoff}
		return plain.Safety{Receptive: unknown, StallFree: unknown, Assertions: unknown}
	}
	if len(r.options.Instances) == 0 {
		return r.plain.Safety(nil)
	}
	isAbsent := func(name string) bool { return !slices.Contains(r.graph.Instances, name) }
	counted := slices.DeleteFunc(slices.Clone(r.options.Instances), isAbsent)
	if len(counted) > 0 {
		return r.plain.Safety(counted)
	}
	// They belong to other entries, so only the assertions are left to check.
	var safety plain.Safety
	if r.graph.Data != nil {
		safety = r.plain.Safety(r.options.Instances)
	}
	safety.Receptive = plain.Finding{Status: analysis.Holds, Complete: true}
	safety.StallFree = safety.Receptive
	return safety
}

// A faultKind is what the messages call the faults of one property.
type faultKind struct {
	code source.Code
	noun string
	// question has a verb for the name of the graph.
	question string
}

var (
	holes    = faultKind{source.Hole, "hole", "whether the plain machines of %s are receptive"}
	stalls   = faultKind{source.Stall, "stall", "whether the plain machines of %s are stall-free"}
	failures = faultKind{source.FailedAssertion, "failure", "whether the assertions of %s hold"}
)

func (r *Report) checkReceptive(p *property) analysis.Verdict {
	safety := r.safety()
	r.Holes = safety.Holes
	scenarios := scenariosOf(r.Holes, r.scenarioOfHole)
	r.reportFaults(p, holes, scenarios, r.explainHole)
	return r.conclude(p, holes, safety.Receptive)
}

func (r *Report) checkStallFree(p *property) analysis.Verdict {
	safety := r.safety()
	r.Stalls = safety.Stalls
	scenarios := scenariosOf(r.Stalls, r.scenarioOfStall)
	r.reportFaults(p, stalls, scenarios, r.explainStall)
	return r.conclude(p, stalls, safety.StallFree)
}

// scenariosOf returns a scenario for each fault. Each points into the slice.
func scenariosOf[F plain.Hole | plain.Stall | plain.Failure](faults []F, scenarioOf func(*F) *Scenario) []*Scenario {
	scenarios := make([]*Scenario, len(faults))
	for i := range faults {
		scenarios[i] = scenarioOf(&faults[i])
	}
	return scenarios
}

// reportFaults adds a diagnostic and a counterexample for each fault of one kind.
// They get only a share of the limit on errors, so that they leave room for all else. One notice stands for the rest.
func (r *Report) reportFaults(
	p *property, kind faultKind, scenarios []*Scenario, explain func(*Scenario) *source.Diagnostic,
) {
	const shareOfErrors = 5
	sortByInterest(scenarios)
	shown := min(len(scenarios), max(1, r.options.Limits.Errors/shareOfErrors))
	for _, s := range scenarios[:shown] {
		d := explain(s)
		d.Severity = r.severityOf(p)
		r.Counterexamples = append(r.Counterexamples, Counterexample{Title: s.Summary, Property: p.name, Scenario: s})
	}
	if shown < len(scenarios) {
		d := r.warnf(r.graph.Span, kind.code, "%s has %d %ss, and only %d of them are shown",
			source.Quote(r.graph.Name), len(scenarios), kind.noun, shown)
		d.Hintf("mend these first, since one often leads to others; to see them all, " +
			"use `check --plain --format json` or raise --max-errors")
		if kind != failures {
			d.Hint += "; --instance counts those of one instance"
		}
		d.Severity = r.severityOf(p)
	}
}

// sortByInterest puts short runs first, since a fault with a long run often follows from an earlier one. But each
// instance and message has its turn before any has a second, so that one forgotten message does not hide another.
func sortByInterest(scenarios []*Scenario) {
	slices.SortStableFunc(scenarios, func(a, b *Scenario) int { return cmp.Compare(len(a.Events), len(b.Events)) })

	type subject struct{ instance, peer, message string }
	counts := map[subject]int{}
	turns := make(map[*Scenario]int, len(scenarios))
	for _, s := range scenarios {
		var about subject
		switch {
		case s.Hole != nil:
			about = subject{instance: s.Hole.Instance, peer: s.Hole.Peer, message: s.Hole.Message}
		case s.Stall != nil:
			about = subject{instance: s.Stall.Instance}
		default:
			about = subject{instance: s.Failure.Instance}
		}
		turns[s] = counts[about]
		counts[about]++
	}
	slices.SortStableFunc(scenarios, func(a, b *Scenario) int { return cmp.Compare(turns[a], turns[b]) })
}

// conclude returns the verdict for a finding, and says how far the search came if it is not complete.
func (r *Report) conclude(p *property, kind faultKind, finding plain.Finding) analysis.Verdict {
	verdict := analysis.Verdict{Status: finding.Status}
	if finding.Status == analysis.Unknown {
		verdict.Cutoff = finding.Cutoff
	}
	if finding.Complete || r.refusal() != nil {
		return verdict
	}
	// Machines that are too large leave every property of them unknown, and one warning says so.
	saysTooLarge := func(d *source.Diagnostic) bool { return strings.HasSuffix(d.Message, machinesTooLarge) }
	if r.severityOf(p) == source.Warning && slices.ContainsFunc(r.Diagnostics, saysTooLarge) {
		return verdict
	}

	severity := source.Warning
	if finding.Status == analysis.Unknown {
		severity = r.severityOf(p)
	}
	r.noteOpen(openQuestion{p.name, kind, finding}, severity)
	return verdict
}

// explainOpen warns of a question that the search has left open. The words in none say what it has ruled out.
func (r *Report) explainOpen(question, none string, finding plain.Finding) *source.Diagnostic {
	if finding.Cutoff == (analysis.Cutoff{}) && finding.Sampled != nil {
		d := r.warnf(r.graph.Span, source.Undecided, "the search could not tell %s: it found %s, but ", question, none)
		r.explainSamples(d, finding.Sampled)
		return d.Hintf(hintOfSamples)
	}
	d := r.undecided(r.graph.Span, question, finding.Cutoff)
	if finding.QueueBound > 0 {
		d.Message += fmt.Sprintf("; there is %s in the runs whose queues are never longer than %d",
			none, finding.QueueBound)
	}
	if finding.Sampled != nil {
		d.Message += "; "
		r.explainSamples(d, finding.Sampled)
		d.Hint += "; as to a value that was sampled, " + hintOfSamples
	} else if r.graph.Data != nil && !finding.Cutoff.Inherent {
		d.Hint += hintOfGrowth
	}
	return d
}

// refusal returns the faults of activities that no machine can be made of.
func (r *Report) refusal() source.Diagnostics {
	if _, err := r.plain.Machines(); errors.As(err, new(*plain.Refusal)) {
		return buildFaults(r.graph, err)
	}
	return nil
}
