package parser_test

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
	"github.com/z120c/z120c/parser/format"
)

func Example() {
	const text = "msc m;\na: instance;\na: acton 'work';\nendmsc;\n"
	_, diagnostics := parser.Parse("m.mpr", []byte(text), parser.Options{})
	fmt.Print(diagnostics[0].Render(false))
	// Output:
	// m.mpr:3:4: error: expected a statement, found `acton` [syntax]
	//      3 | a: acton 'work';
	//        |    ^^^^^
	//   hint: did you mean `action`?
}

var fuzzOptions = parser.Options{Limits: source.Limits{Depth: 30, Nodes: 500, Events: 2000, Errors: 5}}

// graphs returns what a text means, or false if it does not parse.
func graphs(t *testing.T, data []byte) (meaning string, parses bool) {
	t.Helper()
	file, diagnostics := parser.Parse("m", data, fuzzOptions)
	parses = !diagnostics.HasErrors()
	if parses {
		spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{Limits: fuzzOptions.Limits})
		for _, entry := range spec.Entries() {
			g, faults := spec.Lower(entry)
			meaning += fmt.Sprint(g)
			diagnostics = append(diagnostics, faults...)
		}
	}
	for _, d := range diagnostics {
		if d.Span.File == nil || d.Render(false) == "" {
			t.Errorf("%v has no place", d)
		}
	}
	return meaning, parses
}

// FuzzParse goes on to lower and to format whatever parses.
func FuzzParse(f *testing.F) {
	for _, text := range msgtest.Fixtures(f, "../testdata/z120") {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		meaning, parses := graphs(t, data)
		if !parses {
			return
		}
		once, _ := format.Source("m", data, fuzzOptions)
		if twice, diagnostics := format.Source("m", once, fuzzOptions); string(twice) != string(once) {
			t.Fatalf("formatted once:\n%s\ntwice:\n%s\n%v", once, twice, diagnostics)
		}
		if after, _ := graphs(t, once); after != meaning {
			t.Fatalf("formatting turns\n%s\ninto\n%s", meaning, after)
		}
	})
}

func TestSegmentsChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	sound := msgtest.ManyCharts(600)
	for name, text := range map[string]string{
		"sound":            sound,
		"in a document":    "mscdocument d;" + sound + "endmscdocument; msc after; endmsc;",
		"in documents":     strings.ReplaceAll(sound, "0;\np", "0; endmsc; endmscdocument; mscdocument d; msg m; msc x;\np"),
		"with warnings":    strings.ReplaceAll(sound, "p7: endinstance;", ""),
		"with a late typo": strings.Replace(sound, "msc C550;", "msc C550; acton;", 1),
		"with false ends":  strings.ReplaceAll(sound, ": endinstance;", ": endinstance; /* endmsc; msc no; */"),
		"never closed":     strings.Replace(sound, "endmsc;\nmsc C550;", "endmscdocument; msc C550;", 1),
	} {
		runtime.GOMAXPROCS(1)
		want, wantFaults := parser.Parse("m", []byte(text), parser.Options{})
		runtime.GOMAXPROCS(5)
		got, faults := parser.Parse("m", []byte(text), parser.Options{})
		if !reflect.DeepEqual(got, want) || fmt.Sprint(faults) != fmt.Sprint(wantFaults) {
			t.Errorf("%s: another tree, or other diagnostics", name)
		}
	}
}
