package analysis_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
)

func TestPropertyOfAnotherPackageIsUnknown(t *testing.T) {
	if got := analyse(t, expression("PQ")).Check(analysis.Exact).Status; got != analysis.Unknown {
		t.Errorf("got %s", got)
	}
}

func TestOrderBetweenInstancesNeedsAMessage(t *testing.T) {
	for between, want := range map[string]analysis.Status{
		"":                               analysis.Fails,
		"q: out m to p; p: in m from q;": analysis.Fails,
		"p: out m to q; q: in m from p;": analysis.Holds,
	} {
		a := analyse(t, "msc M; p: instance; q: instance; p: action 'first' before second;"+between+
			"q: label second; action 'second'; all: endinstance; endmsc;")
		for _, property := range []analysis.Property{analysis.Enforced, analysis.RaceFree} {
			if got := a.Check(property).Status; got != want {
				t.Errorf("with %q, %s is %s, want %s", between, property, got, want)
			}
		}
	}
}

func TestEachFaultIsReportedOnce(t *testing.T) {
	const crossed = "msc X; p: instance; out x to q; out y to q; endinstance;" +
		"q: instance; in y from p; in x from p; endinstance; endmsc;"
	for _, test := range []struct {
		property analysis.Property
		text     string
	}{
		{analysis.FIFO, expression("X seq opt PQ seq X") + crossed},
		{analysis.LivelockFree, expression("loop <inf> (PQ alt QP)")},
		{analysis.Bounded, expression("loop (PQ seq QR)")},
		{analysis.RaceFree, expression("(PQ alt PQ) seq RQ")},
	} {
		if faults := analyse(t, test.text).Check(test.property).Faults; len(faults) != 1 {
			t.Errorf("%s has the faults %v, want one", test.property, faults)
		}
	}
}

func TestFaultsAreCapped(t *testing.T) {
	const race = "p: out m to q; q: in m from p; r: out m to q; q: in m from r;"
	a := analyse(t, "msc M; p: instance; q: instance; r: instance;"+
		strings.Repeat(race, 30)+"all: endinstance; endmsc;")
	if faults := a.Check(analysis.RaceFree).Faults; len(faults) != 20 {
		t.Errorf("got %d faults, want 20", len(faults))
	}
}

func TestUnboundedNamesTheUnansweredSend(t *testing.T) {
	a := analyse(t, `msc M; p: instance; q: instance; r: instance; all: loop begin;
		p: out ask to q; q: in ask from p; q: out answer to p; p: in answer from q;
		p: out log to r; r: in log from p; loop end; all: endinstance; endmsc;`)
	if send := a.Event(a.Check(analysis.Bounded).Faults[0].Events[0]); send.Name != "log" || !send.Kind.Sends() {
		t.Errorf("got %s", a.Graph().Describe(send))
	}
}

func TestDrawnOrderCountsForOvertaking(t *testing.T) {
	// The sends are unordered on their lifeline, but an order can be drawn between them through r.
	for _, test := range []struct {
		sends string
		want  analysis.Status
	}{
		{"out x to q; label y; out y to q;", analysis.Fails},
		{"out x to q before between; label y; out y to q;", analysis.Holds},
	} {
		a := analyse(t, "msc M; p: instance; concurrent;"+test.sends+`endconcurrent; endinstance;
			q: instance; in x from p; in y from p; endinstance;
			r: instance; label between; action 'a' before y; endinstance; endmsc;`)
		if got := a.Check(analysis.FIFO).Status; got != test.want {
			t.Errorf("with %q, fifo is %s, want %s", test.sends, got, test.want)
		}
	}
}
