package protocols

import (
	"context"
	"errors"
	"testing"
	"time"
)

// always returns a channel that has a value.
func always[T any]() (<-chan T, error) {
	values := make(chan T, 1)
	values <- *new(T)
	return values, nil
}

var errEnough = errors.New("enough has been read")

const enough = 200

// A bitSender sends again after a millisecond.
type bitSender struct{ BitSenderBase }

func (bitSender) AwaitWriteFromEnv(context.Context, BitSenderVariables) (<-chan BitWriteMessage, error) {
	return always[BitWriteMessage]()
}

func (bitSender) DurationOfResend(BitSenderVariables) time.Duration { return time.Millisecond }

type bitReceiver struct {
	BitReceiverBase
	items []int
}

func (h *bitReceiver) SendReadToEnv(_ context.Context, v BitReceiverVariables) (BitReadMessage, error) {
	h.items = append(h.items, v.Item)
	if len(h.items) == enough {
		return BitReadMessage{}, errEnough
	}
	return BitReadMessage{}, nil
}

// A lossyPort drops every third message that is sent.
type lossyPort struct {
	Port
	sent int
}

func (p *lossyPort) Send(ctx context.Context, m Message) error {
	p.sent++
	if p.sent%3 == 0 {
		return nil
	}
	return p.Port.Send(ctx, m)
}

func TestAlternatingBitOnALossyLink(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	near, far := Pipe(64)
	senderEnded := make(chan error)
	go func() {
		senderEnded <- BitRunSender(ctx, BitSenderPorts{Receiver: &lossyPort{Port: near}}, bitSender{})
	}()
	receiver := new(bitReceiver)
	err := BitRunReceiver(ctx, BitReceiverPorts{Sender: &lossyPort{Port: far}}, receiver)
	stop()
	if senderErr := <-senderEnded; !errors.Is(err, errEnough) || !errors.Is(senderErr, context.Canceled) {
		t.Fatalf("got %v and %v", err, senderErr)
	}
	for i, item := range receiver.items {
		if item != i%4 {
			t.Fatalf("got %v", receiver.items)
		}
	}
}

type creditSender struct{ CreditSenderBase }

func (creditSender) AwaitWriteFromEnv(context.Context, CreditSenderVariables) (<-chan CreditWriteMessage, error) {
	return always[CreditWriteMessage]()
}

// A creditReceiver reads only when it is full.
type creditReceiver struct {
	CreditReceiverBase
	reads, most int
}

func (h *creditReceiver) AwaitReadFromEnv(
	_ context.Context, v CreditReceiverVariables,
) (<-chan CreditReadMessage, error) {
	if v.Held < 3 {
		return nil, nil
	}
	return always[CreditReadMessage]()
}

func (h *creditReceiver) ReceiveReadFromEnv(_ context.Context, v CreditReceiverVariables, _ CreditReadMessage) error {
	h.reads++
	h.most = max(h.most, v.Held)
	if h.reads == enough {
		return errEnough
	}
	return nil
}

func TestCreditKeepsItsWindow(t *testing.T) {
	receiver := new(creditReceiver)
	err := CreditRun(t.Context(), CreditHandlers{Sender: creditSender{}, Receiver: receiver})
	if !errors.Is(err, errEnough) || receiver.most != 3 {
		t.Errorf("got %v, and at most %d items", err, receiver.most)
	}
}

func TestGuardsAndAssignmentsInActivitiesAllocateNothing(t *testing.T) {
	m := CreditNewReceiverMachine(CreditReceiverBase{}, nil)
	ctx := t.Context()
	must(t, m.Start(ctx, epoch))
	round := func() {
		must(t, m.Receive(ctx, epoch, CreditSenderInstance, CreditItemMessage{}))
		must(t, m.Receive(ctx, epoch, CreditSenderInstance, CreditItemMessage{}))
		must(t, m.Input(ctx, epoch, CreditReadMessage{}))
	}
	want(t, testing.AllocsPerRun(100, round), "0")
}
