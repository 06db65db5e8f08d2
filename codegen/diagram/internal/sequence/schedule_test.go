package sequence

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/weave"
	"github.com/z120c/z120c/parser"
)

func chartOf(t *testing.T, body string) *weave.Chart {
	t.Helper()
	text := "msc M; p: instance; q: instance; r: instance;" + body + "all: endinstance; endmsc;"
	file, faults := parser.Parse("m.mpr", []byte(text), parser.Options{})
	if faults.HasErrors() {
		t.Fatal(faults)
	}
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	return spec.Weave(file.Charts[0])
}

// inShort writes a level message as its name, and the ends of another as !name and ?name.
func inShort(r *Row) string {
	switch {
	case r.Part != Whole:
		return [...]string{Top: "(", Divider: "|", Bottom: ")"}[r.Part]
	case r.Sends() && !r.Level:
		return "!" + r.Event.Name
	case r.Receives():
		return "?" + r.Event.Name
	case r.Symbol == nil && r.Event.Name == "":
		return r.Event.Kind.String()
	}
	return caption(r)
}

func TestSchedule(t *testing.T) {
	for _, test := range []struct{ name, body, want string }{
		{"crossing", "p: out a to q; out b to q; in c from q; q: in a from p; out c to p; in b from p;", "a !b !c ?c ?b"},
		{"a send waits for its receiver", "p: out a to q; q: action 'x'; in a from p;", "x a"},
		{"overtaking", "p: out a to q; out b to q; q: in b from p; in a from p;", "!a b ?a"},
		{"only those on the cycle slant", "p: out a to q; q: out b to r; in c from r; in a from p; r: out c to q; in b from q;", "!b !c ?c a ?b"},
		{"to itself", "p: out a to p; in a from p;", "!a ?a"},
		{"cyclic", "p: in b from q; out a to q; q: in a from p; out b to p;", "?b a !b"},
		{"a frame keeps others out", "p: alt begin; p: action 'x'; alt; p: action 'y'; alt end; q: action 'z';", "( x | y ) z"},
		{"into a frame", "q: opt begin; q: in a from p; opt end; p: out a to q;", "!a ( ?a )"},
		{"an ordering", "p: label x; action 'x' after y; q: label y; action 'y';", "y x"},
		{
			"a coregion gives way",
			"p: concurrent; in b from q; out a to q; endconcurrent; q: in a from p; out b to p;",
			"concurrent !a ?a b endconcurrent",
		},
	} {
		var rows []string
		for _, row := range Schedule(chartOf(t, test.body)) {
			rows = append(rows, inShort(row))
		}
		if got := strings.Join(rows, " "); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestBarsReachFromTheCallToTheReply(t *testing.T) {
	s := LayOut(chartOf(t, `p: call f to q; suspension; endsuspension; replyin f from q;
		q: receive f from p; method; action 'x'; action 'y'; endmethod; replyout f to p;`), Options{})
	var arrows []int
	for _, line := range s.Lines {
		if line.Head {
			arrows = append(arrows, line.Points[0].Y)
		}
	}
	var bars []scene.Box
	for _, shape := range s.Shapes {
		if shape.Right-shape.Left == 2*regionHalf {
			bars = append(bars, shape.Box)
		}
	}
	if len(arrows) != 2 || len(bars) != 2 {
		t.Fatal(arrows, bars)
	}
	for _, bar := range bars {
		if bar.Top != arrows[0] || bar.Bottom != arrows[1] {
			t.Errorf("the bar %v does not lie between the arrows at %v", bar, arrows)
		}
	}
}
