package verify

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func analyse(t *testing.T, expression string) *analysis.Analysis {
	t.Helper()
	text := "msc M; reference " + expression + "; endmsc;" +
		msgtest.Chart("A", "p q a") + msgtest.Chart("B", "p q b") + msgtest.Chart("C", "q p c")
	return analysis.New(msgtest.Lower(t, text), source.Limits{})
}

func newTestSearch(p *machine.Protocol) *search {
	return &search{space: newSpace(p), maxStates: 10_000, seen: map[string]bool{}}
}

// The engine has no known fault, so these give it the tables of another graph.
func TestMachinesOfAnotherGraphFail(t *testing.T) {
	tests := []struct {
		machines, specified string
		coordinated         bool
		failure             string
		trace               string
	}{
		{"A alt B", "A", false, "the specification does not allow", "send b"},
		{"A", "A alt B", false, "the machines never do that", ""},
		{"A", "A alt B", true, "", ""},
		{"A", "A seq C", false, "the specified run is not over", "send a, receive a"},
		{"A seq C", "A seq opt C", false, "the machines never finish", "send a, receive a"},
	}
	for _, test := range tests {
		s := newTestSearch(realize.Tables(analyse(t, test.machines)))
		s.Coordinated = test.coordinated
		s.explore(conform.New(analyse(t, test.specified).Graph(), source.Limits{}).Start(), 10)
		var events []string
		for _, e := range s.Trace {
			events = append(events, e.Kind+" "+e.Message)
		}
		sameFailure := strings.HasSuffix(s.Failure, test.failure) && (s.Failure == "") == (test.failure == "")
		if !sameFailure || strings.Join(events, ", ") != test.trace {
			t.Errorf("%s for %s: %q after %q", test.machines, test.specified, s.Failure, events)
		}
	}
}

// withoutTriggers returns tables in which everybody waits at the choice.
func withoutTriggers(a *analysis.Analysis) *machine.Protocol {
	p := realize.Tables(a)
	for i := range p.Nodes {
		p.Nodes[i].Triggers = nil
	}
	return p
}

func TestDeadlockIsFound(t *testing.T) {
	a := analyse(t, "A alt B")
	s := newTestSearch(withoutTriggers(a))
	s.explore(conform.New(a.Graph(), source.Limits{}).Start(), 10)
	if s.Failure != "deadlock: nothing can happen, and p and q must still wait" {
		t.Error(s.Failure)
	}
}

func TestPathIsCheckedIfItIsWithinTheBound(t *testing.T) {
	for bound, wantFailure := range map[int]bool{3: false, 4: true} {
		s := newTestSearch(withoutTriggers(analyse(t, "A seq (B alt C)")))
		s.Bound = bound
		s.checkPaths()
		if failed := strings.Contains(s.Failure, "never produce the chart of the path"); failed != wantFailure {
			t.Errorf("with a bound of %d: %q", bound, s.Failure)
		}
	}
}

func TestTooManyPathsLowerTheBound(t *testing.T) {
	s := newTestSearch(realize.Tables(analyse(t, "loop (A alt C)")))
	s.Bound = 40
	s.Exhaustive = true
	s.checkPaths()
	// Each chart has two events, so all the paths of an odd number of events have been tried.
	if s.Failure != "" || s.Exhaustive || s.Bound >= 40 || s.Bound%2 != 1 {
		t.Errorf("%+v", s.Result)
	}
}

func TestStatusAndBound(t *testing.T) {
	tests := []struct {
		check      func(*analysis.Analysis, Options) Result
		expression string
		options    Options
		status     analysis.Status
		exhaustive bool
	}{
		{Check, "A", Options{MaxEvents: 2}, analysis.Holds, false},
		{Check, "A", Options{MaxEvents: 3}, analysis.Holds, true},
		{Check, "A", Options{MaxEvents: 9, Limits: source.Limits{States: 4}}, analysis.Holds, true},
		{Check, "A", Options{MaxEvents: 9, Limits: source.Limits{States: 3}}, analysis.Unknown, false},
		{Check, "loop A", Options{Limits: source.Limits{States: 1000}}, analysis.Holds, false},
		{Check, "loop (opt A alt opt C)", Options{MaxEvents: 2}, analysis.Holds, false},
		{Plain, "A", Options{}, analysis.Holds, true},
		{Plain, "loop A", Options{MaxEvents: 5}, analysis.Holds, false},
		{Plain, "loop A", Options{MaxEvents: 5000, Limits: source.Limits{States: 500}}, analysis.Unknown, false},
		{Plain, "A alt C", Options{}, analysis.Fails, false},
	}
	for i, test := range tests {
		result := test.check(analyse(t, test.expression), test.options)
		hasTrace := len(result.Trace) > 0
		isRight := result.Status == test.status && result.Exhaustive == test.exhaustive
		if !isRight || hasTrace != (test.status == analysis.Fails) {
			t.Errorf("case %d, %s: %+v", i, test.expression, result)
		}
	}
}
