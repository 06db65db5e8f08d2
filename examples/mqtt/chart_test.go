package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// chartWith returns the chart with other constants. Its own, 16 and 65535, give too many states for a proof.
func chartWith(t *testing.T, window, lastID int) string {
	t.Helper()
	text, err := os.ReadFile("mqtt.mpr")
	must(t, err)
	chart := replaced(t, string(text), "const window = 16", fmt.Sprint("const window = ", window))
	return replaced(t, chart, "const lastID = 65535", fmt.Sprint("const lastID = ", lastID))
}

// onlyPublishing takes the deliveries and the pings out of a chart, which leaves room for a larger window.
func onlyPublishing(t *testing.T, chart string) string {
	t.Helper()
	chart = replaced(t, chart, "broker: in news", "broker: condition when (false); broker: in news")
	return replaced(t, chart, "client: starttimer ping", "client: condition when (false); client: starttimer ping")
}

func replaced(t *testing.T, chart, old, with string) string {
	t.Helper()
	if n := strings.Count(chart, old); n != 1 {
		t.Fatalf("the chart has %q %d times", old, n)
	}
	return strings.Replace(chart, old, with, 1)
}

func safetyOf(t *testing.T, chart string, states int) plain.Safety {
	t.Helper()
	limits := source.Limits{States: states}
	return plain.NewChecker(analysis.New(msgtest.LowerPlain(t, chart), limits), limits).Safety([]string{"client"})
}

func wantProof(t *testing.T, safety plain.Safety) {
	t.Helper()
	want(t, safety.Receptive.Status, analysis.Holds)
	want(t, safety.StallFree.Status, analysis.Holds)
	want(t, safety.Assertions.Status, analysis.Holds)
}

func wantFailure(t *testing.T, safety plain.Safety, reason string) {
	t.Helper()
	want(t, safety.Assertions.Status, analysis.Fails)
	var reasons []string
	for _, failure := range safety.Failures {
		reasons = append(reasons, failure.Error())
	}
	if all := strings.Join(reasons, "\n"); !strings.Contains(all, reason) {
		t.Errorf("no failure has %q:\n%s", reason, all)
	}
}

func TestTheChartIsProvedForASmallWindow(t *testing.T) {
	wantProof(t, safetyOf(t, chartWith(t, 3, 4), 0))
}

func TestTheChartIsProvedForALargerWindow(t *testing.T) {
	skipUnlessLong(t)
	wantProof(t, safetyOf(t, chartWith(t, 4, 5), 8_000_000))
}

func TestPublishingIsProvedForTheRealWindow(t *testing.T) {
	wantProof(t, safetyOf(t, onlyPublishing(t, chartWith(t, 16, 17)), 0))
}

func oneTooLarge(t *testing.T, chart string) string {
	t.Helper()
	return replaced(t, chart, "flying < window", "flying <= window")
}

func TestAWindowThatIsOneTooLargeIsFound(t *testing.T) {
	chart := oneTooLarge(t, chartWith(t, 3, 65535))
	wantFailure(t, safetyOf(t, chart, 400_000), "`held <= window` is false, with held = 4")
}

func TestTheRealWindowPlusOneIsFoundInPublishing(t *testing.T) {
	skipUnlessLong(t)
	chart := oneTooLarge(t, onlyPublishing(t, chartWith(t, 16, 65535)))
	wantFailure(t, safetyOf(t, chart, 0), "`held <= window` is false, with held = 17")
}

func TestOtherPlantedFaultsAreFound(t *testing.T) {
	for name, c := range map[string]struct{ old, with, reason string }{
		"an identifier of 0":   {"sentID := sentID % lastID + 1", "sentID := sentID % lastID", "`gotID != 0` is false"},
		"an early disconnect":  {" && flying == 0", "", "`held == 0` is false"},
		"too few identifiers":  {"const lastID = 3", "const lastID = 1", "`held <= lastID` is false"},
		"a forgotten increase": {"flying := flying + 1, ", "", "`flying > 0` is false"},
	} {
		t.Run(name, func(t *testing.T) {
			wantFailure(t, safetyOf(t, replaced(t, chartWith(t, 2, 3), c.old, c.with), 100_000), c.reason)
		})
	}
}
