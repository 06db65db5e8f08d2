package broker

import (
	"context"
	"errors"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A proxy stands between clients and a broker, and slows both directions.
type proxy struct {
	delay          time.Duration // each way
	bytesPerSecond int           // zero for no limit
	dead           atomic.Bool   // while set, it discards everything and closes nothing
	losesPacket    atomic.Bool   // while set, it cuts the connection that would carry the next packet
}

// connect returns a connection to the broker through the proxy.
func (p *proxy) connect(t *testing.T, b *testBroker) *nats.Conn {
	t.Helper()
	front, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = front.Close() })
	go p.serve(t.Context(), front, b.Addr().String())
	conn, err := nats.Connect(front.Addr().String(),
		nats.Timeout(time.Minute), nats.MaxReconnects(-1), nats.ReconnectWait(10*time.Millisecond))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

func (p *proxy) serve(ctx context.Context, front net.Listener, target string) {
	for {
		near, err := front.Accept()
		if err != nil {
			return
		}
		far, err := new(net.Dialer).DialContext(ctx, "tcp", target)
		if err != nil {
			_ = near.Close()
			continue
		}
		go p.pass(near, far)
		go p.pass(far, near)
	}
}

type chunk struct {
	data []byte
	due  time.Time
}

func (p *proxy) pass(from, to net.Conn) {
	chunks := make(chan chunk, 4096)
	defer close(chunks)
	go func() {
		for c := range chunks {
			time.Sleep(time.Until(c.due))
			_, _ = to.Write(c.data)
		}
		_ = to.Close()
	}()
	var free time.Time // when the link has carried all that came before
	for {
		data := make([]byte, 8192)
		n, err := from.Read(data)
		if err != nil {
			return
		}
		isPacket := strings.Contains(string(data[:n]), "$JS.ACK.")
		if isPacket && p.losesPacket.CompareAndSwap(true, false) {
			return
		}
		if now := time.Now(); now.After(free) {
			free = now
		}
		if p.bytesPerSecond > 0 {
			free = free.Add(time.Duration(n) * time.Second / time.Duration(p.bytesPerSecond))
		}
		if !p.dead.Load() {
			chunks <- chunk{data[:n], free.Add(p.delay)}
		}
	}
}

// playLetter runs one instance of Mail with default settings. The sender sends the text, and the receiver expects it.
func playLetter(t *testing.T, instance int, conn *nats.Conn, text string) error {
	t.Helper()
	ctx, stop := context.WithTimeout(t.Context(), 100*time.Second)
	defer stop()
	perform := func(_ context.Context, _ int, packet *machine.Packet) (any, error) {
		if packet == nil {
			return text, nil
		}
		got, err := machine.Unpack[string](packet)
		if got != text {
			t.Errorf("%d bytes came, of %d", len(got), len(text))
		}
		return nil, err
	}
	transport := &NATSTransport{Conn: conn, Run: "1"}
	behaviour := machine.Behaviour{Perform: perform}
	return machine.RunInstance(ctx, trial.New(t, mail).Protocol, instance, transport, behaviour, nil)
}

// stored returns how many messages the default stream holds on a subject.
func stored(t *testing.T, conn *nats.Conn, subject string) uint64 {
	t.Helper()
	info, err := defaultStream(t, conn).Info(t.Context(), jetstream.WithSubjectFilter(subject))
	if err != nil {
		t.Fatal(err)
	}
	return info.State.Subjects[subject]
}

func defaultStream(t *testing.T, conn *nats.Conn) jetstream.Stream {
	t.Helper()
	js, _ := jetstream.New(conn)
	stream, err := js.Stream(t.Context(), "z120")
	if err != nil {
		t.Fatal(err)
	}
	return stream
}

func TestSlowLinks(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	const halfRoundTrip = 1100 * time.Millisecond
	large := strings.Repeat("x", 400_000)
	cases := map[string]func(*testing.T){
		"round trip of 2.2 s": func(t *testing.T) {
			t.Helper()
			b := newBroker(t)
			conn := (&proxy{delay: halfRoundTrip}).connect(t, b)
			sent := make(chan error)
			go func() { sent <- playLetter(t, 0, conn, "hello") }()
			if err := errors.Join(playLetter(t, 1, conn, "hello"), <-sent); err != nil {
				t.Error(err)
			}
		},
		"400 kB come at 100 kB a second": func(t *testing.T) {
			t.Helper()
			b := newBroker(t)
			conn := (&proxy{bytesPerSecond: 100_000}).connect(t, b)
			if err := errors.Join(playLetter(t, 0, b.connect(t), large), playLetter(t, 1, conn, large)); err != nil {
				t.Error(err)
			}
		},
		"400 kB go at 100 kB a second": func(t *testing.T) {
			t.Helper()
			b := newBroker(t)
			conn := (&proxy{bytesPerSecond: 100_000}).connect(t, b)
			if err := playLetter(t, 0, conn, large); err != nil {
				t.Fatal(err)
			}
			// A busy broker may cause one more. Repeating by the clock gives three.
			if copies := stored(t, b.connect(t), "z120.Mail.1.q"); copies > 2 {
				t.Errorf("the packet was stored %d times", copies)
			}
		},
		"used id without a seat": func(t *testing.T) {
			t.Helper()
			b := newBroker(t)
			direct := b.connect(t)
			if err := playLetter(t, 0, direct, "hello"); err != nil {
				t.Fatal(err)
			}
			seat := jetstream.WithPurgeSubject("z120.Mail.1.p%joined")
			if err := defaultStream(t, direct).Purge(t.Context(), seat); err != nil {
				t.Fatal(err)
			}
			conn := (&proxy{delay: halfRoundTrip}).connect(t, b)
			if err := playLetter(t, 0, conn, "again"); !errors.Is(err, errUsedID) {
				t.Error("the second run gave", err)
			}
		},
	}
	// They only wait, so they all run at once, however few the cores.
	var running sync.WaitGroup
	for name, test := range cases {
		running.Go(func() {
			t.Run(name, test)
		})
	}
	running.Wait()
}

func TestLastPacketLostInAReconnectionComesAgain(t *testing.T) {
	t.Parallel()
	b := newBroker(t)
	link := &proxy{}
	link.losesPacket.Store(true)
	err := errors.Join(playLetter(t, 0, b.connect(t), "hello"), playLetter(t, 1, link.connect(t, b), "hello"))
	if err != nil || link.losesPacket.Load() {
		t.Error(err, "a packet was lost:", !link.losesPacket.Load())
	}
}

func TestDeadLinkIsNamed(t *testing.T) {
	t.Parallel()
	link := &proxy{}
	conn := link.connect(t, newBroker(t))
	link.dead.Store(true)
	const short = 100 * time.Millisecond
	err := play(t, 0, &NATSTransport{Conn: conn, Run: "1", Timeout: short, Patience: short})
	if err == nil || !strings.Contains(err.Error(), "nothing has come from the broker for 100ms") {
		t.Error(err)
	}
}
