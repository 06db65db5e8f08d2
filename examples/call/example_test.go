package call_test

import (
	"context"
	"fmt"
	"log"

	"github.com/z120c/z120c/examples/call"
)

// A phone is never picked up. CalleeBase has the methods that need nothing done.
type phone struct {
	call.CalleeBase
	pickups call.Inbox[call.PickupMessage]
}

func (p *phone) AwaitPickupFromEnv(ctx context.Context) (<-chan call.PickupMessage, error) {
	return p.pickups.Await(ctx)
}

// Entered shows the way that the machine takes.
func (*phone) Entered(_ context.Context, s call.CalleeState) error {
	fmt.Println(s)
	return nil
}

func (*phone) SendRingingToCaller(context.Context) (call.RingingMessage, error) {
	fmt.Println("The phone rings.")
	return call.RingingMessage{}, nil
}

// The caller hangs up while the phone rings. Its messages are in the pipe before the callee starts.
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
	// The phone rings.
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
