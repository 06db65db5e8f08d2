package lower_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// keywords are those of every edition and tool.
var keywords = strings.Fields(`action after all alt as before begin bottom call comment concurrent condition connect create
	data decomposed def empty end endconcurrent endexpr endinstance endmethod endmsc endsuspension env equalpar escape exc expr
	external final finalized found from gate in inf inherits initial inline inst instance int_boundary label language loop lost
	method msc mscdocument msg nestable nonnestable offset opt origin otherwise out par parenthesis receive redefined reference
	related replyin replyout seq shared starttimer stop stoptimer suspension text time timeout timer to top undef using utilities
	variables via virtual when wildcards set reset subst by submsc endsubmsc endmscdocument referenced block process service system order for`)

func TestEveryKeywordIsAlsoAName(t *testing.T) {
	const leaf = "msc leaf; a: instance; action 'x'; endinstance; endmsc;"
	for place, text := range map[string]string{
		"document":      "mscdocument NAME;" + leaf,
		"chart":         "msc NAME; a: instance; action 'x'; endinstance; endmsc;",
		"reference":     "msc m; a: instance; reference NAME; endinstance; endmsc;" + strings.Replace(leaf, "leaf", "NAME", 1),
		"node's chart":  "msc m; initial connect n; n: reference NAME connect e; e: final; endmsc;" + strings.Replace(leaf, "leaf", "NAME", 1),
		"old node's":    "msc m; expr n; n: (NAME) seq (e); e: end; endmsc;" + strings.Replace(leaf, "leaf", "NAME", 1),
		"node":          "msc m; initial connect NAME; NAME: reference leaf connect NAME, e; e: final; endmsc;" + leaf,
		"old node":      "msc m; expr NAME; NAME: (leaf) seq (NAME alt e); e: end; endmsc;" + leaf,
		"instance":      "msc m; inst NAME; NAME: instance; b: instance; NAME: out x to b; in y from b; b: in x from NAME; out y to NAME; NAME: endinstance; b: endinstance; endmsc;",
		"old instance":  "msc m; instance NAME; out x to b; endinstance; instance b; in x from NAME; endinstance; endmsc;",
		"created":       "msc m; instance a; create NAME; endinstance; instance NAME; stop; endmsc;",
		"message":       "mscdocument d; msg NAME: (NAME); msc m; instance a; out NAME to b; out NAME(1) to b; endinstance; instance b; in NAME from a; in NAME(1) from a; endinstance; endmsc;",
		"message's tag": "msc m; instance a; out x,NAME to b; endinstance; instance b; in x,NAME from a; endinstance; endmsc;",
		"value":         "msc m; instance a; out x(NAME, {NAME NAME}, NAME : 1) to env; endinstance; endmsc;",
		"timer":         "msc m; instance a; starttimer NAME; stoptimer NAME; set NAME(1); timeout NAME; endinstance; endmsc;",
		"condition":     "msc m; instance a; condition NAME shared all; condition when NAME shared all; action 'x'; endinstance; endmsc;",
		"label":         "msc m; instance a; concurrent; action 'x' after NAME; label NAME; action 'y'; endconcurrent; endinstance; endmsc;",
		"gate":          "msc m; instance a; out x to env via NAME; endinstance; endmsc;",
		"frame":         "msc m; instance a; opt begin NAME; action 'x'; opt end; endinstance; endmsc;",
	} {
		plain := msgtest.Lower(t, text).String()
		for _, keyword := range keywords {
			if keyword == "shared" && place == "frame" {
				continue // "opt begin shared;" has an empty list of instances
			}
			g, diagnostics := msgtest.Compile(strings.ReplaceAll(text, "NAME", keyword))
			diagnostics = slices.DeleteFunc(diagnostics, func(d *source.Diagnostic) bool { return d.Code == source.RunOn }) // "instance stop;" may well be two statements
			// A node called end is told apart from the graph's own.
			if len(diagnostics) > 0 || strings.ReplaceAll(g.String(), "end#2", "end") != strings.ReplaceAll(plain, "NAME", keyword) {
				t.Errorf("%s as the name of a %s: %v\n%v", keyword, place, diagnostics, g)
			}
		}
	}
}

func randomValue(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"1.5e-30", "'it''s; ('", `"a, b)"`, "'0AFF'H", "*", "#n", "-2", keywords[r.IntN(len(keywords))]}[r.IntN(8)]
	}
	form := []string{"{a %, b %}", "{ %,% }", "pick : %", "(. %, %.)", "(: % :)", "f(%)", "[%]", "% /* ; ) */"}[r.IntN(8)]
	return strings.Replace(strings.Replace(form, "%", randomValue(r, depth-1), 1), "%", randomValue(r, min(depth-1, 1)), 1)
}

func TestNestedParametersComeBackUnchanged(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 300 {
		value := randomValue(r, r.IntN(60))
		g := msgtest.Lower(t, "msc m; instance a; out x("+value+") to env; endinstance; endmsc;")
		if got := g.Charts()[0].Events[0].Arguments; got != value {
			t.Fatalf("%s comes back as %s", value, got)
		}
	}
}

// Pairing groups messages by a hash, which these names share.
func TestNamesWithOneHash(t *testing.T) {
	g := msgtest.Lower(t, `msc m; a: instance; out x,yz to b; out xy,z to b; out xyz to b; endinstance;
		b: instance; in xyz from a; in x,yz from a; in xy,z from a; endinstance; endmsc;`)
	received := ""
	for _, e := range g.Charts()[0].Events {
		if e.Kind.Receives() {
			received += e.Name + " "
		}
	}
	if received != "xyz x xy " {
		t.Error(g)
	}
}
