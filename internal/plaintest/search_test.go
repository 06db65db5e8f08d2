package plaintest_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg"
)

// In crossing, each may speak first. If both do, each drops the other's message, and waits for ever.
const crossing = `msc M; a: instance; b: instance;
	all: alt begin;
		a: out x to b; a: condition SentX; b: in x from a; b: out ok to a; a: in ok from b;
	alt;
		b: out y to a; b: condition SentY; a: in y from b; a: out ok to b; b: in ok from a;
	alt end;
	all: endinstance; endmsc;`

const stream = `msc M; a: instance; b: instance;
	all: loop <0,inf> begin; a: out x to b; b: in x from a; loop end;
	all: endinstance; endmsc;`

var holeAtA = plaintest.Fault{Instance: "a", State: "SentX", Peer: "b", Message: "y"}

func TestSearchFindsEachFaultWithItsDistance(t *testing.T) {
	want := map[plaintest.Fault]int{
		holeAtA: 2,
		{Instance: "b", State: "SentY", Peer: "a", Message: "x"}: 2,
		{Instance: "a", State: "SentX"}:                          4,
		{Instance: "b", State: "SentY"}:                          4,
	}
	got := plaintest.Search(plaintest.Machines(t, crossing), 2, 100)
	if !maps.Equal(got.Faults, want) || !got.Exhaustive {
		t.Errorf("got %+v, want all of %v", got, want)
	}
}

func TestSearchSaysWhatItLeftOut(t *testing.T) {
	machines := plaintest.Machines(t, stream)
	if got := plaintest.Search(machines, 3, 100); got.States != 4 || !got.Finished || got.Exhaustive {
		t.Errorf("with short queues: %+v", got)
	}
	if got := plaintest.Search(machines, 100, 3); got.States != 3 || got.Finished || got.Exhaustive {
		t.Errorf("with few states: %+v", got)
	}
}

func TestReplay(t *testing.T) {
	sendX := conform.Event{Kind: msg.Send, Instance: "a", Peer: "b", Name: "x"}
	sendY := conform.Event{Kind: msg.Send, Instance: "b", Peer: "a", Name: "y"}
	loseY := conform.Event{Kind: msg.Lost, Instance: "b", Peer: "a", Name: "y"}
	machines := plaintest.Machines(t, crossing)
	if err := plaintest.Replay(machines, []conform.Event{sendX, sendY}, holeAtA); err != nil {
		t.Error(err)
	}
	for name, events := range map[string][]conform.Event{
		"too short":                {sendX},
		"an event twice":           {sendX, sendX, sendY},
		"a loss that is not drawn": {sendX, loseY},
	} {
		if plaintest.Replay(machines, events, holeAtA) == nil {
			t.Errorf("a run was accepted: %s", name)
		}
	}
}

func TestCheckMachineNoticesAnotherProtocol(t *testing.T) {
	for seed := range 20 {
		p := plaintest.Random(seed)
		noticed := false
		for _, m := range plaintest.Machines(t, strings.ReplaceAll(p.Text, " m1 ", " other ")) {
			noticed = noticed || p.CheckMachine(&m) != nil
		}
		if noticed != strings.Contains(p.Text, " m1 ") {
			t.Errorf("seed %d: noticed a difference: %v", seed, noticed)
		}
	}
}

func TestIgnoringAMessageHidesNoStall(t *testing.T) {
	const ignoring = `msc M; a: instance; b: instance;
		all: alt begin;
			a: out x to b; a: loop <0,inf> begin; a: in y from found b; loop end;
			b: in x from a; b: out ok to a; a: in ok from b;
		alt;
			b: out y to a; b: loop <0,inf> begin; b: in x from found a; loop end;
			a: in y from b; a: out ok to b; b: in ok from a;
		alt end;
		all: endinstance; endmsc;`
	got := plaintest.Search(plaintest.Machines(t, ignoring), 2, 100)
	if !got.HasStall() || got.HasHole() {
		t.Errorf("got %+v, want stalls alone", got)
	}
}
