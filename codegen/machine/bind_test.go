package machine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/z120c/z120c/codegen/machine"
)

func TestBindFindsTheMethodOfACall(t *testing.T) {
	events := []func(context.Context, any, *machine.Packet) (any, error){
		nil,
		func(_ context.Context, handler any, _ *machine.Packet) (any, error) { return handler, nil },
	}
	decisions := []machine.Decision[any]{
		{Call: 2},
		{Call: 5, Ask: func(context.Context, any) (int, error) { return 7, nil }},
	}
	bound := machine.Bind[any]("handler", events, decisions)
	unbound := machine.Bind(nil, events, decisions)
	for _, test := range [][2]string{
		{fmt.Sprintln(bound.Perform(t.Context(), 1, nil)), "handler <nil>\n"},
		{fmt.Sprintln(bound.Decide(t.Context(), 5)), "7 <nil>\n"},
		{fmt.Sprintln(bound.Decide(t.Context(), 3)), "0 protocol violation\n"},
		{fmt.Sprintln(unbound.Perform(t.Context(), 1, nil)), "<nil> its handler is nil\n"},
		{fmt.Sprintln(unbound.Decide(t.Context(), 5)), "0 its handler is nil\n"},
	} {
		if got, want := test[0], test[1]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBranchName(t *testing.T) {
	for n, want := range []string{"no branch (0)", "yes", "no", "no branch (3)"} {
		if got := machine.BranchName(n, "yes", "no"); got != want {
			t.Errorf("branch %d is %q", n, got)
		}
	}
}

func TestRelayStopsAtAnError(t *testing.T) {
	for _, failure := range []error{nil, io.EOF} {
		taken := 0
		give := func(context.Context) (int, error) { return 7, failure }
		take := func(_ context.Context, n int) error {
			taken = n
			return nil
		}
		err := machine.Relay(t.Context(), give, take)
		if !errors.Is(err, failure) || (taken == 7) != (failure == nil) {
			t.Errorf("after %v: took %d, %v", failure, taken, err)
		}
	}
}

func TestLocateTakesEventsAndThenChoices(t *testing.T) {
	p := machine.Locate(&machine.Protocol{
		Charts: [][]machine.ChartEvent{{{}}, {{}}},
		Nodes:  []machine.Node{{Next: []int{1}}, {Next: []int{0, 1}}},
	}, []string{"a", "b", "c"})
	got := [...]string{p.Charts[0][0].Position, p.Charts[1][0].Position, p.Nodes[0].Position, p.Nodes[1].Position}
	if got != [...]string{"a", "b", "", "c"} {
		t.Errorf("%q", got)
	}
}
