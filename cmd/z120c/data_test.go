package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/z120c/z120c/internal/plaintest"
)

const dataHead = "mscdocument D; language go; inst a variables n: int; w: time.Duration; inst b variables k: int;\n" +
	"msg m: (x: int, note: string);\n"

func TestDeeplyNestedBracketsGetALocatedError(t *testing.T) {
	nested := strings.Repeat("(", 10_000) + "n" + strings.Repeat(")", 10_000)
	text := dataHead + "msc M; a: instance; b: instance; a: action n := " + nested + "; all: endinstance; endmsc;"
	got := invoke(text, "check", "--plain", "-")
	if got.status != exitFault || !strings.Contains(got.stderr, ":3:") || len(got.stderr) > 2000 {
		t.Errorf("got status %d and %.2000s", got.status, got.stderr)
	}
}

func TestTheChartOfAnImpliedScenarioIsValidWithData(t *testing.T) {
	// The answer does not fit, so the machines come to rest within the first branch.
	const text = dataHead + `msc M; a: instance; b: instance;
		all: alt begin;
			a: action n := n + 1;
			a: out m(n, "it's") to b;
			a: starttimer t [2 * w];
			b: in m(_ =: k, _) from a;
			b: out m(k, _) to a;
			a: in m(n + 1, _) from b;
		alt;
			a: out quit to b; b: in quit from a;
		alt end;
		all: endinstance; endmsc;`
	printed := succeed(t, text, "check", "--plain", "-")
	_, chart, _ := strings.Cut(printed, "msc Implied;")
	chart, _, _ = strings.Cut(chart, "endmsc;")
	for _, want := range []string{"action n := n + 1;", `out m(n, "it's") to b;`, "[2 * w];", "in m(_ =: k, _) from a;"} {
		if !strings.Contains(chart, want) {
			t.Errorf("%s is not in\n%s", want, printed)
		}
	}
	succeed(t, dataHead+"msc Implied;"+chart+"endmsc;", "lower", "--plain", "-")
}

func TestRandomRunsWithDataConform(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "trace.jsonl")
	checked := 0
	for seed := range 60 {
		text := plaintest.RandomWithData(seed).Text
		verdicts := invoke(text, "check", "--plain", "--max-states", "20000", "-").stdout
		if !strings.Contains(verdicts, "receptive holds") || !strings.Contains(verdicts, "assertions holds") {
			continue
		}
		runs := succeed(t, text, "run", "--plain", "--max-states", "20000", "--format", "json",
			"--runs", "4", "--max-events", "40", "-")
		got := invoke(text, "conform", "--plain", "--prefix", "--trace", writeFile(t, trace, runs), "-")
		if got.status != 0 {
			t.Errorf("seed %d: %s", seed, got.stderr)
		}
		checked++
	}
	if checked < 10 {
		t.Errorf("only %d protocols were checked", checked)
	}
}
