package meaning

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/planned"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// versionOf generates a chart that is given in short. The words opt, loop and alt begin
// frames, | parts the operands of an alt, and ) ends a frame. Any other word is a message.
func versionOf(t *testing.T, short string) Version {
	t.Helper()
	text := "msc M; p: instance; q: instance;\n"
	var open []string
	for word := range strings.FieldsSeq(short + " bye") {
		switch word {
		case "opt", "loop", "alt":
			open = append(open, word)
			text += "all: " + word + " begin;\n"
		case "|":
			text += "alt;\n"
		case ")":
			text += open[len(open)-1] + " end;\n"
			open = open[:len(open)-1]
		default:
			text += fmt.Sprintf("p: out %s to q; q: in %[1]s from p;\n", word)
		}
	}
	g := msgtest.Lower(t, text+"all: endinstance; endmsc;")
	parts, _, err := planned.Generate(analysis.New(g, source.Limits{}), planned.Options{})
	if err != nil {
		t.Fatal(err)
	}
	const clause = "package p\n"
	return Version{Protocol: []byte(clause + string(parts[0].Text)), Tables: []byte(clause + string(parts[1].Text))}
}

// namesIn leaves out the suffixes that tell like names apart.
func namesIn(changes []Change) string {
	var names []string
	for _, c := range changes {
		name, _, _ := strings.Cut(c.Name, "_")
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

func TestChanges(t *testing.T) {
	for _, test := range []struct{ name, old, fresh, want string }{
		{"frames change places", "opt a ) opt b )", "opt b ) opt a )", "Opt1Choice Opt2Choice"},
		{"a frame grows", "opt a ) opt b )", "opt a c ) opt b )", ""},
		{"a frame shrinks", "opt a c ) opt b )", "opt a ) opt b )", ""},
		{"both frames grow", "opt a ) opt b )", "opt a c ) opt b c )", ""},
		{"nothing is kept", "opt a )", "opt b )", "Opt1Choice"},
		{"a frame comes after", "opt a )", "opt a c ) opt b )", ""},
		{"a frame comes before", "opt s a )", "opt s b ) opt s a )", "Opt1Choice"},
		{"a frame loses something while another comes", "opt a c )", "opt a ) opt b )", "Opt1Choice"},
		{"a frame goes before", "opt s ) opt s a )", "opt s a )", "Opt1Choice"},
		{"an equal frame comes before", "x opt a )", "y opt a ) x opt a )", "Opt1Choice"},
		{"only the order inside differs", "opt s a b ) opt s b a )", "opt s b a ) opt s a b )", "Opt1Choice Opt2Choice"},
		{"what follows is no part", "opt a ) z z", "opt b ) z z", "Opt1Choice"},
		{"what follows a loop is no part", "loop a ) z z", "loop b ) z z", "Loop1Choice"},
		{"like branches change places", "alt s a | s b )", "alt s b | s a )", "Alt1S Alt1S"},
		{"named branches change places", "alt a | b )", "alt b | a )", ""},
		{"they differ after a loop", "alt s loop x ) a | s loop x ) b )", "alt s loop x ) b | s loop x ) a )", "Alt1S Alt1S"},
		{"there is no choice", "a", "b", ""},
		{"the last choice goes", "opt a )", "b", ""},
	} {
		if got := namesIn(Changes(versionOf(t, test.old), versionOf(t, test.fresh))); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestMeaningInWords(t *testing.T) {
	got := Changes(versionOf(t, "opt a a a b )"), versionOf(t, "opt c c c c d )"))
	want := []Change{{
		Name: "Opt1Choice",
		Was:  "the one in which " + strings.Repeat("`p` sends `a` to `q`, ", 3) + "`p` sends `b` to `q`",
		Is:   "the one in which " + strings.Repeat("`p` sends `c` to `q`, ", 3) + "`p` sends `c` to `q` and more",
	}}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestBranchesThatDifferOnlyFarInside(t *testing.T) {
	long := "s " + strings.Repeat("opt x ) y ", listedNodes/3+10)
	old := versionOf(t, "alt "+long+"a | "+long+"b )")
	fresh := versionOf(t, "alt "+long+"b | "+long+"a )")
	if got := namesIn(Changes(old, fresh)); got != "Alt1S Alt1S" {
		t.Errorf("got %q", got)
	}
}

func TestStates(t *testing.T) {
	old := Version{Protocol: []byte("package p\nconst (\nA S = iota // one\r\nB // two\nC // three\nD = \"x // y\"\n)")}
	fresh := Version{Protocol: []byte("package p\nconst (\nB S = iota // other\nA // one\nD = \"x // z\"\n)")}
	want := []Change{{"B", "the state two", "the state other"}}
	if got := Changes(old, fresh); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if got := Changes(Version{}, fresh); got != nil {
		t.Errorf("in an empty folder: %q", got)
	}
}

// A merge may leave anything in a file. What is found then is true of the frames that can still be read.
func TestDamagedFiles(t *testing.T) {
	old := versionOf(t, "opt a ) opt b )")
	fresh := versionOf(t, "opt b ) opt a )")
	r := rand.New(rand.NewPCG(1, 2))
	damage := func(text []byte) []byte {
		at := r.IntN(len(text))
		insertions := []string{"", "\n<<<<<<< ours\n", "9", "-", "}", "{}, "}
		return slices.Concat(text[:at], []byte(insertions[r.IntN(len(insertions))]), text[min(len(text), at+r.IntN(3)):])
	}
	noticed := 0
	for range 300 {
		for _, c := range Changes(Version{damage(old.Protocol), damage(old.Tables)}, fresh) {
			noticed++
			if c.Name != "Opt1Choice" && c.Name != "Opt2Choice" {
				t.Error(c)
			}
		}
	}
	if noticed == 0 {
		t.Error("no damaged file was read")
	}
}

func TestNumbersOutOfRangeAreLeftOut(t *testing.T) {
	got := readTables([]byte(`package p
		var charts = [][]z120ChartEvent{{{Kind: z120Action, Name: "a", Instance: 0}, {Kind: other}}}
		var nodes = []z120Node{{Chart: 1, Next: []int{0, 2, -1, 1}}, {Chart: 0}}
		var decisions = []z120Decision[H]{{0}}`))
	if fmt.Sprint(got.successors) != "[[0 1] []]" || len(got.events[0]) != 0 || len(got.events[1]) != 1 {
		t.Error(got)
	}
}

func TestIsPositional(t *testing.T) {
	for name, want := range map[string]bool{
		"Opt2Choice": true, "Alt1": true, "MyLoop10": true, "Exc3": true, "OptionOpt1": true,
		"Junction": true, "MainReferenceChoice": true, "Status_4dd2": true,
		"Option2": false, "Opt": false, "Status_4dd": false, "Status_4ddx": false, "Result1": false,
	} {
		if isPositional(name) != want {
			t.Errorf("%s: want %v", name, want)
		}
	}
}

// A node dominates another if that cannot be reached without it.
func TestDominatorsAgainstTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		successors := make([][]int, 1+r.IntN(9))
		for node := range successors {
			for range r.IntN(4) {
				successors[node] = append(successors[node], r.IntN(len(successors)))
			}
		}
		tree := newDominatorTree(successors, digraph.Reverse(successors))
		reached := digraph.Reach(successors, 0)
		for a := range successors {
			cut := slices.Clone(successors)
			cut[a] = nil
			reachedWithout := digraph.Reach(cut, 0)
			for b := range successors {
				want := reached[b] && (a == b || !reachedWithout[b])
				if tree.dominates(a, b) != want {
					t.Fatalf("in %v, that %d dominates %d is %v", successors, a, b, want)
				}
			}
		}
	}
}
