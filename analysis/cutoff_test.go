package analysis_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// farResolver has a controllable choice whose search must pass a node, on a cycle with no race and no unanswered send.
const farResolver = "loop <inf> (PQ seq QP seq Nothing seq opt Nothing seq ((PQ seq QP) alt (QP seq PQ)))"

func TestEndedContextStopsEverySearch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	cancelled := source.Limits{}.WithContext(ctx)

	g := lower(t, farResolver)
	full := analysis.New(g, source.Limits{})
	stopped := analysis.New(g, cancelled)
	if full.Class() != analysis.ControllableChoice || stopped.Class() != analysis.UndecidedClass {
		t.Errorf("the class is %s, and %s when cancelled", full.Class(), stopped.Class())
	}
	for _, property := range []analysis.Property{analysis.Bounded, analysis.RaceFree} {
		verdict := stopped.Check(property)
		if verdict.Status != analysis.Unknown || verdict.Cutoff.Counted == "" {
			t.Errorf("%s is %+v", property, verdict)
		}
	}
	for _, d := range stopped.Decisions() {
		if d.DecidersCutoff == nil || !d.Early || len(d.Deciders) != len(g.Instances) {
			t.Errorf("the decision is %+v", d)
		}
	}
	for path := range stopped.Cover {
		t.Errorf("Cover gives %v", path)
	}

	glare := lower(t, "PQ alt QP")
	choice := analysis.New(glare, source.Limits{}).Choices()[0]
	if repair, found := analysis.New(glare, cancelled).Repair(choice); found {
		t.Errorf("the repair is %+v", repair)
	}
}

func TestLaterChoicesGetWhatIsLeftOfTheLimit(t *testing.T) {
	g := msgtest.Lower(t, msgtest.ChoiceRow(40, false))
	var causes []string
	for _, choice := range analysis.New(g, source.Limits{States: 4}).Choices() {
		if (choice.Kind == analysis.Undecided) != (choice.Cutoff != nil) {
			t.Fatalf("%+v", choice)
		}
		if choice.Cutoff != nil {
			causes = append(causes, choice.Cutoff.Cause)
		}
	}
	if len(causes) == 0 || !strings.Contains(causes[len(causes)-1], "earlier choices") {
		t.Errorf("the causes are %q", causes)
	}
}

func TestFirstChoiceHasTheWholeLimit(t *testing.T) {
	choice := analysis.New(lower(t, farResolver), source.Limits{States: 1}).Choices()[0]
	if choice.Cutoff == nil || choice.Cutoff.Cause != "" {
		t.Errorf("the cutoff is %+v", choice.Cutoff)
	}
}

func TestWideCoregionCanUseUpTheLimit(t *testing.T) {
	g := msgtest.Lower(t, "msc M; p: instance; concurrent;"+strings.Repeat("out m to env;", 100)+
		"endconcurrent; endinstance; endmsc;")
	statuses := map[int]analysis.Status{1: analysis.Unknown, 1000: analysis.Holds, math.MaxInt: analysis.Holds}
	for states, want := range statuses {
		if got := analysis.New(g, source.Limits{States: states}).Check(analysis.FIFO).Status; got != want {
			t.Errorf("with %d states, fifo is %s, want %s", states, got, want)
		}
	}
}
