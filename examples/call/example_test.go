package call_test

import (
	"context"
	"fmt"
	"log"

	"github.com/z120c/z120c/examples/call"
)

// A phone is never picked up. The methods that it leaves out fail if they are called.
type phone struct {
	call.UnimplementedCallee
	pickups call.Inbox[call.PickupMessage]
}

func (p *phone) AwaitPickupFromEnv(ctx context.Context) (<-chan call.PickupMessage, error) {
	return p.pickups.Await(ctx)
}

func (*phone) Entered(_ context.Context, s call.CalleeState) error {
	fmt.Println(s)
	return nil
}

func (*phone) ReceiveInviteFromCaller(context.Context, call.InviteMessage) error { return nil }
func (*phone) ReceiveCancelFromCaller(context.Context, call.CancelMessage) error { return nil }
func (*phone) ReceiveAckFromCaller(context.Context, call.AckMessage) error       { return nil }

func (*phone) SendRingingToCaller(context.Context) (call.RingingMessage, error) {
	return call.RingingMessage{}, nil
}

func (*phone) SendTerminatedToCaller(context.Context) (call.TerminatedMessage, error) {
	return call.TerminatedMessage{}, nil
}

func Example() {
	ctx := context.Background()
	caller, line := call.Pipe(8)
	for _, m := range []call.Message{call.InviteMessage{}, call.CancelMessage{}, call.AckMessage{}} {
		_ = caller.Send(ctx, m)
	}
	if err := call.RunCallee(ctx, call.CalleePorts{Caller: line}, &phone{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// AfterInvite
	// Ring
	// AfterCancelInRing
	// AfterTerminated
	// Done
}

func ExampleCalleeState_Next() {
	state, ok := call.CalleeRing.Next(call.ReceivePickupFromEnv)
	fmt.Println(state, ok, state.Expected())
	// Output: AfterPickup true [SendAnswerToCaller]
}
