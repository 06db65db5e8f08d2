package format_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
	"github.com/z120c/z120c/parser/format"
)

func formatted(text string) string {
	out, _ := format.Source("m", []byte(text), parser.Options{})
	return string(out)
}

// These texts are formatted already.
var layouts = map[string]string{
	"by instance": `msc M;
  inst a;
  instance a;
    out m to env;
    alt begin;
      action 'x';
    alt;
      loop <1, inf> begin;
      loop end;
    alt end;
    out n to env;
  endinstance;
  text 'after';
endmsc;
`,
	"by event": `msc M;
  a: instance;
  all: alt begin;
    a: out m to env;
      in m from env;
  alt;
    condition C;
  alt end;
  a: endinstance;
endmsc;
`,
	"high-level": `msc H;
  initial connect a;
  a: reference A;
  connect b;
  b: par begin;
    initial connect c;
    c: final;
  par;
  par end connect d;
  d: final;
endmsc;
`,
	"high-level in the first syntax": `msc H;
  expr a;
  a: expr b;
    b: end;
  endexpr par expr c;
    c: (A) seq (d alt e);
  endexpr seq (f);
  f: end;
endmsc;
`,
	"one document": `mscdocument D;
inst a;
submsc M;
endsubmsc;
msg m;
endmscdocument;
`,
	"nested documents": `mscdocument D;
  mscdocument E referenced;
  mscdocument F;
    msc M;
      text 'x';
    endmsc;
    msg m;
  endmscdocument;
endmscdocument;
msc N;
endmsc;
`,
}

func TestIndentation(t *testing.T) {
	for name, want := range layouts {
		oneLine := strings.Join(strings.Fields(want), " ")
		if got := formatted(oneLine); got != want {
			t.Errorf("%s:\n%s", name, got)
		}
	}
}

func TestSpacingAndCase(t *testing.T) {
	for written, want := range map[string]string{
		"OUT Go , 1 ( X,  y ) TO ENV VIA G COMMENT 'C'": "out Go,1( X,  y ) to env via G comment 'C'",
		"IN m FROM Lost": "in m from lost",
		"out m to Found": "out m to Found", // which is an instance
		"REFERENCE LOOP < 1 , INF > ( # A SEQ EMPTY )": "reference loop <1, inf> (#A seq empty)",
		"reference loop < <1 > A":                      "reference loop < <1> A",
		"starttimer t [1, 2]":                          "starttimer t [1, 2]",
		"out m/* a */to env/* b */":                    "out m /* a */ to env /* b */ ",
		"out m // a  \n\n to env":                      "out m // a\n        to env",
	} {
		got := formatted("msc M; instance Found; " + written + "; endinstance; endmsc;")
		got = strings.TrimPrefix(got, "msc M;\n  instance Found;\n    ")
		got = strings.TrimSuffix(got, ";\n  endinstance;\nendmsc;\n")
		if got != strings.TrimSpace(want) {
			t.Errorf("%q becomes %q", written, got)
		}
	}
}

func TestANodeCalledEmptyKeepsItsCase(t *testing.T) {
	const text = "msc H;\n  initial connect Empty;\n  Empty: reference Empty;\nendmsc;\n"
	if got := formatted(text); got != text {
		t.Error(got)
	}
}

func TestNotesAndBlankLines(t *testing.T) {
	const text = "\n/* first */msc M; // beside  \n\n\n\n/* above */ text 'x';\nendmsc;\n\n// last"
	const want = "/* first */\nmsc M; // beside\n\n  /* above */\n  text 'x';\nendmsc;\n\n// last\n"
	if got := formatted(text); got != want {
		t.Error(got)
	}
}

func TestIndentationHasAnEnd(t *testing.T) {
	got := formatted("msc M;" + strings.Repeat("opt begin;", 50) + strings.Repeat("opt end;", 50) + "endmsc;")
	if !strings.Contains(got, strings.Repeat(" ", 80)) || strings.Contains(got, strings.Repeat(" ", 81)) {
		t.Error(got)
	}
}

func TestOnePassIsEnough(t *testing.T) {
	for _, text := range msgtest.Fixtures(t, "../../testdata/z120") {
		once := formatted(text)
		if twice := formatted(once); twice != once {
			t.Errorf("formatted once:\n%s\ntwice:\n%s", once, twice)
		}
	}
}

// summary lists the severity and the code of each diagnostic.
func summary(diagnostics source.Diagnostics) string {
	var words []string
	for _, d := range diagnostics {
		words = append(words, string(d.Severity), string(d.Code))
	}
	return strings.Join(words, " ")
}

func TestSourceGivesUTF8(t *testing.T) {
	for _, c := range []struct{ text, want, diagnostics string }{
		{"msc é;endmsc;", "msc é;\nendmsc;\n", ""},
		{"msc \xe9;endmsc;", "msc é;\nendmsc;\n", "warning bad-encoding"},
		{"msc êê\xe9;endmsc;", "msc ÃªÃªé;\nendmsc;\n", "warning bad-encoding"},
		{"msc \xe9;", "", "error missing-end"},
		{"msc M;'':instance;endmsc;", "msc M;\n  '': instance;\nendmsc;\n", "warning nameless"},
	} {
		got, diagnostics := format.Source("m", []byte(c.text), parser.Options{})
		if string(got) != c.want || summary(diagnostics) != c.diagnostics {
			t.Errorf("%q gives %q and %v", c.text, got, diagnostics)
		}
	}
}

func TestRewriteKeepsAGuessedEncoding(t *testing.T) {
	utf16 := func(text string) string {
		data, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
		return data
	}
	for _, c := range []struct{ text, want, diagnostics string }{
		{"\uFEFFmsc é;endmsc;", "msc é;\nendmsc;\n", ""},
		{"MSC \xcf\xf0 ;endmsc;", "msc \xcf\xf0;\nendmsc;\n", ""},
		{"msc \xcf\xf0 ;", "", "error missing-end"},
		{utf16("msc\u00a0é;endmsc;"), utf16("msc é;\nendmsc;\n"), ""},
		// The layout would drop the no-break space, which is a letter in code page 866.
		{"msc \xe0\xa0;endmsc;", "", "error bad-encoding"},
	} {
		got, diagnostics := format.Rewrite("m", []byte(c.text), parser.Options{})
		if string(got) != c.want || summary(diagnostics) != c.diagnostics {
			t.Errorf("%q gives %q and %v", c.text, got, diagnostics)
		}
	}
}

func TestRewriteDoesNotConvertUTF8WithAStrayByte(t *testing.T) {
	cyrillic, err := parser.EncodingNamed("windows-1251")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ text, want, diagnostics string }{
		{"msc 'Привет \xe9';endmsc;", "msc 'Привет \xe9';\nendmsc;\n", "warning bad-encoding"},
		{"msc '\xcf\xf0';endmsc;", "msc 'Пр';\nendmsc;\n", ""},
	} {
		got, diagnostics := format.Rewrite("m", []byte(c.text), parser.Options{Encoding: cyrillic})
		if string(got) != c.want || summary(diagnostics) != c.diagnostics {
			t.Errorf("%q gives %q and %v", c.text, got, diagnostics)
		}
	}

	// The second byte of Р is a no-break space in Windows-1251, which the layout would drop.
	got, diagnostics := format.Rewrite("m", []byte("msc Р;endmsc; // мир \xe9"), parser.Options{Encoding: cyrillic})
	if got != nil || !diagnostics.HasErrors() {
		t.Errorf("got %q and %v", got, diagnostics)
	}
}
