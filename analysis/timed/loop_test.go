package timed_test

import (
	"fmt"
	"maps"
	"testing"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/interval"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// looped repeats the second of three charts any number of times.
func (s *sample) looped() string {
	return s.graph(s.node("n0", 0, "n1") + s.node("n1", 1, "n1, n2") + s.node("n2", 2, "e"))
}

func (s *sample) unrolled(turns int) string {
	nodes, label := s.node("n0", 0, "n1"), "n1"
	for turn := 2; turn <= turns; turn++ {
		next := fmt.Sprint("turn", turn)
		nodes, label = nodes+s.node(label, 1, next), next
	}
	return s.graph(nodes + s.node(label, 1, "n2") + s.node("n2", 2, "e"))
}

// answers holds the faults of some paths, and the values that each constraint takes in them, in halves.
type answers struct {
	contradiction, race bool
	taken               map[[2]int]bool
}

func (a *answers) add(t *testing.T, text string) {
	t.Helper()
	m := timed.New(msgtest.Lower(t, text), source.Limits{})
	status, _ := m.Consistent()
	races := m.RaceFree(status == analysis.Holds).Status
	if status == analysis.Unknown || races == analysis.Unknown {
		t.Fatalf("no answer for\n%s", text)
	}
	a.race = a.race || races == analysis.Fails
	if status == analysis.Fails {
		a.contradiction = true
		return
	}
	for c, values := range m.Tighten() {
		for halves := range 7 {
			if _, held := values.Find(interval.Of(time.Duration(halves) * time.Second / 2)); held {
				a.taken[[2]int{numberOf(c), halves}] = true
			}
		}
	}
}

// No bound of a sample is above two seconds, so a few turns show all that any number can.
func TestALoopIsAllItsUnrollings(t *testing.T) {
	t.Parallel()
	const mostTurns = 6
	kinds := map[string]int{}
	for seed := range msgtest.Trials(200, 4000) {
		s := newSample(seed)
		if s.charts == 1 {
			continue
		}
		got, want := answers{taken: map[[2]int]bool{}}, answers{taken: map[[2]int]bool{}}
		got.add(t, s.looped())
		for turns := 1; turns <= mostTurns; turns++ {
			want.add(t, s.unrolled(turns))
		}
		sameValues := got.contradiction || maps.Equal(got.taken, want.taken)
		if got.contradiction != want.contradiction || got.race != want.race || !sameValues {
			t.Fatalf("seed %d: the loop gives %+v, and its unrollings %+v\n%s", seed, got, want, s.looped())
		}
		kinds[fmt.Sprint("contradiction ", got.contradiction)]++
		kinds[fmt.Sprint("race ", got.race)]++
	}
	t.Log(kinds)
	if len(kinds) != 4 {
		t.Error("some answer never came")
	}
}
