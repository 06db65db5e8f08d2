package timed_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
)

// races words the answer of RaceFree. "b<a in 2" says that b can come before a, on a path of two charts.
func races(m *timed.Model) string {
	status, _ := m.Consistent()
	verdict := m.RaceFree(status == analysis.Holds)
	nameOf := func(p analysis.Place) string { return m.Graph.Nodes[p.Node].Events()[p.Event].Name }
	text := string(verdict.Status)
	for _, f := range verdict.Faults {
		charts := 0
		for _, node := range f.Path {
			charts += min(1, len(m.Graph.Nodes[node].Events()))
		}
		text += fmt.Sprintf(" %s<%s in %d", nameOf(f.Events[1]), nameOf(f.Events[0]), charts)
		if f.Path[0] != f.Events[0].Node || f.Path[len(f.Path)-1] != f.Events[1].Node {
			text += " with a wrong path"
		}
	}
	return text
}

func TestRacesInAChart(t *testing.T) {
	arrivals := func(a, b string) string {
		return chart("in a from q; time "+a+"; in b from r; time "+b+";", "out a to p;", "out b to p;")
	}
	runCases(t, []textCase{
		{"the times overlap", arrivals("[@1,@3]", "[@2,@4]"), "fails b<a in 1"},
		{"the times touch", arrivals("[@1,@2]", "[@2,@4]"), "holds"},
		{"an action between", chart("in a from q;"+do("x")+"in b from r;", "out a to p;", "out b to p;"),
			"fails b<a in 1"},
		{"an action is not overtaken", chart(do("x")+"in a from q;", "out a to p;"), "holds"},
		{"a send is overtaken", chart("out a to q; in b from r;", "in a from p;", "out b to p;"), "fails b<a in 1"},
		{"a send waits", chart("in a from q; out b to q;", "out a to p; in b from p;"), "holds"},
		{"a found message", chart("out a to q; in b from found;", "in a from p;"), "fails b<a in 1"},
		{"a lost message", chart("out a to lost; in b from q;", "out b to p;"), "fails b<a in 1"},
		{"a coregion", chart(coregion("in a from q; in b from r;"), "out a to p;", "out b to p;"), "holds"},
	}, races)
}

func TestChannelsKeepTheirOrder(t *testing.T) {
	const receives = "in a from q; in b from q; in c from q;"
	runCases(t, []textCase{
		{"three in a row", chart(receives, "out a to p; out b to p; out c to p;"), "holds"},
		{"the first two cross", chart(receives, "out b to p; out a to p; out c to p;"), "fails b<a in 1"},
		{"the last two cross", chart(receives, "out a to p; out c to p; out b to p;"), "fails c<b in 1"},
		{"two are sent in any order", chart(receives, coregion("out a to p; out b to p;")+"out c to p;"),
			"fails b<a in 1"},
		{
			"one follows all of a coregion",
			chart(coregion("in a from q; in b from q;")+"in c from q;",
				coregion("out a to p; out b to p;")+"out c to p;"),
			"holds",
		},
		{
			// c cannot come before a, which is sent before it, and so not before x either.
			"one waits for a message that is not the nearest above it",
			chart("in a from q; time @[5]; in b from q; time @[1]; in x from r; time @[3]; in c from q;",
				"out b to p; out a to p; out c to p;", "out x to p;"),
			"fails b<a in 1",
		},
		{"from turn to turn", chart(loop("in a from q;"), loop("out a to p;")), "holds"},
	}, races)
}

func TestRacesAcrossNodes(t *testing.T) {
	apart := func(a, b string) string {
		return chart("in a from q;"+a+alt(do("x"), do("y"))+"in b from r;"+b,
			"out a to p;"+alt("", ""), alt("", "")+"out b to p;")
	}
	runCases(t, []textCase{
		{"a node between", apart("", ""), "fails b<a in 3"},
		{"the times rule it out", apart("time [@1,@2];", "time [@3,@4];"), "holds"},
		{
			"a constraint that closes later rules it out",
			chart("label a; in a from q; time e [5]; label b; in b from r; time e [0,4];"+alt(do("x"), do("y"))+do("e"),
				"out a to p;"+alt("", ""), "out b to p;"+alt("", "")),
			"holds",
		},
		{
			"it takes two turns of a loop",
			chart(loop("in a from q; out go to r; in b from r;"),
				loop("out a to p;"), loop("in go from p; out b to p;")),
			"fails a<b in 2",
		},
		{
			"no path that has it has a timing",
			chart("in a from q; in b from r;"+alt(do("x"), do("y"))+do("c", "d [-1]")+do("d"),
				"out a to p;"+alt("", ""), "out b to p;"+alt("", "")),
			"holds",
		},
	}, races)
}

func TestAtMostTwentyRacesAreReported(t *testing.T) {
	var found strings.Builder
	for i := range 30 {
		fmt.Fprintf(&found, "in m%d from found;", i)
	}
	verdict := modelOf(t, chart(found.String()), source.Limits{}).RaceFree(true)
	if verdict.Status != analysis.Fails || len(verdict.Faults) != 20 {
		t.Errorf("%s with %d faults", verdict.Status, len(verdict.Faults))
	}
}
