package analysis_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func analyse(t *testing.T, text string) *analysis.Analysis {
	t.Helper()
	return analysis.New(msgtest.Lower(t, text), source.Limits{})
}

// expression writes a specification of one reference expression. In it, a name such as
// PQ is a chart with a message from p to q, and one such as WaitP has an input of p.
func expression(text string) string {
	text = "msc Main; reference " + text + "; endmsc;"
	for _, name := range []string{"PQ", "QP", "QR", "RP", "RQ"} {
		text += msgtest.Chart(name, fmt.Sprintf("%c %c m", name[0]-'A'+'a', name[1]-'A'+'a'))
	}
	return text + `
		msc WaitP; p: instance; in key from env; endinstance; endmsc;
		msc WaitQ; q: instance; in key from env; endinstance; endmsc;
		msc Nothing; p: instance; endinstance; endmsc;`
}

// lower is msgtest.Lower for an expression.
func lower(t *testing.T, text string) *msg.Graph {
	t.Helper()
	return msgtest.Lower(t, expression(text))
}

func names(g *msg.Graph, instances []int) []string {
	return slices.Sorted(slices.Values(g.InstanceNames(instances)))
}

func TestClassIsThatOfTheWorstChoice(t *testing.T) {
	for text, want := range map[string]analysis.Class{
		"PQ":                                 analysis.LocalChoice,
		"opt PQ":                             analysis.LocalChoice,
		"PQ seq (PQ alt QP) seq opt PQ":      analysis.ControllableChoice,
		"PQ seq (PQ alt QP) seq (PQ alt RQ)": analysis.UncontrollableMSG,
	} {
		if got := analyse(t, expression(text)).Class(); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestDecisionOfTheLastChoice(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"the one trigger", "QP seq opt PQ", "p leads [p]"},
		{"no trigger", "opt Nothing", "[]"},
		{"the sender of the resolving event", "QP seq (PQ alt QP)", "[q] early"},
		{"the latest such sender", "QP seq PQ seq (PQ alt QP)", "[p] early"},
		{"an outsider", "RP seq RQ seq (PQ alt QP)", "[r] early"},
		{"a sender on each path", "RP seq RQ seq (PQ alt QP) seq (PQ alt QP)", "[p q] early"},
		{"the maker of a plan that passes through", "RP seq RQ seq opt Nothing seq (PQ alt QP)", "[r] early"},
		{"the leader of an earlier choice", "RQ seq ((RP alt RP) seq (PQ alt QP))", "[r] early"},
		{"a leader", "PQ alt QP", "p leads [p]"},
		{"a leader that waits", "PQ alt WaitQ", "q leads [q]"},
		{"a leader, unless a send comes first", "(QP alt QR) seq (PQ alt QP)", "q leads [q] early"},
	} {
		a := analyse(t, expression(test.text))
		g := a.Graph()
		// The choice under test is the last one that has as many triggers as any.
		var d analysis.Decision
		for _, other := range a.Decisions() {
			if len(other.Triggers) >= len(d.Triggers) {
				d = other
			}
		}
		got := fmt.Sprint(names(g, d.Deciders))
		if d.Leader >= 0 {
			got = g.Instances[d.Leader] + " leads " + got
		}
		if d.Early {
			got += " early"
		}
		if got != test.want || d.DecidersCutoff != nil {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

func TestLeaderIsTheNearestThatWaits(t *testing.T) {
	for text, want := range map[string]string{
		"WaitP alt WaitQ":                   "p",
		"WaitQ alt WaitP":                   "q",
		"(opt Nothing seq WaitP) alt WaitQ": "q",
		"PQ alt (opt Nothing seq WaitQ)":    "q",
	} {
		a := analyse(t, expression(text))
		if got := a.Graph().Instances[a.Leader(a.Choices()[0])]; got != want {
			t.Errorf("%s is led by %s, want %s", text, got, want)
		}
	}
}

func TestDecidingOneChoiceAgreesWithDecidingAll(t *testing.T) {
	for seed := range 500 {
		a := analysis.New(msgtest.Random(seed), source.Limits{})
		for _, want := range a.Decisions() {
			got := a.Decide([]analysis.Choice{want.Choice})[0]
			if !slices.Equal(got.Deciders, want.Deciders) || got.Early != want.Early {
				t.Fatalf("got %+v, want %+v in\n%s", got, want, a.Graph())
			}
		}
	}
}

func TestAwaitedEventsComeNearestFirst(t *testing.T) {
	for text, want := range map[string][]string{
		"PQ alt QP":                          nil,
		"(PQ seq WaitP) alt QP":              nil,
		"WaitP alt QP":                       {"p"},
		"(opt Nothing seq WaitP) alt WaitQ":  {"q", "p"},
		"(loop Nothing seq WaitP) alt WaitQ": {"q", "p"},
	} {
		a := analyse(t, expression(text))
		choice := a.Choices()[0]
		var got []string
		for _, place := range a.Awaited(choice) {
			got = append(got, a.Graph().Instances[a.Event(place).Instance])
		}
		awaiting := names(a.Graph(), a.AwaitingInstances(choice))
		if !slices.Equal(got, want) || !slices.Equal(awaiting, slices.Sorted(slices.Values(want))) {
			t.Errorf("%s: events of %v, and instances %v, want %v", text, got, awaiting, want)
		}
	}
}

func TestUninformedNamesTheNearestMiss(t *testing.T) {
	for text, want := range map[string]string{
		"PQ alt QP":                        "none [p q]",
		"QR seq (PQ alt QP)":               "q sends m to r [p]",
		"QP seq PQ seq (PQ alt QP alt RP)": "p sends m to q [r]",
	} {
		a := analyse(t, expression(text))
		best, uninformed := a.Uninformed(a.Choices()[0].Witness())
		got := "none"
		if best != nil {
			got = a.Graph().Describe(a.Event(*best))
		}
		got += fmt.Sprint(" ", names(a.Graph(), uninformed))
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestResolversAreFewAndDistinct(t *testing.T) {
	a := analyse(t, expression("(PQ alt PQ alt PQ alt PQ) seq (PQ alt QP)"))
	resolvers := a.Choices()[1].Resolvers
	if len(resolvers) != 3 || len(slices.Compact(slices.Clone(resolvers))) != 3 {
		t.Errorf("got %v, want three of the four sends", resolvers)
	}
}

func TestRepairGoesBeforeTheChoiceIfItCan(t *testing.T) {
	for text, want := range map[string]string{
		"QR seq (PQ alt QP)": "q to p at the end of QR: controllable",
		"PQ alt QP":          "q to p at the top of PQ: local",
		"PQ alt QP alt RP":   "",
	} {
		a := analyse(t, expression(text))
		g := a.Graph()
		got := ""
		if r, found := a.Repair(a.Choices()[0]); found {
			end := map[bool]string{true: "top", false: "end"}[r.First]
			got = fmt.Sprintf("%s to %s at the %s of %s: %s",
				g.Instances[r.From], g.Instances[r.To], end, g.Nodes[r.Node].Chart.Name, r.Kind)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestRepairedChangesEveryNodeOfTheSameText(t *testing.T) {
	const send = "p: out m to q; q: in m from p;"
	inline := "msc M; p: instance; q: instance;" + send + "all: opt begin;" + send + "opt end;" + send +
		"all: endinstance; endmsc;"
	for text, want := range map[string]int{expression("PQ seq opt QP seq PQ"): 2, inline: 1} {
		a := analyse(t, text)
		g := a.Graph()
		first := slices.IndexFunc(g.Nodes, func(n msg.Node) bool { return n.Chart != nil })
		changed := 0
		for i, node := range a.Repaired(analysis.Repair{From: 0, To: 1, Node: first}).Nodes {
			if len(node.Events()) == len(g.Nodes[i].Events())+2 {
				changed++
			}
		}
		if changed != want {
			t.Errorf("%d nodes changed, want %d in\n%s", changed, want, g)
		}
	}
}
