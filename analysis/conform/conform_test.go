package conform_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "p q ping", "q p pong"))
	const line = `{"instance": "p", "kind": "send", "peer": "q", "message": "pong"}`
	trace := conform.ReadLines("trace.jsonl", strings.NewReader(line))
	result, _ := conform.New(g, source.Limits{}).Check([]*conform.Trace{trace}, false)
	fmt.Println(result.Conforms, result.Diagnostics[0].Hint)
	// Output: false what could have come: p sends ping to q
}

func eventOf(l msgtest.Label) conform.Event {
	return conform.Event{Kind: l.Kind, Instance: l.Instance, Peer: l.Peer, Name: l.Name}
}

// walk tries every label after every prefix of one random trace, and returns that trace.
func walk(t *testing.T, g *msg.Graph, r *rand.Rand) (trace []msgtest.Label) {
	t.Helper()
	run := conform.New(g, source.Limits{}).Start()
	for range 10 {
		if _, whole := msgtest.Allows(g, trace); whole != run.Complete() {
			t.Fatalf("Complete is %v after %v in\n%s", !whole, trace, g)
		}
		var allowed []msgtest.Label
		for _, label := range msgtest.Alphabet(g) {
			want, _ := msgtest.Allows(g, append(slices.Clip(trace), label))
			if err := run.Clone().Step(eventOf(label)); (err == nil) != want {
				t.Fatalf("%v after %v gives %v in\n%s", label, trace, err, g)
			}
			if want {
				allowed = append(allowed, label)
			}
		}
		if len(run.Expected()) != len(allowed) {
			t.Fatalf("after %v, expected %v, want %v in\n%s", trace, run.Expected(), allowed, g)
		}
		if allowed == nil {
			break
		}
		trace = append(trace, allowed[r.IntN(len(allowed))])
		_ = run.Step(eventOf(trace[len(trace)-1]))
	}
	return trace
}

func TestMatchesTheReference(t *testing.T) {
	for half := range 2 {
		t.Run(fmt.Sprint(half), func(t *testing.T) {
			t.Parallel()
			for seed := half; seed < msgtest.Trials(600, 2000); seed += 2 {
				g := msgtest.Random(seed)
				trace := walk(t, g, rand.New(rand.NewPCG(uint64(seed), 3)))
				result, err := conform.New(g, source.Limits{}).Check(perInstance(g, trace), true)
				if err != nil || !result.Conforms || result.Events != len(trace) {
					t.Fatalf("%v in a file per instance: %v, %v in\n%s", trace, result, err, g)
				}
				_, whole := msgtest.Allows(g, trace)
				for instance, name := range g.Instances {
					oneSide := conform.NewForInstance(g, instance, source.Limits{})
					if result, _ := oneSide.Check(perInstance(g, trace), !whole); !result.Conforms {
						t.Fatalf("%v for %s alone: %v in\n%s", trace, name, result, g)
					}
				}
			}
		})
	}
}

func perInstance(g *msg.Graph, trace []msgtest.Label) (traces []*conform.Trace) {
	for _, instance := range g.Instances {
		var lines strings.Builder
		for _, l := range trace {
			if l.Instance == instance {
				fmt.Fprintf(&lines, `{"instance":%q,"kind":%q,"peer":%q,"message":%[4]q,"text":%[4]q,"timer":%[4]q}`+"\n",
					l.Instance, l.Kind, l.Peer, l.Name)
			}
		}
		traces = append(traces, conform.ReadLines(instance, strings.NewReader(lines.String())))
	}
	return traces
}

func TestMemoryDoesNotGrowWithTheTrace(t *testing.T) {
	charts := msgtest.Chart("PQ", "p q ask", "q p answer") +
		msgtest.Chart("RS", "r s ask", "s r answer") +
		msgtest.Chart("Log", "p r log", "r p done")
	for expression, pairs := range map[string]string{"loop (PQ seq opt Log)": "pq", "loop (PQ alt RS)": "pqpqrs"} {
		g := msgtest.Lower(t, "msc Main; reference "+expression+"; endmsc;"+charts)
		run := conform.New(g, source.Limits{}).Start()
		var early int64
		for i := range msgtest.Trials(25_000, 250_000) {
			a, b := string(pairs[2*i%len(pairs)]), string(pairs[(2*i+1)%len(pairs)])
			for _, l := range []msgtest.Label{
				{Kind: msg.Send, Instance: a, Peer: b, Name: "ask"},
				{Kind: msg.Receive, Instance: b, Peer: a, Name: "ask"},
				{Kind: msg.Send, Instance: b, Peer: a, Name: "answer"},
				{Kind: msg.Receive, Instance: a, Peer: b, Name: "answer"},
			} {
				if err := run.Step(eventOf(l)); err != nil {
					t.Fatal(expression, i, err)
				}
			}
			if i == 1000 {
				early = msgtest.LiveBytes()
			}
		}
		if grown := msgtest.LiveBytes() - early; grown > 100_000 || !run.Complete() {
			t.Errorf("%s: the heap grew by %d bytes; complete: %v", expression, grown, run.Complete())
		}
	}
}
