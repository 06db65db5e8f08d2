package plain_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func par(operands ...string) string {
	return "all: par begin;\n" + strings.Join(operands, "\npar;\n") + "\npar end;"
}

func exc(body string) string { return "all: exc begin;\n" + body + "\nexc end;" }

// asking is an activity in which a asks b as often as its user likes.
var asking = loop("<0,inf>", "a: in go from env;"+messages("abq bar"))

func machineOf(t *testing.T, text string, instance int) *plain.Machine {
	t.Helper()
	return &build(t, msgtest.LowerPlain(t, text))[instance]
}

// positionAfter takes options by the names of their letters, and returns the position that they lead to.
func positionAfter(t *testing.T, m *plain.Machine, names string) plain.Position {
	t.Helper()
	p := m.Start()
	for _, name := range strings.Fields(names) {
		options := m.Options(p)
		at := slices.IndexFunc(options, func(o plain.Option) bool { return o.Name == name })
		if at < 0 {
			t.Fatalf("%s is no option of\n%v", name, m)
		}
		p = m.After(p, options[at])
	}
	return p
}

// situation lists the options after some events, each with its activity.
func situation(t *testing.T, m *plain.Machine, names string) string {
	t.Helper()
	p := positionAfter(t, m, names)
	var words []string
	for _, o := range m.Options(p) {
		word := o.Name
		if o.Activity != plain.Outer {
			word += fmt.Sprint("@", o.Activity)
		}
		words = append(words, word)
	}
	if m.IsObliged(p) {
		words = append(words, "(obliged)")
	}
	if m.IsFinal(p) {
		words = append(words, "(final)")
	}
	return strings.Join(words, " ")
}

func TestTheRulesOfActivities(t *testing.T) {
	greeting := loop("<0,inf>", messages("abh")+"a: in again from env;") + messages("abh")
	stale := loop("<0,inf>", "a: in r from found b;")
	closing := exc("a: in stop from env;" + messages("abc bad"))
	for _, test := range []struct{ name, body, events, want string }{
		{"any activity may take an event", par(asking, loop("<0,inf>", messages("ban"))), "", "go@0 n@1 (final)"},
		{"an obliged one moves alone", par(stale, asking), "go", "q@1 (obliged)"},
		{"the first obliged one moves", par(stale, messages("abx"), greeting), "", "x@1 (obliged)"},
		{"the first takes a shared letter", par(asking, stale), "go q", "r@0"},
		{"a later one takes it at other times", par(asking, stale), "", "go@0 r@1 (final)"},
		{"what follows needs all to be final", par(asking, stale) + messages("abz"), "go q", "r@0"},
		{"and may then happen", par(asking, stale) + messages("abz"), "go q r", "go@0 r@1 z"},
		{"an activity goes before what follows", par(asking, stale) + messages("bar"), "", "go@0 r@1"},
		{"an interrupt comes at any time", par(asking, closing), "go q", "r@0 stop"},
		{"but not within a reaction", par(asking, closing), "go", "q@0 (obliged)"},
		{"it abandons the activities", par(asking, closing), "go q stop c", "d"},
		{"and ends the chart", par(asking, closing) + messages("abz"), "stop c d", "(final)"},
		{"an interrupt that begins with a move is a choice", par(asking, exc(messages("abc"))), "go q", "r@0 c"},
		{"a par with nothing left is left", par(messages("abx"), loop("<0,inf>", messages("bcy"))) + messages("abz"),
			"x", "z (obliged)"},
		{"nothing follows an endless activity", par(asking, loop("<inf>", "c: in t from env;")) + messages("abz"),
			"", "go@0 (final)"},
	} {
		if got := situation(t, machineOf(t, chart(test.body), 0), test.events); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestAnInterruptGoesBeforeWhatFollows(t *testing.T) {
	m := machineOf(t, chart(par(asking, exc(messages("bac abd")))+messages("bac abe")), 0)
	if got := situation(t, m, "c"); got != "d (obliged)" {
		t.Error(got)
	}
}

func TestAnInstanceWithoutActivitiesHasAnOrdinaryMachine(t *testing.T) {
	m := machineOf(t, chart(par(asking, exc(messages("abc acx")))+messages("acy")), 2)
	if got := situation(t, m, ""); got != "x y" || m.Activities != nil {
		t.Error(got, m)
	}
}

func TestTheFateOfAMessage(t *testing.T) {
	const session = `msc S; initial connect open;
		open: reference Open connect later; later: reference Later connect done; done: final; endmsc;`
	news := loop("<0,inf>", messages("ban"))
	text := session +
		strings.Replace(chart(par(asking, news, exc("a: in stop from env;"+messages("abc")))+messages("baf")), " M", " Open", 1) +
		strings.Replace(chart("a: in more from env;"+messages("ban bae")+"a: in last from env;"), " M", " Later", 1)
	m := machineOf(t, text, 0)
	for _, test := range []struct {
		events, message string
		want            plain.Fate
	}{
		{"", "n", plain.Taken},
		{"", "r", plain.Waits},
		{"", "e", plain.Unexpected},
		{"go q", "f", plain.Unexpected}, // the activity would first have to take r
		{"stop c", "r", plain.Discarded},
		{"stop c", "n", plain.Waits}, // it may be that of the next chart
		{"stop c more n e", "r", plain.Unexpected},
		{"stop c more n e last", "r", plain.Discarded}, // the run is over
	} {
		letter := plain.Letter{Kind: msg.Receive, Peer: "b", Name: test.message}
		if got := m.FateOf(positionAfter(t, m, test.events), letter); got != test.want {
			t.Errorf("%s after %q: got %v, want %v", test.message, test.events, got, test.want)
		}
	}
}

func TestOnlyTheBodyOfAnInterruptDiscards(t *testing.T) {
	handshake := messages("abc bad")
	m := machineOf(t, chart(par(asking, exc("a: in stop from env;"+handshake))+handshake), 0)
	reply := plain.Letter{Kind: msg.Receive, Peer: "b", Name: "r"}
	if m.FateOf(positionAfter(t, m, "stop c"), reply) != plain.Discarded || m.FateOf(positionAfter(t, m, "c"), reply) != plain.Unexpected {
		t.Error(m)
	}
}

func TestAnInterruptStopsTheTimersOfTheActivities(t *testing.T) {
	m := machineOf(t, chart("a: starttimer idle [9];"+par(
		loop("<inf>", "a: starttimer tick [1]; a: timeout tick; a: starttimer idle [7]; a: starttimer spare [1];"),
		exc("a: timeout idle;"))), 0)
	state := m.States[positionAfter(t, m, "idle").State]
	if got := state.Par.Timers; !slices.Equal(got, []string{"spare", "tick"}) {
		t.Error(got)
	}
	outer := m.Options(m.Start())[0].Duration
	inner := m.Options(positionAfter(t, m, "idle tick tick"))[0].Duration
	if outer.Seconds() != 9 || inner.Seconds() != 7 {
		t.Error(outer, inner)
	}
}

func TestEveryWayOfWritingAParHasActivities(t *testing.T) {
	charts := strings.Replace(chart("a: in go from env;"+messages("abq bar")), " M", " Ask", 1) +
		strings.Replace(chart("a: in stop from env;"+messages("abc")), " M", " Close", 1)
	for name, text := range map[string]string{
		"frame": chart(par(loop("<0,inf>", "all: reference Ask;"), exc("all: reference Close;"))),
		"expression": `msc M; initial connect n; n: reference (loop <0,inf> Ask) par (exc Close) connect e;
			e: final; endmsc;`,
		"expression in a basic chart": chart("all: reference (loop <0,inf> Ask) par (exc Close);"),
		"cycle in a chart that is referred to": `msc M; initial connect n; n: reference Asking par (exc Close) connect e;
			e: final; endmsc;
			msc Asking; initial connect again, e; again: reference Ask connect again, e; e: final; endmsc;`,
	} {
		m := machineOf(t, text+charts, 0)
		if got := situation(t, m, "go q"); got != "r@0 stop" || !strings.HasPrefix(m.Activities[0].Name, "Ask") {
			t.Errorf("%s: %s in\n%v", name, got, m)
		}
	}
}

func TestTheStatesOfActivitiesHaveNamesOfTheirOwn(t *testing.T) {
	named := loop("<0,inf>", "a: in go from env;"+messages("abq")+"a: condition Asked;"+messages("bar"))
	m := machineOf(t, chart(par(named, asking)+messages("abz")), 0)
	var names []string
	for _, states := range [][]plain.State{m.States, m.Activities[0].States, m.Activities[1].States} {
		for _, state := range states {
			names = append(names, state.Name)
		}
	}
	const want = "Active AfterActive Done GoStart GoAfterGo Asked Go2Start Go2AfterGo Go2AfterQ"
	if got := strings.Join(names, " "); got != want {
		t.Error(got)
	}
}

// refusalOf returns the first error of lowering or of Build, with its line.
func refusalOf(text string) string {
	g, diagnostics := msgtest.CompilePlain(text)
	if g != nil {
		var refusal *plain.Refusal
		if _, err := plain.Build(g, source.Limits{}); errors.As(err, &refusal) {
			diagnostics = append(diagnostics, refusal.Diagnostics...)
		}
	}
	for _, d := range diagnostics {
		if d.Code == source.BadActivity && d.Hint != "" {
			return fmt.Sprint(d.Span.Position().Line, ": ", d.Message)
		}
	}
	return fmt.Sprint(diagnostics)
}

func TestWhatTheRulesCannotSayIsRefused(t *testing.T) {
	news := loop("<0,inf>", messages("ban"))
	watching := loop("<inf>", "a: starttimer t [1]; a: timeout t;")
	for _, test := range []struct{ text, want string }{
		{chart(par(loop("<inf>", messages("abx")), news)), "4: from here on this activity of `a` never waits"},
		{chart(par(asking, exc("a: in stop from env;"))), "7: `b` has an activity, but no event in this interrupt"},
		{chart(par(watching, loop("<inf>", "a: in x from env; a: stoptimer t;"))), "8: `a` stops timer `t` or waits"},
		{chart(par(watching, exc("a: timeout t;"))), "8: `a` stops timer `t` or waits"},
		{chart(par(news, par(asking, news)+messages("cdx"))), "7: this `par` has activities, and is inside another"},
		{chart(par(messages("cdx"), par(messages("abx"), exc(messages("aby")))+messages("cdy"))), "5: this `par` has"},
		{chart(par(news, loop("<0,inf>", messages("abx")+exc(messages("aby"))))), "8: this `exc` is inside an activity"},
		{chart(par(news, "a: out x to b;", "b: in x from a;")), "7: message `x` crosses the edge"},
		{chart("a: out x to b;" + par(news, asking) + "b: in x from a;"), "2: message `x` crosses the edge"},
		{chart(alt(par(asking, news), messages("abx"))), "3: `a` cannot know when its activities"},
		{chart(alt(messages("cdx")+par(watching, news), messages("cdy"))), "3: `a` cannot know when its activities"},
		{chart(par(asking, news) + "\n" + par(asking, news)), "11: `a` has no event between the activities"},
		{chart(par(news+"all: condition Up;", asking) + "all: condition when Up;"), "5: an activity sets this state"},
		{chart(par(news, "all: reference E;")) + strings.Replace(chart(exc(messages("abx"))), " M", " E", 1),
			"10: this `exc` ends only chart `E`"},
		{chart(par(news, "all: reference H;")) + "msc H; initial connect n, e;\n n: reference empty; e: final; endmsc;",
			"10: an activity comes to a dead end"},
	} {
		if got := refusalOf(test.text); !strings.HasPrefix(got, test.want) {
			t.Errorf("got %s\nwant %s\nin\n%s", got, test.want, test.text)
		}
	}
}

func TestAParThatIsFinalAsItBeginsMayBeLeftOut(t *testing.T) {
	m := machineOf(t, chart(alt(messages("cdx")+par(asking, loop("<0,inf>", messages("ban"))), messages("cdy"))), 0)
	if got := situation(t, m, ""); got != "go@0 n@1 (final)" {
		t.Error(got)
	}
}

func TestALoopThatGuardsEndIsNoActivity(t *testing.T) {
	once := loop("<0,inf>", "all: condition when Fresh;"+messages("abx")+"all: condition Used;")
	text := chart("all: condition Fresh;" + par(once, messages("cdy")))
	if got, want := msgtest.LowerPlain(t, text).String(), msgtest.Lower(t, text).String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
