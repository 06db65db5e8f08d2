package ast_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/parser"
)

func parseChart(t *testing.T, body string) *ast.Chart {
	t.Helper()
	file, diagnostics := parser.ParseString("m", "msc M; "+body+" endmsc;", parser.Options{})
	if len(diagnostics) > 0 {
		t.Fatal(body, diagnostics)
	}
	return file.Charts[0]
}

func TestSplitList(t *testing.T) {
	for text, want := range map[string][]string{
		" ":                    nil,
		"a , b,":               {"a", "b", ""},
		"(a,b), [c,d], {e,f}":  {"(a,b)", "[c,d]", "{e,f}"},
		`'a,"', "b,'", c`:      {`'a,"'`, `"b,'"`, "c"},
		"a /* , */, b /* , no": {"a /* , */", "b /* , no"},
		`"5\" disk", 2`:        {`"5\" disk"`, "2"},
		`"C:\", "D:\"`:         {`"C:\"`, `"D:\"`},
		`a, "b, c`:             {"a", `"b, c`},
	} {
		if got := ast.SplitList(text, ','); !slices.Equal(got, want) {
			t.Errorf("%s is split into %q", text, got)
		}
	}
}

func TestExpressionsHaveOneSpelling(t *testing.T) {
	for written, want := range map[string]string{
		"A ALT B seq C par D":              "A alt ((B seq C) par D)",
		"loop < 1 , 2 > (A seq empty)":     "loop<1,2> (A seq empty)",
		"opt loop <3> A":                   "opt loop<3> A",
		"#A (1,2) subst msg a by b,c by d": "#A(1, 2) subst msg a by b, c by d",
	} {
		reference := parseChart(t, "reference "+written+";").Body[0].(*ast.Reference)
		if got := reference.Expr.String(); got != want {
			t.Errorf("%s is spelt %s", written, got)
		}
	}
}

func TestCountLooksIntoFrames(t *testing.T) {
	chart := parseChart(t, "a: instance; out m to env; alt begin; out n to env; alt; in o from env; alt end; stop;")
	if chart.Count(ast.Out) != 2 || chart.Count(ast.In) != 1 {
		t.Errorf("%d out, %d in", chart.Count(ast.Out), chart.Count(ast.In))
	}
}

func TestWhichEventsSendAndReceive(t *testing.T) {
	var sends, receives []string
	for kind := range ast.EndSuspension + 1 {
		if kind.Sends() {
			sends = append(sends, kind.String())
		}
		if kind.Receives() {
			receives = append(receives, kind.String())
		}
	}
	if got := fmt.Sprint(sends, receives); got != "[out call replyout] [in receive replyin]" {
		t.Error(got)
	}
}

func TestAnActionIsShownAsItIsWritten(t *testing.T) {
	body := parseChart(t, "a: instance; action n / 2; action 'x'; stop;").Body
	if got := body[0].(*ast.Event).Shown() + ", " + body[1].(*ast.Event).Shown(); got != "n / 2, x" {
		t.Error(got)
	}
}

// The scope changes from a linear search to a map on the way.
func TestScopeNumbersNamesInOrder(t *testing.T) {
	var scope ast.Scope
	for size := range int32(30) {
		if index, added := scope.Add(fmt.Sprint("n", size)); index != size || !added {
			t.Fatalf("name %d gets the number %d", size, index)
		}
		for want := range size + 1 {
			if index, added := scope.Add(fmt.Sprint("n", want)); index != want || added {
				t.Fatalf("among %d names, name %d has the number %d", size+1, want, index)
			}
		}
	}
}

func TestScopeIgnoresCaseIfThatLeavesOneName(t *testing.T) {
	var scope ast.Scope
	resolve := func(name string) string {
		var warnings source.Diagnostics
		index, found := scope.Resolve(ast.Name{Text: name}, &warnings)
		if !found {
			return "none"
		}
		return fmt.Sprintf("%s, %d warnings", scope.Names[index], len(warnings))
	}
	scope.Add("Link_layer")
	got := []string{resolve("Link layer"), resolve("LINK_LAYER"), resolve("other")}
	scope.Add("link_layer")
	got = append(got, resolve("LINK_LAYER"), resolve("link_layer"))
	want := []string{"Link_layer, 0 warnings", "Link_layer, 1 warnings", "none", "none", "link_layer, 0 warnings"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
