package editor

import (
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const dataHead = `mscdocument D; language go;
data 'const quote = ''q''
  const most = 3; const twice = 2 * most';
inst a variables n, tries: int; ok: bool;
inst b variables n, k: int;
msg m: (v: int);
`

func chartWithData(statements string) string {
	return dataHead + "msc M; a: instance; b: instance;\n" + statements + "\nall: endinstance; endmsc;"
}

// renamed returns the text after a rename at the cursor, or the error.
func renamed(text, name string, options z120c.Options) string {
	s, at := load(text, options)
	edits, err := s.Rename(at, name)
	if err != nil {
		return err.Error()
	}
	return apply(at.File.Span(0, len(at.File.Text)), edits)
}

// In each text, § stands for the name at each place that must be renamed. The rename is tried from all of them.
func TestRenameFindsTheUsesOfOneOwner(t *testing.T) {
	ofA := strings.NewReplacer("variables n, tries", "variables §, tries")
	ofB := strings.NewReplacer("variables n, k", "variables §, k")
	const highLevel = `msc H; initial connect c; c: condition when (§ < tries) connect e; e: final; endmsc;`
	for _, c := range []struct{ name, text string }{
		{"n", ofA.Replace(chartWithData("a: action § := §-1, assert(§ > 0); action def §; b: action n := n;"))},
		{"n", ofA.Replace(chartWithData("a: out m(§ =: n) to b; b: in m(§ =: n) from a;"))},
		{"n", ofB.Replace(chartWithData("a: out m(n =: §) to b; b: in m(n =: §) from a;"))},
		{"n", ofB.Replace(chartWithData("a: out m(n) to b; b: in m(§) from a; action 'n'; /* n */"))},
		{"n", ofA.Replace(chartWithData("a: starttimer n [time.Duration(§) * time.Second]; timeout n;"))},
		{"n", ofB.Replace(chartWithData("all: condition when (§ < k); a: condition when (n > 0);"))},
		{"n", ofA.Replace(chartWithData("a: action § := true; b: action missing := n;"))},
		{"n", ofA.Replace(dataHead + highLevel)},
		{"ok", strings.Replace(chartWithData("a: action § := !§;"), "ok:", "§:", 1)},
		{"most", strings.ReplaceAll(chartWithData("a: action n := most; b: action n := most;"), "most", "§")},
		{"tries", strings.ReplaceAll(chartWithData("all: reference R(tries + 1);"), "tries", "§") +
			"msc R(variables tries: int); a: instance; action n := tries; endinstance;" +
			"b: instance; endinstance; endmsc;"},
		{"b", strings.NewReplacer("inst b", "inst §", " b:", " §:").Replace(chartWithData(" b: action k := 1;"))},
		{"m", strings.Replace(chartWithData("a: out §(n) to b; b: in §(_ =: k) from a;"), "msg m", "msg §", 1)},
	} {
		parts := strings.Split(c.text, "§")
		for i := 1; i < len(parts); i++ {
			text := strings.Join(parts[:i], c.name) + cursor + c.name + strings.Join(parts[i:], c.name)
			for _, isPlain := range []bool{false, true} {
				got := renamed(text, "fresh", z120c.Options{Plain: isPlain})
				expectEqual(t, text, got, strings.Join(parts, "fresh"))
			}
		}
	}
}

func TestRenameOfAVariableIsRefused(t *testing.T) {
	own := chartWithData("a: action ‸n := 1;")
	const byParameter = "msc R(inst x); x: instance; action n := 1; endinstance; endmsc;"
	const substituted = "msc R; a: instance; action ‸n := 1; endinstance; endmsc;"
	for _, c := range []struct{ text, name, want string }{
		{own, "range", "`range` is a keyword of Go"},
		{own, "two words", "a name in Go has"},
		{own, "len", "`len` has a meaning of its own"},
		{own, "def", "`def` has a meaning of its own"},
		{own, "tries", "the variable `tries` is already at"},
		{own, "most", "the constant `most` is already at"},
		{own, "k", "mscdocument"}, // only b has one
		{own + byParameter, "fresh", "the name at "},
		{chartWithData("a: action n := ‸most;"), "k", "the variable `k` is already at"},
		{chartWithData("b: reference R subst a by b;") + substituted, "fresh", "that name would cause a fault"},
	} {
		if got := renamed(c.text, c.name, z120c.Options{}); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestHoverAndDefinitionOfData(t *testing.T) {
	for _, c := range []struct {
		statements, hover string
		line              int
	}{
		{"a: action ‸n := 1;", "Variable `n` of `a` has the type `int`.", 4},
		{"a: acton; b: action ‸n := 1;", "Variable `n` of `b` has the type `int`.", 5},
		{"b: condition when (‸ok);", "Variable `ok` of `a` has the type `bool`.", 4},
		{"b: action n := ‸twice;", "Constant `twice = 2 * most`, at a.mpr:3.", 3},
	} {
		s, at := load(chartWithData(c.statements), z120c.Options{})
		hover, _ := s.Hover(t.Context(), at)
		expectEqual(t, c.statements, hover, c.hover)
		if spans := s.Definition(at); len(spans) != 1 || spans[0].Position().Line != c.line {
			t.Errorf("%s leads to %v", c.statements, spans)
		}
	}
}

func TestCompletionInAnExpression(t *testing.T) {
	const constants = " quote most twice"
	for _, c := range []struct{ statements, names, typed string }{
		{"a: action ‸", "n tries ok" + constants + " assert def", ""},
		{"a: action n := n-tr‸", "n tries ok" + constants + " assert def", "tr"},
		{"b: action k := 1; condition when (k < ‸", "n k" + constants, ""},
		{"a: action n := 1\nb: starttimer t [‸", "n k" + constants, ""},
		{"a: out m(‸) to b;", "n tries ok" + constants, ""},
		{"a: out m(n =: ‸) to b;", "n k", ""},
		{"b: in m(_ =: ‸", "n k", ""},
		{"all: condition when (‸", "n tries ok k" + constants, ""},
		{"a: starttimer t [time.Se‸", "", "Se"},
	} {
		s, at := load(chartWithData(c.statements), z120c.Options{})
		completions, typed := s.Complete(at)
		var names []string
		for _, completion := range completions {
			names = append(names, completion.Text)
		}
		expectEqual(t, c.statements, strings.Join(names, " "), c.names)
		expectEqual(t, c.statements, typed.Text(), c.typed)
	}
	for _, after := range []string{"out m(n) to ", "action 'quoted' ", "action n := 1 comment "} {
		if _, isOpen := openExpressionIn(after); isOpen {
			t.Errorf("an expression is open after %q", after)
		}
	}
}

func TestTheOutlineHasVariablesAndConstants(t *testing.T) {
	s, at := load(chartWithData("")+"endmscdocument;", z120c.Options{})
	var listed []string
	for _, part := range s.FileOf(at).Symbols()[0].Parts {
		listed = append(listed, string(part.Kind)+" "+part.Text)
	}
	expectEqual(t, "symbols", strings.Join(listed, ", "), "constant quote, constant most, constant twice, "+
		"variable n, variable tries, variable ok, variable n, variable k, message m, chart M")
}

func TestErrorsOfDataAreInPlace(t *testing.T) {
	for statements, place := range map[string]string{
		"a: action n := ok;":     "ok",
		"b: action n := tries;":  "tries",
		"a: out m(1, 2) to env;": "1, 2",
	} {
		s, f := openPlain(chartWithData(statements))
		faults := filter(s.Findings()[f].Diagnostics, isError)
		if len(faults) != 1 || faults[0].Code != source.BadData || faults[0].Span.Text() != place {
			t.Errorf("%s has %v", statements, faults)
		}
	}
}

func TestAnUnpairedMessageBesideAGuard(t *testing.T) {
	s, _ := openPlain(chartWithData("a: condition when (ok); out m(n) to b;"))
	expectEqual(t, "faults", strings.Join(faultsOf(s), ", "), "a.mpr unpaired-send")
}

func TestAMisspeltVariableIsCorrectedWithoutQuotes(t *testing.T) {
	text := strings.Replace(chartWithData("a: action n := n-timeot;"), "tries", "timeout", 1)
	s, f := openPlain(text)
	whole := f.Span(0, len(f.content))
	fixes := s.Fixes(t.Context(), whole)
	if len(fixes) != 1 {
		t.Fatal(fixes)
	}
	expectEqual(t, fixes[0].Title, apply(whole, fixes[0].Edits), strings.Replace(text, "timeot", "timeout", 1))
}

func TestTheFixOfAHoleComesAfterTheMatches(t *testing.T) {
	s, f := openPlain(chartWithData(`a: out m(1) to b; out m(0) to b; b: in m(n) from a; a: in go from env;
		b: in m(_) from a;`))
	// A loop before the receive would take the message that matches, too.
	if fixes := holeFixes(t, s, f); fixes != nil {
		t.Errorf("%s makes\n%s", fixes[0].Title, apply(f.Span(0, len(f.content)), fixes[0].Edits))
	}
	holes, _ := safetyOf(s)
	expectEqual(t, "holes", len(holes), 1)
}

func TestTheFixOfAHoleBesideGuards(t *testing.T) {
	s, f := openPlain(chartWithData(`all: par begin;
		all: loop <inf> begin;
			a: in go from env; action n := 1 - n; out m(n) to b; b: in m(0) from a; out done to a; a: in done from b;
		loop end;
	par;
		b: loop <inf> begin; condition when (k == 0); in tick from env; loop end;
	par end;`))
	fixes := holeFixes(t, s, f)
	if len(fixes) != 1 {
		t.Fatal(fixes, faultsOf(s))
	}
	holes, _ := safetyOf(checked(s.trial(fixes[0].Edits)))
	expectEqual(t, fixes[0].Title, len(holes), 0)
}

// TestDataThatIsBeingTyped takes some bytes out at each place, and asks for everything there.
func TestDataThatIsBeingTyped(t *testing.T) {
	t.Parallel()
	text := chartWithData(`a: action n := min(most, n), def ok; out m(n =: k) to b; b: in m(k := n) from a;
		all: condition when (k < twice); a: starttimer t [time.Second];`)
	for at := 0; at < len(text); at += msgtest.Trials(7, 1) {
		for _, missing := range []int{1, 9} {
			s, f := openPlain(text[:at] + text[min(at+missing, len(text)):])
			askEverything(t, s, f.Span(at, at), at%5 == 0)
		}
	}
}
