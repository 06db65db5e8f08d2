package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

type extremeInput struct{ name, text, answer string }

func extremeInputs() []extremeInput {
	message := msgtest.Chart("M", "a b m")
	doubling := msgtest.Chart("C0", "a b m")
	for i := range 60 {
		doubling += fmt.Sprintf("msc C%d; reference C%d seq C%[2]d; endmsc;\n", i+1, i)
	}
	noise := make([]byte, 1<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	return []extremeInput{
		{"nested-frames", "msc A; a: instance;" + strings.Repeat("opt begin;", 500_000) + strings.Repeat("opt end;", 500_000) + "endinstance; endmsc;", "--max-depth"},
		{"open-brackets", "msc A; reference " + strings.Repeat("(", 2_000_000), "--max-depth"},
		{"loop-bound", "msc A; reference loop <100000000000000000000> M; endmsc;" + message, "--max-"},
		{"doubling-references", doubling, "--max-"},
		{"par-of-choices", "msc A; reference (M alt N)" + strings.Repeat(" par (M alt N)", 59) + "; endmsc;" + message + msgtest.Chart("N", "a b n"), "--max-"},
		{"syntax-errors", "msc A; a: instance;\n" + strings.Repeat("out to to to;\nfoo bar;\n", 500_000), "--max-errors"},
		{"doubling-loops", "msc A; a: instance;" + strings.Repeat("loop <2> begin;", 900) + strings.Repeat("loop end;", 900) + "endinstance; endmsc;", "--max-nodes"},
		{"no-semicolons", "msc A; a: instance;\n" + strings.Repeat("a: out m to env\n", 1_000_000), "--max-errors"},
		{"endless-statement", "msc A; reference " + strings.Repeat("opt ", 1_000_000) + "M; endmsc;", "runs on"},
		{"unclosed-comment", "msc A; /* " + strings.Repeat("words ", 1_000_000), "[unclosed]"},
		{"random-bytes", string(noise), "[not-z120]"},
	}
}

func TestExtremeInputsAreRefused(t *testing.T) {
	for _, input := range extremeInputs() {
		if o := invoke(input.text, "check", "-"); o.status != exitFault || !strings.Contains(o.stderr, input.answer) {
			t.Errorf("%s: status %d, want %s in\n%.500s", input.name, o.status, input.answer, o.stderr)
		}
	}
}

func TestManyInstances(t *testing.T) {
	var relay []string
	for i := range 200 {
		relay = append(relay, fmt.Sprintf("p%d p%d token", i, (i+1)%200))
	}
	// Only the whole relay tells the first and the last instance which branch it is.
	text := "msc Main; reference loop (Relay seq (A alt B)); endmsc;" + msgtest.Chart("Relay", relay...) + msgtest.Chart("A", "p0 p199 a") + msgtest.Chart("B", "p199 p0 b")
	if verdict := succeed(t, text, "check", "-"); !strings.Contains(verdict, "Main: controllable-choice") {
		t.Error(verdict)
	}
	trace := writeFile(t, t.TempDir()+"/trace", succeed(t, text, "run", "-", "--format", "json", "--runs", "5", "--shuffle"))
	succeed(t, text, "conform", "-", "--trace", trace)
}

func TestMoreThanAMillionStatements(t *testing.T) {
	chart := decode[output](t, succeed(t, msgtest.LongChart(550_000), "check", "-", "--format", "json"))
	if chart.Graphs[0].Class != "local-choice" {
		t.Error(chart)
	}
}

func TestGeneratedCodeIsLinearAndBuilds(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	size := func(charts int) (bytes int, module string) {
		module = newModule(t)
		succeed(t, msgtest.ManyCharts(charts), "gen", "-", "--coordinate", "--package", "p", "-o", module)
		return len(readFile(t, module+"/protocol.z120.go") + readFile(t, module+"/tables.z120.go")), module
	}
	small, _ := size(100)
	large, module := size(1000)
	if t.Logf("100 charts give %d bytes, and 1000 give %d", small, large); large > 11*small {
		t.Error("that is more than linear")
	}
	tool(t, module, "go", "build", ".")
}
