package difference_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/interval"
)

func seconds(n int) interval.Time { return interval.Of(time.Duration(n) * time.Second) }

func set(text string) interval.Set {
	values, _, err := interval.Parse(text, time.Second)
	if err != nil {
		panic(err)
	}
	return values
}

func newSystem(variables int) *difference.System {
	s := &difference.System{Budget: budget.Of(source.Limits{})}
	s.AddVariables(variables)
	return s
}

// between returns the values that some zones allow from their first variable to their second.
func between(zones ...difference.Zone) string {
	var values []interval.Interval
	for _, z := range zones {
		values = append(values, z.Between(0, 1))
	}
	return interval.Union(values...).In(time.Second)
}

// This is the example of the package comment.
func Example() {
	const a, b, c = 0, 1, 2
	for _, whole := range []string{"[0,3]", "[0,5]"} {
		s := newSystem(3)
		s.OnCycle = func(cycle difference.Cycle) {
			fmt.Println(len(cycle.Bounds), "bounds weigh", cycle.Excess.In(time.Second))
		}
		s.Constrain(a, b, set("[2,3]"), nil)
		s.Constrain(b, c, set("[2,3]"), nil)
		s.Constrain(a, c, set(whole), nil)
		if s.Solve() {
			fmt.Println(between(s.Project([]int{a, c})...))
		}
	}
	// Output:
	// 3 bounds weigh 1
	// [4,5]
}

// A sample is a random system of four times, with a test of whole seconds that owes nothing to the solver.
// Time 3 is the earliest or the latest of times 1 and 2, which are within the horizon of time 0.
type sample struct {
	system *difference.System
	tests  []func(times [4]int) bool
}

const horizon = 4

func newSample(r *rand.Rand) *sample {
	s := &sample{system: newSystem(3)}
	if r.IntN(2) == 0 {
		s.system.Earliest([]int{1, 2})
		s.tests = append(s.tests, func(times [4]int) bool { return times[3] == min(times[1], times[2]) })
	} else {
		s.system.Latest([]int{1, 2})
		s.tests = append(s.tests, func(times [4]int) bool { return times[3] == max(times[1], times[2]) })
	}
	s.constrain(0, 1, [2]int{0, horizon})
	s.constrain(0, 2, [2]int{0, horizon})
	for range 1 + r.IntN(4) {
		pair := r.Perm(4)
		var intervals [][2]int
		for least := r.IntN(4) - horizon; least <= horizon; least += 3 + r.IntN(2) {
			intervals = append(intervals, [2]int{least, least + r.IntN(2)})
		}
		s.constrain(pair[0], pair[1], intervals...)
	}
	return s
}

func (s *sample) constrain(from, to int, intervals ...[2]int) {
	var values interval.Set
	for _, i := range intervals {
		values = append(values, interval.Interval{Least: seconds(i[0]), Most: seconds(i[1])})
	}
	s.system.Constrain(from, to, values, nil)
	s.tests = append(s.tests, func(times [4]int) bool {
		d := times[to] - times[from]
		return slices.ContainsFunc(intervals, func(i [2]int) bool { return i[0] <= d && d <= i[1] })
	})
}

// allows reports whether some value of time 2 completes a solution.
func (s *sample) allows(time1, time3 int) bool {
	for time2 := range horizon + 1 {
		times := [4]int{0, time1, time2, time3}
		if !slices.ContainsFunc(s.tests, func(test func([4]int) bool) bool { return !test(times) }) {
			return true
		}
	}
	return false
}

func holds(z difference.Zone, times ...int) bool {
	for from := range times {
		for to := range from {
			if _, held := (interval.Set{z.Between(from, to)}).Find(seconds(times[to] - times[from])); !held {
				return false
			}
		}
	}
	return true
}

func TestAgainstBruteForce(t *testing.T) {
	solvable := map[bool]int{}
	for seed := range 1000 {
		s := newSample(rand.New(rand.NewPCG(uint64(seed), 1)))
		zones := s.system.Project([]int{0, 1, 3})
		someAllowed := false
		for time1 := -1; time1 <= horizon+1; time1++ {
			for time3 := -1; time3 <= horizon+1; time3++ {
				want := s.allows(time1, time3)
				got := slices.ContainsFunc(zones, func(z difference.Zone) bool { return holds(z, 0, time1, time3) })
				if got != want {
					t.Fatalf("seed %d: the zones hold %d and %d: %v", seed, time1, time3, got)
				}
				someAllowed = someAllowed || want
			}
		}
		if s.system.Solve() != someAllowed {
			t.Fatalf("seed %d: Solve is %v", seed, !someAllowed)
		}
		solvable[someAllowed]++
	}
	if len(solvable) != 2 {
		t.Error("some answer never came:", solvable)
	}
}

func zoneOf(values string) difference.Zone {
	s := newSystem(2)
	s.Constrain(0, 1, set(values), nil)
	return s.Project([]int{0, 1})[0]
}

func TestWithin(t *testing.T) {
	for outer, want := range map[string]bool{"[1,3]": true, "[0,inf)": true, "(1,3]": false, "[1,3)": false} {
		if zoneOf("[1,3]").Within(zoneOf(outer)) != want {
			t.Errorf("[1,3] within %s is %v", outer, !want)
		}
	}
}

func TestExtrapolation(t *testing.T) {
	for _, test := range []struct{ values, widened, accelerated string }{
		{"[1,5]", "[1,5]", "[1,5]"},
		{"[6,7]", "[6,inf)", "[6,7]"},
		{"[5,inf)", "[5,inf)", "[5,inf)"},
		{"[6,inf)", "[6,inf)", "[40,inf)"},
		{"[41,inf)", "[41,inf)", "[40,inf)"},
	} {
		z := zoneOf(test.values)
		changed := z.Widen(seconds(5))
		if between(z) != test.widened || changed != (test.widened != test.values) {
			t.Errorf("%s is widened to %s; changed: %v", test.values, between(z), changed)
		}
		z = zoneOf(test.values)
		z.Accelerate(seconds(5), seconds(40))
		if between(z) != test.accelerated {
			t.Errorf("%s is accelerated to %s", test.values, between(z))
		}
	}
}

func TestAZoneGoesOnInAnotherSystem(t *testing.T) {
	s := newSystem(1)
	first := s.AddZone(zoneOf("(1,3]"))
	s.Constrain(0, first, set("[10]"), nil)
	if got := between(s.Project([]int{0, first + 1})...); got != "(11,13]" {
		t.Error(got)
	}
}

func TestAssumptionsLastForOneCall(t *testing.T) {
	s := newSystem(2)
	s.Order(0, 1)
	if s.Solve(difference.Bound{From: 1, To: 0, Least: interval.Tiny}) {
		t.Error("the assumption is ignored")
	}
	if !s.Solve() {
		t.Error("the assumption stays")
	}
}

func TestAContradictionLastsUntilReset(t *testing.T) {
	s := newSystem(2)
	s.Constrain(0, 1, nil, nil)
	for range 2 {
		if s.Solve() {
			t.Error("a time lies in the empty set")
		}
	}
	s.Reset()
	if !s.Solve() {
		t.Error("the empty system has no solution")
	}
}

// Forty unions make 2^40 cases, but a contradiction among two others rests on none of them.
func TestBackjumpingSkipsUnrelatedSplits(t *testing.T) {
	const unrelated = 40
	s := newSystem(unrelated + 2)
	s.Budget = budget.New(1000, source.Limits{})
	for v := 1; v <= unrelated; v++ {
		s.Constrain(0, v, set("[-1]+[1]"), nil)
	}
	s.Constrain(0, unrelated+1, set("[0]+[2]+[4]"), nil)
	s.Constrain(0, unrelated+1, set("[1]+[3]"), nil)
	if s.Solve() || s.Budget.Exhausted() {
		t.Error("left of the budget:", s.Budget.Left())
	}
}

func TestAnEndedContextStopsTheCaseSplits(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// Sums of even numbers miss an odd one, but only after nearly all of the 2^60 cases have been tried.
	const terms = 60
	s := newSystem(terms + 1)
	s.Budget = budget.New(1<<30, source.Limits{}.WithContext(ctx))
	for v := range terms {
		s.Constrain(v, v+1, set("[0]+[2]"), nil)
	}
	s.Constrain(0, terms, set("[61]"), nil)
	cycles := 0
	s.OnCycle = func(difference.Cycle) {
		cancel()
		cycles++
		if cycles > 1000 {
			t.Fatal("the search goes on")
		}
	}
	if s.Solve() || !s.Budget.Exhausted() {
		t.Error("left of the budget:", s.Budget.Left())
	}
}
