package machine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func newSimulation(t *testing.T, text string) *machine.Simulation {
	t.Helper()
	p := trial.New(t, text).Protocol
	standIn := func(_ int, seed uint64) machine.Behaviour { return machine.RandomBehaviour(p, seed) }
	return &machine.Simulation{Protocol: p, StandIn: standIn}
}

// simulate returns the events of a run, each as its instance and its kind.
func simulate(t *testing.T, s *machine.Simulation, number int) (events []string) {
	t.Helper()
	err := s.Run(t.Context(), number, func(e machine.TraceEvent) {
		if e.Run != number {
			t.Errorf("%+v is in run %d", e, number)
		}
		events = append(events, e.Instance+":"+e.Kind)
	})
	if err != nil {
		t.Error(err)
	}
	return events
}

func TestSimulationIsCutOnlyPastItsLimit(t *testing.T) {
	s := newSimulation(t, msgtest.Chart("Ping", "p q ping"))
	const whole = "[p:send q:receive :end]"
	for limit, want := range []string{whole, "[p:send :cut]", whole} {
		s.MaxEvents = limit
		if got := fmt.Sprint(simulate(t, s, 3)); got != want {
			t.Errorf("with a limit of %d: %s", limit, got)
		}
	}
}

func TestSimulationFindsEveryOrder(t *testing.T) {
	// The chart is two independent chains of two events, which interleave in 6 ways.
	s := newSimulation(t, msgtest.Chart("Two", "p q one", "r s two"))
	for _, shuffle := range []bool{false, true} {
		s.Shuffle = shuffle
		orders := map[string]bool{}
		for number := range 200 {
			order := fmt.Sprint(simulate(t, s, number))
			if again := fmt.Sprint(simulate(t, s, number)); again != order {
				t.Fatalf("run %d is %s, and then %s", number, order, again)
			}
			orders[order] = true
		}
		if len(orders) != 6 {
			t.Errorf("with Shuffle %v: %v", shuffle, orders)
		}
	}
}

func TestSimulationStopsAtAnError(t *testing.T) {
	s := newSimulation(t, msgtest.Chart("Ping", "p q ping"))
	observe := func(e machine.TraceEvent) { t.Errorf("%+v is reported", e) }
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Run(cancelled, 0, observe); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	s.StandIn = func(int, uint64) machine.Behaviour { return failing }
	if err := s.Run(t.Context(), 0, observe); !errors.Is(err, io.EOF) {
		t.Error(err)
	}
}

func TestChartWithManyInstances(t *testing.T) {
	const senders = 70 // more than any list that is searched linearly, or the first accounts of credit
	var messages []string
	for i := range senders {
		messages = append(messages, fmt.Sprintf("p%d hub m", i))
	}
	s := newSimulation(t, "msc M; reference Gather seq opt Last; endmsc;"+
		msgtest.Chart("Gather", messages...)+msgtest.Chart("Last", "hub p0 last"))
	s.Window = 1
	if events := simulate(t, s, 0); len(events) <= 2*senders {
		t.Error(events)
	}
}
