package weave_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/weave"
	"github.com/z120c/z120c/parser"
)

// weaveBody weaves a chart with the instances a, b and c. It may refer to R, which has only b.
func weaveBody(t *testing.T, body string) *weave.Chart {
	t.Helper()
	text := "msc m; a: instance; b: instance; c: instance;" + body + "all: endinstance; endmsc;" +
		"msc R; b: instance; endinstance; endmsc;"
	file, diagnostics := parser.Parse("m.mpr", []byte(text), parser.Options{})
	if diagnostics.HasErrors() {
		t.Fatal(diagnostics)
	}
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	return spec.Weave(file.Charts[0])
}

// A sketcher writes what a picture of a chart is drawn from.
//
// An event is its instance, ! for a send or ? for a receive, its name, and its link or else its role.
// Links are renumbered in order of appearance. A symbol is <the lanes that it covers/those that it has a place on>.
type sketcher struct{ links map[int32]int }

func (s sketcher) block(b *weave.Block) string {
	var words []string
	for _, item := range b.Items {
		if item.Symbol != nil {
			words = append(words, s.symbol(item))
		} else {
			words = append(words, s.event(item))
		}
	}
	return strings.Join(words, " ")
}

func lanes(list ...int32) (text string) {
	for _, lane := range list {
		text += string('a' + lane)
	}
	return text
}

func (s sketcher) link(link int32) string {
	if s.links[link] == 0 {
		s.links[link] = len(s.links) + 1
	}
	return fmt.Sprint("=", s.links[link])
}

func (s sketcher) symbol(item *weave.Item) string {
	text := "<" + lanes(item.Covers...) + "/" + lanes(item.On...) + ">"
	for _, port := range item.Ports {
		text += port.Message + s.link(port.Link)
	}
	for _, operand := range item.Operands {
		text += "[" + s.block(operand) + "]"
	}
	return text
}

func (s sketcher) event(item *weave.Item) string {
	sign := "."
	if item.Sends() {
		sign = "!"
	} else if item.Receives() {
		sign = "?"
	}
	text := lanes(item.Lane) + sign + item.Event.Name
	if item.Link != 0 {
		return text + s.link(item.Link)
	}
	return text + map[weave.Role]string{weave.Environment: "=env", weave.Nowhere: "=none", weave.Unpaired: "=?"}[item.Role]
}

type sketchTest struct{ name, body, want string }

func checkSketches(t *testing.T, tests []sketchTest) {
	t.Helper()
	for _, test := range tests {
		if got := (sketcher{map[int32]int{}}).block(weaveBody(t, test.body).Block); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
		}
	}
}

func TestPairing(t *testing.T) {
	checkSketches(t, []sketchTest{
		{"in order", "b: in m from a; in m from a; a: out m to b; out m to b;", "b?m=1 b?m=2 a!m=1 a!m=2"},
		{"by channel", "a: out m to b; out m to c; c: in m from a; b: in m from a;", "a!m=1 a!m=2 c?m=2 b?m=1"},
		{"by tag", "a: out m,1 to b; out m,2 to b; b: in m,2 from a; in m,1 from a;", "a!m=1 a!m=2 b?m=2 b?m=1"},
		{
			"by arguments, and the rest in order",
			"a: out m(1) to b; out m(2) to b; out m(3) to b; b: in m( 3 ) from a; in m(x) from a; in m(y) from a;",
			"a!m=1 a!m=2 a!m=3 b?m=3 b?m=1 b?m=2",
		},
		{"exact case first", "a: out M to b; out m to b; b: in m from a; in m from a;", "a!M=1 a!m=2 b?m=2 b?m=1"},
		{"one send too many", "a: out m to b; out m to b; b: in m from a;", "a!m=1 a!m=? b?m=1"},
		{"one end", "a: out m to env; out n to lost; in o from found; in p from a;", "a!m=env a!n=none a?o=none a?p=env"},
		{
			"inside a frame first",
			"a: out m to b; a, b: opt begin; a: out m to b; b: in m from a; opt end; b: in m from a;",
			"a!m=1 <ab/ab>[a!m=2 b?m=2] b?m=1",
		},
		{
			"an unbalanced frame waits for the outside",
			"a: out m to b; a, b: seq begin; a: out m to b; b: in m from a; in m from a; seq end;",
			"a!m=1 <ab/ab>[a!m=2 b?m=1 b?m=2]",
		},
		{
			"a loop does not wait",
			"a: out m to b; a, b: loop <1> begin; a: out m to b; b: in m from a; in m from a; loop end;",
			"a!m=1 <ab/ab>[a!m=2 b?m=2 b?m=1]",
		},
		{
			"each branch has a copy of the receive",
			"a: out m to b; out m to b; b: alt begin; b: in m from a; in m from a; alt; b: in m from a; in m from a; alt end;",
			"a!m=1 a!m=2 <b/b>[b?m=1 b?m=2][b?m=1 b?m=2]",
		},
		{
			"the operands of a par have no copies",
			"a: out m to b; out m to b; b: par begin; b: in m from a; par; b: in m from a; par end;",
			"a!m=1 a!m=2 <b/b>[b?m=1][b?m=2]",
		},
		{"one port for one name", "a: out m to R; out m to R; in m from R; b: reference R;", "a!m=1 a!m=1 a?m=2 <b/b>m=1m=2"},
		{
			"a port for each gate",
			"a: out m to reference R via g; out m to reference R via h; out n to reference R via g; b: reference R;",
			"a!m=1 a!m=2 a!n=1 <b/b>m=1m=2",
		},
	})
}

func TestPlacing(t *testing.T) {
	checkSketches(t, []sketchTest{
		{"a birth comes first", "b: action 'x'; a: create b;", "a!b=1 b?b=1 b.x"},
		{"creating oneself", "a: create a;", "a!a"},
		{
			"the nth repetition is the nth",
			"a: condition C shared b; action 'x'; condition C shared b; b: condition C shared a; action 'y'; condition C shared a;",
			"<ab/ab> a.x b.y <ab/ab>",
		},
		{"local conditions stay apart", "a: condition C; b: condition C;", "<a/a> <b/b>"},
		{
			"frames without labels",
			"a: opt begin shared b; action 'x'; opt end; b: opt begin shared a; action 'y'; opt end;",
			"<ab/ab>[a.x b.y]",
		},
		{"frames with one label", "a: opt begin f; action 'x'; opt end; b: opt begin f; action 'y'; opt end;", "<ab/ab>[a.x b.y]"},
		{"a reference covers its chart's instances", "a: reference R;", "<ab/ab>"},
		{"a condition among the others' events", "b: action 'x'; a: condition C shared b; b: action 'y';", "b.x <ab/ab> b.y"},
		{"a condition before the others' events", "a: condition C shared b; b: action 'y';", "<ab/a> b.y"},
		{"a condition after the others' events", "b: action 'x'; a: condition C shared b;", "b.x <ab/a>"},
		{"a leading guard", "b: action 'x'; a: condition when C shared b;", "<ab/ab> b.x"},
		{"a later guard", "b: action 'x'; a: action 'y'; condition when C shared b;", "b.x a.y <ab/a>"},
		{"a frame that creates", "b: action 'x'; a: opt begin; a: create b; opt end;", "<ab/ab>[a!b=1 b?b=1] b.x"},
		{
			"conditions in opposite orders",
			"a: condition C shared b; condition D shared b; b: condition D shared a; action 'x'; condition C shared a;",
			"<ab/a> <ab/a> b.x",
		},
	})
}

func TestFrameThatAnInstanceDoesNotWrite(t *testing.T) {
	for body, warnings := range map[string]int{
		"b: action 'x'; a: opt begin shared b; opt end;":                1,
		"b: action 'x'; a: opt begin shared b; a: action 'y'; opt end;": 1,
		"b: action 'x'; a: opt begin shared b; b: action 'y'; opt end;": 0,
		"b: action 'x'; a: opt begin shared b; opt end; b: action 'y';": 0,
		"a: opt begin shared b; opt end;":                               0,
	} {
		if got := weaveBody(t, body).Diagnostics; len(got) != warnings {
			t.Errorf("%s gives %v", body, got)
		}
	}
}
