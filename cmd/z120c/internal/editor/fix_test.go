package editor

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/lower/weave"
)

// fixed makes the first fix whose title begins with some words, or returns nil.
func fixed(t *testing.T, s *Snapshot, title string) *Snapshot {
	t.Helper()
	for f := range s.Files() {
		for _, fix := range s.Fixes(t.Context(), f.Span(0, len(f.content))) {
			if strings.HasPrefix(fix.Title, title) {
				return checked(s.trial(fix.Edits))
			}
		}
	}
	return nil
}

// Each text has what the fix takes away in ‹ ›, and what it adds in « ».
func TestFixes(t *testing.T) {
	for title, texts := range map[string][]string{
		"Change": {
			"-- a.mpr --\nmsc A; reference ‹Helo›«Hello»; endmsc;\n-- b.mpr --\nmsc Hello; endmsc;",
			"msc A; initial connect ‹dome›«done»; done: final; endmsc;",
			"msc A; a: instance; ‹acton›«action» 'x'; endinstance; endmsc;",
			"msc A; a: instance; ‹outm›«out m» to env; endinstance; endmsc;",
			"msc A; a: instance; starttimer Retry; timeout ‹Retyr›«Retry»; endinstance; endmsc;",
			"msc A; a: instance; out m to ‹sever›«server»; endinstance; server: instance; in m from a; endinstance; endmsc;",
			"msc A; a: instance; out hello to b; endinstance; b: instance; in ‹helo›«hello» from a; endinstance; endmsc;",
		},
		"Add `;`": {"msc A; a: instance; action 'x'«;»\nendinstance; endmsc;"},
		"Add `in": {
			"msc A;\n  a: instance;\n    out m,1(x) to b;\n  endinstance;\n  b: instance; /* note */«\n  in m,1(x) from a;»\n  endinstance;\nendmsc;",
			"msc A; a: instance; b: instance; b: action 'x'; a: out m to b;« b: in m from a;» a: action 'y'; all: endinstance; endmsc;",
			"msc A; a: instance; in y from c; out m to b; endinstance; b: instance; out x to c;« in m from a;» endinstance; c: instance; in x from b; out y to a; endinstance; endmsc;",
			"msc A; a: instance; alt begin shared b; alt; out m to b; alt end; endinstance; b: instance; alt begin shared a; alt;« in m from a;» alt end; endinstance; endmsc;",
			"msc A; a: instance; out m to b; endinstance;« b: instance; in m from a; endinstance;» endmsc; msc B; b: instance; endinstance; endmsc;",
		},
		"Add `out": {"msc A; a: instance; b: instance;« a: out m to b;» b: in m from a; all: endinstance; endmsc;"},
		"Mark":     {"msc A; a: instance; out m to «lost »b; endinstance; b: instance; endinstance; endmsc;"},
	} {
		for _, text := range texts {
			s, at := open(t, regexp.MustCompile("«[^»]*»|[‹›]").ReplaceAllString(text, ""))
			want, _ := open(t, regexp.MustCompile("‹[^›]*›|[«»]").ReplaceAllString(text, ""))
			if got := fixed(t, s, title); got == nil {
				t.Errorf("no fix for %v in %s", faultsOf(s), text)
			} else if got.File(at.File.Name).content != want.File(at.File.Name).content || faultsOf(got) != nil {
				t.Errorf("got %v in\n%s\nwant\n%s", faultsOf(got), got.File(at.File.Name).content, text)
			}
		}
	}
}

// A deletion is a message's end that was taken out of a sound chart.
type deletion struct {
	what string
	// isNameUnique is set if the chart has just one send and one receive of that name.
	isNameUnique bool
	isMended     bool
}

// deleteEnds takes out the first few ends of a text, one at a time, and asks for a fix that adds each again.
func deleteEnds(t *testing.T, text string) (deletions []deletion) {
	t.Helper()
	s, at := open(t, text)
	f := s.FileOf(at)
	isUnsound := func(d *source.Diagnostic) bool { return isError(d) && d.Code != source.UncontrollableChoice }
	if slices.ContainsFunc(s.Findings()[f].Diagnostics, isUnsound) {
		return nil
	}
	type message struct {
		chart *ast.Chart
		name  string
	}
	ends := map[message]int{}
	for _, written := range f.outline().statements {
		if item := s.eventAt(written.Span); item != nil {
			ends[message{written.chart, item.Event.Name}]++
		}
	}
	stillWrong := regexp.MustCompile("unpaired|cyclic|not-msg")
	toTry := msgtest.Trials(3, 9)
	for _, written := range f.outline().statements {
		item := s.eventAt(written.Span)
		if toTry == 0 || item == nil || item.Role != weave.Paired || item.Event.Kind == ast.Create {
			continue
		}
		toTry--
		cut := checked(s.trial([]Edit{{item.Span(), "action 'gone'"}}))
		if !strings.Contains(fmt.Sprint(faultsOf(cut)), "unpaired") {
			continue
		}
		mended := fixed(t, cut, "Add `")
		deletions = append(deletions, deletion{
			what:         item.Span().Text() + " in chart " + written.chart.Name.Text,
			isNameUnique: ends[message{written.chart, item.Event.Name}] == 2,
			isMended:     mended != nil && !stillWrong.MatchString(fmt.Sprint(faultsOf(mended))),
		})
	}
	return deletions
}

func TestAnyDeletedEndComesBack(t *testing.T) {
	t.Parallel()
	var deletions []deletion
	for _, text := range samples(t) {
		deletions = append(deletions, deleteEnds(t, text)...)
	}
	// Where a name has more than two ends, the others pair anew after a deletion, and one statement may not mend that.
	t.Run("always if the name is unique", func(t *testing.T) {
		unique := slices.DeleteFunc(slices.Clone(deletions), func(d deletion) bool { return !d.isNameUnique })
		if missed := notMended(unique); len(unique) == 0 || len(missed) > 0 {
			t.Errorf("of %d, these are not mended: %q", len(unique), missed)
		}
	})
	t.Run("nearly always in the corpus", func(t *testing.T) {
		msgtest.Long(t)
		if os.Getenv("Z120_CORPUS") == "" {
			t.Skip("Z120_CORPUS does not name the corpus")
		}
		missed := notMended(deletions)
		t.Logf("%d deleted, %d not mended", len(deletions), len(missed))
		if len(missed)*20 >= len(deletions) {
			t.Errorf("too many are not mended: %q", missed)
		}
	})
}

func notMended(deletions []deletion) (missed []string) {
	for _, d := range deletions {
		if !d.isMended {
			missed = append(missed, d.what)
		}
	}
	return missed
}

func TestTheMessageMendsTheChoice(t *testing.T) {
	for _, text := range []string{
		example(t, "examples/glare/glare.mpr"),
		`msc A; a: instance; action 'x'; alt begin shared b; out x to b; alt; in y from b; alt end; endinstance;
			b: instance; alt begin shared a; in x from a; alt; out y to a; alt end; endinstance; endmsc;`,
		"msc A; a: instance; b: instance;\nall: alt begin;\n a: out x to b;\n b: in x from a;\nalt;\n b: out y to a;\n a: in y from b;\nalt end;\nall: endinstance; endmsc;",
		"-- a.mpr --\nmsc A; reference Idle seq (X alt Y); endmsc;\n-- b.mpr --\nmsc Idle; a: instance; action 'sync'; endinstance; endmsc;" + msgtest.Chart("X", "a b sync") + msgtest.Chart("Y", "b a y"),
	} {
		s, _ := open(t, text)
		if got := fixed(t, s, "Add a message"); got == nil || faultsOf(got) != nil {
			t.Errorf("%v is not mended in\n%s", faultsOf(s), text)
		}
	}
}

func TestTheImpliedScenarioBecomesAChart(t *testing.T) {
	s, at := open(t, example(t, "examples/call/forgotten.mpr")+"/* --plain */ msc Implied; endmsc;")
	got := fixed(t, s, "Add the implied scenario as chart `Implied2`")
	if got == nil {
		t.Fatal("no fix for", faultsOf(s))
	}
	f := got.File(at.File.Name)
	if added := f.tree.Charts[1]; added.Name.Text != "Implied2" || added.Count(ast.In) != 2 || !slices.Equal(faultsOf(got), faultsOf(s)) {
		t.Errorf("%v in\n%s", faultsOf(got), f.content)
	}
}

func TestJustTheFixesOfTheCursorsLineAreOffered(t *testing.T) {
	const addIn = "Add `in m from a;` to `b`; Mark the message as lost"
	for events, want := range map[string]string{
		"a: ‸out m to b;":                            addIn,
		"a: out x to b;\n‸out m to b;\nin y from b;": addIn,
		"a: out m to b;\n‸":                          "",
		"a: ‸in m from b;":                           "Add `out m to a;` to `b`; Mark the message as found",
		"a: ‸call m to b;":                           "Add `receive m from a;` to `b`; Mark the message as lost",
		"a: ‸action 'x' ) ;":                         "",
		"a: ‸out hello to b;\nb: in helo from a;":    "Change `helo` to `hello`; Change `hello` to `helo`",
	} {
		s, at := open(t, chartOf(events))
		var titles []string
		for _, fix := range s.Fixes(t.Context(), at) {
			titles = append(titles, fix.Title)
		}
		expectEqual(t, events, strings.Join(titles, "; "), want)
	}
}

func TestNoFixIsTriedAfterTheContextHasEnded(t *testing.T) {
	for _, text := range []string{chartOf("a: out m to b;"), example(t, "examples/glare/glare.mpr")} {
		s, at := open(t, text)
		whole := at.File.Span(0, len(text))
		if s.Fixes(t.Context(), whole) == nil || s.Fixes(cancelled(), whole) != nil {
			t.Errorf("the context makes no difference in\n%s", text)
		}
	}
}

func TestEditsThatDoNotPairMoreEndsFailTheirTrial(t *testing.T) {
	for inserted, want := range map[string]bool{
		"out x to a; in m from a;":     true,
		"out x to a;":                  true,
		"action 'x';":                  false,
		"out x to a; in m from a; ) ;": false,
		"in m from a; out x to a;":     false, // a cycle
	} {
		s, at := open(t, chartOf("a: in x from b; out m to b; b: action 'y'; ‸"))
		expectEqual(t, inserted, s.pairsMoreEnds(at.File.Name, []Edit{{at, inserted}}), want)
	}
}

func TestEachChoiceGetsItsOwnMessage(t *testing.T) {
	choice := func(first, second string) string {
		return fmt.Sprintf("%[1]s, %[2]s: alt begin; %[1]s: out x to %[2]s; %[2]s: in x from %[1]s; "+
			"alt; %[2]s: out y to %[1]s; %[1]s: in y from %[2]s; alt end;\n", first, second)
	}
	text := "msc A; a: instance; b: instance;\n" + choice("a", "b") + "all: endinstance; endmsc;\n" +
		"msc B; c: instance; d: instance;\n" + cursor + choice("c", "d") + "all: endinstance; endmsc;"
	s, at := open(t, text)
	fixes := s.Fixes(t.Context(), at)
	if len(fixes) != 1 {
		t.Fatalf("the fixes are %v", fixes)
	}
	const want = "c, d: alt begin; d: out sync to c; c: in sync from d; c: out x to d;"
	if got := s.trial(fixes[0].Edits).FileOf(at).content; !strings.Contains(got, want) {
		t.Errorf("got\n%s", got)
	}
}

func TestARequestGetsTwentyFixesOrSo(t *testing.T) {
	s, at := open(t, "msc A; a: instance;"+strings.Repeat("\nacton 'x';", 25)+" endinstance; endmsc;")
	expectEqual(t, "fixes", len(s.Fixes(t.Context(), at.File.Span(0, len(at.File.Text)))), 20)
}

func TestAMessageThatDoesNotHelpFailsItsTrial(t *testing.T) {
	const choice = "all: alt begin; a: out x to b; b: in x from a; alt; b: out y to a; a: in y from b; alt end;"
	for inserted, want := range map[string]bool{
		"a: out s to b; b: in s from a;": true,
		"a: action 'x';":                 false,
		"a: out s to b;":                 false,
		"a: in t from b; out s to b; b: in s from a; out t to a;": false,
	} {
		s, at := open(t, chartOf(cursor+" "+choice))
		g := s.UnitOf(s.FileOf(at)).graphs[0]
		expectEqual(t, inserted, s.needsFewerLeaders(t.Context(), g, []Edit{{at, inserted}}, 1), want)
	}
}
