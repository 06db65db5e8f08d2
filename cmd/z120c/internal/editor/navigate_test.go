package editor

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
	"github.com/z120c/z120c/parser/format"
)

// A text for these tests has the answer in «guillemets».
func expectSpans(t *testing.T, text string, ask func(*Snapshot, source.Span) []source.Span) {
	t.Helper()
	s, at := open(t, strings.NewReplacer("«", "", "»", "").Replace(text))
	var got strings.Builder
	for f := range s.Files() {
		var edits []Edit
		for _, span := range ask(s, at) {
			if span.File == f.tree.Source {
				edits = append(edits, Edit{span, "«" + span.Text() + "»"})
			}
		}
		got.WriteString(apply(f.Span(0, len(f.content)), edits))
	}
	if want := regexp.MustCompile("-- .* --\n|"+cursor).ReplaceAllString(text, ""); strings.TrimSpace(got.String()) != want {
		t.Errorf("got\n%s\nwant\n%s", &got, text)
	}
}

func TestDefinition(t *testing.T) {
	for _, text := range []string{
		"-- a.mpr --\nmsc A; reference ‸B; endmsc;\n-- b.mpr --\nmsc «B»; endmsc;",
		"-- a.mpr --\nmsc A; reference 'C alt B‸'; endmsc; msc «B»; endmsc;\n-- b.mpr --\nmsc B; endmsc;",
		"msc A; initial connect ‸n; «n»: final; endmsc; msc B; initial connect n; n: final; endmsc;",
		"msc A; initial connect p; p: par begin; initial connect n; n: final; par; initial connect ‸n; «n»: final; par end connect n; n: final; endmsc;",
		"msc A; instance «a»; endinstance; b: instance; out m to ‸A; endinstance; endmsc; msc B; a: instance; endmsc;",
		"msc A; a: instance; ‸out m to b; out m to b; b: instance; in «m» from a; in m from a; endmsc;",
		"msc A; a: instance; out m to b; out «m» to b; b: instance; in m from a; in ‸m from a; endmsc;",
		"msc A; a: instance; b: instance; a: out ‸m to b; a, b: alt begin; b: in «m» from a; alt; b: in «m» from a; alt end; endmsc;",
		"mscdocument d; msg «m»; msc A; a: instance; out ‸m to b; b: instance; in m from a; endmsc;",
		"msc A; a: instance; starttimer «T»; timeout ‸T; endmsc;",
		"mscdocument d; timer U, «T»; msc A; a: instance; starttimer T; timeout ‸T; endmsc;",
		"msc A; a: instance; label «e»; action 'x'; action 'y' after ‸e; endmsc;",
		"msc A; a: instance; out m to ‸r via g; reference «r»: B; endmsc;",
		"msc A; a: instance; condition «Up» shared all; condition when ‸Up shared all; endmsc;",
		"msc A; a: instance; out m to ‸env; endmsc;",
		"msc A; a: instance; out m to ‸nobody; out m to b; b: instance; in m from a; endmsc;",
		"msc A; a: instance; out '‸m(1)' to b; b: instance; in '«m»(1)' from a; endmsc;",
		"msc A; a: instance; out m to reference ‸a via g; reference «a»: B; endmsc;",
		"msc A; «r»: instance; a: instance; out m to ‸r; reference r: B; endmsc;",
		"msc A; a: instance; ‸create b; b: instance; endmsc;",
		"msc A; initial connect ‸all; «all»: final; endmsc;",
		"msc A; «env»: instance; a: instance; out m to ‸env; endmsc;",
		"msc A; a: instance; condition «Up» shared all; endmsc; msc B; a: instance; condition when ‸UP; endmsc;",
		"mscdocument «d»; endmscdocument; mscdocument e inherits ‸d; endmscdocument;",
		"msc A; «a»: instance;\nout\nb: instance; out m to ‸a; endmsc;",
	} {
		expectSpans(t, text, (*Snapshot).Definition)
	}
}

func TestOccurrences(t *testing.T) {
	for _, text := range []string{
		"-- a.mpr --\nmsc A; reference «B»; endmsc;\n-- b.mpr --\nmsc «‸B»; endmsc;\n-- c.mpr --\nmsc C; reference «b»; endmsc;\n-- sub/d.mpr --\nmsc D; reference B; endmsc; msc B; endmsc;",
		"-- a.mpr --\nmsc A; inst «a»; «‸a»: instance; reference B subst «a» by z; endmsc;\n-- b.mpr --\nmsc B(inst «a»; msg a); «a»: instance; out a to «a»; endmsc;\n-- c.mpr --\nmsc C; a: instance; endmsc;",
		"msc A; a: instance; out «‸m» to b; out '«m»(1)' to b; out M to b; b: instance; in «m» from a; in «m»(1) from a; in M from a; endmsc;",
		"msc A; a: instance; out «‸m» to b; b: instance; in «M» from a; endmsc;",
		"msc A; a: instance; starttimer «‸T»; timeout «T»; starttimer t; endmsc;",
		"msc A; reference B subst «‸m» by n; endmsc; msc B; a: instance; out «m» to env; starttimer m; endmsc;",
		"msc A; reference B subst «‸x» by y; endmsc; msc B; a: instance; condition x; endmsc;",
		"msc A; a: instance; condition «‸Up»; condition when «UP»; endmsc; msc B; a: instance; condition UP2; endmsc;",
		"msc A; a: instance; condition Up; condition when «‸UP»; endmsc; msc B; a: instance; condition «UP»; endmsc;",
		"msc A; «a»: instance; out m to «‸A»; endmsc; msc B; A: instance; endmsc;",
		"msc A; «‸a»: instance; A: instance; out m to «a»; endmsc;",
		"msc A; «‸a»: instance; b: instance; «a», b: alt begin; b: create «a»; condition c shared «a»; alt end; /* a */ action 'a'; endmsc;",
	} {
		expectSpans(t, text, func(s *Snapshot, at source.Span) (spans []source.Span) {
			n, _ := s.FileOf(at).NameAt(at)
			for _, o := range s.Occurrences(n) {
				spans = append(spans, o.Span)
			}
			return spans
		})
	}
}

func TestRenameRefusesToChangeTheMeaning(t *testing.T) {
	const two = "msc A; ‸a: instance; out m to b; endinstance; b: instance; in m from a; endinstance; endmsc;"
	for _, c := range []struct{ text, name, want string }{
		{two, "b", "already"}, {two, "B", "already"}, {two, "env", "meaning"}, {two, " ", "some text"}, {two, "x\ny", "one line"},
		{two + "acton;", "c", "syntax error"}, {"‸msc A; endmsc;", "B", "no name"},
		{"msc A; reference 'B alt ‸C'; endmsc; msc B; endmsc; msc C; endmsc;", "two; words", "fault"},
	} {
		s, at := open(t, c.text)
		if edits, err := s.Rename(at, c.name); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q in %s gives %v, %v; want %s", c.name, c.text, edits, err, c.want)
		}
	}
}

// shapeOf describes the graphs with each name as the number of its first use.
func shapeOf(s *Snapshot) string {
	var shape strings.Builder
	var names ast.Scope
	units, _ := checked(s).Units()
	for _, g := range units[0].graphs {
		for _, node := range g.Nodes {
			for _, e := range node.Events() {
				if e.Kind.Receives() { // which may be in another case than its send
					e.Name = ""
				}
				name, _ := names.Add(fmt.Sprint(e.Kind, e.Name))
				fmt.Fprint(&shape, e.Kind, e.Instance, e.Peer, e.Partner, e.After, name, ";")
			}
			for _, edge := range node.Next {
				fmt.Fprint(&shape, ">", edge.To)
			}
		}
	}
	return shape.String()
}

func TestRenamingAnyNameKeepsTheGraphs(t *testing.T) {
	t.Parallel()
	renamed, refused := 0, 0
	for i, text := range samples(t) {
		s, at := open(t, text)
		seen, want := map[nameKey]bool{}, shapeOf(s)
		for j, n := range s.FileOf(at).outline().names {
			if seen[keyOf(n.Kind, n.Text)] || want == "" || len(seen) > 30 || (i+j)%msgtest.Trials(9, 1) != 0 {
				continue
			}
			seen[keyOf(n.Kind, n.Text)] = true
			edits, err := s.Rename(n.Span, []string{"fresh", "𝔪 it's"}[j%2])
			if err != nil {
				refused++
				t.Logf("%s %s: %v", n.Kind, n.Text, err)
			} else if renamed++; shapeOf(s.trial(edits)) != want {
				t.Errorf("renaming the %s %s changes the graph of\n%.300s", n.Kind, n.Text, text)
			}
		}
	}
	if t.Logf("%d renamed, %d refused", renamed, refused); refused*20 > renamed {
		t.Error("too many are refused")
	}
}

func TestCompletion(t *testing.T) {
	t.Parallel()
	const basic = "msc B; c: instance; endmsc; msc A; a: instance; 'b b': instance; label e; out m to a; starttimer T; condition Up;\n"
	for _, c := range []struct{ text, want, not string }{
		{"‸", "msc mscdocument msg", "out initial endmsc"},
		{basic + "‸", "a out in alt loop condition endinstance endmsc reference all", "initial msc final m"},
		{basic + "a: o‸", "out opt", "a m initial"},
		{basic + "out ‸\nin m from a; endmsc;", "m", "a T to"},
		{basic + "out m ‸", "to via before comment", "from m a out"},
		{basic + "in m(1) f‸", "from", "to"},
		{basic + "out m to ‸;", "a 'b b' c env lost", "m T"},
		{basic + "action 'x'\nout m to ‸;", "a env", "m"},
		{basic + "timeout ‸", "T", "m a"},
		{basic + "action 'x' after ‸", "e", "a"},
		{basic + "condition when ‸", "Up", "a"},
		{basic + "loop ‸", "begin end", "a"},
		{basic + "reference ‸\nendmsc;", "A B loop empty", "a m"},
		{basic + "action 'o‸';", "", "out a"},
		{basic + "/* o‸ */", "", "out a"},
		{"-- a.mpr --\nmsc A; initial connect n; n: reference ‸\nendmsc;\n-- b.mpr --\nmsc Other; endmsc;", "Other", "n"},
		{"msc A; initial connect n; n: reference A connect d‸; done: final; endmsc; msc B; initial connect z; z: final; endmsc;", "done n", "z A d"},
		{"msc A; initial connect n; n: ‸", "reference final condition connect", "out instance"},
	} {
		s, at := open(t, c.text)
		completions, _ := s.Complete(at)
		got := " "
		for _, completion := range completions {
			got += completion.Text + " "
		}
		has := func(word string) bool { return strings.Contains(got, " "+word+" ") }
		if slices.ContainsFunc(strings.Fields(c.want), func(word string) bool { return !has(word) }) || slices.ContainsFunc(strings.Fields(c.not), has) {
			t.Errorf("%s\ngives%s\nwant %s, and not %s", c.text, got, c.want, c.not)
		}
	}
}

func TestFormatAgreesWithFmt(t *testing.T) {
	for _, text := range samples(t) {
		// An editor shows two line ends for these, where a file that is read from the disk has one.
		text = strings.ReplaceAll(text, "\r\r\n", "\r\n\r\n")
		s, at := open(t, text)
		f := s.FileOf(at)
		if want, _ := format.Source("a", []byte(text), parser.Options{}); want != nil && apply(f.Span(0, len(f.content)), s.Format(f)) != string(want) {
			t.Errorf("not on\n%s", text)
		}
	}
}
