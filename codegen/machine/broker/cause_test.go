package broker

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/z120c/z120c/codegen/machine/internal/trial"
)

const pulls = "$JS.API.CONSUMER.MSG.NEXT.>"

// disturb keeps causing other permission errors on a connection, until the test ends.
func disturb(t *testing.T, conn *nats.Conn) {
	t.Helper()
	go func() {
		for t.Context().Err() == nil {
			_ = conn.Publish("other", nil)
			time.Sleep(5 * time.Millisecond)
		}
	}()
}

func TestForbiddenPullIsFoundAmongOtherErrors(t *testing.T) {
	t.Parallel()
	conn := newBroker(t, denying(pulls, "other")).connect(t)
	var usersHandlerRan atomic.Bool
	conn.SetErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		if strings.Contains(err.Error(), "MSG.NEXT") {
			usersHandlerRan.Store(true)
		}
	})
	disturb(t, conn)
	err := play(t, 1, &NATSTransport{Conn: conn, Run: "1", Patience: 10 * time.Second})
	if !errors.Is(err, nats.ErrPermissionViolation) || !strings.Contains(err.Error(), "MSG.NEXT") {
		t.Error(err)
	}
	if !usersHandlerRan.Load() {
		t.Error("the connection's own handler was not called")
	}
}

func TestUnseenRefusalOfAPullEndsAfterPatience(t *testing.T) {
	t.Parallel()
	conn := newBroker(t, denying(pulls, "other")).connectQuietly(t)
	disturb(t, conn)
	if err := play(t, 0, &NATSTransport{Conn: conn, Run: "1", Timeout: time.Minute}); err != nil {
		t.Fatal(err)
	}
	conn.SetErrorHandler(ignoreError) // in place of the transport's
	err := play(t, 1, &NATSTransport{Conn: conn, Run: "1", Patience: time.Second})
	text := strings.ToLower(fmt.Sprint(err))
	if !strings.Contains(text, "msg.next") || !strings.Contains(text, "permission") {
		t.Error(err)
	}
}

func TestServersLimitOnBatchesIsKept(t *testing.T) {
	t.Parallel()
	conn := newBroker(t, func(o *server.Options) { o.JetStreamLimits.MaxRequestBatch = 1 }).connect(t)
	if err := errors.Join(playLetter(t, 0, conn, "hello"), playLetter(t, 1, conn, "hello")); err != nil {
		t.Error(err)
	}
}

func TestReceiverSaysThatTheBrokerIsAway(t *testing.T) {
	b := newBroker(t)
	conn := b.connect(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	loseBroker := func() {
		b.stop()
		for conn.IsConnected() {
			time.Sleep(time.Millisecond)
		}
		stop()
	}
	err := trial.New(t, mail).Play(ctx, 1, 1, joinHook{&NATSTransport{Conn: conn, Run: "1"}, loseBroker})
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "the broker is not connected") {
		t.Error(err)
	}
}

func TestJoinSaysThatTheBrokerIsAway(t *testing.T) {
	b := newBroker(t)
	conn := b.connect(t)
	b.stop()
	for conn.IsConnected() {
		time.Sleep(time.Millisecond)
	}
	ctx, stop := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer stop()
	err := trial.New(t, mail).Play(ctx, 0, 1, &NATSTransport{Conn: conn, Run: "1"})
	if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "the broker is not connected") {
		t.Error(err)
	}
}
