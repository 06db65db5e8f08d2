package plain_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A flight is a state of an instance in which a message from a peer is on its way to it.
type flight struct{ instance, state, peer int }

// flightsOf searches the first configurations of the system with queues.
func flightsOf(machines []plain.Machine, most int) map[flight]bool {
	type snapshot struct {
		states []int
		queues [][]string // by sender, then receiver
	}
	n := len(machines)
	flights := map[flight]bool{}
	seen := map[string]bool{}
	pending := []snapshot{{make([]int, n), make([][]string, n*n)}}
	visit := func(from snapshot, instance, state, link int, queue []string) {
		next := snapshot{slices.Clone(from.states), slices.Clone(from.queues)}
		next.states[instance] = state
		next.queues[link] = queue
		if key := fmt.Sprintf("%v%q", next.states, next.queues); !seen[key] {
			seen[key] = true
			pending = append(pending, next)
		}
	}
	for i := 0; i < len(pending) && i < most; i++ {
		s := pending[i]
		for link, queue := range s.queues {
			if len(queue) > 0 {
				flights[flight{link % n, s.states[link%n], link / n}] = true
			}
		}
		for instance, m := range machines {
			for _, t := range m.States[s.states[instance]].Next {
				if t.Kind.Local() || t.Unreliable {
					visit(s, instance, t.To, 0, s.queues[0])
				}
				peer := slices.IndexFunc(machines, func(m plain.Machine) bool { return m.Instance == t.Peer })
				if t.Kind.Sends() {
					link := instance*n + peer
					visit(s, instance, t.To, link, append(slices.Clip(s.queues[link]), t.Name))
				}
				link := peer*n + instance
				if t.Kind.Receives() && len(s.queues[link]) > 0 && s.queues[link][0] == t.Name {
					visit(s, instance, t.To, link, s.queues[link][1:])
				}
			}
		}
	}
	return flights
}

func TestMayBeSentToMissesNoMessageInFlight(t *testing.T) {
	var found, ruledOut int
	for seed := range msgtest.Trials(100, 3000) {
		g := randomGraph(seed)
		if g == nil {
			continue
		}
		machines := build(t, g)
		for f := range flightsOf(machines, 150) {
			own, peer := &machines[f.instance], &machines[f.peer]
			mayBe := plain.MayBeSentTo(own, peer)
			if !mayBe[f.state] {
				t.Fatalf("seed %d: a message is on its way in %s of\n%v\nfrom\n%v",
					seed, own.States[f.state].Name, own, peer)
			}
			found++
			if slices.Contains(mayBe, false) {
				ruledOut++
			}
		}
	}
	if found < 200 || ruledOut < found/10 {
		t.Errorf("%d flights, and only %d in machines with a state that has none", found, ruledOut)
	}
}

func TestMayBeSentTo(t *testing.T) {
	const cross = "a: out x to b; b: out y to a; a: in y from b; b: in x from a;"
	for name, test := range map[string]struct {
		body string
		want []bool // for a, from b
	}{
		"taking turns":      {messages("abx bay abz"), []bool{false, true, false, false}},
		"one way":           {messages("abx aby"), []bool{false, false, false}},
		"after a crossing":  {messages("abw") + cross + messages("abz"), []bool{false, true, true, true, true}},
		"while it is busy":  {"a: action 'work';" + messages("bax"), []bool{true, true, false}},
		"after its create":  {"a: create b;" + messages("bax"), []bool{false, true, false}},
		"by way of a third": {messages("acx cby baz"), []bool{true, true, false}}, // which errs toward yes
	} {
		machines := build(t, msgtest.Lower(t, chart(test.body)))
		if got := plain.MayBeSentTo(&machines[0], &machines[1]); !slices.Equal(got, test.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}
