package timed_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// manyTurns has a contradiction, but only after a million turns of its loop.
var manyTurns = chart(do("a", "d [0,1000000]") + loop(do("b", "c [1]")+do("c")) + do("d"))

// Whatever the budget, an answer is the right one or unknown.
func TestEveryBudgetGivesTheAnswerOrUnknown(t *testing.T) {
	twoWays := alt(do("b", "c [1]+[3]")+do("c"), do("x"))
	for _, text := range []string{
		chart(do("a", "d [0,2]") + twoWays + do("d")),
		chart(do("a", "d [0,1)") + twoWays + do("d")),
		chart("in m from found; time @[1];" + twoWays + "in n from found; time [@0,@9];"),
	} {
		for _, answer := range []func(*timed.Model) string{consistencyOrUnknown, races} {
			want := answer(modelOf(t, text, source.Limits{}))
			got := answer(modelOf(t, text, source.Limits{States: 1}))
			if got != "unknown" {
				t.Errorf("with no budget: %s\n%s", got, text)
			}
			for states := 2; got == "unknown" && states < 2000; states += 3 {
				got = answer(modelOf(t, text, source.Limits{States: states}))
			}
			if got != want {
				t.Errorf("the first answer is %s, want %s\n%s", got, want, text)
			}
		}
	}
}

// consistencyOrUnknown is as consistency, but unknown if Tighten has no answer.
func consistencyOrUnknown(m *timed.Model) string {
	if status, _ := m.Consistent(); status == analysis.Holds && m.Tighten() == nil {
		return "unknown"
	}
	return consistency(m)
}

func TestCutoffCountsTheStates(t *testing.T) {
	// The start, the chart and the end are a state each. A state costs 8, and solving it 1.
	text := chart(do("a", "b [1]") + do("b"))
	m := modelOf(t, text, source.Limits{States: 2 * 9})
	status, _ := m.Consistent()
	want := analysis.Cutoff{Count: 2, Counted: "states"}
	if status != analysis.Unknown || m.Cutoff() != want {
		t.Errorf("%s with %+v", status, m.Cutoff())
	}
	if status, _ := modelOf(t, text, source.Limits{States: 3 * 9}).Consistent(); status != analysis.Holds {
		t.Errorf("with just enough: %s", status)
	}
}

func TestAContradictionIsKeptWhenShrinkingItRunsOut(t *testing.T) {
	// Two hundred steps of a second do not fit into one second less. To show that each is needed takes 200 more solves.
	const steps = 200
	lifeline := do("e0", "e1 [1]", fmt.Sprintf("e%d [0,%d]", steps, steps-1))
	for i := 1; i < steps; i++ {
		lifeline += do(fmt.Sprint("e", i), fmt.Sprintf("e%d [1]", i+1))
	}
	text := chart(lifeline + do(fmt.Sprint("e", steps)))
	for states, minimal := range map[int]bool{50: false, 5000: true} {
		status, c := modelOf(t, text, source.Limits{States: states}).Consistent()
		if status != analysis.Fails || c.Minimal != minimal || len(c.Constraints) != steps+1 {
			t.Errorf("with %d states: %s, %+v", states, status, c)
		}
	}
}

func TestMonitorLimits(t *testing.T) {
	same := chart(coregion(strings.Repeat("action 'x';", 6)))
	sixEvents := "p x" + strings.Repeat("; p x", 5)
	threeWays := chart(do("a") + alt(do("b"), alt(do("c"), do("d"))))
	for _, test := range []struct {
		text, trace string
		states      int
		want        string
	}{
		{same, sixEvents, 500, "after 6: out of work"}, // there are 720 ways to match them
		{same, sixEvents, 5000, "ok"},
		{threeWays, "p a; p d", 299, "after 1: too many readings"},
		{threeWays, "p a; p d", 300, "ok"},
	} {
		got := monitor(t, modelOf(t, test.text, source.Limits{States: test.states}), test.trace)
		if got != test.want {
			t.Errorf("%s with %d states: %s, want %s", test.trace, test.states, got, test.want)
		}
	}
}

func TestAnEndedContextStopsEverySearch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	m := modelOf(t, manyTurns, source.Limits{States: 1 << 30}.WithContext(ctx))
	cancel()

	if status, _ := m.Consistent(); status != analysis.Unknown || m.Cutoff().Count != 0 {
		t.Errorf("Consistent: %s with %+v", status, m.Cutoff())
	}
	if tight := m.Tighten(); tight != nil || m.Cutoff().Count != 1 {
		t.Errorf("Tighten: %v with %+v", tight, m.Cutoff())
	}
	if verdict := m.RaceFree(false); verdict.Status != analysis.Unknown || verdict.Cutoff.Count != 1 {
		t.Errorf("RaceFree: %+v", verdict)
	}
	if got := monitor(t, m, "p a"); got != "after 1: out of work" {
		t.Errorf("Monitor: %s", got)
	}
}

func TestAContextThatEndsDuringASearchStopsIt(t *testing.T) {
	const events = 20 // which can be matched in 20! ways
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	limits := source.Limits{States: 1 << 30}.WithContext(ctx)
	mon := modelOf(t, chart(coregion(strings.Repeat("action 'x';", events))), limits).Monitor()

	const cancelAt = 5000
	calls := 0
	o := &timed.Observation{Matches: func(*msg.Event) bool {
		calls++
		if calls == cancelAt {
			cancel()
		}
		if calls > 2*cancelAt {
			t.Fatal("the search goes on")
		}
		return true
	}}
	known := true
	for range events {
		_, known = mon.Observe(0, o)
	}
	if known || calls < cancelAt {
		t.Errorf("known is %v after %d matches", known, calls)
	}
}
