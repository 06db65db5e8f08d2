package plain_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// The limits of the searches of a protocol with data.
const (
	dataQueue       = 3
	dataBruteStates = 1000
	dataStates      = 10_000
)

// A dataTrial compares the answers for one protocol with data with the brute force.
type dataTrial struct {
	plaintest.DataProtocol
	graph    *analysis.Analysis
	machines []plain.Machine
	searches []plaintest.Findings
}

func newDataTrial(t *testing.T, p plaintest.DataProtocol, seed int) *dataTrial {
	t.Helper()
	g := msgtest.LowerPlain(t, p.Text)
	d := &dataTrial{DataProtocol: p, graph: analysis.New(g, source.Limits{}), machines: build(t, g)}
	// Many values keep a search shallow, so it has those only where they can be all.
	tries := []*plaintest.Values{plaintest.ManyValues(), plaintest.FewValues(seed)}
	if p.HasWideTypes {
		tries[0] = plaintest.FewValues(-seed, p.Hidden)
	}
	for _, values := range tries {
		findings := p.Search(d.machines, values, dataQueue, dataBruteStates)
		d.searches = append(d.searches, findings)
		if findings.Exhaustive {
			break
		}
	}
	return d
}

// A listedFault is a fault that Safety reports.
type listedFault struct {
	plaintest.Fault
	plain.Witness
}

func faultsOf(safety plain.Safety) (listed []listedFault) {
	for _, h := range safety.Holes {
		fault := plaintest.Fault{Instance: h.Instance, State: h.State, Peer: h.Peer, Message: h.Message}
		listed = append(listed, listedFault{fault, h.Witness})
	}
	for _, stall := range safety.Stalls {
		fault := plaintest.Fault{Instance: stall.Instance, State: stall.State}
		listed = append(listed, listedFault{fault, stall.Witness})
	}
	for _, f := range safety.Failures {
		fault := plaintest.Fault{Instance: f.Instance, Line: f.Span.Position().Line}
		listed = append(listed, listedFault{fault, f.Witness})
	}
	return listed
}

// check returns the answer of Safety, and all that is wrong with it.
func (d *dataTrial) check(maxStates int) (plain.Safety, error) {
	safety := plain.NewChecker(d.graph, source.Limits{States: maxStates}).Safety(nil)
	listed := faultsOf(safety)
	var wrong []error
	for _, l := range listed {
		if err := d.Replay(d.machines, l.Steps, l.Fault); err != nil {
			wrong = append(wrong, fmt.Errorf("%v after %s: %w", l.Fault, brief(l.Events), err))
		}
		if _, isFound := d.searches[0].Faults[l.Fault]; d.searches[0].Exhaustive && !isFound {
			wrong = append(wrong, fmt.Errorf("the brute force has no %v", l.Fault))
		}
	}
	return safety, errors.Join(
		errors.Join(wrong...),
		d.compare(safety.Receptive, listed, plaintest.Fault.IsHole),
		d.compare(safety.StallFree, listed, plaintest.Fault.IsStall),
		d.compare(safety.Assertions, listed, plaintest.Fault.IsFailure),
	)
}

// compare returns what is wrong with the verdict on one property.
func (d *dataTrial) compare(finding plain.Finding, listed []listedFault, counts func(plaintest.Fault) bool) error {
	status := analysis.Unknown
	if slices.ContainsFunc(listed, func(l listedFault) bool { return counts(l.Fault) }) {
		status = analysis.Fails
	} else if finding.Complete {
		status = analysis.Holds
	}
	if finding.Status != status {
		return fmt.Errorf("got %+v, and the faults make that %s", finding, status)
	}

	if !finding.Complete && (finding.Sampled != nil || finding.QueueBound < dataQueue) {
		return nil // it promises nothing of the runs that the brute force has tried
	}
	for _, findings := range d.searches {
		for fault := range findings.Faults {
			isListed := slices.ContainsFunc(listed, func(l listedFault) bool { return l.Fault == fault })
			if counts(fault) && !isListed {
				return fmt.Errorf("the %v is missing from %+v", fault, finding)
			}
		}
	}
	return nil
}

// agreeWithBruteForce checks the protocols of some seeds, and returns the answers.
func agreeWithBruteForce(t *testing.T, generate func(seed int) plaintest.DataProtocol, seeds int) (all []plain.Safety) {
	t.Helper()
	for seed := range seeds {
		trial := newDataTrial(t, generate(seed), seed)
		check := func(maxStates int) plain.Safety {
			safety, err := trial.check(maxStates)
			if err != nil {
				t.Fatalf("seed %d, %d states:\n%v\n%s", seed, maxStates, err, trial.Text)
			}
			return safety
		}
		all = append(all, check(dataStates))
		check(20 + seed*seed%700) // what an answer promises must hold wherever the search is cut short
	}
	return all
}

// requireBothVerdicts sees to it that the agreement is not one of answers that say nothing.
func requireBothVerdicts(t *testing.T, all []plain.Safety, of func(plain.Safety) plain.Finding) {
	t.Helper()
	counts := map[analysis.Status]int{}
	for _, safety := range all {
		counts[of(safety).Status]++
	}
	if rare := len(all) / 20; counts[analysis.Holds] <= rare || counts[analysis.Fails] <= rare {
		t.Errorf("a verdict is rare: %v", counts)
	}
	if counts[analysis.Unknown] > len(all)/2 {
		t.Errorf("too much is unknown: %v", counts)
	}
}

func TestSafetyWithDataAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	all := agreeWithBruteForce(t, plaintest.RandomWithData, msgtest.Trials(60, 1000))
	requireBothVerdicts(t, all, func(s plain.Safety) plain.Finding { return s.Receptive })
	requireBothVerdicts(t, all, func(s plain.Safety) plain.Finding { return s.StallFree })
	requireBothVerdicts(t, all, func(s plain.Safety) plain.Finding { return s.Assertions })
}

func TestSamplesAreNoProof(t *testing.T) {
	t.Parallel()
	all := agreeWithBruteForce(t, plaintest.Needle, msgtest.Trials(30, 300))
	requireBothVerdicts(t, all, func(s plain.Safety) plain.Finding { return s.Assertions })
}

// isFlawed reports whether a run of the machines shows that they are not exact.
func isFlawed(g *msg.Graph, run plaintest.Run) bool {
	labels := make([]msgtest.Label, len(run.Events))
	for i, e := range run.Events {
		labels[i] = msgtest.Label{Kind: e.Kind, Instance: e.Instance, Peer: e.Peer, Name: e.Name}
		if e.Kind.Local() {
			labels[i].Peer = ""
		}
	}
	isPrefix, isWhole := msgtest.Allows(g, labels)
	return !isPrefix || run.CanRest && !isWhole
}

// spelledOut returns a graph and a run in which the name of each event has its arguments.
// A message that is taken by the receive of another branch is then a flaw.
func spelledOut(t *testing.T, text string, run plaintest.Run, steps []plain.Step) (*msg.Graph, plaintest.Run) {
	t.Helper()
	g := msgtest.LowerPlain(t, text)
	isSpelled := map[*msg.Event]bool{} // the turns of a loop share their events
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			if e := &chart.Events[i]; e.Details().Code != nil && !isSpelled[e] {
				isSpelled[e] = true
				e.Name += e.Details().Code.Meaning()
			}
		}
	}
	for i, step := range steps {
		if code := step.Option.Code; code != nil {
			run.Events[i].Name += code.Meaning()
		}
	}
	return g, run
}

// If the machines are said to be exact, no random run may be flawed. If not, the counterexample must be such a run.
func TestExactnessWithDataAgreesWithRuns(t *testing.T) {
	t.Parallel()
	const (
		walks      = 8
		longestRun = 16
	)
	limits := source.Limits{States: dataStates}
	counts := map[analysis.Status]int{}
	for seed := range msgtest.Trials(40, 400) {
		p := plaintest.RandomWithData(seed)
		if p.HasActivities {
			continue
		}
		g := msgtest.LowerPlain(t, p.Text)
		machines := build(t, g)
		verdict := plain.NewChecker(analysis.New(g, source.Limits{}), limits).Exact(false)
		counts[verdict.Status]++
		if example := verdict.Counterexample; example != nil && example.Flaw != plain.Overtaking {
			run, err := p.Follow(machines, example.Steps)
			if err != nil || len(run.Events) <= longestRun && !isFlawed(spelledOut(t, p.Text, run, example.Steps)) {
				t.Errorf("seed %d: %s is no counterexample (%v)\n%s", seed, brief(example.Events), err, p.Text)
			}
		}
		for walk := 0; walk < walks && verdict.Status == analysis.Holds; walk++ {
			if run := p.Walk(machines, walk, longestRun-walk); isFlawed(g, run) {
				t.Errorf("seed %d: exact holds, but %s is flawed\n%s", seed, brief(run.Events), p.Text)
			}
		}
	}
	t.Log(counts)
	if counts[analysis.Holds] == 0 || counts[analysis.Fails] == 0 {
		t.Errorf("a verdict is missing: %v", counts)
	}
}

func TestVerdictsOnBitAndCredit(t *testing.T) {
	for _, v := range plaintest.Variants() {
		t.Run(v.Name, func(t *testing.T) {
			limits := source.Limits{States: 50_000}
			safety := plain.NewChecker(analysis.New(msgtest.LowerPlain(t, v.Text(t)), limits), limits).Safety(nil)
			if want := statusIf(v.HasFailure); safety.Assertions.Status != want {
				t.Errorf("assertions: got %+v, want %s", safety.Assertions, want)
			}
			if v.HasFailure {
				return
			}
			if want := statusIf(v.Hole != ""); safety.Receptive.Status != want {
				t.Errorf("receptive: got %+v, want %s", safety.Receptive, want)
			}
			for _, h := range safety.Holes {
				if got := h.Message + " at " + h.Instance; got != v.Hole {
					t.Errorf("there is a hole for %s", got)
				}
			}
			// The queues of bit grow without bound, so a proof may be out of reach.
			stallFree := safety.StallFree.Status
			if v.Name == "bit" && stallFree == analysis.Fails || v.Name == "credit" && stallFree != analysis.Holds {
				t.Errorf("stall-free: got %+v", safety.StallFree)
			}
		})
	}
}

func statusIf(hasFault bool) analysis.Status {
	if hasFault {
		return analysis.Fails
	}
	return analysis.Holds
}
