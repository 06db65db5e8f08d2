package report_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const emptyChart = "msc E; a: instance; b: instance; c: instance; all: endinstance; endmsc;"

func emptyReferences(count int) string {
	return fmt.Sprintf("all: loop <%d> begin; all: reference E; loop end;", count)
}

func TestBlindDecisionsAreFoundAtAnyDistance(t *testing.T) {
	const x, y = "a: out x to env;", "a: out y to env;"
	m := message("b", "a", "m")
	long := strings.Repeat(m, 300)
	var manyAlike []string
	for range 20 {
		manyAlike = append(manyAlike, m+x)
	}
	endless := func(body string) string { return "all: loop <inf> begin;" + body + "loop end;" }
	for name, text := range map[string]string{
		"after many events":   alternatives(long+x, long+y),
		"after many nodes":    alternatives(m+x, emptyReferences(1200)+m+y) + emptyChart,
		"after many branches": alternatives(append(manyAlike, m+y)...),
		"on a later turn":     alternatives(endless(m+x), endless(m+x+m+x+m+y)),
		"two far inputs": alternatives(emptyReferences(300)+"a: in x from env;",
			emptyReferences(300)+"b: in y from env;") + emptyChart,
	} {
		if diagnosticsWith(t, source.BlindDecision, text, report.Options{Coordinate: true}) == nil {
			t.Errorf("%s: no warning", name)
		}
	}
}

func TestLeaderWaitsForTheInputHoweverFar(t *testing.T) {
	for _, distance := range []int{1, 300} {
		text := alternatives("a: out x to env;", emptyReferences(distance)+"b: in y from env;") + emptyChart
		g := msgtest.Lower(t, text)
		a := analysis.New(g, source.Limits{})
		if leader := g.Instances[a.Leader(a.Choices()[0])]; leader != "b" {
			t.Errorf("at %d, the leader is %s", distance, leader)
		}
	}
}

func TestUnfinishedComparisonOfBranchesIsReported(t *testing.T) {
	long := strings.Repeat(message("b", "a", "m"), 300)
	options := report.Options{Limits: source.Limits{States: 10}}
	if diagnosticsWith(t, source.Undecided, alternatives(long, long), options) == nil {
		t.Error("nothing says that the branches were not compared")
	}
}

func TestUndecidedGivesTheStatesThatWereSearched(t *testing.T) {
	text := "msc M; a: instance; b: instance; c: instance; all: loop begin;" +
		"a: concurrent; out x to b; out y to c; endconcurrent; b: in x from a; c: in y from a;" +
		"loop end; all: endinstance; endmsc;"
	limits := source.Limits{States: 200}
	verdict := plain.NewChecker(analysis.New(msgtest.Lower(t, text), limits), limits).Exact(false)
	found := diagnosticsWith(t, source.Undecided, text, report.Options{Plain: true, Limits: limits})
	if len(found) != 1 {
		t.Fatal(found)
	}
	count := regexp.MustCompile(`(\d+) states`).FindStringSubmatch(found[0].Message)
	states, _ := strconv.Atoi(count[1])
	if states == 0 || states > verdict.States {
		t.Errorf("%d states were searched, but: %s", verdict.States, found[0].Message)
	}
}

func TestUndecidedNamesMachinesThatAreTooLarge(t *testing.T) {
	text := "msc M; a: instance; concurrent;"
	for i := range 20 {
		text += fmt.Sprintf("out m%d to env;", i)
	}
	options := report.Options{Plain: true, Limits: source.Limits{States: 1000}}
	found := diagnosticsWith(t, source.Undecided, text+"endconcurrent; endinstance; endmsc;", options)
	if len(found) != 1 || !strings.Contains(found[0].Message, "making the machines") {
		t.Error(found)
	}
}
