package conform_test

import (
	"errors"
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

// shortTrace reads events of two instances, such as "a!ping b?ping". The other signs are < for an input, > for an
// output, + for the start of a timer and * for its timeout.
func shortTrace(g *msg.Graph, text string) (trace []conform.Event) {
	kinds := map[byte]msg.Kind{
		'!': msg.Send, '?': msg.Receive, '<': msg.Input, '>': msg.Output, '+': msg.StartTimer, '*': msg.Timeout,
	}
	for _, word := range strings.Fields(text) {
		sign := strings.IndexAny(word, "!?<>+*")
		e := conform.Event{Kind: kinds[word[sign]], Instance: word[:sign], Name: word[sign+1:]}
		if !e.Kind.Local() {
			e.Peer = g.Instances[1-slices.Index(g.Instances, e.Instance)]
		}
		trace = append(trace, e)
	}
	return trace
}

func linesOf(events []conform.Event) []*conform.Trace {
	var lines strings.Builder
	for _, e := range events {
		line, _ := e.MarshalJSON()
		lines.WriteString(string(line) + "\n")
	}
	return []*conform.Trace{conform.ReadLines("trace", strings.NewReader(lines.String()))}
}

func socket(t testing.TB) *msg.Graph {
	t.Helper()
	text, err := os.ReadFile("../../testdata/protocols/socket.mpr")
	if err != nil {
		t.Fatal(err)
	}
	return msgtest.LowerPlain(t, string(text))
}

// A verdictCase is a trace that is whole, unless it stops early or its last event is wrong.
type verdictCase struct {
	name, side, trace string
	// want is empty, or a piece of the message and the hint.
	want string
}

func (test verdictCase) check(t *testing.T, g *msg.Graph) {
	t.Helper()
	checker := conform.New(g, source.Limits{})
	if test.side != "" {
		checker = conform.NewForInstance(g, slices.Index(g.Instances, test.side), source.Limits{})
	}
	checker.Unreliable = true
	trace := shortTrace(g, test.trace)
	result, err := checker.Check(linesOf(trace), false)
	if err != nil || result.Conforms != (test.want == "") {
		t.Fatalf("got %v, %v", result, err)
	}
	if result.Conforms {
		return
	}
	d := result.Diagnostics[0]
	if got := d.Message + ": " + d.Hint; !strings.Contains(got, test.want) {
		t.Errorf("got %q, want %q in it", got, test.want)
	}
	if strings.Contains(d.Message, "leaves") && d.Span.File.LinesBefore != len(trace)-1 {
		t.Errorf("it blames line %d of %d: %s", d.Span.File.LinesBefore+1, len(trace), d.Message)
	}
}

const (
	opening    = "client!upgrade server?upgrade server!switching client?switching "
	pinging    = "client+idle client*idle client!ping "
	closing    = "client<shut client!close "
	serverText = "server<write server!text "
	closed     = "server?close server!closed client?closed "
)

func TestTracesOfASocket(t *testing.T) {
	g := socket(t)
	for _, test := range []verdictCase{
		{name: "a close at once", trace: closing + closed},
		{name: "closes that cross", trace: closing + "server<shut server!close client?close server?close"},
		{
			name:  "an activity in the middle of another's reaction",
			trace: "client<write " + pinging + "client!text server?ping server?text " + closing + closed,
		},
		{name: "a text that is discarded", trace: closing + serverText + "client?text " + closed},
		{name: "an answer that overtakes a text", trace: closing + serverText + closed, want: "client receives text"},
		{name: "a pong without a ping", trace: "server!pong", want: "server receives write from the environment"},
		{name: "a text after the close", trace: "client<write " + closing + "client!text", want: "here: client sends text"},
		{name: "a text that was never sent", trace: "server?text", want: "here: server receives text"},
		{name: "a discard that was never sent", trace: closing + "client?text", want: "here: client receives text"},
		{name: "two discards of one text", trace: serverText + closing + "client?text client?text", want: "leaves"},
		{name: "a discard that is read", trace: serverText + closing + "client?text client>read", want: "leaves"},
		{name: "an event after the end", trace: closing + closed + "client+idle", want: "the run is over"},
		{
			name:  "a ping that overtakes a text",
			trace: "client<write client!text " + pinging + "server?ping",
			want:  "server receives text from client",
		},
		{name: "a close that overtakes a ping", trace: pinging + closing + "server?close", want: "server receives ping"},
		{name: "no close", trace: pinging + "server?ping server!pong client?pong", want: "stops before"},
		{name: "half a close", trace: closing + "server?close", want: "server sends closed to client"},

		{name: "one side", side: "server", trace: "server?ping server?text server!pong " + closed},
		{name: "one side discards", side: "client", trace: pinging + closing + "client?text client?pong client?closed"},
		{name: "one side, no ping", side: "client", trace: "client?pong", want: "here: client receives pong"},
		{name: "one side discards, no ping", side: "client", trace: closing + "client?pong", want: "leaves"},
		{name: "one side, two pongs", side: "client", trace: pinging + closing + "client?pong client?pong", want: "leaves"},
		{name: "one side, text behind the close", side: "server", trace: "server?close server?text", want: "leaves"},
		{name: "one side, no close", side: "server", trace: "server?text server>read", want: "stops before"},
	} {
		test.trace = opening + test.trace
		t.Run(test.name, func(t *testing.T) { test.check(t, g) })
	}
}

// requests is an activity in which a asks b any number of times.
func requests(request, reply string) string {
	return fmt.Sprintf(`all: loop <0,inf> begin;
		a: out %s to b; b: in %[1]s from a; b: out %s to a; a: in %[2]s from b; loop end;`, request, reply)
}

func parOf(operands ...string) string {
	return "all: par begin;" + strings.Join(operands, "par;") + "par end;"
}

func chartOf(t testing.TB, body string) *msg.Graph {
	t.Helper()
	return msgtest.LowerPlain(t, "msc M; a: instance; b: instance;"+body+"all: endinstance; endmsc;")
}

const (
	stream = "all: loop <0,inf> begin; b: out news to a; a: in news from b; loop end;"
	quit   = "all: exc begin; a: out quit to b; b: in quit from a; exc end;"
)

func TestGoingOnAfterAPar(t *testing.T) {
	g := chartOf(t, parOf(requests("ask", "tell"), stream)+"a: out bye to b; b: in bye from a;")
	for _, test := range []verdictCase{
		{name: "no turn", trace: "a!bye b?bye"},
		{name: "a turn of each", trace: "a!ask b!news b?ask b!tell a?news a?tell a!bye b?bye"},
		{name: "an answer is owed", trace: "a!ask a!bye", want: "here: a sends bye"},
		{name: "news is in flight", trace: "b!news a!bye", want: "a receives news from b"},
		{name: "news after the other has left", trace: "a!bye b!news", want: "b receives bye from a"},
		{name: "one side owes an answer", side: "b", trace: "b?ask b?bye", want: "b sends tell to a"},
	} {
		t.Run(test.name, func(t *testing.T) { test.check(t, g) })
	}
}

func TestMessagesMayBeUnderWayWhenAnInterruptEnds(t *testing.T) {
	g := chartOf(t, parOf(stream, quit))
	verdictCase{trace: "b!news a!quit b!news a?news b?quit"}.check(t, g)
	verdictCase{trace: "a!quit b?quit b!news", want: "the run is over"}.check(t, g)
}

func TestAParInALoop(t *testing.T) {
	const tick = "b: out tick to a; a: in tick from b;"
	g := chartOf(t, "all: loop <1,inf> begin;"+tick+parOf(stream, "b: out once to a; a: in once from b;")+"loop end;")
	const twoRounds = "b!tick b!once b!news b!tick b!news b!once "
	for _, test := range []verdictCase{
		{name: "a round ahead", trace: twoRounds + "a?tick a?once a?news a?tick a?news a?once"},
		{name: "news is skipped", trace: twoRounds + "a?tick a?once a?tick", want: "a receives news from b"},
		{name: "a round is cut short", trace: "b!tick b!news b!tick", want: "b sends once to a"},
	} {
		t.Run(test.name, func(t *testing.T) { test.check(t, g) })
	}
}

func TestRoundsThatNoEventSeparatesAreUndecided(t *testing.T) {
	g := chartOf(t, "all: loop <1,inf> begin;"+parOf(requests("ask", "tell"), stream)+"loop end;")
	verdictCase{trace: "a!ask b?ask b!tell a?tell"}.check(t, g)
	verdictCase{trace: "a!ask b!tell", want: "the answer is unknown"}.check(t, g)
	verdictCase{side: "b", trace: "b!news b!tell", want: "leaves"}.check(t, g)
}

func TestALaterEventSettlesASharedLetter(t *testing.T) {
	g := chartOf(t, parOf(requests("ask", "yes"), requests("ask", "no")))
	verdictCase{trace: "a!ask a!ask b?ask b?ask b!no b!yes a?no a?yes"}.check(t, g)
	verdictCase{trace: "a!ask a!ask b?ask b?ask b!no b!no", want: "b sends yes to a"}.check(t, g)
	verdictCase{trace: "a!ask a!ask a!ask", want: "leaves"}.check(t, g)
}

// manyActivities returns a par of requests, each with a reply of its own.
func manyActivities(t testing.TB, count int, request func(int) string) *msg.Graph {
	t.Helper()
	operands := make([]string, count)
	for i := range operands {
		operands[i] = requests(request(i), fmt.Sprint("tell", i))
	}
	return chartOf(t, parOf(operands...))
}

func ownRequest(i int) string { return fmt.Sprint("ask", i) }

func sharedRequest(int) string { return "ask" }

func TestTooManyWaysAreUndecided(t *testing.T) {
	g := manyActivities(t, 200, sharedRequest)
	run := plainChecker(g).Start()
	ask := shortTrace(g, "a!ask")[0]
	if err := run.Step(ask); err != nil {
		t.Fatal(err)
	}
	before := run.Key()
	if err := run.Step(ask); !errors.Is(err, conform.ErrAmbiguous) || run.Key() != before {
		t.Errorf("got %v; the run is unchanged: %v", err, run.Key() == before)
	}
}

func TestTheLimitIsReportedAsUndecided(t *testing.T) {
	g := manyActivities(t, 200, sharedRequest)
	result, _ := plainChecker(g).Check(linesOf(shortTrace(g, "a!ask a!ask")), true)
	if result.Conforms || result.Diagnostics[0].Code != source.Undecided {
		t.Errorf("got %v", result)
	}
}

const staleTells = "a: loop <0,inf> begin; a: in tell from found b; loop end;"

func TestAMessageThatIsFound(t *testing.T) {
	g := chartOf(t, parOf(requests("ask", "tell"), staleTells, quit))
	verdictCase{trace: "a?tell a!ask b?ask b!tell a?tell a?tell a!ask a!quit a?tell b?ask b?quit"}.check(t, g)
	verdictCase{trace: "a!ask a?tell a!ask", want: "here: a sends ask"}.check(t, g)
}

func TestAReceiveWaitsForItsSendInAnotherFile(t *testing.T) {
	g := chartOf(t, parOf(requests("ask", "tell"), staleTells))
	traces := slices.Concat(
		linesOf(shortTrace(g, "a!ask a?tell a!ask a?tell")),
		linesOf(shortTrace(g, "b?ask b!tell b?ask b!tell")),
	)
	if result, err := plainChecker(g).Check(traces, false); !result.Conforms {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestTimesDoNotApplyToActivities(t *testing.T) {
	checker := plainChecker(socket(t))
	checker.Timed = true
	result, err := checker.Check(linesOf(nil), true)
	if err != nil || result.Conforms || result.Diagnostics[0].Code != source.NotApplicable {
		t.Errorf("got %v, %v", result, err)
	}
}

// A cycle is a start, and a turn that can be repeated for ever.
type cycle struct {
	name        string
	graph       *msg.Graph
	start, turn string
}

func cycles(t testing.TB) []cycle {
	t.Helper()
	const pong = "server?ping server!pong client?text client>read client?pong"
	return []cycle{
		{"socket", socket(t), opening, serverText + pinging + pong},
		{"discards", socket(t), opening + closing, serverText + "client?text"},
		{"200 activities", manyActivities(t, 200, ownRequest), "", "a!ask7 b?ask7 b!tell7 a?tell7"},
		{"8 that share a letter", manyActivities(t, 8, sharedRequest), "", "a!ask b?ask b!tell7 a?tell7"},
		{
			"a par in a loop",
			chartOf(t, "all: loop <1,inf> begin; b: out go to a; a: in go from b;"+parOf(stream, requests("ask", "tell"))+
				"loop end;"),
			"", "b!go b!news a?go a?news",
		},
	}
}

func mustStep(t testing.TB, run *conform.Run, events []conform.Event) {
	t.Helper()
	for _, e := range events {
		if err := run.Step(e); err != nil {
			t.Fatal(e, err)
		}
	}
}

// The key of a run has all that the run keeps.
func TestARunWithActivitiesDoesNotGrow(t *testing.T) {
	for _, test := range cycles(t) {
		run := plainChecker(test.graph).Start()
		mustStep(t, run, shortTrace(test.graph, test.start+strings.Repeat(test.turn+" ", 5)))
		early := len(run.Key())
		mustStep(t, run, shortTrace(test.graph, strings.Repeat(test.turn+" ", 500)))
		if late := len(run.Key()); late > early {
			t.Errorf("%s: the key grew from %d to %d bytes", test.name, early, late)
		}
	}
}

func BenchmarkActivities(b *testing.B) {
	for _, test := range cycles(b) {
		b.Run(test.name, func(b *testing.B) {
			run := plainChecker(test.graph).Start()
			mustStep(b, run, shortTrace(test.graph, test.start))
			turn := shortTrace(test.graph, test.turn)
			for b.Loop() {
				mustStep(b, run, turn)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(turn)), "ns/event")
		})
	}
}
