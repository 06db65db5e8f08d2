package call_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/z120c/z120c/examples/call"
)

// loop is an event loop around a stepper. This protocol has no timer, but the loop would serve one that has.
func loop(ctx context.Context, m *call.CalleeMachine, arrivals <-chan call.Message) error {
	err := m.Start(ctx, time.Now())
	for err == nil && !m.Done() {
		var due <-chan time.Time
		if deadline, ok := m.Deadline(); ok {
			due = time.After(time.Until(deadline))
		}
		select {
		case message := <-arrivals:
			err = m.Receive(ctx, time.Now(), call.CallerInstance, message)
		case now := <-due:
			err = m.Advance(ctx, now)
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return err
}

func ExampleCalleeMachine() {
	arrivals := make(chan call.Message, 3)
	arrivals <- call.InviteMessage{}
	arrivals <- call.CancelMessage{}
	arrivals <- call.AckMessage{}

	send := func(_ context.Context, to string, m call.Message) error {
		fmt.Println(m.MessageName(), "to", to)
		return nil
	}
	machine := call.NewCalleeMachine(call.CalleeBase{}, send)
	if err := loop(context.Background(), machine, arrivals); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ringing to caller
	// terminated to caller
}
