package plain_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// wideCoregion gives a 2^40 states.
func wideCoregion() string {
	text := "a: concurrent;"
	for i := range 40 {
		text += fmt.Sprintf("out m(%d) to env;", i)
	}
	return text + "endconcurrent;"
}

func TestTooManyStatesAreRefused(t *testing.T) {
	checker := checkerOf(t, wideCoregion(), source.Limits{States: 1000})
	_, err := checker.Machines()
	if !errors.Is(err, plain.ErrTooLarge) || err.Error() != "too many states in the machine of `a`" {
		t.Errorf("got %v", err)
	}
	want := plain.Verdict{
		Status: analysis.Unknown,
		Cutoff: analysis.Cutoff{
			Counted: "states",
			Cause:   "making the machines used up the work that the limit on states allows",
		},
	}
	if checker.Exact(false) != want || checker.Explore(5) != want || checker.Holds() {
		t.Errorf("got %+v", checker.Exact(false))
	}
}

func TestASearchThatIsCutShortSaysHowFarItCame(t *testing.T) {
	verdict := checkerOf(t, loop("<0,inf>", messages("abx")), source.Limits{States: 2000}).Explore(math.MaxInt)
	want := analysis.Cutoff{Count: verdict.States, Counted: "states"}
	if verdict.Status != analysis.Unknown || verdict.Cutoff != want || verdict.Bound == 0 {
		t.Errorf("%+v", verdict)
	}
}

func TestExactnessIsUnknownIfFIFOIs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := msgtest.Lower(t, chart("a: concurrent; out x to b; out y to b; endconcurrent;"+
		"b: concurrent; in x from a; in y from a; endconcurrent;"+messages("abz")))
	a := analysis.New(g, source.Limits{}.WithContext(ctx))
	verdict := plain.NewChecker(a, source.Limits{}).Exact(false)
	const cause = "the check of `fifo` used up the work that the limit on states allows"
	if verdict.Status != analysis.Unknown || verdict.Cutoff.Cause != cause {
		t.Errorf("%+v", verdict)
	}
}

// With more and more work, a verdict gets better in a fixed order, and none on the way is wrong.
func TestVerdictsUnderARisingLimit(t *testing.T) {
	// c is not told of the choice. The proof sees that first, and then the search finds a run.
	untold := alt(messages("abx cdx"), messages("aby cdy"))
	for _, test := range []struct{ name, body, want string }{
		{"after a dialogue", messages("abp baq abp") + untold, "unknown, fails, 7 events, 7 events and shortest"},
		{"at once", untold, "unknown, fails, 2 events and shortest"},
	} {
		var stages []string
		for states := 1; states < 5000; states += 1 + states/10 {
			stage := stageOf(checkerOf(t, test.body, source.Limits{States: states}).Exact(false))
			if len(stages) == 0 || stages[len(stages)-1] != stage {
				stages = append(stages, stage)
			}
		}
		if got := strings.Join(stages, ", "); got != test.want {
			t.Errorf("%s: %s", test.name, got)
		}
	}
}

func stageOf(verdict plain.Verdict) string {
	example := verdict.Counterexample
	switch {
	case example == nil:
		return string(verdict.Status)
	case example.Shortest:
		return fmt.Sprint(len(example.Events), " events and shortest")
	}
	return fmt.Sprint(len(example.Events), " events")
}

// The limit on states is out of reach, so only the context can end these searches.
func TestEverySearchEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	limits := source.Limits{States: math.MaxInt}.WithContext(ctx)
	stream := checkerOf(t, loop("<0,inf>", messages("abx")), limits)
	faulty := checkerOf(t, crossing, limits)
	example := faulty.Exact(false).Counterexample
	if _, err := stream.Machines(); err != nil || len(faulty.Beliefs(example)) != 2 {
		t.Fatal("it fails before the context ends:", err)
	}
	cancel()

	wide := msgtest.Lower(t, chart(wideCoregion()))
	if _, err := plain.Build(wide, limits); !errors.Is(err, plain.ErrTooLarge) {
		t.Error("Build:", err)
	}
	if _, err := plain.StatesBefore(wide, 0, source.Span{}, limits); !errors.Is(err, plain.ErrTooLarge) {
		t.Error("StatesBefore:", err)
	}
	if _, _, finished := plain.Merges(wide, limits); finished {
		t.Error("Merges finished")
	}
	for _, verdict := range []plain.Verdict{stream.Explore(math.MaxInt), stream.Exact(false)} {
		if verdict.Status != analysis.Unknown {
			t.Errorf("the search: %+v", verdict)
		}
	}
	if checkerOf(t, alt(messages("abx"), messages("aby")), limits).Holds() {
		t.Error("the proof went on")
	}
	if beliefs := faulty.Beliefs(example); beliefs != nil {
		t.Error("Beliefs:", beliefs)
	}
}

func TestASearchUnderWayEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	checker := checkerOf(t, loop("<0,inf>", messages("abx")), source.Limits{States: math.MaxInt}.WithContext(ctx))
	if verdict := checker.Explore(math.MaxInt); verdict.Status != analysis.Unknown {
		t.Errorf("%+v", verdict)
	}
}
