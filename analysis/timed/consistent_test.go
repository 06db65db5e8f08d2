package timed_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/timed"
)

// consistency words the answer of Consistent: a contradiction's constraints and sums, or else the tight constraints.
func consistency(m *timed.Model) string {
	status, c := m.Consistent()
	words := []string{string(status)}
	switch status {
	case analysis.Holds:
		tight := m.Tighten()
		for _, constraint := range m.Constraints() {
			if values := tight[constraint]; values != nil {
				words = append(words, values.In(m.Unit()))
			}
		}
	case analysis.Fails:
		for _, constraint := range c.Constraints {
			words = append(words, constraint.Written)
		}
		if c.OneCase {
			words = append(words, "in several cases")
		} else {
			words = append(words, "as", sum(m, c.Least), ">", sum(m, c.Most))
		}
		if !c.Minimal {
			words = append(words, "not minimal")
		}
	}
	return strings.Join(words, " ")
}

func sum(m *timed.Model, terms []timed.Term) string {
	var parts []string
	for _, term := range terms {
		parts = append(parts, fmt.Sprint(term.Count, "×", term.Value.Standard().In(m.Unit())))
	}
	if parts == nil {
		return "nothing"
	}
	return strings.Join(parts, "+")
}

func TestContradictions(t *testing.T) {
	runCases(t, []textCase{
		{
			"equal ends of two constraints are two terms",
			chart(do("a", "b [2,3]", "c [0,3]") + do("b", "c [2,4]") + do("c")),
			"fails [2,3] [0,3] [2,4] as 1×2+1×2 > 1×3",
		},
		{
			"a constraint that plays no part is not listed",
			chart(do("a", "b [5,9]", "c [0,4]") + do("b") + do("c", "d [1,2]") + do("d")),
			"fails [5,9] [0,4] as 1×5 > 1×4",
		},
		{
			"one that the solver used is dropped if the others suffice",
			chart(do("a", "b [1,9]", "c [0,4]") + do("b", "c [5,9]") + do("c")),
			"fails [0,4] [5,9] as 1×5 > 1×4",
		},
		{"an open end", chart(do("a", "b [4,9]", "c [0,4)") + do("b") + do("c")), "fails [4,9] [0,4) as 1×4 > 1×4"},
		{"against the order", chart(do("a", "b [-3,-1]") + do("b")), "fails [-3,-1] as nothing > 1×-1"},
		{"an empty interval", chart(do("a", "b [5,3]") + do("b")), "fails [5,3] as 1×0 > nothing"},
		{
			"a hole of a union",
			chart(do("a", "b [0,1]+[5,6]", "b [2,4]") + do("b")),
			"fails [0,1]+[5,6] [2,4] in several cases",
		},
		{
			"absolute times in different nodes",
			chart(do("a", "@[5]") + alt(do("b", "@[6]"), do("c", "@[4]"))),
			"fails @[5] @[4] as 1×5 > 1×4",
		},
		{
			"many turns of a loop",
			chart(do("a", "d [0,50]") + loop(do("b", "c [1,2]")+do("c")) + do("d")),
			"fails [0,50] [1,2] as 51×1 > 1×50",
		},
	}, consistency)
}

func TestTimers(t *testing.T) {
	work := func(values string) string { return do("a", "b "+values) + do("b") }
	// The timer runs on after a node that two branches share, so that their states differ only in its duration.
	laterTimeout := work("[3,4]") + alt(do("x"), do("y")) + "timeout t;"
	runCases(t, []textCase{
		{
			"it may be stopped up to its longest duration",
			chart("starttimer t [1,5];" + work("[3,9]") + "stoptimer t;"),
			"holds [3,5]",
		},
		{
			"but no later",
			chart("starttimer t [1,5];" + work("[6,9]") + "stoptimer t;"),
			"fails [1,5] [6,9] as 1×6 > 1×5",
		},
		{
			"its duration depends on the branch that started it",
			chart(alt("starttimer t [9];", "starttimer t [2];") + laterTimeout),
			"fails [2] [3,4] as 1×3 > 1×2",
		},
		{
			"whichever branch comes first",
			chart(alt("starttimer t [2];", "starttimer t [9];") + laterTimeout),
			"fails [2] [3,4] as 1×3 > 1×2",
		},
		{
			"a start without a duration ends the old one",
			chart("starttimer t [1]; starttimer t;" + work("[3,4]") + "timeout t;"),
			"holds [3,4]",
		},
		{
			"each instance has its own",
			chart("starttimer t [1]; timeout t;", "starttimer t [2]; timeout t;"),
			"holds [1] [2]",
		},
	}, consistency)
}

func TestTighten(t *testing.T) {
	runCases(t, []textCase{
		{"no constraints", chart(do("a")), "holds"},
		{
			"an open end carries over",
			chart(do("a", "d [0,4)") + do("b", "c [1,9]") + do("c") + do("d")),
			"holds [1,4) [1,4)",
		},
		{
			"a union loses a part",
			chart(do("a", "b [0,1]+[3,5]+[8,9]", "c [0,4]") + do("b") + do("c")),
			"holds [0,1]+[3,4] [0,4]",
		},
		{
			"a later node narrows it",
			chart(do("a", "b [0,9]", "e [0,5]") + do("b") +
				alt(do("c", "d [2]")+do("d"), do("x", "y [3]")+do("y")) + do("e")),
			"holds [0,3] [2,5] [2] [3]",
		},
		{
			"the values of all branches are joined",
			chart("starttimer t [0,9];" + alt(do("a", "b [7]")+do("b"), do("c", "d [4]")+do("d")) + "timeout t;"),
			"holds [4,9] [7] [4]",
		},
		{
			"a lower bound that grows round a loop",
			chart(do("a", "d [3,inf)") + loop(do("b", "c [1,2]")+do("c")) + do("d")),
			"holds [3,inf) [1,2]",
		},
		{
			"an order that a before clause gives",
			chart("label a; action 'a' before b; time b [-5,5];", do("b")),
			"holds [0,5]",
		},
		{
			"a cycle without a way out",
			graph("a: reference A top bottom b [0,5]; connect b; b: reference B time [2,9]; connect a;"),
			"holds [2,5] [2,5]",
		},
		{
			"a cycle without a way out, in which the start of the run stays live",
			graph("a: reference A top top b [1,5]; connect b; b: reference B time [2]; connect c;" +
				"c: reference C time @[0,inf); connect a;"),
			"holds [1,5] [2] [3,inf)",
		},
	}, consistency)
}

func TestTopsAndBottoms(t *testing.T) {
	const lasting = "msc Top; initial connect a; a: reference M time [0,9]; connect z; z: final; endmsc;"
	runCases(t, []textCase{
		{
			"a symbol lasts as long as its longest lifeline",
			lasting + chart(do("a", "b [2]")+do("b"), do("c", "d [3]")+do("d")),
			"holds [3,9] [2] [3]",
		},
		{
			"and no longer than from its first event to its last",
			lasting + chart(do("a", "b [2,3]")+do("b")),
			"holds [2,3] [2,3]",
		},
		{
			"it may span several nodes",
			lasting + chart(do("a", "d [0,4]")+alt(do("b", "c [1]")+do("c"), do("x", "y [2]")+do("y"))+do("d")),
			"holds [1,4] [1,4] [1] [2]",
		},
		{
			"a constraint from a frame's top to an event inside it",
			chart("loop <1,1> begin shared all;" + do("a", "b [2]") + do("b") + "loop end; time top b [0,9];"),
			"holds [2] [2]",
		},
		{
			"a link counts from the node that comes first",
			graph("a: reference A time [2]; connect b; b: reference B bottom top a [0,9]; connect z;"),
			"holds [2] [2,9]",
		},
		{
			"a link from a node's bottom to its own top",
			graph("a: reference A time [2]; bottom top a [0,9]; connect z;"),
			"holds [2] [2]",
		},
	}, consistency)
}

func TestAConstraintFromALoopToWhatFollowsIt(t *testing.T) {
	first := do("a", "c [0,1]")
	rest := do("b", "c [5]") + do("c")
	const contradiction = "fails [0,1] [5] as 1×5 > 1×1"
	runCases(t, []textCase{
		{"any number of turns", chart(loop(first) + rest), contradiction},
		{"at least one", chart("loop <1,inf> begin shared all;" + first + "loop end;" + rest), contradiction},
		{"at most two", chart("loop <0,2> begin shared all;" + first + "loop end;" + rest), contradiction},
		{"within another loop", chart(loop(loop(first) + rest)), contradiction},
		{"out of two loops", chart(loop(loop(first)+do("x")) + rest), contradiction},
		{"into another loop", chart(loop(first) + loop(rest)), contradiction},
		{"the last turn counts", chart(loop(do("a", "c [0,3]", "b [2]")+do("b")) + do("c")), "holds [2,3] [2]"},
	}, consistency)
}

// ticking writes a loop in which a timer of up to a second is started again as soon as it runs out. It is first
// started at the label timer+"0".
func ticking(timer string) string {
	const start = "label %[1]s0; starttimer %[1]s [0,1];"
	const turn = "timeout %[1]s; time %[1]s1 [0]; label %[1]s1; starttimer %[1]s [0,1];"
	return fmt.Sprintf(start+loop(turn), timer)
}

func TestUpperBoundsThatGrowRoundLoops(t *testing.T) {
	measured := func(timer string) string {
		return do(timer+"a", timer+"0 [0]", timer+"z [0,inf)") + ticking(timer) +
			do(timer+"z") + "stoptimer " + timer + ";"
	}
	const tight = " [0] [0,inf) [0,1] [0] [0,1]"
	runCases(t, []textCase{
		{"one loop", chart(measured("t")), "holds" + tight},
		{"one after another", chart(measured("t") + measured("u")), "holds" + tight + tight},
	}, consistency)
}
