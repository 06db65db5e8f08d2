package report_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func checkPlain(t *testing.T, body string, options report.Options) *report.Report {
	t.Helper()
	options.Plain = true
	text := "msc M; a: instance; b: instance;\n" + body + "\nall: endinstance; endmsc;"
	return report.Check(msgtest.LowerPlain(t, text), options)
}

func withCode(r *report.Report, code source.Code) source.Diagnostics {
	return slices.DeleteFunc(slices.Clone(r.Diagnostics), func(d *source.Diagnostic) bool { return d.Code != code })
}

// lineAt returns the whole line on which a span begins.
func lineAt(span source.Span) string {
	return strings.Split(span.File.Text, "\n")[span.Position().Line-1]
}

// lateAnswer has a hole: the answer can come when a has given up, and waits for bye. MEND marks that place.
const lateAnswer = `a: out ask to b; b: in ask from a; a: starttimer t;
	all: alt begin;
		b: out answer to a;
		a: in answer from b;
	alt;
		b: out answer to lost a; a: timeout t;
		MEND
		a: in quit from env;
	alt end;`

// lateAnswerInPar has that hole in an activity. MEND marks the end of its par.
const lateAnswerInPar = `all: par begin;
		all: loop <0,inf> begin;
			b: in go from env; b: out answer to lost a;
		loop end;
	par;
		a: loop <0,inf> begin; a: in tick from env; loop end;
	MEND
	par end;`

// statementsIn returns the Z.120 text that a hint quotes.
func statementsIn(hint string) string {
	return regexp.MustCompile("`([^`]*;)`").FindStringSubmatch(hint)[1]
}

func TestAHoleAtAConditionIsMendedByAChart(t *testing.T) {
	const text = `msc M; initial connect first; first: reference First connect idle;
			idle: condition Idle connect last LINK; last: reference Last connect done; done: final; NODE endmsc;
		msc First; a: instance; b: instance; b: out 'in' to lost a; all: endinstance; endmsc;
		msc Last; a: instance; a: in quit from env; all: endinstance; endmsc;`
	check := func(text string) *report.Report {
		return report.Check(msgtest.LowerPlain(t, text), report.Options{Plain: true})
	}
	holes := withCode(check(strings.NewReplacer("LINK", "", "NODE", "").Replace(text)), source.Hole)
	if len(holes) != 1 || !strings.Contains(holes[0].Hint, "connect this node") {
		t.Fatalf("got %v", holes)
	}
	mended := strings.NewReplacer("LINK", ", new", "NODE", "new: reference New connect idle;").Replace(text) +
		"msc New; a: instance; b: instance;" + statementsIn(holes[0].Hint) + "all: endinstance; endmsc;"
	if r := check(mended); r.Verdicts[analysis.Receptive].Status != analysis.Holds {
		t.Errorf("got\n%s", r)
	}
}

func TestWhatAHintGivesMendsTheHole(t *testing.T) {
	for _, test := range []struct{ name, body, before string }{
		{"in a state", lateAnswer, ""},
		{"in a par", lateAnswerInPar, "par;"},
	} {
		holes := withCode(checkPlain(t, strings.Replace(test.body, "MEND", "", 1), report.Options{}), source.Hole)
		if len(holes) != 1 || strings.Contains(holes[0].Hint, "last operand") != (test.before != "") {
			t.Fatalf("%s: got %v", test.name, holes)
		}
		mend := test.before + statementsIn(holes[0].Hint)
		r := checkPlain(t, strings.Replace(test.body, "MEND", mend, 1), report.Options{})
		if r.Verdicts[analysis.Receptive].Status != analysis.Holds {
			t.Errorf("%s: with %s, got\n%s", test.name, mend, r)
		}
	}
}

func TestAHoleNamesTheSendThatIsInTheWay(t *testing.T) {
	r := checkPlain(t, `b: out m to a; a: in m from b;
		b: out m to lost a; /* the second */
		a: in quit from env;`, report.Options{})
	holes := withCode(r, source.Hole)
	if len(holes) != 1 || !strings.Contains(lineAt(holes[0].Related[0].Span), "the second") {
		t.Fatalf("got %v", holes)
	}
	if !strings.Contains(lineAt(holes[0].Span), "quit") {
		t.Errorf("the hole is at %s", holes[0].Span.Position())
	}
}

// manyHoles has a hole for x in each of so many states, and one for y in each as well, whose runs are longer.
func manyHoles(states int) string {
	var body strings.Builder
	body.WriteString("b: out x to lost a;" + strings.Repeat("b: action 'work';", states) + "b: out y to lost a;\n")
	for i := range states {
		fmt.Fprintf(&body, "a: in key%d from env;\n", i)
	}
	return body.String()
}

func TestManyHolesLeaveRoomForOtherFaults(t *testing.T) {
	const states = 60
	options := report.Options{Required: []analysis.Property{analysis.Receptive}}
	r := checkPlain(t, manyHoles(states), options)
	holes := withCode(r, source.Hole)
	if len(r.Holes) != 2*states || len(holes) != 21 || !strings.Contains(holes[20].Message, "120 holes") {
		t.Fatalf("%d holes, and the diagnostics %v", len(r.Holes), holes)
	}
	if !strings.HasPrefix(holes[0].Message, "`x`") || !strings.HasPrefix(holes[1].Message, "`y`") {
		t.Errorf("the first are %v", holes[:2])
	}

	options.Limits.Errors = 5 * 2 * states
	if holes := withCode(checkPlain(t, manyHoles(states), options), source.Hole); len(holes) != 2*states {
		t.Errorf("with a higher limit, %d diagnostics", len(holes))
	}
}

func TestOnlyTheNamedInstancesCount(t *testing.T) {
	for instance, want := range map[string]analysis.Status{
		"a":         analysis.Fails,
		"b":         analysis.Holds,
		"elsewhere": analysis.Holds,
	} {
		r := checkPlain(t, manyHoles(1), report.Options{Instances: []string{instance}})
		if got := r.Verdicts[analysis.Receptive].Status; got != want {
			t.Errorf("%s: got %s", instance, got)
		}
	}
}

func TestAllMakesErrorsOfHolesUnlessTheMachinesAreExact(t *testing.T) {
	all := report.Options{Plain: true}.RequireAll()
	r := checkPlain(t, strings.Replace(lateAnswerInPar, "MEND", "", 1), all)
	if !withCode(r, source.Hole).HasErrors() || len(withCode(r, source.NotApplicable)) > 0 {
		t.Errorf("with activities, got %v", r.Diagnostics)
	}

	// One path is proved exact with no search, and the limit leaves the others unknown.
	all.Limits.States = 1
	r = checkPlain(t, strings.Repeat("a: out m to b; b: in m from a;", 20), all)
	isUnknown := r.Verdicts[analysis.Receptive].Status == analysis.Unknown
	if r.Verdicts[analysis.Exact].Status != analysis.Holds || !isUnknown || len(r.Diagnostics) == 0 {
		t.Fatalf("got\n%s", r)
	}
	for _, d := range r.Diagnostics {
		if d.Severity == source.Error && strings.Contains(d.Message, "plain machines") {
			t.Errorf("got %s", d)
		}
	}
}

func TestEveryHoleOfARandomProtocolPointsAtItsSend(t *testing.T) {
	explained := 0
	for seed := range msgtest.Trials(40, 400) {
		g, _ := msgtest.CompilePlain(plaintest.Random(seed).Text)
		r := report.Check(g, report.Options{Plain: true, Limits: source.Limits{States: 20_000}})
		holes := withCode(r, source.Hole)
		for _, example := range r.Counterexamples {
			if example.Property != analysis.Receptive {
				continue
			}
			hole, d := example.Scenario.Hole, holes[0]
			holes = holes[1:]
			send := regexp.MustCompile(fmt.Sprintf(`out %s to (lost )?%s\b`, hole.Message, hole.Instance))
			if len(d.Related) == 0 || !send.MatchString(lineAt(d.Related[0].Span)) {
				t.Errorf("seed %d: %s has the related places %v", seed, d, d.Related)
			}
			explained++
		}
	}
	if explained == 0 {
		t.Error("no protocol has a hole")
	}
}

func TestAnUnknownAnswerSaysHowFarItGoes(t *testing.T) {
	// The messages come in threes, which a search that does not count them cannot know.
	const pass = "a: out m to b; b: in m from a;"
	body := "b: in go from env; all: loop <0,inf> begin; a: in more from env;" + strings.Repeat(pass, 3) +
		"loop end; a: in quit from env; a: out bye to b; b: in bye from a;"
	r := checkPlain(t, body, report.Options{Limits: source.Limits{States: 20_000}})
	bound := regexp.MustCompile(`receptive.*; there is no hole .*in the runs whose queues are never longer than [1-9]`)
	saysSo := func(d *source.Diagnostic) bool { return bound.MatchString(d.Message) }
	if r.Verdicts[analysis.Receptive].Status != analysis.Unknown || !slices.ContainsFunc(r.Diagnostics, saysSo) {
		t.Errorf("got\n%s%v", r, r.Diagnostics)
	}
}

func TestOneWarningNamesAllThatIsUnknown(t *testing.T) {
	body := "b: in go from env;" + strings.Repeat("a: out m to b; b: in m from a; b: out n to a; a: in n from b;", 3) +
		"all: par begin;"
	for i := range 6 {
		body += fmt.Sprintf(`all: loop <inf> begin; a: in go%d from env; a: out ask%[1]d to b; b: in ask%[1]d from a;
			b: out tell%[1]d to a; a: in tell%[1]d from b; loop end; par;`, i)
	}
	r := checkPlain(t, strings.TrimSuffix(body, "par;")+"par end;", report.Options{Limits: source.Limits{States: 2000}})
	warnings := withCode(r, source.Undecided)
	if len(warnings) != 1 || !strings.Contains(warnings[0].Message, "whether `receptive` and `stall-free` hold") {
		t.Errorf("got\n%s%v", r, r.Diagnostics)
	}
}
