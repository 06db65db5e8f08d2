package main

import (
	"strings"
	"testing"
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
