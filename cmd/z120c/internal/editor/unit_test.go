package editor

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func cancelled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func TestACancelledCheckIsRunAgain(t *testing.T) {
	s, at := load(example(t, "examples/glare/glare.mpr"), z120c.Options{})
	f := s.FileOf(at)
	s.UnitOf(f).Check(cancelled())
	if found := s.Findings()[f]; !found.Partial || found.Diagnostics != nil {
		t.Fatalf("a cancelled check leaves %v", found)
	}
	s.UnitOf(f).Check(t.Context())
	expectEqual(t, "partial", s.Findings()[f].Partial, false)
	expectEqual(t, "faults", fmt.Sprint(faultsOf(s)), "[a.mpr uncontrollable-choice]")
}

func TestACancelledSiteHasNoPages(t *testing.T) {
	s, at := load(msgtest.Chart("A", "a b m"), z120c.Options{})
	if pages, err := s.UnitOf(s.FileOf(at)).Site(cancelled()); pages != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %d pages, and %v", len(pages), err)
	}
}

func TestAStageThatPanicsIsNotRunAgain(t *testing.T) {
	s := stage{done: make(chan struct{})}
	defer func() {
		if recover() == nil || !s.isDone() {
			t.Error("the panic is lost, or the stage is not done")
		}
	}()
	s.run(func() (source.Diagnostics, error) { panic("a bug") })
}

func TestOptionsThatContradictEachOtherGetAWarning(t *testing.T) {
	s, _ := load(msgtest.Chart("A", "a b m"), z120c.Options{Plain: true, Coordinate: true})
	expectEqual(t, "faults", fmt.Sprint(faultsOf(checked(s))), "[a.mpr undecided]")
}

func TestTheEntryIsTakenOnlyWhereItIsDefined(t *testing.T) {
	archive := "-- a.mpr --\n" + refers("A", "B") + "msc B; endmsc;\n-- c.mpr --\nmsc C; endmsc;"
	s, _ := load(archive, z120c.Options{Entry: "B"})
	units, _ := checked(s).Units()
	expectEqual(t, "with the entry", units[0].graphs[0].Name, "B")
	expectEqual(t, "without it", units[1].graphs[0].Name, "C")
}

func TestTheEditedUnitIsCheckedFirst(t *testing.T) {
	s, _ := load("-- a.mpr --\nmsc A; endmsc;\n-- b.mpr --\nmsc B; endmsc;", z120c.Options{})
	units, _ := s.Units()
	expectEqual(t, "without an edit", s.NextToCheck(""), units[0])
	for _, want := range []*Unit{units[1], units[0]} {
		expectEqual(t, "after an edit to b", s.NextToCheck(pathOf("b.mpr")), want)
		want.Check(t.Context())
	}
	expectEqual(t, "at the end", s.NextToCheck(pathOf("b.mpr")), nil)
}

func TestWorkIsCancelledByTheFirstSnapshotThatDoesNotNeedIt(t *testing.T) {
	needing, other := NewSnapshot(&Options{}), NewSnapshot(&Options{})
	snapshots := make(chan *Snapshot)
	replaced := make(chan struct{})
	current := Current(func() (*Snapshot, <-chan struct{}) { return <-snapshots, replaced })
	ctx, cancel := current.While(t.Context(), func(s *Snapshot) bool { return s == needing })
	defer cancel()
	for range 2 {
		snapshots <- needing
		replaced <- struct{}{}
	}
	expectEqual(t, "while it is needed", ctx.Err(), nil)
	snapshots <- other
	<-ctx.Done()
}

func TestSyntaxFindingsAreCompleteOnlyForABrokenFile(t *testing.T) {
	expectEqual(t, "sound", fileWith("msc A; endmsc;").Syntax().Partial, true)
	broken := fileWith("msc A; acton; endmsc;").Syntax()
	expectEqual(t, "broken", broken.Partial, false)
	expectEqual(t, "faults", len(broken.Diagnostics), 1)
}

func TestNewOptionsKeepTheOpenFilesAndForgetTheVerdicts(t *testing.T) {
	s, at := open(t, example(t, "examples/glare/glare.mpr"))
	next := s.WithOptions(&Options{Severity: ownSeverity})
	expectEqual(t, "text", next.FileOf(at).Text, s.FileOf(at).Text)
	expectEqual(t, "faults", len(faultsOf(next)), 0)
	expectEqual(t, "after it is closed", next.WithClosed(at.File.Name).FileOf(at), nil)
}

func TestALoneCarriageReturnKeepsTheOffsets(t *testing.T) {
	f := openFile("a", 1, NewText("msc A; //\rendmsc;\x1a", LineFeedOnly), &Options{})
	expectEqual(t, "parsed text", f.tree.Source.Text, "msc A; //\nendmsc; ")
}
