package interval_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/interval"
)

func parse(t *testing.T, text string) interval.Set {
	t.Helper()
	set, _, err := interval.Parse(text, time.Second)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestOperationsOnIntervals(t *testing.T) {
	hull := func(text string) interval.Interval { return parse(t, text).Hull() }
	for _, test := range []struct {
		got  interval.Interval
		want string
	}{
		{hull("[1,2]+(4,5)"), "[1,5)"},
		{hull("[1,3]").Meet(hull("(2,4]")), "(2,3]"},
		{hull("[1,2)").Meet(hull("[2,3]")), "(0,0)"},
		{hull("[1,2)").Below(), "(-inf,1)"},
		{hull("[1,2)").Above(), "[2,inf)"},
		{interval.All.Below(), "(0,0)"},
		{interval.All.Above(), "(0,0)"},
		{hull("[-inf]"), "(0,0)"},
		{hull("(3]"), "(0,0)"},
	} {
		if got := interval.Union(test.got).In(time.Second); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
}

func TestFind(t *testing.T) {
	set := parse(t, "[1,2)+[4,5]")
	for seconds, want := range []struct {
		index int
		held  bool
	}{{0, false}, {0, true}, {1, false}, {1, false}, {1, true}, {1, true}, {2, false}} {
		index, held := set.Find(interval.Of(time.Duration(seconds) * time.Second))
		if index != want.index || held != want.held {
			t.Errorf("%d s is found at %d, %t", seconds, index, held)
		}
	}
}

func TestTimesCompareAsTheirDurations(t *testing.T) {
	durations := []time.Duration{-time.Hour, -1, 0, 1, 2, time.Second, time.Hour}
	for _, a := range durations {
		for _, b := range durations {
			if interval.Of(a).Less(interval.Of(b)) != (a < b) || interval.Of(a).Sub(interval.Of(b)) != interval.Of(a-b) {
				t.Errorf("%v and %v", a, b)
			}
		}
		if back, positive := interval.Of(a).Duration(); back != a || positive != (a > 0) {
			t.Errorf("%v comes back as %v, %t", a, back, positive)
		}
	}
}

func TestParseTimeAtItsLimits(t *testing.T) {
	for text, want := range map[string]error{
		"1e12":                          nil,
		"0.0":                           nil,
		"0.001ns":                       nil,
		"-2e12":                         interval.ErrTooLarge,
		"1_0.5":                         interval.ErrNoNumber,
		"1.2.3":                         interval.ErrNoNumber,
		"1." + strings.Repeat("0", 100): interval.ErrTooFine,
	} {
		if _, err := interval.ParseTime(text, time.Second); !errors.Is(err, want) {
			t.Errorf("%s gives %v, want %v", text, err, want)
		}
	}
}

func TestNormalKeepsOneInfinitesimal(t *testing.T) {
	second := interval.Of(time.Second)
	above := second.Add(interval.Tiny)
	below := second.Sub(interval.Tiny)
	if above.Add(interval.Tiny).Normal() != above || below.Sub(interval.Tiny).Normal() != below || second.Normal() != second {
		t.Error("a time has changed its side of one second")
	}
}

func TestFractionWithoutAnEndIsInSeconds(t *testing.T) {
	if got := interval.Of(20 * time.Second).In(time.Minute); got != "20s" {
		t.Error(got)
	}
}
