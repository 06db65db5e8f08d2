package plain_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestMachinesAreMinimalProjections(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(150, 1000) {
		g := randomGraph(seed)
		for instance, m := range build(t, g) {
			walk := projectionWalk{t: t, graph: g, instance: instance, machine: m, seen: map[string]bool{}}
			walk.compare(0, []spot{{}})
			names := map[string]bool{}
			for _, s := range m.States {
				names[s.Name] = true
			}
			if distinctStates(m) != len(m.States) || len(names) != len(m.States) {
				t.Fatalf("two states are alike, or have one name:\n%s%s", g, m)
			}
		}
	}
}

// distinctStates is Moore's algorithm. Each round tells apart the states that differ one letter further on.
func distinctStates(m plain.Machine) int {
	classes := make([]int, len(m.States))
	for range m.States {
		numbers := map[string]int{}
		refined := make([]int, len(m.States))
		for i, s := range m.States {
			signature := fmt.Sprint(s.Final)
			for _, t := range s.Next {
				signature += fmt.Sprintf(";%#v %d", t.Letter, classes[t.To])
			}
			if numbers[signature] == 0 {
				numbers[signature] = len(numbers) + 1
			}
			refined[i] = numbers[signature]
		}
		classes = refined
	}
	return slices.Max(classes)
}

// A projectionWalk follows a machine and its graph by the same letters.
type projectionWalk struct {
	t        *testing.T
	graph    *msg.Graph
	instance int
	machine  plain.Machine
	seen     map[string]bool
}

func (w projectionWalk) compare(index int, spots []spot) {
	slices.SortFunc(spots, func(a, b spot) int { return cmp.Or(a.node-b.node, a.done-b.done) })
	key := fmt.Sprint(index, spots)
	if w.seen[key] {
		return
	}
	w.seen[key] = true
	state := w.machine.States[index]
	next, final := follow(w.graph, w.instance, spots)
	if len(next) != len(state.Next) || final != state.Final {
		w.t.Fatalf("state %s should have %v, and be final: %v\n%s%s", state.Name, next, final, w.graph, w.machine)
	}
	for _, transition := range state.Next {
		if next[transition.Letter] == nil {
			w.t.Fatalf("state %s should not have %v\n%s%s", state.Name, transition, w.graph, w.machine)
		}
		w.compare(transition.To, next[transition.Letter])
	}
}

func TestLostAndFoundMessagesAreUnreliableTransitions(t *testing.T) {
	body := alt(messages("abx"), "a: out x to lost b;") + messages("aby") +
		"a: in z from found b; a: out v to lost; a: in w from found;"
	want := []plain.Transition{
		{Letter: plain.Letter{Kind: msg.Send, Peer: "b", Name: "x"}, To: 1, Unreliable: true},
		{Letter: plain.Letter{Kind: msg.Send, Peer: "b", Name: "y"}, To: 2},
		{Letter: plain.Letter{Kind: msg.Receive, Peer: "b", Name: "z"}, To: 3, Unreliable: true},
		{Letter: plain.Letter{Kind: msg.Lost, Name: "v"}, To: 4},
		{Letter: plain.Letter{Kind: msg.Found, Name: "w"}, To: 5},
	}
	var got []plain.Transition
	for _, s := range build(t, msgtest.Lower(t, chart(body)))[0].States {
		for _, transition := range s.Next {
			transition.Span = source.Span{}
			got = append(got, transition)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestObliged(t *testing.T) {
	state := func(final bool, kinds ...msg.Kind) *plain.State {
		s := &plain.State{Final: final}
		for _, kind := range kinds {
			s.Next = append(s.Next, plain.Transition{Letter: plain.Letter{Kind: kind}})
		}
		return s
	}
	if !state(false, msg.Send, msg.Action).Obliged() {
		t.Error("a state with only moves is not obliged")
	}
	for _, s := range []*plain.State{
		state(true, msg.Send),
		state(false),
		state(false, msg.Send, msg.Receive),
		state(false, msg.Send, msg.Input),
		state(false, msg.Timeout),
	} {
		if s.Obliged() {
			t.Errorf("%+v is obliged", s)
		}
	}
}

func TestStatesBefore(t *testing.T) {
	g := msgtest.Lower(t, chart("a: concurrent; out x to env; out y to env; endconcurrent; a: out z to env;"))
	want := map[string][]string{"x": {"SentYFirst", "Start"}, "y": {"AfterX", "Start"}, "z": {"AfterXY"}}
	events := g.Charts()[0].Events
	if len(events) != len(want) {
		t.Fatal(events)
	}
	for _, e := range events {
		got, err := plain.StatesBefore(g, 0, e.Span, source.Limits{})
		if err != nil || !slices.Equal(got, want[e.Name]) {
			t.Errorf("before %s: got %v, %v; want %v", e.Name, got, err, want[e.Name])
		}
	}
}

func TestMachineAsJSON(t *testing.T) {
	m := build(t, msgtest.Lower(t, chart(messages("abx")+"a: timeout T;")))[0]
	const want = `{"instance":"a","states":[` +
		`{"name":"Start","final":false,"next":[{"kind":"send","peer":"b","name":"x","to":1}]},` +
		`{"name":"AfterX","final":false,"next":[{"kind":"timeout","name":"T","to":2}]},` +
		`{"name":"Done","final":true,"next":[]}]}`
	if got, err := json.Marshal(m); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
