package plain_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const dataHead = `mscdocument D; language go;
inst a variables n, k: int; small: uint8; inst b variables got: int; msg v: (x: int); `

func withData(body string) string { return dataHead + chart(body) }

func opt(body string) string { return "all: opt begin;\n" + body + "\nopt end;" }

// reaction makes a machine's moves for as long as it has just one, and then lists its options.
func reaction(t *testing.T, m *plain.Machine, p plain.Position) string {
	t.Helper()
	var words []string
	for m.IsObliged(p) && len(m.Options(p)) == 1 && len(words) < 20 {
		o := m.Options(p)[0]
		effect, err := m.Apply(p, o, func(*data.Variable) data.Value { return data.Value{} })
		if err != nil {
			return strings.Join(append(words, err.Error()), " ")
		}
		if !o.Code.IsSilent() {
			words = append(words, o.Name)
		}
		p = effect.Position
	}
	words = append(words, "|")
	for _, o := range m.Options(p) {
		words = append(words, o.Name)
	}
	return strings.Join(words, " ")
}

func TestGuardsSteerAMachine(t *testing.T) {
	const count = "a: action n := n + 1;"
	when := func(guard string) string { return "a: condition when (" + guard + ");" }
	x := messages("abx")
	y := messages("aby")
	waiting := loop("<inf>", "a: in go from env;")
	for _, test := range []struct{ name, body, want string }{
		{"an opt is an if", opt(when("n == 0")+x) + opt(when("n == 1")+x) + y, "x y |"},
		{"a loop is a while", loop("<0,inf>", when("n < 3")+x+count) + y, "x x x y |"},
		{"also without bounds", loop("", when("n > 0")+x) + y, "y |"},
		{"but a written least counts", loop("<1,inf>", when("n > 0")+x) + y, "|"},
		{"and so does a most", loop("<0,2>", when("true")+x) + y, "x x y |"},
		{"an exc is taken if its guard is true", exc(when("n == 1")+x) + exc(when("n == 0")+y) + x, "y |"},
		{"otherwise", alt(when("n > 0")+x, when("k > 0")+x, "a: condition otherwise;"+y), "y |"},
		{"a guard on all is its owner's", alt("all: condition otherwise;"+x, "all: condition when (k == 0);"+y), "y |"},
		{"two true guards are a choice", alt(when("n == 0")+x, when("k == 0")+y, when("k == 1")),
			"| when (k == 0) when (n == 0)"},
		{"an if may begin a loop", loop("<0,2>", opt(when("n > 0")+x)+y), "| otherwise"},
		{"a guard behind a frame is not its own", alt(x, "") + when("n == 0") + y, "| x when (n == 0)"},
		{"an activity waits for another", par(loop("<inf>", when("n > k")+"a: action k := n;"+x), count+y+waiting),
			"x y | go"},
		{"an interrupt's guard is taken at once", par(count+x+waiting, exc(when("n > 0")+y)), "x y |"},
		{"a guard can fail", x + when("1 / n > 0"), "x `1 / n` divides by zero, with n = 0"},
	} {
		m := machineOf(t, withData(test.body), 0)
		if got := reaction(t, m, m.Start()); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestGuardsInAHighLevelChart(t *testing.T) {
	text := dataHead + `msc H; initial connect test; test: condition Ready connect more, enough;
		more: condition when (n < 2) connect try; try: reference M connect test;
		enough: condition otherwise connect done; done: final; endmsc;` + chart(messages("abx")+"a: action n := n + 1;")
	m := machineOf(t, text, 0)
	if got := reaction(t, m, m.Start()); got != "x x |" {
		t.Error(got, m)
	}
}

func TestTheGuardsOfAChoiceMustAgree(t *testing.T) {
	for body, want := range map[string]string{
		alt("a: condition when (n > 0);", messages("abx")):                "branch `x` of this choice begins with no guard",
		alt("a: condition when (n > 0);", "b: condition when (got > 0);"): "this guard is one of `b`, and another",
		"all: condition when (true);":                                     "do not tell whose it is",
		"a, b: condition when (n > got);":                                 "`got` is a variable of `b`",
	} {
		if _, diagnostics := msgtest.CompilePlain(withData(body)); !strings.Contains(fmt.Sprint(diagnostics), want) {
			t.Errorf("%s: %v", body, diagnostics)
		}
	}
}

func TestOnlyGoIsEvaluatedAndOnlyForPlainMachines(t *testing.T) {
	text := withData(opt("a: condition when (n > 0);" + messages("abx")))
	other := strings.Replace(text, "language go", "language SDL", 1)
	want := msgtest.Lower(t, other).String()
	if msgtest.Lower(t, text).String() != want || msgtest.LowerPlain(t, other).String() != want {
		t.Error("data is evaluated where it should not be")
	}
}

func TestTheFirstReceiveThatFitsTakesAMessage(t *testing.T) {
	m := machineOf(t, withData(alt(
		"a: in v(2) from env;"+messages("abz"),
		"a: in v(_ =: n) from env;"+messages("aby"),
		"a: in v(1) from env;"+messages("abx"))), 0)
	for number, want := range map[int64]string{1: "y |", 2: "z |"} {
		fields := []data.Value{{Number: number}}
		taker, _, _ := m.Taker(m.Start(), m.States[0].Next[0].Letter, fields)
		effect, _ := m.Apply(m.Start(), taker, plain.Carrying(fields))
		if got := reaction(t, m, effect.Position); got != want {
			t.Errorf("after %d: %s", number, got)
		}
	}
}

func checkerWithData(t *testing.T, body string) *plain.Checker {
	t.Helper()
	limits := source.Limits{States: 100_000}
	return plain.NewChecker(analysis.New(msgtest.LowerPlain(t, withData(body)), limits), limits)
}

func TestAssertionsHoldOnlyWithAProof(t *testing.T) {
	const counting = "a: in go from env; a: action n := n + 1;"
	for body, want := range map[string]analysis.Status{
		"a: action def n; a: action assert(n != 1000003 * 7);":                             analysis.Fails,
		"a: action def n; a: action assert(n + 1 > n);":                                    analysis.Fails,
		"a: action def n; a: action assert(n * n != 1234321);":                             analysis.Unknown,
		"a: action def small; a: action assert(small * small != 113);":                     analysis.Fails,
		"a: action def small; a: action assert(small * small != 2);":                       analysis.Holds,
		"a: action def n;" + opt("a: condition when (n > 9); a: action assert(n > 5);"):    analysis.Holds,
		"a: action def n, k;" + opt("a: condition when (n < k); a: action assert(k > n);"): analysis.Holds,
		"a: action def n;" + opt("a: condition when (n != 0); a: action k := 7 / n;"):      analysis.Holds,
		"a: action def n; a: action k := 7 / (n - 3);":                                     analysis.Fails,
		"a: out v to b; b: in v(_ =: got) from a; b: action assert(got != 77);":            analysis.Fails,
		"a: in v(_ =: n) from env; a: action assert(n >= 0);":                              analysis.Fails,
		loop("<inf>", counting+"a: action assert(k == 0);"):                                analysis.Holds,
		loop("<inf>", counting+"a: action assert(n < 500);"):                               analysis.Fails,
		loop("<inf>", counting+"a: action assert(n > 0);"):                                 analysis.Unknown,
	} {
		if got := checkerWithData(t, body).Safety(nil).Assertions; got.Status != want {
			t.Errorf("%s: got %+v, want %s", body, got, want)
		}
	}
}

func TestAnUnknownAnswerNamesItsSamples(t *testing.T) {
	finding := checkerWithData(t, "a: action def n; a: action assert(n * n != 49 + 72);").Safety(nil).Assertions
	if len(finding.Sampled) != 1 || finding.Sampled[0].Variable.Name != "n" || finding.Cutoff != (analysis.Cutoff{}) {
		t.Errorf("%+v", finding)
	}
}

func TestACounterWithoutBoundLeavesHolesDecidable(t *testing.T) {
	safety := checkerWithData(t, loop("<inf>", "a: in go from env; a: action n := n + 1;"+
		alt("a: condition when (n % 2 == 0);"+messages("abx"), "a: condition otherwise;"+messages("aby")))).Safety(nil)
	if safety.Receptive.Status != analysis.Holds || safety.StallFree.Status != analysis.Holds {
		t.Errorf("%+v", safety)
	}
}

func TestAMessageThatFitsNoReceiveIsAHole(t *testing.T) {
	holes := checkerWithData(t, "a: action k := 4; a: out v(k + 1) to b; b: in v(got) from a;").Safety(nil).Holes
	if len(holes) != 1 || fmt.Sprint(holes[0].Drop.Values(), holes[0].Steps[0].Assigned) != "[x = 5] [k = 4]" {
		t.Fatalf("%+v", holes)
	}
	if got := brief(holes[0].Events); got != "a!v" {
		t.Error(got)
	}
}

func TestEachAssertionFailsAtItsOwnPlace(t *testing.T) {
	const check = "\na: action assert(n == 0);"
	failures := checkerWithData(t, alt(messages("abx")+check, "a: action n := 1;"+messages("aby")+check)).Safety(nil).Failures
	if len(failures) != 1 || failures[0].Span.Position().Line != 8 {
		t.Errorf("%+v", failures)
	}
}

func TestExactnessWithData(t *testing.T) {
	tell := func(value, taken, answer string) string {
		return "a: out v(" + value + ") to b; b: in v(" + taken + ") from a;" + messages(answer)
	}
	for body, want := range map[string]analysis.Status{
		alt(tell("1", "1", "bax"), tell("2", "2", "bay")):                                         analysis.Holds,
		alt(tell("1", "_ =: got", "bax"), tell("2", "2", "bax")):                                  analysis.Fails,
		alt(tell("1", "1", "")+"b: out x to env;", tell("1 + 0", "2 - 1", "")+"b: out y to env;"): analysis.Fails,
		tell("1", "2", "bax"):                          analysis.Fails,
		"a: condition when (n > 0);" + messages("abx"): analysis.Fails,
		loop("<0,inf>", "a: condition when (n < 3); a: action n := n + 1;"+messages("abx bay")): analysis.Holds,
		"a: action def n, k;" + opt("a: condition when (n < k);"+messages("abx")):               analysis.Holds,
	} {
		if got := checkerWithData(t, body).Exact(false); got.Status != want {
			t.Errorf("%s: got %+v, want %s", body, got, want)
		}
	}
}

func TestALoopThatOnlyIgnoresHidesNoStall(t *testing.T) {
	body := loop("<0,inf>", "a: in stray from found b;") + messages("bax")
	if got := checkerWithData(t, "b: condition when (got > 0);"+body).Safety([]string{"a"}).StallFree; got.Status != analysis.Fails {
		t.Errorf("%+v", got)
	}
}

func TestAMessageThatIsSentJustBeforeAFailureStillArrives(t *testing.T) {
	counting := loop("<0,inf>", "b: condition when (got < 300); b: action got := got + 1;")
	body := messages("abx") + "a: action assert(n > 0);" + counting + "b: action assert(got == 0);"
	if failures := checkerWithData(t, body).Safety(nil).Failures; len(failures) != 2 {
		t.Errorf("%+v", failures)
	}
}

// Only 1111 leads to the fault, and that is no sample.
func TestAnUnknownFieldMayFitNoReceive(t *testing.T) {
	body := "a: action def n; a: out v(min((n + 7 - 1000 - 118) & 65535, 1)) to b; b: in v(1) from a;"
	if got := checkerWithData(t, body).Exact(false); got.Status == analysis.Holds {
		t.Errorf("%+v", got)
	}
}

// If got is 1111, the first receive would take the only value that the second waits for.
func TestAnUnknownMatchMayKeepAMessageFromBeingFound(t *testing.T) {
	checker := checkerWithData(t, "b: action def got;"+alt(
		"a: condition when (false); a: out v(1) to b; b: in v(got * got) from a;",
		"a: condition otherwise; b: in v(1234321) from found a;"))
	if got := checker.Safety(nil).StallFree; got.Status == analysis.Holds {
		t.Errorf("stall-free: %+v", got)
	}
	if got := checker.Exact(false); got.Status == analysis.Holds {
		t.Errorf("exact: %+v", got)
	}
}

// The pings and the news make far too many states for a search that is breadth first.
func TestAWalkFindsAWindowThatIsOneTooLarge(t *testing.T) {
	operands := []string{
		loop("<inf>", "a: condition when (n <= 16); a: in line from env; a: action n := n + 1;"+messages("abp")+
			"b: action got := got + 1; b: action assert(got <= 16);"),
		loop("<inf>", "b: condition when (got > 0); b: in release from env; b: action got := got - 1;"+messages("bak")+
			"a: action n := n - 1;"),
	}
	for _, exchange := range []string{"abc bad", "abe baf", "bag abh", "bai abj"} {
		operands = append(operands, loop("<inf>", exchange[:1]+": in "+exchange[2:3]+" from env;"+messages(exchange)))
	}
	if got := checkerWithData(t, par(operands...)).Safety(nil).Assertions; got.Status != analysis.Fails {
		t.Errorf("%+v", got)
	}
}
