package conform_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// withData returns the graph of some events of the instances a and b.
func withData(t *testing.T, body string) *msg.Graph {
	t.Helper()
	return msgtest.LowerPlain(t, `mscdocument D; language go;
		inst a variables n, i, j: int; inst b variables k: int;
		msg m, r: (x: int);
		msc M; a: instance; b: instance; `+body+` all: endinstance; endmsc;`)
}

func protocol(t testing.TB, name string) *msg.Graph {
	t.Helper()
	text, err := os.ReadFile("../../testdata/protocols/" + name + ".mpr")
	if err != nil {
		t.Fatal(err)
	}
	return msgtest.LowerPlain(t, string(text))
}

// valuedTrace is shortTrace, in which an event may be followed by its values, as in a!m{"x":1}.
func valuedTrace(g *msg.Graph, text string) []*conform.Trace {
	var lines strings.Builder
	for _, word := range strings.Fields(text) {
		event, values, hasValues := strings.Cut(word, "{")
		line, _ := shortTrace(g, event)[0].MarshalJSON()
		if hasValues {
			line = fmt.Appendf(line[:len(line)-1], `,"values":{%s}`, values)
		}
		lines.WriteString(string(line) + "\n")
	}
	return []*conform.Trace{conform.ReadLines("trace", strings.NewReader(lines.String()))}
}

type dataCase struct {
	name, side, trace string
	isPrefix          bool
	// want is empty, or the line of the diagnostic and a piece of its message, as in "3 is false".
	want string
}

func checkData(t *testing.T, g *msg.Graph, tests []dataCase) {
	t.Helper()
	for _, test := range tests {
		checker := conform.New(g, source.Limits{States: 100_000})
		if test.side != "" {
			checker = conform.NewForInstance(g, slices.Index(g.Instances, test.side), source.Limits{})
		}
		checker.Unreliable = true
		result, err := checker.Check(valuedTrace(g, test.trace), test.isPrefix)
		if err != nil {
			t.Fatal(err)
		}
		if test.want == "" {
			if !result.Conforms || result.Diagnostics != nil {
				t.Errorf("%s: %v", test.name, result.Diagnostics)
			}
			continue
		}
		line, piece, _ := strings.Cut(test.want, " ")
		if len(result.Diagnostics) == 0 || result.Conforms == result.Diagnostics.HasErrors() {
			t.Errorf("%s: got %+v", test.name, result)
			continue
		}
		d := result.Diagnostics[0]
		if fmt.Sprint(d.Span.Position().Line) != line || !strings.Contains(d.Message, piece) {
			t.Errorf("%s: got %s: %s, want %s", test.name, d.Span.Position(), d.Message, test.want)
		}
	}
}

func TestCountedTries(t *testing.T) {
	g := withData(t, `all: loop <0,inf> begin;
		a: condition when (n < 3); a: action n := n + 1; a: out m(n) to b; b: in m(_ =: k) from a;
	loop end; a: out done to env;`)
	const three = "a!m a!m a!m "
	checkData(t, g, []dataCase{
		{name: "no values", trace: three + "b?m b?m b?m a>done"},
		{name: "some values", trace: `a!m{"x":1} a!m b?m b?m{"x":2} a!m{} b?m a>done`},
		{name: "a fourth try", trace: three + "a!m", want: "4 the guard `n < 3` is false, with n = 3"},
		{name: "too few", trace: "a!m b?m a>done", want: "3 but one is, with n = 1"},
		{name: "a wrong number", trace: `a!m a!m{"x":7}`, want: "2 it has x = 7, but the chart has `n`, which is 2"},
		{name: "changed", trace: `a!m b?m{"x":2}`, want: "2 it has x = 2, but was sent with 1"},
		{name: "a prefix", trace: "a!m", isPrefix: true},
		{name: "not over", trace: "a!m b?m", want: "4 stops before"},
		{name: "one side", side: "a", trace: three + "a>done"},
		{name: "one side's fourth", side: "a", trace: three + "a!m", want: "4 with n = 3"},
		{name: "a foreign sender", side: "b", trace: `b?m{"x":9}`},
		{name: "a wrong type", trace: `a!m{"x":"1"}`, want: "1 is no int"},
		{name: "too large", trace: `a!m{"x":9223372036854775808}`, want: "1 is no int"},
		{name: "no such field", trace: `a!m{"y":1}`, want: "1 `m` has no field `y`"},
	})
}

func TestAssertionsAlongATrace(t *testing.T) {
	g := withData(t, `a: out m to b; b: in m(_ =: k) from a; b: action assert(k < 3);
		b: out r(k) to a; a: in r from b;`)
	checkData(t, g, []dataCase{
		{name: "true", trace: `a!m{"x":2} b?m b!r a?r{"x":2}`},
		{name: "unknown", trace: "a!m b?m b!r a?r"},
		{name: "false", trace: `a!m{"x":3} b?m b!r`, want: "3 `k < 3` is false, with k = 3"},
		{name: "false at the end", trace: `a!m b?m{"x":3}`, isPrefix: true, want: "2 `k < 3` is false, with k = 3"},
		{name: "shown later", trace: `a!m b?m b!r{"x":5}`, want: "3 `k < 3` had to be true on the way here"},
	})
}

func TestAPrefixMayWaitBesideAFalseAssertion(t *testing.T) {
	g := withData(t, `all: alt begin; a: action assert(n > 0); alt; b: out m to a; a: in m from b; alt end;`)
	checkData(t, g, []dataCase{{name: "waits", isPrefix: true}})
}

func TestAnUnknownValueIsDecidedOnce(t *testing.T) {
	g := withData(t, `a: action def n;
		a: opt begin; a: condition when (n > 0); a: out one to env; opt end;
		a: opt begin; a: condition when (n > 0); a: out two to env; opt end;
		a: out done to env;`)
	checkData(t, g, []dataCase{
		{name: "both", trace: "a>one a>two a>done"},
		{name: "neither", trace: "a>done"},
		{name: "one", trace: "a>one a>done", want: "2 with n = ?"},
	})
}

func TestADrawnOrderFromASilentEventHoldsForWhatIsBeforeIt(t *testing.T) {
	g := withData(t, `a: out first to env; a: action n := 1 before later; b: label later; out second to env;`)
	checkData(t, g, []dataCase{
		{name: "in order", trace: "a>first b>second"},
		{name: "too early", trace: "b>second", want: "1 leaves"},
	})
}

func TestSilentLoops(t *testing.T) {
	counting := func(guard, step string) *msg.Graph {
		return withData(t, "a: loop <0,inf> begin; a: condition when ("+guard+"); a: action n := "+step+
			"; loop end; a: out m(n) to env;")
	}
	checkData(t, counting("n < 100", "n + 1"), []dataCase{{name: "ends", trace: `a>m{"x":100}`}})
	checkData(t, counting("n < 2", "1 - n"), []dataCase{{name: "repeats", trace: "a>m", want: "1 leaves"}})
	checkData(t, counting("n >= 0", "n + 1"), []dataCase{{name: "grows", trace: "a>m", want: "1 unknown"}})
}

func TestActivitiesMakeTheirActionsInAnyOrder(t *testing.T) {
	g := withData(t, `all: par begin;
		a: loop <0,inf> begin; a: in add from env; a: action n := n + 1; loop end;
	par;
		a: loop <0,inf> begin; a: in show from env; a: out m(n) to env; loop end;
	par end;`)
	checkData(t, g, []dataCase{
		{name: "at once", trace: `a<add a<show a>m{"x":1}`},
		{name: "late", trace: `a<add a<show a>m{"x":0} a<show a>m{"x":1}`},
		{name: "twice", trace: `a<add a<show a>m{"x":2}`, want: "3 it has x = 2"},
		{name: "undone", trace: `a<add a<show a>m{"x":1} a<show a>m{"x":0}`, want: "5 it has x = 0"},
	})
}

func TestAGuardBeginsAnInterrupt(t *testing.T) {
	g := withData(t, `all: par begin;
		a: loop <inf> begin; a: in add from env; a: action n := n + 1; loop end;
	par;
		a: exc begin; a: condition when (n == 2); a: out full to env; exc end;
	par end;`)
	checkData(t, g, []dataCase{
		{name: "true", trace: "a<add a<add a>full"},
		{name: "false", trace: "a<add a>full", want: "2 the guard `n == 2` is false"},
	})
}

const creditTurn = "sender<write sender!item receiver?item sender<write sender!item receiver?item " +
	`receiver<read receiver!credit sender?credit{"items":2} `

func TestCredit(t *testing.T) {
	const write = "sender<write sender!item "
	checkData(t, protocol(t, "credit"), []dataCase{
		{name: "many turns", trace: strings.Repeat(creditTurn, 200), isPrefix: true},
		{name: "past the window", trace: strings.Repeat(write, 4), want: "7 `flying < 3` is false, with flying = 3"},
		{name: "too early", trace: write + "receiver?item receiver<read", want: "4 `held >= 2` is false"},
	})
}

func TestAnAcknowledgementMayCrossATimeout(t *testing.T) {
	// The sender's machine takes the first ack for that of its second try. No chart has that.
	const start = "sender<write sender!data sender+resend receiver?data receiver>read receiver!ack " +
		"sender*resend sender!data sender+resend sender?ack "
	g := protocol(t, "bit")
	lines := func(rest string) []*conform.Trace {
		stop := `{"instance":"sender","kind":"stop-timer","timer":"resend"}` + "\n"
		var text strings.Builder
		for _, e := range shortTrace(g, start) {
			line, _ := e.MarshalJSON()
			text.WriteString(string(line) + "\n")
		}
		return []*conform.Trace{conform.ReadLines("trace", strings.NewReader(text.String()+stop+rest))}
	}
	const receive = `{"instance":"receiver","kind":"receive","peer":"sender","message":"data","values":{"item":%d}}`
	for item, conforms := range []bool{true, false} {
		checker := conform.New(g, source.Limits{})
		checker.Unreliable = true
		result, _ := checker.Check(lines(fmt.Sprintf(receive, item)), true)
		last := result.Diagnostics[len(result.Diagnostics)-1]
		if result.Conforms != conforms || last.Code != source.ImpliedScenario || last.Span.Position().Line != 11 {
			t.Errorf("item %d: %v", item, result.Diagnostics)
		}
	}
}

func BenchmarkCredit(b *testing.B) {
	g := protocol(b, "credit")
	for _, turns := range []int{100, 1000} {
		b.Run(fmt.Sprint(turns), func(b *testing.B) {
			for b.Loop() {
				traces := valuedTrace(g, strings.Repeat(creditTurn, turns))
				if result, _ := conform.New(g, source.Limits{}).Check(traces, true); !result.Conforms {
					b.Fatal(result.Diagnostics)
				}
			}
		})
	}
}
