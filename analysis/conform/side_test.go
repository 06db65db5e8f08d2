package conform_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A plain machine is the same view, found by the subset construction. But it takes a coregion in
// every order, and is not final where it has finished while the others go on for ever.
func TestOneSideIsThatOfItsPlainMachine(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(600, 2000) {
		g, r := msgtest.Random(seed), rand.New(rand.NewPCG(uint64(seed), 4))
		coregions := slices.ContainsFunc(g.Charts(), func(c *msg.Chart) bool { return !c.Sequential() })
		endless := analysis.New(g, source.Limits{}).Check(analysis.LivelockFree).Status == analysis.Fails
		machines, err := plain.Build(g, source.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		for instance, m := range machines {
			run, state := conform.NewForInstance(g, instance, source.Limits{}).Start(), m.States[0]
			for range 20 {
				expected := run.Expected()
				endsAlike := run.Complete() == state.Final || endless && !state.Final
				if !coregions && (len(expected) != len(state.Next) || !endsAlike) {
					t.Fatalf("%s may end: %v, and expects %v, but its state is %+v in\n%s",
						m.Instance, run.Complete(), expected, state, g)
				} else if expected == nil {
					break
				}
				e := expected[r.IntN(len(expected))].Event
				at := slices.IndexFunc(state.Next, func(next plain.Transition) bool {
					return next.Letter == plain.Letter{Kind: e.Kind, Peer: e.Peer, Name: e.Name}
				})
				if err := run.Step(e); err != nil || at < 0 {
					t.Fatalf("%v gives %v in the state %+v in\n%s", e, err, state, g)
				}
				state = m.States[state.Next[at].To]
			}
		}
	}
}

func TestOneSideKeepsTheOrderThatItsPeersImpose(t *testing.T) {
	g := msgtest.Lower(t, `msc M; p: instance; concurrent; in answer from q; out ask to q; endconcurrent; endinstance;
		q: instance; in ask from p; out answer to p; endinstance; endmsc;`)
	run := conform.NewForInstance(g, slices.Index(g.Instances, "p"), source.Limits{}).Start()
	ask := conform.Event{Kind: msg.Send, Instance: "p", Peer: "q", Name: "ask"}
	answer := conform.Event{Kind: msg.Receive, Instance: "p", Peer: "q", Name: "answer"}
	if run.Step(answer) == nil {
		t.Fatal("the answer is taken before the question")
	}
	if run.Step(ask) != nil || run.Step(answer) != nil || !run.Complete() {
		t.Error("the question and its answer are no run")
	}
}

func TestOneSideCannotBeTimed(t *testing.T) {
	checker := conform.NewForInstance(msgtest.Lower(t, msgtest.Chart("M", "p q m")), 0, source.Limits{})
	checker.Timed = true
	if result, err := checker.Check(nil, true); err == nil || result.Conforms {
		t.Error(result, err)
	}
}
