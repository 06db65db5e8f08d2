package timed_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func always([]int) bool { return true }

func numberOf(c *msg.Constraint) int {
	text := c.Span.File.Text[:c.Span.Start]
	return int(text[strings.LastIndex(text, "/*")+2] - '0')
}

func TestAgainstBruteForce(t *testing.T) {
	t.Parallel()
	counts := map[string]int{}
	for seed := range msgtest.Trials(150, 2000) {
		s := newSample(seed)
		g := msgtest.Lower(t, s.text())
		m := timed.New(g, source.Limits{})
		expect := func(question string, got, want bool) {
			counts[fmt.Sprint(question, " ", want)]++
			if got != want {
				t.Fatalf("seed %d: %s is %v\n%s", seed, question, got, s.text())
			}
		}
		hasNoTiming := func(path []int) bool { return !s.some(s.constraints, path, s.drawn, always) }
		consistent := !slices.ContainsFunc(s.paths(), hasNoTiming)
		status, contradiction := m.Consistent()
		expect("consistent", status == analysis.Holds, consistent)
		if consistent {
			checkTight(s, m, expect)
		} else {
			checkContradiction(s, m, contradiction, expect)
		}
		races := slices.ContainsFunc(s.paths(), func(path []int) bool {
			swaps := func(times []int) bool { return s.breaks(path, times, s.above) }
			return s.some(s.constraints, path, s.causal, swaps)
		})
		expect("a race", m.RaceFree(consistent).Status != analysis.Holds, races)
		checkTraces(s, g, rand.New(rand.NewPCG(uint64(seed), 8)), expect)
	}
	t.Log(counts)
	if len(counts) != 10 {
		t.Error("some answer never came")
	}
}

func checkTight(s *sample, m *timed.Model, expect func(string, bool, bool)) {
	taken := map[[2]int]bool{}
	for _, path := range s.paths() {
		s.some(s.constraints, path, s.drawn, func(times []int) bool {
			for i, c := range s.constraints {
				if halves, there := s.value(c, path, times); there && halves <= 6 {
					taken[[2]int{i, halves}] = true
				}
			}
			return false
		})
	}
	tight := m.Tighten()
	for _, c := range m.Constraints() {
		for halves := 0; halves <= 6; halves += 1 + 1/s.grid {
			_, held := tight[c].Find(interval.Of(time.Duration(halves) * time.Second / 2))
			expect("taken", held, taken[[2]int{numberOf(c), halves}])
		}
	}
}

func checkContradiction(s *sample, m *timed.Model, c *timed.Contradiction, expect func(string, bool, bool)) {
	path := s.paths()[0]
	if slices.Contains(m.Graph.NodeNames(c.Path), "n2") {
		path = s.paths()[1]
	}
	var members []constraint
	for _, member := range c.Constraints {
		members = append(members, s.constraints[numberOf(member)])
	}
	expect("a timing of a contradiction or a part", false, s.some(members, path, s.drawn, always))
	for i := range members {
		rest := slices.Delete(slices.Clone(members), i, i+1)
		expect("a timing of a contradiction or a part", true, s.some(rest, path, s.drawn, always))
	}
}

func checkTraces(s *sample, g *msg.Graph, r *rand.Rand, expect func(string, bool, bool)) {
	checker := conform.New(g, source.Limits{})
	checker.Timed = true
	for range 10 {
		path, times, now, text := s.paths()[r.IntN(len(s.paths()))], make([]int, len(s.events)), s.grid*horizon, ""
		for _, at := range path {
			e := s.events[at]
			now += r.IntN(s.grid+1) - r.IntN(8)/7
			times[at] = now
			kind := msg.Receive
			if e.sends {
				kind = msg.Send
			}
			text += fmt.Sprintf(`{"instance": "p%d", "kind": %q, "peer": "p%d", "message": "m%d", "time": %v}`,
				e.instance, kind, e.peer, at/2, float64(now)/float64(s.grid))
		}
		result, _ := checker.Check([]*conform.Trace{conform.ReadLines("t", strings.NewReader(text))}, false)
		expect("conforming", result.Conforms, !s.breaks(path, times, s.drawn) && s.meets(s.constraints, path, times))
	}
}

func TestLoopsTimersAndOddities(t *testing.T) {
	ping := func(values string) string {
		return "label s; out ping to q; time r " + values + "; label r; in pong from q;"
	}
	pongs := loop("in ping from p; out pong to p;")
	round := func(before, turn, after string) string { return chart(before+loop(ping(turn))+after, pongs) }
	for _, test := range []textCase{
		{"turns add up", round(do("a", "b [0,50]"), "[1,2]", do("b")), "fails open-constraint"},
		{"turns may take no time", round(do("a", "b [0,50]"), "[0,70]", do("b")), "holds open-constraint [0,50] [0,50]"},
		{"no upper bound", round(do("a", "b [0,3]+[5,inf)"), "[1,2]", do("b")), "holds [0,3]+[5,inf) [1,2]"},
		{"a timer is stopped too late", round("starttimer t [9];", "[1,2]", "stoptimer t;"), "fails"},
		{"a timer starts again", chart(loop("starttimer t (3);"+ping("[1,9]")+"timeout t;"), pongs), "holds [3] [1,3]"},
		{"units", chart("starttimer t [1500ms];" + do("a", "b [1s,1min]") + do("b") + "timeout t;"), "holds [1.5] [1,1.5]"},
		{"absolute", chart(do("a", "@[3]") + do("b", "[@1,@5]")), "holds [3] [3,5]"},
		{"unordered", chart(do("a", "b [1]"), do("b")), "holds not-evaluated"},
		{"a name", chart(do("a", "b [0,T]") + do("b")), "holds not-evaluated"},
		{"too large", chart(do("a", "b [0,1e30]") + do("b")), "holds not-evaluated"},
		{"empty", chart(do("a", "b [5,3]") + do("b")), "fails"},
	} {
		g, _ := msgtest.Compile(test.text)
		m := timed.New(g, source.Limits{})
		status, _ := m.Consistent()
		got := string(status)
		for _, warning := range m.Warnings {
			got += " " + string(warning.Code)
		}
		if status == analysis.Holds {
			tight := m.Tighten()
			for _, c := range m.Constraints() {
				if tight[c] != nil {
					got += " " + tight[c].In(time.Second)
				}
			}
		}
		if got != test.want {
			t.Errorf("%s: %s, want %s", test.name, got, test.want)
		}
	}
}

func TestTimedTraceNeedsNoMoreMemoryAsItGrows(t *testing.T) {
	g := msgtest.Lower(t, chart(
		loop("label s; out a to q; time r [0,2]; label r; in b from q;"),
		loop("in a from p; out b to p;")))
	reader, writer := io.Pipe()
	turns, live := msgtest.Trials(10_000, 250_000), []int64(nil)
	go func() {
		for turn := range turns {
			for _, e := range []string{"p send q a", "q receive p a", "q send p b", "p receive q b"} {
				w := strings.Fields(e)
				_, _ = fmt.Fprintf(writer, `{"instance": %q, "kind": %q, "peer": %q, "message": %q, "time": %d}`,
					w[0], w[1], w[2], w[3], turn)
			}
			if turn == turns/10 || turn == turns-1 {
				live = append(live, msgtest.LiveBytes())
			}
		}
		_ = writer.Close()
	}()
	checker := conform.New(g, source.Limits{})
	checker.Timed = true
	result, err := checker.Check([]*conform.Trace{conform.ReadLines("t", reader)}, false)
	if !result.Conforms || live[1] > live[0]+200_000 {
		t.Error(result, err, live)
	}
	t.Log(live)
}
