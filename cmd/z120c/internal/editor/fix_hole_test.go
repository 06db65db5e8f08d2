package editor

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func openPlain(text string, instances ...string) (*Snapshot, *File) {
	s, at := load(text, z120c.Options{Plain: true, Instances: instances})
	return checked(s), s.FileOf(at)
}

func protocol(t *testing.T, name string) string {
	t.Helper()
	return example(t, "testdata/protocols/"+name+".mpr")
}

// safetyOf returns what the search has found in a checked snapshot of one file.
func safetyOf(s *Snapshot) (holes []plain.Hole, stalls []plain.Stall) {
	units, _ := s.Units()
	units[0].visitReports(func(_ *msg.Graph, r *report.Report) {
		holes = append(holes, r.Holes...)
		stalls = append(stalls, r.Stalls...)
	})
	return holes, stalls
}

func holeFixes(t *testing.T, s *Snapshot, f *File) []Fix {
	t.Helper()
	fixes := s.Fixes(t.Context(), f.Span(0, len(f.content)))
	return filter(fixes, func(fix Fix) bool { return fix.Fault.Code == source.Hole })
}

// expectMended makes a fix, and searches again. Holes are counted by their message, since states may be renamed.
func expectMended(t *testing.T, s *Snapshot, f *File, fix Fix) (edited *Snapshot) {
	t.Helper()
	edited = checked(s.trial(fix.Edits))
	text := edited.File(f.Path).content
	if faults := edited.Findings()[edited.File(f.Path)].Diagnostics; faults.HasErrors() {
		t.Fatalf("%s causes %v in\n%s", fix.Title, faults, text)
	}
	holes, stalls := safetyOf(s)
	holesAfter, stallsAfter := safetyOf(edited)
	isIgnored := func(h plain.Hole) bool {
		return strings.HasPrefix(fix.Title, fmt.Sprintf("Let `%s` ignore `%s` ", h.Instance, h.Message))
	}
	if len(filter(holesAfter, isIgnored)) >= len(filter(holes, isIgnored)) || len(holesAfter) >= len(holes) {
		t.Errorf("%s leaves %d of %d holes in\n%s", fix.Title, len(holesAfter), len(holes), text)
	}
	if len(stallsAfter) != len(stalls) {
		t.Errorf("%s makes %d stalls of %d in\n%s", fix.Title, len(stallsAfter), len(stalls), text)
	}
	return edited
}

// Each text has what the fix adds in « ».
func TestAHoleIsMended(t *testing.T) {
	const ignoreLate = "loop <0,inf> begin; in late from found a; loop end;"
	const eitherStarts = "all: alt begin; a: in go from env; out late to b; b: in late from a;" +
		" alt; b: in go from env; %s alt end;"
	for name, text := range map[string]string{
		"before the event that is awaited": chartOf(fmt.Sprintf(eitherStarts, "«"+ignoreLate+" »in quit from env;")),
		"before a choice, and not in one of its operands": chartOf(fmt.Sprintf(eitherStarts,
			"«"+ignoreLate+" »alt begin; in left from env; alt; in right from env; alt end;")),
		"at a condition of a high-level chart": `msc A; initial connect late, go;
  late: reference Late connect done;
  go: reference Go connect busy;
  busy: condition Busy connect quit«, ignoreLate2»;«
  ignoreLate2: reference IgnoreLate connect busy;»
  quit: reference Quit connect ignoreLate;
  ignoreLate: connect done;
  done: final;
endmsc;«

msc IgnoreLate;
  b: instance;
    in late from found a;
  endinstance;
endmsc;»
msc Late; a: instance; in go from env; out late to b; endinstance; b: instance; in late from a; endinstance; endmsc;
msc Go; b: instance; in go from env; endinstance; endmsc;
msc Quit; b: instance; in quit from env; endinstance; endmsc;`,
		"by a last operand": chartOf(fmt.Sprintf(eitherStarts, `par begin;
  loop <0,inf> begin; in poke from env; loop end;
  par; in quit from env;«
  par; b: `+ignoreLate+`»
  par end; in bye from env;`)),
	} {
		t.Run(name, func(t *testing.T) {
			s, f := openPlain(regexp.MustCompile("«[^»]*»").ReplaceAllString(text, ""))
			fixes := holeFixes(t, s, f)
			if len(fixes) == 0 {
				t.Fatal("no fix for", faultsOf(s))
			}
			edited := expectMended(t, s, f, fixes[0])
			expectEqual(t, "text", edited.File(f.Path).content, strings.NewReplacer("«", "", "»", "").Replace(text))
		})
	}
}

func TestTheForgottenDialogIsMendedFixByFix(t *testing.T) {
	s, f := openPlain(protocol(t, "dialog-forgotten"), "uas")
	holes, _ := safetyOf(s)
	if len(holes) == 0 {
		t.Fatal("no hole, but", faultsOf(s))
	}
	for range holes {
		fixes := holeFixes(t, s, f)
		if len(fixes) == 0 {
			t.Fatalf("no fix for %v in\n%s", faultsOf(s), f.content)
		}
		s = expectMended(t, s, f, fixes[0])
		f = s.File(f.Path)
	}
}

func TestNoFixLeavesAStall(t *testing.T) {
	s, f := openPlain(protocol(t, "socket-forgotten"))
	expectEqual(t, "faults", fmt.Sprint(faultsOf(s)), "[a.mpr hole a.mpr hole a.mpr stall a.mpr stall]")
	expectEqual(t, "fixes", len(holeFixes(t, s, f)), 0)
}

func TestNoFixKeepsAMessageFromAnotherActivity(t *testing.T) {
	s, f := openPlain(`msc Shared; a: instance; b: instance;
  a: out hello to b; b: in hello from a;
  all: par begin;
    all: loop <0,inf> begin;
      b: starttimer idle [1]; timeout idle; out ask to a;
      a: in ask from b; out answer to b;
      b: in answer from a; out shown to env;
    loop end;
    b: in quit from env; out bye to a;
    a: in bye from b;
  par;
    b: out query to a;
    a: in query from b; out answer to b;
    b: in answer from a;
  par;
    all: loop <0,inf> begin;
      a: in again from env; starttimer patience [1]; out poll to b;
      b: in poll from a;
      all: alt begin;
        b: out ask to a;
        a: in ask from b; stoptimer patience;
      alt;
        a: timeout patience;
      alt end;
    loop end;
    a: in stop from env; out done to b;
    b: in done from a;
  par end;
  all: endinstance;
endmsc;`)
	holes, _ := safetyOf(s)
	if !slices.ContainsFunc(holes, func(h plain.Hole) bool { return h.Message == "answer" }) {
		t.Fatal("no hole for the answer, but", faultsOf(s))
	}
	for _, fix := range holeFixes(t, s, f) {
		expectMended(t, s, f, fix)
	}
}

func TestEveryFixOfARandomHoleMendsIt(t *testing.T) {
	t.Parallel()
	offered := 0
	for seed := range msgtest.Trials(40, 600) {
		s, f := openPlain(plaintest.Random(seed).Text)
		if slices.Contains(faultsOf(s), "a.mpr undecided") {
			continue
		}
		for _, fix := range holeFixes(t, s, f) {
			offered++
			expectMended(t, s, f, fix)
		}
	}
	t.Log(offered, "fixes")
	if offered == 0 {
		t.Error("no fix was offered")
	}
}

func TestAHoleIsToldAtItsStateWithItsSend(t *testing.T) {
	s, f := openPlain(protocol(t, "dialog-forgotten"), "uas")
	holes := filter(s.Findings()[f].Diagnostics, func(d *source.Diagnostic) bool { return d.Code == source.Hole })
	if len(holes) == 0 {
		t.Fatal(faultsOf(s))
	}
	for _, d := range holes {
		written := f.outline().statementAt(d.Span).Text()
		if !strings.Contains(written, ": condition ") || len(d.Related) != 1 {
			t.Fatalf("%v is at %q", d, written)
		}
		expectEqual(t, "the related place", d.Related[0].Span.Text(), "out cancel to uas")
	}
}

func TestInstancesCountOnlyInAUnitThatHasThem(t *testing.T) {
	for instance, want := range map[string]int{"client": 1, "uas": 2} {
		s, _ := openPlain(protocol(t, "socket-forgotten"), instance)
		holes, _ := safetyOf(s)
		expectEqual(t, instance, len(holes), want)
	}
}

func TestActivitiesNeedThePlainSetting(t *testing.T) {
	for _, name := range []string{"socket", "broker"} {
		s, _ := openPlain(protocol(t, name))
		expectEqual(t, name, fmt.Sprint(faultsOf(s)), "[]")
	}
	s, at := open(t, protocol(t, "socket"))
	refusal := s.Present(s.Findings()[s.FileOf(at)].Diagnostics)[0]
	if !strings.Contains(refusal.Hint, "set `plain` to true") {
		t.Error(refusal.Hint)
	}
}

func TestHoverNamesTheStateOfAnActivity(t *testing.T) {
	text := strings.Replace(protocol(t, "socket"), "in pong", cursor+"in pong", 1)
	if got := hover(t, text, z120c.Options{Plain: true}); !strings.Contains(got, "is in state `IdleAfterPing`") {
		t.Error(got)
	}
}

func TestTheLivePictureTakesActivities(t *testing.T) {
	t.Setenv("PATH", t.TempDir()) // the tables need no Graphviz
	s, at := load(protocol(t, "socket"), z120c.Options{Plain: true})
	pages, err := s.UnitOf(s.FileOf(at)).Site(t.Context())
	tables := 0
	for _, page := range pages {
		tables += strings.Count(string(page.Data), "<p>The activity ")
	}
	if err != nil || tables != 6 {
		t.Error(tables, err)
	}
}
