package report

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const (
	ofTheGraph = "acyclic fifo deadlock-free livelock-free bounded race-free"
	byDefault  = "acyclic fifo deadlock-free livelock-free"
	ofPlain    = " exact exact-if-patient"
	ofTime     = " time-consistent time-race-free"
	ofSafety   = " receptive stall-free"
)

func expectNames(t *testing.T, what string, got []analysis.Property, want string) {
	t.Helper()
	if fmt.Sprint(got) != "["+want+"]" {
		t.Errorf("%s: got %v, want [%s]", what, got, want)
	}
}

func TestListsOfProperties(t *testing.T) {
	expectNames(t, "Properties", Properties(), ofTheGraph)
	expectNames(t, "AllProperties", AllProperties(), ofTheGraph+ofPlain+ofTime+ofSafety+" assertions")
	expectNames(t, "all", Options{}.RequireAll().Required, ofTheGraph)
	allForPlain := Options{Plain: true}.RequireAll().Required
	expectNames(t, "all for plain machines", allForPlain, ofTheGraph+ofPlain+" assertions")
}

func TestRequireAllLeavesItsReceiverAlone(t *testing.T) {
	names := append(make([]analysis.Property, 0, 20), analysis.Exact, analysis.TimeConsistent)
	expectNames(t, "all", Options{Required: names[:1]}.RequireAll().Required, "exact "+ofTheGraph)
	expectNames(t, "the caller's slice", names, "exact time-consistent")
}

func TestWhichPropertiesAreChecked(t *testing.T) {
	const untimed = "msc M; a: instance; action 'x'; endinstance; endmsc;"
	const timed = "msc M; a: instance; action 'x'; time y [1,2]; label y; action 'y'; endinstance; endmsc;"
	requiring := func(names ...analysis.Property) Options { return Options{Required: names} }
	for _, test := range []struct {
		name    string
		text    string
		options Options
		want    string
	}{
		{"default", timed, Options{}, byDefault},
		{"realize", untimed, Options{Realize: true}, "acyclic deadlock-free livelock-free"},
		{"plain", untimed, Options{Plain: true}, byDefault + ofPlain + ofSafety},
		{"skipping safety", untimed, Options{Plain: true, SkipSafety: true}, byDefault + ofPlain},
		{"one of safety", untimed, requiring(analysis.StallFree), byDefault + " stall-free"},
		{"all", untimed, Options{}.RequireAll(), ofTheGraph},
		{"all with constraints", timed, Options{}.RequireAll(), ofTheGraph + ofTime},
		{"one of plain machines", untimed, requiring(analysis.ExactIfPatient), byDefault + " exact-if-patient"},
		{"one of time", untimed, requiring(analysis.TimeRaceFree), byDefault + " time-race-free"},
		{"unlisted", untimed, requiring(analysis.Enforced), byDefault},
	} {
		r := Check(msgtest.Lower(t, test.text), test.options)
		expectNames(t, test.name, r.Checked(), test.want)
		if len(r.Verdicts) != len(r.Checked()) {
			t.Errorf("%s: the verdicts are %v", test.name, r.Verdicts)
		}
	}
}

func TestEveryPropertyIsDescribed(t *testing.T) {
	var manual string
	for _, page := range []string{"analyses", "plain-checks", "time"} {
		text, err := os.ReadFile("../../docs/" + page + ".md")
		if err != nil {
			t.Fatal(err)
		}
		manual += string(text)
	}
	for _, p := range properties {
		hasHeading := strings.Contains(manual, "### "+string(p.name)+"\n")
		isDefined := hasHeading || strings.Contains(manual, "`"+string(p.name)+"`")
		if p.description == "" || !p.unlisted && !isDefined {
			t.Errorf("%s lacks a description, or a place in the manual", p.name)
		}
	}
}

func TestEndedContextLeavesOneErrorAndNoGuess(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	options := Options{Limits: source.Limits{}.WithContext(ctx)}.RequireAll()
	r := Check(msgtest.Lower(t, msgtest.ChoiceRow(50, false)), options)

	aboutChoices := 0
	for _, d := range r.Diagnostics {
		if d.Code != source.Undecided {
			t.Errorf("got %s", d)
		}
		if strings.Contains(d.Message, "is controllable") && d.Severity == source.Error {
			aboutChoices++
		}
	}
	isUnknown := r.Class == analysis.UndecidedClass && r.Verdicts[analysis.RaceFree].Status == analysis.Unknown
	if aboutChoices != 1 || !isUnknown {
		t.Errorf("got\n%s%v", r, r.Diagnostics)
	}
}

func TestEndedContextStopsTheSearchesForHints(t *testing.T) {
	g := msgtest.Lower(t, `msc M; a: instance; b: instance; all: alt begin;
		a: out x to b; b: in x from a; b: out y to a; a: in y from b; alt;
		a: out x to b; b: in x from a; a: out z to b; b: in z from a; alt end; all: endinstance; endmsc;`)
	ctx, cancel := context.WithCancel(t.Context())
	r := newReport(g, Options{Limits: source.Limits{}.WithContext(ctx)})
	r.Class = r.Analysis.Class()
	cancel()
	r.warnOfBlindDecisions()
	if len(r.Diagnostics) != 1 || r.Diagnostics[0].Code != source.Undecided {
		t.Errorf("got %v", r.Diagnostics)
	}

	r = newReport(msgtest.Lower(t, msgtest.Chart("M", "a b x")), Options{})
	if !r.quicklyExact() {
		t.Error("one message is not exact")
	}
	r.options.Limits = r.options.Limits.WithContext(ctx)
	if r.quicklyExact() {
		t.Error("the search went on")
	}
}

type brokenWriter struct{ calls int }

var errBroken = errors.New("broken")

func (w *brokenWriter) Write([]byte) (int, error) {
	w.calls++
	return 1, errBroken
}

func TestWriteToStopsAtAnError(t *testing.T) {
	var w brokenWriter
	written, err := Check(msgtest.Lower(t, msgtest.ChoiceRow(3, true)), Options{}).WriteTo(&w)
	if written != 1 || !errors.Is(err, errBroken) || w.calls != 1 {
		t.Errorf("%d bytes in %d calls, with %v", written, w.calls, err)
	}
}

func TestMachinesThatAreTooLargeAreAnError(t *testing.T) {
	g := msgtest.Lower(t, "msc M; a: instance; concurrent; out k to env; out l to env; out m to env; out n to env;"+
		"endconcurrent; endinstance; endmsc;")
	if machines, faults := Check(g, Options{}).Machines(); len(machines) != 1 || faults != nil {
		t.Errorf("got %d machines, with %v", len(machines), faults)
	}
	if machines, faults := Machines(g, source.Limits{States: 2}); machines != nil || !faults.HasErrors() {
		t.Errorf("got %d machines, with %v", len(machines), faults)
	}
}

func TestLongPathsAreAbridged(t *testing.T) {
	letters := strings.Split("abcdefghij", "")
	if got := abridged(letters[:9]); got != "a → b → c → d → e → f → g → h → i" {
		t.Error(got)
	}
	if got := abridged(letters); got != "a → b → c → d → (2 more) → g → h → i → j" {
		t.Error(got)
	}
	r := newReport(msgtest.Lower(t, msgtest.Chart("M", "a b x")), Options{})
	five := strings.Repeat("start → ", 4) + "start"
	if got := r.path(make([]int, 11)); got != five+" → start → "+five {
		t.Error(got)
	}
	if got := r.path(make([]int, 12)); got != five+" → … 2 more … → "+five {
		t.Error(got)
	}
}

func TestPlainMachinesDoNotDoIfTheyMergeMessages(t *testing.T) {
	g := msgtest.Lower(t, `msc M; a: instance; alt begin; in key(1) from env; out x to env;
		alt; in key(2) from env; out y to env; alt end; endinstance; endmsc;`)
	if newReport(g, Options{}).quicklyExact() {
		t.Error("they are offered")
	}
}

func TestAnotherScenarioGetsItsOwnDiagnostic(t *testing.T) {
	run := func(name string) *Scenario {
		return &Scenario{Counterexample: &plain.Counterexample{Events: []conform.Event{{Name: name}}}}
	}
	earlier := inexactness{status: analysis.Fails, scenario: run("x")}
	if !earlier.covers(analysis.Fails, run("x")) || earlier.covers(analysis.Fails, run("y")) {
		t.Error("a diagnostic must serve for the same run, and for no other")
	}
}
