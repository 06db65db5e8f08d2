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
	_, diagnostics := parser.Parse("m.mpr", []byte("msc m;\na: instance;\na: acton 'work';\nendmsc;\n"), parser.Options{})
	fmt.Print(diagnostics[0].Render(false))
	// Output:
	// m.mpr:3:4: error: expected a statement, found `acton` [syntax]
	//      3 | a: acton 'work';
	//        |    ^^^^^
	//   hint: did you mean `action`?
}

func TestBytesThatAreNoText(t *testing.T) {
	for data, want := range map[string]string{
		strings.Repeat("-", 24) + "SDT2\x00\x01":  "Telelogic",
		"\xD0\xCF\x11\xE0\xA1":                    "Visio",
		"\x7fELF\x02\x01\x01\x00\x00\x00\x01\x02": "binary",
		"\xEF\xBB\xBFmsc \xFF; endmsc;":           "not valid UTF-8",
	} {
		if _, diagnostics := parser.Parse("m", []byte(data), parser.Options{}); len(diagnostics) != 1 || !strings.Contains(diagnostics[0].Message, want) {
			t.Errorf("%q gives %v, want %s", data, diagnostics, want)
		}
	}
}

func TestOneStrayByteInUTF8(t *testing.T) {
	const text = "msc m;\ntext 'größe';\n/* \xA0 */ endmsc;"
	if _, diagnostics := parser.Parse("m", []byte(text), parser.Options{}); len(diagnostics) != 1 || !strings.Contains(diagnostics[0].Message, "a byte on line 3") {
		t.Errorf("a file gives %v", diagnostics)
	}
	if page, encode, _ := (parser.Encoding{}).Transcode([]byte(text)); !strings.Contains(page, "größe") || string(encode(page)) != text {
		t.Errorf("a page becomes %q", page)
	}
}

func TestLegacyEncodings(t *testing.T) {
	for _, c := range []struct{ encoding, bytes, want string }{
		{"windows-1252", "gr\xF6\xDFe", "größe"}, {"latin2", "\xF8\xE1d", "řád"}, {"koi8-r", "\xC4\xC1", "да"},
		{"shift_jis", "\x95\x5C", "表"}, {"latin2", "řád", "řád"}, {"windows-1252", "gro\u0308ße", "größe"},
	} {
		encoding, err := parser.EncodingNamed(c.encoding)
		file, diagnostics := parser.Parse("m", []byte("msc "+c.bytes+"; endmsc;"), parser.Options{Encoding: encoding})
		if err != nil || len(diagnostics) > 0 || file.Charts[0].Name.Text != c.want {
			t.Errorf("%q as %s: %v, %v", c.bytes, c.encoding, err, diagnostics)
		}
	}
}

var fuzzOptions = parser.Options{Limits: source.Limits{Depth: 30, Nodes: 500, Events: 2000, Errors: 5}}

// graphs returns what a text means, or false if it does not parse.
func graphs(t *testing.T, data []byte) (meaning string, parses bool) {
	t.Helper()
	file, diagnostics := parser.Parse("m", data, fuzzOptions)
	if parses = !diagnostics.HasErrors(); parses {
		spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{Limits: fuzzOptions.Limits})
		for _, entry := range spec.Entries() {
			g, faults := spec.Lower(entry)
			meaning, diagnostics = meaning+fmt.Sprint(g), append(diagnostics, faults...)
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

func TestParsingAheadChangesNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	sound := msgtest.ManyCharts(1000)
	for name, text := range map[string]string{
		"sound":            sound,
		"in a document":    "mscdocument d;" + sound + "endmscdocument; msc after; endmsc;",
		"in documents":     strings.ReplaceAll(sound, "0;\np", "0; endmsc; endmscdocument; mscdocument d; msg m; msc x;\np"),
		"with warnings":    strings.ReplaceAll(sound, "p7: endinstance;", ""),
		"with a late typo": strings.Replace(sound, "msc C900;", "msc C900; acton;", 1),
		"with false ends":  strings.ReplaceAll(sound, ": endinstance;", ": endinstance; /* endmsc; msc no; */"),
		"never closed":     strings.Replace(sound, "endmsc;\nmsc C900;", "endmscdocument; msc C900;", 1),
	} {
		runtime.GOMAXPROCS(1)
		want, wantFaults := parser.Parse("m", []byte(text), parser.Options{})
		runtime.GOMAXPROCS(5)
		if got, faults := parser.Parse("m", []byte(text), parser.Options{}); !reflect.DeepEqual(got, want) || fmt.Sprint(faults) != fmt.Sprint(wantFaults) {
			t.Errorf("%s: another tree, or other diagnostics", name)
		}
	}
}
