package realization_test

import (
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/internal/realization"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func compile(t *testing.T, text string) *msg.Graph {
	t.Helper()
	g, faults := msgtest.Compile(text)
	if g == nil {
		t.Fatal(faults)
	}
	return g
}

func TestBothRealizationsRunAndVerifyAChart(t *testing.T) {
	g := compile(t, msgtest.Chart("Ping", "p q ping"))
	want := []machine.TraceEvent{
		{Run: 3, Instance: "p", Kind: "send", Peer: "q", Message: "ping"},
		{Run: 3, Instance: "q", Kind: "receive", Peer: "p", Message: "ping"},
		{Run: 3, Kind: "end"},
	}
	for _, isPlain := range []bool{false, true} {
		machines := realization.Of(isPlain)
		r := report.Check(g, report.Options{Plain: isPlain})
		if faults := machines.Prepare(r); faults != nil {
			t.Fatal(faults)
		}
		var trace []machine.TraceEvent
		play := machines.Player(r, realization.Simulation{})
		err := play(t.Context(), 3, func(e realization.Event) {
			e.Position = "" // only the default realization has one
			trace = append(trace, e.TraceEvent)
		})
		if err != nil || !slices.Equal(trace, want) {
			t.Errorf("plain %v: got %v and %v", isPlain, trace, err)
		}
		if result, _ := machines.Verify(r, verify.Options{}); result.Status != analysis.Holds {
			t.Errorf("plain %v: got %+v", isPlain, result)
		}
		if listed, _ := machines.Listing(g, source.Limits{}); (listed != nil) != isPlain {
			t.Errorf("plain %v: %d machines are listed", isPlain, len(listed))
		}
	}
}

func TestACyclicChartHasNoListing(t *testing.T) {
	g := compile(t, `msc A; p: instance; in m from q; out n to q; endinstance;
		q: instance; in n from p; out m to p; endinstance; endmsc;`)
	if machines, faults := realization.Of(true).Listing(g, source.Limits{}); machines != nil || !faults.HasErrors() {
		t.Errorf("got %v and %v", machines, faults)
	}
}
