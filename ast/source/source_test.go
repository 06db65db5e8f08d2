package source

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func TestPositionsAgreeWithCounting(t *testing.T) {
	file := &File{Name: "f", Text: "a\n\né" + strings.Repeat("x客é", 300) + "\n" + strings.Repeat("é", 700) + "\nz"}
	want := Position{File: "f", Line: 1, Column: 1}
	for at, r := range file.Text {
		if got := file.Span(at, at).Position(); got != want {
			t.Fatalf("offset %d is at %v, want %v", at, got, want)
		}
		want.Column++
		if r == '\n' {
			want.Line++
			want.Column = 1
		}
	}
	if got := file.Span(0, len(file.Text)).EndPosition(); got != want {
		t.Errorf("the end is at %v, want %v", got, want)
	}
	if nowhere := (Span{}); nowhere.Text() != "" || nowhere.Position() != (Position{}) {
		t.Error("the zero span is somewhere")
	}
}

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		"a ~": "a ~", "é": "é", "a\n\tb": "a  b", "\x1b[": "\uFFFD[", "\x7f": "\uFFFD",
		"\u202E": "\uFFFD", "\uFEFF": "\uFFFD", "\uFFFE": "\uFFFD", "\uFFFF": "\uFFFD",
	} {
		if got := Printable(text); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}

func TestEnumerate(t *testing.T) {
	for letters, want := range map[string]string{
		"":            "",
		"a":           "a",
		"ab":          "a or b",
		"abcdefghij":  "a, b, c, d, e, f, g, h, i or j",
		"abcdefghijk": "a, b, c, d, e, f, g, h, i or 2 more",
	} {
		if got := Enumerate(strings.Split(letters, ""), "or"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEditDistance(t *testing.T) {
	for pair, want := range map[[2]string]int{
		{"", "abc"}: 3, {"abc", "abc"}: 0, {"abc", "acb"}: 1, {"ab", "ba"}: 1, {"abc", "ac"}: 1,
		{"kitten", "sitting"}: 3, {"ab", "ca"}: 2, {"ab", "bc"}: 2, {"ca", "abc"}: 3,
	} {
		if got := editDistance([]rune(pair[0]), []rune(pair[1])); got != want {
			t.Errorf("%q are %d apart, want %d", pair, got, want)
		}
	}
}

func TestNearest(t *testing.T) {
	candidates := []string{"client", "server", "serve"}
	for name, want := range map[string]string{
		"CLINET": "client", "server": "serve", "servr": "server", "proxy": "", strings.Repeat("a", 65): "",
	} {
		if got, found := Nearest(name, candidates); got != want || found != (want != "") {
			t.Errorf("%s is nearest to %q, want %q", name, got, want)
		}
	}
}

func TestSortedOrdersByFileAndPlaceAndDropsRepeats(t *testing.T) {
	a := &File{Name: "a", Text: "xy"}
	b := &File{Name: "b", Text: "xy"}
	var ds Diagnostics
	ds.Warnf(b.Span(0, 1), Syntax, "4")
	ds.Warnf(a.Span(1, 2), Syntax, "3")
	ds.Warnf(Span{}, Syntax, "1")
	ds.Errorf(a.Span(0, 1), Syntax, "2")
	ds.Warnf(a.Span(1, 2), Syntax, "3")
	var got []string
	for _, d := range ds.Sorted() {
		got = append(got, d.Message)
	}
	if !slices.Equal(got, []string{"1", "2", "3", "4"}) {
		t.Errorf("the order is %v", got)
	}
	if ds[:3].HasErrors() || ds.AsWarnings().HasErrors() || !ds.HasErrors() {
		t.Error("the error is not seen, or AsWarnings has changed it")
	}
}

func TestJSON(t *testing.T) {
	file := &File{Name: "f", Text: "ab"}
	var ds Diagnostics
	got, err := json.Marshal(ds.Errorf(file.Span(1, 2), Syntax, "m").Relatef(file.Span(0, 1), "r").Correct("b", "c"))
	const want = `{"severity":"error","code":"syntax","message":"m","file":"f","line":1,"column":2,` +
		`"related":[{"message":"r","file":"f","line":1,"column":1}],"hint":"did you mean ` + "`c`?\"}"
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
