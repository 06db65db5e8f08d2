package timed_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/timed"
)

// warnings words each warning by the phrase that tells its kind.
func warnings(m *timed.Model) string {
	var kinds []string
	for _, w := range m.Warnings {
		for _, kind := range []string{"neither", "no run has both", "do not alternate", "stays open"} {
			if strings.Contains(w.Message, kind) {
				kinds = append(kinds, kind)
			}
		}
	}
	return strings.Join(kinds, ", ")
}

func TestEndsMustBeOrdered(t *testing.T) {
	choice := alt(do("x"), do("y")) // it puts what follows in another node
	start := do("a", "b [1]")
	runCases(t, []textCase{
		{"two instances", chart(start, do("b")), "neither"},
		{"a coregion", chart(coregion(start + do("b"))), "neither"},
		{"an end that cannot be reached", graph("a: reference A top top b [1]; connect z; b: reference B connect z;"),
			"no run has both"},
		{"a message between them", chart(start+"out m to q;", "in m from p;"+do("b")), ""},
		{"a message the other way", chart(start+"in m from q;", do("b")+"out m to p;"), "neither"},
		{"one instance in two nodes", chart(start + choice + do("b")), ""},
		{"two instances in two nodes", chart(start+choice, alt("", "")+do("b")), "neither"},
		{"a message in the first node", chart(start+"out m to q;"+choice, "in m from p;"+alt("", "")+do("b")), ""},
		{
			"a message before the first end",
			chart("out m to q;"+start+choice, "in m from p;"+alt("", "")+do("b")),
			"neither",
		},
		{"a message in one branch", chart(start+alt("out m to q;", do("y")), alt("in m from p;", "")+do("b")), ""},
		{
			"a message after the second end",
			chart(start+choice+"out m to q;", alt("", "")+do("b")+"in m from p;"),
			"neither",
		},
	}, warnings)
}

func TestConstraintsThatStayOpen(t *testing.T) {
	const linked = "a: reference A top top b [0,9];"
	runCases(t, []textCase{
		{"a link in a row", graph(linked + "connect b; b: reference B connect z;"), ""},
		{"a link within a loop", graph(linked + "connect b; b: reference B connect a, z;"), ""},
		{"its first end repeats", graph(linked + "connect a, b; b: reference B connect z;"), "do not alternate"},
		{"its second end is skipped", graph(linked + "connect b, z; b: reference B connect z;"), "do not alternate"},
		{
			"a loop between its ends",
			graph(linked + "connect c; c: reference C connect c, b; b: reference B connect z;"),
			"stays open",
		},
		{
			"a loop after its ends",
			graph(linked + "connect b; b: reference B connect c; c: reference C connect c, z;"),
			"",
		},
		{"a loop between events", chart(do("a", "c [0,9]") + loop(do("b")) + do("c")), "stays open"},
		{"without an upper bound", chart(do("a", "c [1,inf)") + loop(do("b")) + do("c")), ""},
		{"a loop round the first event", chart(loop(do("a", "c [0,9]")) + do("c")), ""},
		{"a loop round the second event", chart(do("a", "c [0,9]") + loop(do("c"))), ""},
		{"a choice between events", chart(do("a", "c [0,9]") + alt(do("x"), do("y")) + do("c")), ""},
	}, warnings)
}
