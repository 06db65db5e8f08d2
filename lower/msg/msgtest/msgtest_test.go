package msgtest_test

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// Other packages' tests name seeds for what their graphs have, so a seed must keep its graph.
func TestSeedsKeepTheirGraphs(t *testing.T) {
	hash := sha256.New()
	for seed := range 200 {
		hash.Write([]byte(msgtest.Random(seed).String()))
	}
	if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != "2c5829543b128fa9" {
		t.Error(got)
	}
}

func TestFixturesAreTheSpecifications(t *testing.T) {
	for _, text := range msgtest.Fixtures(t, "../../testdata") {
		if !strings.Contains(text, "msc") {
			t.Fatal(text)
		}
	}
}

func TestPaths(t *testing.T) {
	g := &msg.Graph{Nodes: []msg.Node{{Next: []msg.Edge{{To: 2}}}, {}, {Next: []msg.Edge{{To: 1}, {To: 2}}}}}
	if got := fmt.Sprint(msgtest.Paths(g, 0, 2, 9)); got != "[[0] [0 2] [0 2 1] [0 2 2] [0 2 2 1]]" {
		t.Error(got)
	}
	if got := fmt.Sprint(msgtest.Paths(g, 0, 2, 2)); got != "[[0] [0 2]]" {
		t.Error(got)
	}
}

func TestJoinIsWeakConcatenation(t *testing.T) {
	g := msgtest.Lower(t, "msc m; reference A seq A; endmsc;"+msgtest.Chart("A", "p q x", "p r y"))
	events, before := msgtest.Join(g, []int{2, 3})
	var got []string
	for b := range events {
		earlier := ""
		for a := range events {
			if before[a][b] {
				earlier += fmt.Sprint(a)
			}
		}
		got = append(got, earlier)
	}
	if want := []string{"", "0", "0", "02", "02", "0124", "024", "02346"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAllows(t *testing.T) {
	g := msgtest.Lower(t, `msc m; p: instance; q: instance;
		p: out x to q; q: concurrent; in x from p; action 'a'; endconcurrent;
		p, q: loop <0,inf> begin; p: action 'b'; q: action 'c'; loop end;
		p, q: opt begin; p: action 'd'; opt end; all: endinstance; endmsc;`)
	labels := map[rune]msgtest.Label{
		'!': {Kind: msg.Send, Instance: "p", Peer: "q", Name: "x"},
		'?': {Kind: msg.Receive, Instance: "q", Peer: "p", Name: "x"},
		'a': {Kind: msg.Action, Instance: "q", Name: "a"},
		'b': {Kind: msg.Action, Instance: "p", Name: "b"},
		'c': {Kind: msg.Action, Instance: "q", Name: "c"},
		'd': {Kind: msg.Action, Instance: "p", Name: "d"},
		'z': {Kind: msg.Action, Instance: "nobody"},
	}
	type verdict struct{ prefix, whole bool }
	for want, traces := range map[verdict][]string{
		{true, true}:   {"!?a", "a!?", "!bb?accd", "!?acb"},
		{true, false}:  {"", "a", "!b", "!?ab", "!?abd"},
		{false, false}: {"?", "?!", "b", "!!", "!?c", "!ac?", "!db", "z"},
	} {
		for _, letters := range traces {
			var trace []msgtest.Label
			for _, letter := range letters {
				trace = append(trace, labels[letter])
			}
			if prefix, whole := msgtest.Allows(g, trace); (verdict{prefix, whole}) != want {
				t.Errorf("%q is a prefix: %t, and whole: %t", letters, prefix, whole)
			}
		}
	}
}
