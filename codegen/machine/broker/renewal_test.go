package broker

import (
	"context"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
)

// endlessPatience outlasts the deadline of playOver, so that waiting for Patience fails a test.
const endlessPatience = time.Hour

// A linkHook is a transport that lets a test change or wrap the link of an instance that has joined.
type linkHook struct {
	machine.Transport
	joined func(*brokerLink) machine.Link
}

func (h linkHook) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	link, err := h.Transport.Join(ctx, endpoint)
	if joined, ok := link.(*brokerLink); ok {
		return h.joined(joined), nil
	}
	return link, err
}

// playOver runs one instance of Mail, which must succeed before its context ends.
func playOver(t *testing.T, instance int, transport machine.Transport) {
	t.Helper()
	ctx, stop := context.WithTimeout(t.Context(), 30*time.Second)
	defer stop()
	err := trial.New(t, mail).Play(ctx, instance, 1, transport)
	if err != nil || ctx.Err() != nil {
		t.Errorf("instance %d gave %v, and its context %v", instance, err, ctx.Err())
	}
}

func makeRenewalDue(l *brokerLink) machine.Link {
	l.seat.mu.Lock()
	defer l.seat.mu.Unlock()
	l.seat.triedAt = time.Now().Add(-2 * renewalInterval)
	return l
}

// Each stream has room for two seats and the letter, and refuses to store a seat again.
func TestRunNeedsNoRoomToRenewASeat(t *testing.T) {
	t.Parallel()
	for name, config := range map[string]jetstream.StreamConfig{
		"full subject": {MaxMsgsPerSubject: 1, DiscardNewPerSubject: true},
		"full stream":  {MaxMsgs: 3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			conn := newBroker(t).connect(t)
			js, _ := jetstream.New(conn)
			config.Name = "z120"
			config.Subjects = []string{"z120.>"}
			config.Discard = jetstream.DiscardNew
			if _, err := js.CreateStream(t.Context(), config); err != nil {
				t.Fatal(err)
			}
			transport := linkHook{&NATSTransport{Conn: conn, Run: "1", Patience: endlessPatience}, makeRenewalDue}
			send := func() { playOver(t, 0, transport) }
			playOver(t, 1, joinHook{transport, send})
			wantUsedID(t, 1, conn)
		})
	}
}

// Otherwise every packet would wait for an attempt of its own, for as long as the stream is full.
func TestFailedRenewalIsNotDueAgainAtOnce(t *testing.T) {
	seat := &runSeat{triedAt: time.Now().Add(-2 * renewalInterval)}
	if !seat.note(1, false) {
		t.Error("no renewal is due after the interval")
	}
	if seat.note(2, false) {
		t.Error("another renewal is due for the next packet")
	}
}

// A dyingLink loses its way to the broker, without any sign of that, just before it is closed.
type dyingLink struct {
	machine.Link
	way *proxy
}

func (l dyingLink) Close(ctx context.Context) error {
	l.way.dead.Store(true)
	return l.Link.Close(ctx)
}

func TestCloseDoesNotWaitOutPatienceOnADeadLink(t *testing.T) {
	t.Parallel()
	way := &proxy{}
	conn := way.connect(t, newBroker(t))
	transport := &NATSTransport{Conn: conn, Run: "1", Timeout: 200 * time.Millisecond, Patience: endlessPatience}
	dieAtClose := func(l *brokerLink) machine.Link { return dyingLink{l, way} }
	playOver(t, 0, linkHook{transport, dieAtClose})
}
