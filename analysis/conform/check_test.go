package conform_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
)

// call is a question and its answer, which takes between 1 and 2 seconds.
const call = `msc Call;
	p: instance; label s; out ask to q; time r [1,2); label r; in answer from q; endinstance;
	q: instance; in ask from p; out answer to p; endinstance; endmsc;`

const (
	wholeCall = "p send q ask; q receive p ask; q send p answer; p receive q answer"
	stillOn   = "; for a run that is still going, use --prefix"
)

// traceOf reads a chart, or lines that are separated by semicolons. A line is "end", "cut", or an instance, a kind,
// a peer and a message. More fields may follow in JSON.
func traceOf(t *testing.T, text string) *conform.Trace {
	t.Helper()
	if strings.HasPrefix(text, "msc") {
		file, _ := parser.ParseString("trace", text, parser.Options{})
		trace, diagnostics := conform.ReadCharts(file, source.Limits{})
		if trace == nil {
			t.Fatal(diagnostics)
		}
		return trace
	}
	var lines strings.Builder
	for line := range strings.SplitSeq(text, ";") {
		words := strings.Fields(line)
		if len(words) == 1 {
			fmt.Fprintf(&lines, "{\"kind\": %q}\n", words[0])
		} else if len(words) > 1 {
			fmt.Fprintf(&lines, `{"instance": %q, "kind": %q, "peer": %q, "message": %q`,
				words[0], words[1], words[2], words[3])
			for _, field := range words[4:] {
				lines.WriteString(", " + field)
			}
			lines.WriteString("}\n")
		}
	}
	return conform.ReadLines("trace", strings.NewReader(lines.String()))
}

// check words the result for some parts of a trace, which are separated by bars.
func check(t *testing.T, c *conform.Checker, parts string) string {
	t.Helper()
	var traces []*conform.Trace
	for part := range strings.SplitSeq(parts, "|") {
		traces = append(traces, traceOf(t, part))
	}
	result, err := c.Check(traces, false)
	if err != nil {
		t.Fatal(err)
	}
	var said []string
	if result.Conforms {
		said = append(said, fmt.Sprintf("runs: %d, events: %d", result.Runs, result.Events))
	}
	for _, d := range result.Diagnostics {
		said = append(said, fmt.Sprintf("%d: %s (%s)", d.Span.Position().Line, d.Message, d.Hint))
	}
	return strings.Join(said, "; ")
}

func checkerOf(t *testing.T, text string) *conform.Checker {
	t.Helper()
	return conform.New(msgtest.Lower(t, text), source.Limits{})
}

func TestCheck(t *testing.T) {
	secondCall := strings.ReplaceAll(wholeCall+";", ";", ` "run":1;`)
	for trace, want := range map[string]string{
		wholeCall:                        "runs: 1, events: 4",
		wholeCall + "; end;" + wholeCall: "runs: 2, events: 8",
		"p send q ask; cut":              "runs: 1, events: 1",
		secondCall + wholeCall:           "runs: 2, events: 8",
		"": "1: run 0 stops before `Call` is over " +
			"(what could have come: p sends ask to q" + stillOn + ")",
		"p send q ask; q receive p ask; end": "3: run 0 stops before `Call` is over " +
			"(what could have come: q sends answer to p" + stillOn + ")",
		"p send q ask; p receive q answer": "2: run 0 leaves `Call` here: p receives answer from q " +
			"(what could have come: q receives ask from p; " +
			"if the trace has only the events of `p`, name it with --instance)",
		"p send q ask; q receive p ask; p receive q answer": "3: run 0 leaves `Call` here: p receives answer from q " +
			"(what could have come: q sends answer to p)",
		"p send p ask": "1: run 0 leaves `Call` here: p sends ask to p (what could have come: p sends ask to q)",
		wholeCall + "; p send q ask": "5: run 0 leaves `Call` here: p sends ask to q " +
			"(nothing could have come: the run is over)",
		"stranger send q ask": "1: run 0 leaves `Call` here: stranger sends ask to q " +
			"(the specification has no instance `stranger`)",

		// These have a part for each instance.
		"q receive p ask; q send p answer; end | p send q ask; p receive q answer; end": "runs: 1, events: 4",
		`q receive p ask "run":1 | p send q ask; cut; p send q ask "run":1`: "1: run 1 stops before `Call` is over " +
			"(what could have come: q sends answer to p" + stillOn + ")",
		`p send q ask; p send q bad "run":1 | q receive p ask`: "1: run 0 stops before `Call` is over " +
			"(what could have come: q sends answer to p" + stillOn + ")",
		"q receive p ask | p send q bad": "1: run 0 leaves `Call` here: p sends bad to q " +
			"(what could have come: p sends ask to q)",
		"q receive p bad | p send q ask; p receive q answer": "1: run 0 leaves `Call` here: q receives bad from p " +
			"(what could have come: q receives ask from p)",
	} {
		got := check(t, checkerOf(t, call), trace)
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s\ngot  %s\nwant %s", trace, got, want)
		}
	}
}

func TestUnreliableMessages(t *testing.T) {
	const lossy = "msc M; p: instance; out a to lost q; in b from found q; endinstance;" +
		"q: instance; endinstance; endmsc;"
	for _, test := range []struct {
		trace            string
		unreliable, want bool
	}{
		{"p send q a; p receive q b", true, true},
		{"p send q a; p receive q b", false, false},
		{"p lost q a; p found q b", true, true},
		{"p send p a; p receive q b", true, false},
		{"p receive q a; p receive q b", true, false},
		{"p send q a; p send q b", true, false},
	} {
		c := checkerOf(t, lossy)
		c.Unreliable = test.unreliable
		if got := check(t, c, test.trace); strings.HasPrefix(got, "runs") != test.want {
			t.Errorf("%+v: %s", test, got)
		}
	}
}

func TestTimes(t *testing.T) {
	timed := func(first, last string) string {
		return `p send q ask "time":` + first + `; q receive p ask; q send p answer; p receive q answer "time":` + last
	}
	drawn := func(first, last string) string {
		return "msc T; p: instance; label s; out " + first + " label r; in " + last +
			" endinstance; q: instance; in ask from p; out answer to p; endinstance; endmsc;"
	}
	const (
		ok     = "runs: 1, events: 4"
		misses = "run 0 misses `[1,2)` from `p: out ask` to `p: in answer`: "
	)
	for _, test := range []struct {
		trace     string
		tolerance time.Duration
		want      string
	}{
		{timed("10", "11.5"), 0, ok},
		{timed("10", "11.0000000000000001"), 0, ok},
		{timed("10", "null"), 0, ok},
		{timed("10", "13"), 0, "4: " + misses + "too late by 1 s"},
		{timed("10", "12"), 0, "4: " + misses + "too late by a hair"},
		{timed("10", "10.75"), 0, "4: " + misses + "too early by 0.25 s"},
		{timed("10", "10.75"), 250 * time.Millisecond, ok},
		{timed("10", "9"), 0, "4: no timing of run 0 fits here"},
		{timed(`"2030-01-01T00:00:00Z"`, `"2030-01-01T01:00:03+01:00"`), 0, "4: " + misses + "too late by 1 s"},
		{timed(`"noon"`, "1"), 0, "1: `\"noon\"` is no time"},
		{timed("true", "1"), 0, "1: `true` is no time"},
		{wholeCall, 0, "1: no event of run 0 has a time"},

		{drawn("ask to q;", "answer from q;"), 0, ok},
		{drawn("/*{@3}*/ask to q;", "/*{@6}*/answer from q;"), 0, "1: " + misses + "too late by 1 s"},
		{drawn("/*{@3}*/ask to q;", "/*{@6}*/answer from q;"), 1500 * time.Millisecond, ok},
		{drawn("ask to q; time @[3];", "answer from q; time @[6];"), 0, "1: " + misses + "too late by 1 s"},
		{drawn("ask to q; time r [0,1];", "answer from q;"), 0, ok},
		{drawn("ask to q; time r [0,0.5];", "answer from q;"), time.Hour, "1: " + misses + "too early by 0.5 s"},
		{drawn("/*{@soon}*/ask to q;", "answer from q;"), 0, "1: the time stamp `[soon]` cannot be read"},
	} {
		c := checkerOf(t, call)
		c.Timed = true
		c.Tolerance = test.tolerance
		got := check(t, c, test.trace)
		if got != test.want && (test.want == ok || !strings.HasPrefix(got, test.want)) {
			t.Errorf("%s\ngot  %s\nwant %s", test.trace, got, test.want)
		}
	}
}

func TestChartsAsTraces(t *testing.T) {
	const twice = `msc M; p: instance; out m to q; out m to q; endinstance;
		q: instance; in m from p; in m from p; endinstance; endmsc;`
	drawn := func(receives string) string {
		return "msc T; p: instance; out m,1 to q; out m,2 to q; endinstance;" +
			"q: instance;" + receives + "endinstance; endmsc;"
	}
	for trace, want := range map[string]string{
		drawn("in m,1 from p; in m,2 from p;"): "runs: 1, events: 4",
		drawn("in m,2 from p; in m,1 from p;"): "1: run 0 leaves `M` here: q receives m from p",
		drawn("in m,1 from p;"):                "1: run 0 stops before `M` is over",
	} {
		if got := check(t, checkerOf(t, twice), trace); !strings.HasPrefix(got, want) {
			t.Errorf("%s\ngot  %s\nwant %s", trace, got, want)
		}
	}
}

func TestAChartWithAChoiceIsNoTrace(t *testing.T) {
	const text = "msc T; p: instance; opt begin shared all; action 'a'; opt end; endinstance; endmsc;"
	file, _ := parser.ParseString("trace", text, parser.Options{})
	trace, diagnostics := conform.ReadCharts(file, source.Limits{})
	if trace != nil || len(diagnostics) != 1 || diagnostics[0].Code != source.BadTrace {
		t.Error(diagnostics)
	}
}

func TestOnlyTheEventsOfATraceHaveTimes(t *testing.T) {
	const body = "msc Body; p: instance; starttimer t [1]; timeout t; endinstance; endmsc;"
	c := checkerOf(t, body)
	c.Timed = true
	got := check(t, c, "msc T; initial connect a; a: reference Body time [5]; connect z; z: final; endmsc;"+body)
	const want = "runs: 1, events: 2; 1: the time constraint `[5]` is not evaluated: " +
		"in a trace, only events have times (tie it to two events)"
	if got != want {
		t.Error(got)
	}
}

func TestSplittingIntoLines(t *testing.T) {
	const (
		ask     = `{"instance": "p", "kind": "send", "peer": "q", "message": "ask"}`
		notJSON = "this line is not a JSON object with the fields of a trace"
	)
	withField := func(field string) string { return "{" + field + "," + ask[1:] }
	for text, want := range map[string]string{
		"\uFEFF[\n" + strings.ReplaceAll(ask, ",", ",\n") + "\n]": "",
		withField(`"x": {"y": [{}, {}]}, "z": "}{\"\\"`):          "",
		ask + "\r\n\r\n\r" + `{"kind": "jump"}`:                   "4: `jump` is no kind of event: {\"kind\": \"jump\"}",
		ask + `{"kind": "send"}`:                                  `1: this event names no instance: {"kind": "send"}`,
		"\nwords {} more\n" + ask:                                 "2: " + notJSON + ": words {} more",
		`{"kind": "se` + "\n" + ask:                               "1: " + notJSON + `: {"kind": "se`,
		`{"run": 1 ` + ask:                                        "1: " + notJSON + `: {"run": 1 `,
		ask + "\n" + `{"run":`:                                    "2: " + notJSON + `: {"run":`,
	} {
		trace := conform.ReadLines("trace", iotest.HalfReader(strings.NewReader(text)))
		result, err := checkerOf(t, call).Check([]*conform.Trace{trace}, true)
		got := ""
		for _, d := range result.Diagnostics {
			got += fmt.Sprintf("%d: %s: %s", d.Span.Position().Line, d.Message, d.Span.Text())
		}
		if err != nil || got != want || want == "" && result.Events != 1 {
			t.Errorf("%q\ngot  %s, %v\nwant %s", text, got, err, want)
		}
	}
}

func TestAnErrorOfReadingIsReturned(t *testing.T) {
	broken := errors.New("broken")
	trace := conform.ReadLines("trace", iotest.ErrReader(broken))
	if _, err := checkerOf(t, call).Check([]*conform.Trace{trace}, true); !errors.Is(err, broken) {
		t.Error(err)
	}
}

func TestEventsAsJSON(t *testing.T) {
	for event, want := range map[conform.Event]string{
		{Kind: msg.Send, Instance: "p", Peer: "q", Name: "m"}: `"send","peer":"q","message":"m"}`,
		{Kind: msg.Action, Instance: "p", Name: "a"}:          `"action","text":"a"}`,
		{Kind: msg.Timeout, Instance: "p", Name: "t"}:         `"timeout","timer":"t"}`,
	} {
		if got, _ := json.Marshal(event); string(got) != `{"run":0,"instance":"p","kind":`+want {
			t.Errorf("%s", got)
		}
	}
}

func TestTooManyReadings(t *testing.T) {
	g := msgtest.Lower(t, "msc Main; reference A alt B; endmsc;"+
		msgtest.Chart("A", "p q m", "q p a")+msgtest.Chart("B", "p q m", "q p b"))
	for states, want := range map[int]string{
		199: "1: more than 1 ways to read the trace",
		200: "runs: 1, events: 1",
	} {
		got := check(t, conform.New(g, source.Limits{States: states}), "p send q m; cut")
		if !strings.HasPrefix(got, want) {
			t.Errorf("with %d states: %s", states, got)
		}
	}
}

// An endlessTrace repeats a line, and calls a function before each.
type endlessTrace struct {
	line   string
	before func()
}

func (e endlessTrace) Read(p []byte) (int, error) {
	e.before()
	return copy(p, e.line), nil
}

func TestAnEndedContextStopsAnEndlessTrace(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	lines := 0
	count := func() {
		lines++
		if lines == 10 {
			cancel()
		}
		if lines > 100 {
			t.Fatal("the check goes on")
		}
	}
	g := msgtest.Lower(t,
		"msc M; p: instance; loop <0,inf> begin shared all; action 'a'; loop end; endinstance; endmsc;")
	trace := conform.ReadLines("trace", endlessTrace{`{"instance": "p", "kind": "action", "text": "a"}`, count})
	result, err := conform.New(g, source.Limits{}.WithContext(ctx)).Check([]*conform.Trace{trace}, true)
	if err != nil || result.Conforms || result.Events != 9 || result.Diagnostics[0].Code != source.LimitPassed {
		t.Error(result, err)
	}
}
