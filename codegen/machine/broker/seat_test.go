package broker

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// denying makes the default user one who may not publish to the subjects. The user "admin" may do everything.
func denying(subjects ...string) func(*server.Options) {
	return func(o *server.Options) {
		permissions := &server.Permissions{Publish: &server.SubjectPermission{Deny: subjects}}
		o.NoAuthUser = "limited"
		o.Users = []*server.User{
			{Username: "limited", Permissions: permissions},
			{Username: "admin", Password: "admin"},
		}
	}
}

// connectQuietly returns a connection that does not print the broker's complaints.
func (b *testBroker) connectQuietly(t *testing.T, options ...nats.Option) *nats.Conn {
	t.Helper()
	options = append(options, nats.ErrorHandler(ignoreError))
	conn, err := nats.Connect(b.ClientURL(), append(options, nats.Timeout(time.Minute))...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

func ignoreError(*nats.Conn, *nats.Subscription, error) {}

// A joinHook is a transport that calls a function once the instance has joined.
type joinHook struct {
	machine.Transport
	joined func()
}

func (h joinHook) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	link, err := h.Transport.Join(ctx, endpoint)
	if err == nil {
		h.joined()
	}
	return link, err
}

// receiveFirst runs Mail with a receiver that joins before the letter is sent, and a pause between the two.
func receiveFirst(t *testing.T, conn *nats.Conn, pause time.Duration, options ...machine.RunOption) {
	t.Helper()
	transport := &NATSTransport{Conn: conn, Run: "1"}
	send := func() {
		time.Sleep(pause)
		if err := play(t, 0, transport); err != nil {
			t.Fatal(err)
		}
	}
	if err := trial.New(t, mail).Play(t.Context(), 1, 1, joinHook{transport, send}, options...); err != nil {
		t.Fatal(err)
	}
}

// expireBeforeLetter drops what is older than the letter, as any limit of a stream does first.
func expireBeforeLetter(t *testing.T, conn *nats.Conn) {
	t.Helper()
	stream := defaultStream(t, conn)
	letter, err := stream.GetLastMsgForSubject(t.Context(), "z120.Mail.1.q")
	if err != nil {
		t.Fatal(err)
	}
	if err := stream.Purge(t.Context(), jetstream.WithPurgeSequence(letter.Sequence)); err != nil {
		t.Fatal(err)
	}
}

func wantUsedID(t *testing.T, instance int, conn *nats.Conn) {
	t.Helper()
	if err := play(t, instance, &NATSTransport{Conn: conn, Run: "1"}); !errors.Is(err, errUsedID) {
		t.Errorf("instance %d ran again, and gave %v", instance, err)
	}
}

func TestSeatsOutliveThePackets(t *testing.T) {
	conn := newBroker(t).connect(t)
	receiveFirst(t, conn, 0)
	expireBeforeLetter(t, conn)
	wantUsedID(t, 1, conn)
	if stored(t, conn, "z120.Mail.1.p%joined") == 0 {
		t.Error("the sender's seat went before its packet")
	}
}

// The second run starts while the first is in its handler, which is where a crash would leave it.
func TestSeatOutlivesThePacketsWithoutClose(t *testing.T) {
	conn := newBroker(t).connect(t)
	receiveFirst(t, conn, 0, machine.WithObserver(func(machine.TraceEvent) {
		expireBeforeLetter(t, conn)
		wantUsedID(t, 1, conn)
	}))
}

func TestSeatOutlivesThePacketsUnderMaxAge(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	const maxAge = 16 * time.Second
	conn := newBroker(t).connect(t)
	js, _ := jetstream.New(conn)
	config := jetstream.StreamConfig{Name: "z120", Subjects: []string{"z120.>"}, MaxAge: maxAge}
	stream, err := js.CreateStream(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	receiveFirst(t, conn, maxAge-time.Second)
	for err == nil {
		time.Sleep(50 * time.Millisecond)
		_, err = stream.GetMsg(t.Context(), 1)
	}
	wantUsedID(t, 1, conn)
}

func TestUsedIDIsRefusedWhereTheSeatIsForbidden(t *testing.T) {
	t.Parallel()
	b := newBroker(t, denying("z120.*.*.p%joined", "z120.*.*.q%joined"))
	conn := b.connectQuietly(t)
	receiveFirst(t, conn, 0)
	wantUsedID(t, 0, conn)
	wantUsedID(t, 1, conn)
	wantUsedID(t, 1, b.connectQuietly(t, nats.UserInfo("admin", "admin")))
}

func TestUsedIDIsRefusedWithoutAnyLookup(t *testing.T) {
	t.Parallel()
	for _, seat := range []string{"none", "z120.*.*.q%joined"} {
		conn := newBroker(t, denying(seat, "$JS.API.STREAM.MSG.GET.>", "$JS.API.CONSUMER.INFO.>")).connectQuietly(t)
		receiveFirst(t, conn, 0)
		wantUsedID(t, 1, conn)
	}
}

func TestUsedIDIsRefusedOnceTheSeatIsForbidden(t *testing.T) {
	t.Parallel()
	b := newBroker(t, denying("z120.*.*.q%joined"))
	receiveFirst(t, b.connectQuietly(t, nats.UserInfo("admin", "admin")), 0)
	wantUsedID(t, 1, b.connectQuietly(t))
}

func TestBriefSenderNeedsNoConsumer(t *testing.T) {
	conn := newBroker(t, denying("z120.*.*.p%joined", "$JS.API.CONSUMER.>")).connectQuietly(t)
	if err := play(t, 0, &NATSTransport{Conn: conn, Run: "1", Timeout: 10 * time.Second}); err != nil {
		t.Error(err)
	}
}
