package timed

import (
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// orderOfChart returns the order of a specification that is one chart.
func orderOfChart(t *testing.T, text string) *chartOrder {
	t.Helper()
	m := New(msgtest.Lower(t, text), source.Limits{})
	return m.orderOf(m.successors[msg.Start][0])
}

// The lists must be short as well as right, or a chart of n messages would have n² bounds.
func TestAheadInChannelStopsAtTheNearest(t *testing.T) {
	for sends, want := range map[string]string{
		"out a to p; out b to p; out c to p; out x to r; in y from r;":                            "b",
		"out a to p; out b to p; out x to r; in y from r; out c to p;":                            "b",
		"out b to p; out a to p; out c to p; out x to r; in y from r;":                            "b a",
		"out c to p; out a to p; out b to p; out x to r; in y from r;":                            "",
		"concurrent; out a to p; out b to p; endconcurrent; out c to p; out x to r; in y from r;": "b a",
	} {
		order := orderOfChart(t, `msc M;
			p: instance; in a from q; in b from q; in c from q; in k from r; endinstance;
			q: instance; `+sends+` endinstance;
			r: instance; in x from q; out k to p; out y to q; endinstance; endmsc;`)
		order.prepareForRaces()
		c := slices.IndexFunc(order.events, func(e msg.Event) bool { return e.Kind == msg.Receive && e.Name == "c" })
		var ahead []string
		for _, event := range order.aheadInChannel[c] {
			ahead = append(ahead, order.events[event].Name)
		}
		if got := strings.Join(ahead, " "); got != want {
			t.Errorf("%s: %q, want %q", sends, got, want)
		}
	}
}

func TestPrecedesVisitsOnlyWhatIsListedBetween(t *testing.T) {
	order := orderOfChart(t, msgtest.Chart("M", "p q a", "p r b", "q s c", "s q d"))
	sendOfB := slices.IndexFunc(order.events, func(e msg.Event) bool { return e.Kind == msg.Send && e.Name == "b" })
	receiveOfD := slices.IndexFunc(order.events, func(e msg.Event) bool { return e.Kind == msg.Receive && e.Name == "d" })
	if order.precedes(sendOfB, receiveOfD) {
		t.Error("b is sent before d is received")
	}
	if slices.Contains(order.visitedIn[:sendOfB], order.round) {
		t.Error("visited:", order.visitedIn)
	}
}

// Each event that is returned costs a case split.
func TestOutermostEvents(t *testing.T) {
	g := msgtest.Lower(t, msgtest.Chart("M", "p q a", "r q b"))
	for causal, want := range map[bool][2]int{false: {2, 1}, true: {2, 2}} {
		enc := New(g, source.Limits{}).newEncoder()
		enc.causal = causal
		order := enc.model.orderOf(enc.model.successors[msg.Start][0])
		minimal, maximal := enc.outermostEvents(order, order.eventsOfPhase(0))
		if got := [2]int{len(minimal), len(maximal)}; got != want {
			t.Errorf("causal: %v: %v minimal and maximal events, want %v", causal, got, want)
		}
	}
}

func TestMustLeaveSymbol(t *testing.T) {
	const exit = 3 // the node that leaves a symbol
	for _, test := range []struct {
		name       string
		successors [][]int
		hasEvent   int // a node, or the start for none
		want       bool
	}{
		{"a row of junctions", [][]int{{1}, {2}, {exit}, {}}, msg.Start, true},
		{"an event on the way", [][]int{{1}, {2}, {exit}, {}}, 2, false},
		{"a choice on the way", [][]int{{1}, {exit, 2}, {}, {}}, msg.Start, false},
		{"a join on the way", [][]int{{1, 2}, {2}, {exit}, {}}, msg.Start, false},
	} {
		m := &Model{
			Graph:        &msg.Graph{Nodes: make([]msg.Node, len(test.successors))},
			timing:       &msg.Timing{Borders: map[int][]msg.Border{exit: {{Leaves: true}}}},
			successors:   test.successors,
			predecessors: digraph.Reverse(test.successors),
		}
		m.Graph.Nodes[test.hasEvent].Chart = &msg.Chart{Events: make([]msg.Event, 1)}
		if m.mustLeaveSymbol(1) != test.want {
			t.Errorf("%s: %v", test.name, !test.want)
		}
	}
}
