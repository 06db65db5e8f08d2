package plaingen_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// These types are the harness's, which describes them.
type (
	record struct {
		Runs        []run
		Comparisons []comparison
	}
	run struct {
		Events    []event
		Outcomes  map[string]string
		Capacity  int
		IsHurried bool
	}
	comparison struct {
		Instance                  string
		Stepper, Restored, Driver solo
	}
	solo struct {
		Events  []event
		Calls   []string
		Outcome string
	}

	harnessMachine struct{ States []harnessState }
	harnessState   struct {
		Name           string
		Final          bool
		Moves, Awaited []harnessLetter
	}
	harnessLetter struct {
		Kind, Peer, Name string
		Unreliable       bool
	}
)

// A subject is a random protocol, with what the analyses say of it.
type subject struct {
	prefix, text string
	graph        *msg.Graph
	machines     []plain.Machine
	steps        [][]plain.VariantStep // by instance

	isExact, isExactIfPatient bool
	// classes are those that the protocol or one of its runs is in.
	classes map[string]bool
}

// leastShares gives the percentage of the protocols that each class must have.
var leastShares = map[string]int{
	"exact":                      20,
	"exact only if patient":      10,
	"not known to be exact":      10,
	"three instances":            30,
	"a final state with a move":  10,
	"a choice while waiting":     15,
	"several durations":          5,
	"a crossing without buffers": 30,
	"a loss":                     15,
	"an early timeout":           15,
	"an unexpected message":      30,
	"create":                     5,
	"input":                      15,
	"timeout":                    30,
}

// Generated code runs under testing/synctest with slow handlers, delays and links without buffers.
func TestRandomProtocolsRunAsChecked(t *testing.T) {
	const perPackage = 50
	protocols := msgtest.Trials(15, 500)
	var mu sync.Mutex
	counts := map[string]int{}
	judged := 0
	t.Run("seeds", func(t *testing.T) {
		for first := 0; first < protocols; first += perPackage {
			t.Run(fmt.Sprint(first), func(t *testing.T) {
				t.Parallel()
				subjects := runAndJudge(t, first, min(first+perPackage, protocols))
				mu.Lock()
				defer mu.Unlock()
				judged += len(subjects)
				for _, s := range subjects {
					for class := range s.classes {
						counts[class]++
					}
				}
			})
		}
	})
	for _, class := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%3d of %d: %s", counts[class], judged, class)
	}
	for class, share := range leastShares {
		if counts[class] < judged*share/100 {
			t.Errorf("only %d of %d protocols have %s", counts[class], judged, class)
		}
	}
	if counts[collision] > 1+judged/20 {
		t.Errorf("%d of %d protocols have %s", counts[collision], judged, collision)
	}
}

// collision is the class of a protocol that is excused once, since two timers ran out within the delays of each other.
const collision = "an early timeout despite short delays"

// runAndJudge puts the protocols of some seeds into one package with the harness.
func runAndJudge(t *testing.T, first, end int) (subjects []*subject) {
	t.Helper()
	module := newModule(t, "testdata/harness")
	var glue glueWriter
	machines := map[string]map[string]harnessMachine{}
	for seed := first; seed < end; seed++ {
		s := newSubject(t, seed)
		subjects = append(subjects, s)
		glue.add(t, s.prefix, s.machines, generateInto(t, module, s.prefix, s.graph))
		machines[s.prefix] = forHarness(s.machines)
	}
	text, err := json.Marshal(machines)
	if err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(module, "machines.json"), text)
	writeFile(t, filepath.Join(module, "glue_test.go"), []byte(glue.text()))
	goTest(t, module)

	var records map[string]record
	if err := json.Unmarshal(readFile(t, filepath.Join(module, "records.json")), &records); err != nil {
		t.Fatal(err)
	}
	for _, s := range subjects {
		if err := s.judge(records[s.prefix]); err != nil {
			t.Errorf("%s: %v\nin\n%s", s.prefix, err, s.text)
		}
	}
	return subjects
}

func newSubject(t *testing.T, seed int) *subject {
	t.Helper()
	s := &subject{prefix: fmt.Sprint("Seed", seed), text: randomProtocol(seed), classes: map[string]bool{}}
	s.graph = msgtest.Lower(t, s.text)
	limits := source.Limits{States: 20_000}
	checker := plain.NewChecker(analysis.New(s.graph, limits), limits)
	var err error
	s.machines, err = checker.Machines()
	if err != nil {
		t.Fatal(err)
	}
	s.isExact = checker.Exact(false).Status == analysis.Holds
	s.isExactIfPatient = checker.Exact(true).Status == analysis.Holds
	s.note("exact", s.isExact)
	s.note("exact only if patient", s.isExactIfPatient && !s.isExact)
	s.note("not known to be exact", !s.isExactIfPatient)
	s.note("three instances", len(s.machines) == 3)
	for instance := range s.machines {
		steps, _, err := plain.Variants(s.graph, instance, limits)
		if err != nil {
			t.Fatal(err)
		}
		s.steps = append(s.steps, steps)
		for _, a := range steps {
			differs := func(b plain.VariantStep) bool { return a.Letter == b.Letter && a.Duration != b.Duration }
			s.note("several durations", slices.ContainsFunc(steps, differs))
		}
	}
	for _, m := range forHarness(s.machines) {
		for _, state := range m.States {
			s.note("a final state with a move", state.Final && state.Moves != nil)
			s.note("a choice while waiting", state.Moves != nil && state.Awaited != nil)
		}
	}
	return s
}

func (s *subject) note(class string, isIn bool) {
	if isIn {
		s.classes[class] = true
	}
}

func forHarness(machines []plain.Machine) map[string]harnessMachine {
	byInstance := map[string]harnessMachine{}
	for _, m := range machines {
		var states []harnessState
		for _, state := range m.States {
			s := harnessState{Name: state.Name, Final: state.Final}
			for _, t := range state.Next {
				letter := harnessLetter{t.Kind.String(), t.Peer, t.Name, t.Unreliable}
				if t.Awaited() {
					s.Awaited = append(s.Awaited, letter)
				} else {
					s.Moves = append(s.Moves, letter)
				}
			}
			states = append(states, s)
		}
		byInstance[m.Instance] = harnessMachine{states}
	}
	return byInstance
}

// judge returns the first fault.
func (s *subject) judge(r record) error {
	if r.Runs == nil || r.Comparisons == nil {
		return errors.New("nothing was recorded")
	}
	for _, run := range r.Runs {
		if err := s.judgeRun(run); err != nil {
			return fmt.Errorf("%w\nlinks hold %d, the outcomes are %q, and the events\n%s",
				err, run.Capacity, run.Outcomes, listOf(run.Events))
		}
	}
	for _, c := range r.Comparisons {
		if err := s.judgeComparison(c); err != nil {
			return err
		}
	}
	return nil
}

func (s *subject) judgeRun(r run) error {
	system := newReplay(s.machines)
	var trace []conform.Event
	for _, e := range r.Events {
		t, err := system.step(e)
		if err != nil {
			return fmt.Errorf("the checked system cannot do %v: %w", e, err)
		}
		if e.IsDropped {
			t.Kind = msg.Lost
		}
		trace = append(trace, conform.Event{Kind: t.Kind, Instance: e.Instance, Peer: e.Peer, Name: e.Name})
		s.note("a loss", e.IsDropped)
		s.note(e.Kind, leastShares[e.Kind] > 0)
	}
	for instance, m := range s.machines {
		outcome := r.Outcomes[m.Instance]
		if strings.Contains(outcome, "panic") || outcome == "done" && !system.state(instance).Final {
			return fmt.Errorf("%s has ended wrongly in %s", m.Instance, system.state(instance).Name)
		}
		if err := checkTimeouts(s.steps[instance], m, r.Events, false); err != nil {
			return err
		}
	}
	s.note("a crossing without buffers", system.hasCrossed && r.Capacity == 0)
	s.note("an early timeout", system.wasImpatient && r.IsHurried)
	if s.isExact || s.isExactIfPatient && !system.wasImpatient {
		return s.checkWholeRun(r, system, trace)
	}
	s.note(collision, s.isExactIfPatient && !r.IsHurried)
	return nil
}

// checkWholeRun checks that a run has ended and conforms. Final states that wait for each other count as an end.
func (s *subject) checkWholeRun(r run, system *replay, trace []conform.Event) error {
	for instance, m := range s.machines {
		outcome := r.Outcomes[m.Instance]
		isAtRest := outcome == "waits" && system.state(instance).Final
		if outcome != "done" && !isAtRest {
			return fmt.Errorf("%s has not come to an end, but to %s", m.Instance, system.state(instance).Name)
		}
	}
	conforming := conform.New(s.graph, source.Limits{}).Start()
	for _, e := range trace {
		if err := conforming.Step(e); err != nil {
			return fmt.Errorf("%v: %w", e, err)
		}
	}
	if !conforming.Complete() {
		return errors.New("the trace is not a whole run")
	}
	return nil
}

func (s *subject) judgeComparison(c comparison) error {
	instance := slices.Index(s.graph.Instances, c.Instance)
	isSame := func(a, b event) bool {
		a.At = b.At // which checkTimeouts sees to
		return a == b
	}
	for name, other := range map[string]solo{"stepper": c.Stepper, "restored stepper": c.Restored, "driver": c.Driver} {
		agrees := slices.EqualFunc(c.Stepper.Events, other.Events, isSame) &&
			slices.Equal(c.Stepper.Calls, other.Calls) && c.Stepper.Outcome == other.Outcome
		if !agrees {
			return fmt.Errorf("the stepper has\n%v\nand the %s\n%v", c.Stepper, name, other)
		}
		if err := checkTimeouts(s.steps[instance], s.machines[instance], other.Events, true); err != nil {
			return fmt.Errorf("%w\nin the %s, which has\n%v", err, name, other)
		}
	}
	isUnexpected := func(call string) bool { return strings.HasPrefix(call, "Unexpected") }
	s.note("an unexpected message", slices.ContainsFunc(c.Stepper.Calls, isUnexpected))
	return nil
}

func (s solo) String() string { return fmt.Sprintf("%s%q\n%s", listOf(s.Events), s.Calls, s.Outcome) }

// listOf returns the first events, one in a line.
func listOf(events []event) string {
	var text strings.Builder
	for _, e := range events[:min(len(events), 60)] {
		fmt.Fprintln(&text, e)
	}
	return text.String()
}
