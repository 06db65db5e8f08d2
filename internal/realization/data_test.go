package realization_test

import (
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/realization"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A simulated is what some runs have reported.
type simulated struct {
	lines    []string
	warnings source.Diagnostics
	err      error
}

func simulate(t *testing.T, text string, runs int) (s simulated) {
	t.Helper()
	r := report.Check(msgtest.LowerPlain(t, text), report.Options{Plain: true, SkipSafety: true})
	warn := func(faults source.Diagnostics) { s.warnings = append(s.warnings, faults...) }
	play := realization.Of(true).Player(r, realization.Simulation{Seed: 1, MaxEvents: 300, Warn: warn})
	observe := func(e realization.Event) {
		line, err := json.Marshal(e)
		if err != nil {
			t.Fatal(err)
		}
		s.lines = append(s.lines, string(line))
	}
	for run := 0; run < runs && s.err == nil; run++ {
		s.err = play(t.Context(), run, observe)
	}
	return s
}

func (s simulated) has(part string) bool {
	return slices.ContainsFunc(s.lines, func(line string) bool { return strings.Contains(line, part) })
}

func withData(events string) string {
	return "mscdocument D; language go; inst a variables n: int; inst b variables k: int;\n" +
		"msg m: (n: int, rest: Real); msc M; a: instance; b: instance;\n" + events + " all: endinstance; endmsc;"
}

func TestAGuardedLoopMakesThreeTries(t *testing.T) {
	got := simulate(t, withData(`all: loop <0,inf> begin;
		a: condition when (n < 3); a: action n := n + 1; a: out m(n, _) to env; loop end;`), 1)
	want := []string{
		`{"run":0,"instance":"a","kind":"output","message":"m","values":{"n":1}}`,
		`{"run":0,"instance":"a","kind":"output","message":"m","values":{"n":2}}`,
		`{"run":0,"instance":"a","kind":"output","message":"m","values":{"n":3}}`,
		`{"run":0,"kind":"end"}`,
	}
	if !slices.Equal(got.lines, want) || got.err != nil || got.warnings != nil {
		t.Errorf("got %+v", got)
	}
}

func TestARareValueOfTheHandlerFailsAnAssertion(t *testing.T) {
	got := simulate(t, withData(`a: out m(_, _) to b; b: in m(_ =: k, _) from a;
		b: action assert(k != 4711);`), 200)
	failure, fails := errors.AsType[*realization.Failure](got.err)
	if !fails || !strings.HasSuffix(failure.Error(), "the assertion `k != 4711` is false, with k = 4711") ||
		failure.Diagnostics[0].Span.Position().Line != 4 {
		t.Errorf("got %v", got.err)
	}
}

func TestAnInputComesWithTheValueThatIsMatched(t *testing.T) {
	got := simulate(t, withData(`a: action n := 123456; a: in m(n * 7, _) from env;`), 1)
	if !got.has(`"values":{"n":864192}`) {
		t.Errorf("got %+v", got)
	}
}

func TestAMessageThatFitsNothingIsAHole(t *testing.T) {
	got := simulate(t, withData(`a: out m(1, _) to b; b: in m(k, _) from a;`), 1)
	if got.has(`"receive"`) || len(got.warnings) != 1 || got.warnings[0].Code != source.Hole {
		t.Errorf("got %+v", got)
	}
}

func TestAnEndlessLoopOfGuardsIsCut(t *testing.T) {
	got := simulate(t, withData(`all: loop <0,inf> begin; a: condition when (n == 0); loop end;`), 1)
	if !slices.Equal(got.lines, []string{`{"run":0,"kind":"cut"}`}) {
		t.Errorf("got %+v", got)
	}
}

func TestProtocolsWhoseAssertionsHoldNeverFail(t *testing.T) {
	for _, name := range []string{"bit", "credit"} {
		text, err := os.ReadFile("../../testdata/protocols/" + name + ".mpr")
		if err != nil {
			t.Fatal(err)
		}
		if got := simulate(t, string(text), 30); got.err != nil || got.warnings != nil || !got.has(`"read"`) {
			t.Errorf("%s: got %v and %v", name, got.err, got.warnings)
		}
	}
}
