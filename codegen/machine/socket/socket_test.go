package socket

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func listen() net.Listener {
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0")
	if err != nil {
		panic(err)
	}
	return listener
}

func dial(address string) (net.Conn, error) {
	return new(net.Dialer).DialContext(context.Background(), "tcp", address)
}

// A network has a transport for each instance.
type network map[string]*TCPTransport

func newNetwork(run string, instances ...string) network {
	n := network{}
	addresses := map[string]string{}
	for _, name := range instances {
		n[name] = &TCPTransport{Addresses: addresses, Listener: listen(), Run: run}
		addresses[name] = n[name].Listener.Addr().String()
	}
	return n
}

func (n network) transport(instance string) machine.Transport { return n[instance] }

// A cutter is a proxy that drops its first connections after a random number of bytes.
type cutter struct {
	cuts *atomic.Int64
	sync.WaitGroup
}

func (c *cutter) serve(front net.Listener, target string, r *rand.Rand) {
	for accepted := 0; ; accepted++ {
		near, err := front.Accept()
		if err != nil {
			return
		}
		far, err := dial(target)
		if err != nil {
			_ = near.Close()
			continue
		}
		for _, ends := range [][2]net.Conn{{near, far}, {far, near}} {
			allowed := 100 + r.Int64N(400)
			if accepted >= 2 {
				allowed = 1 << 40
			}
			c.Go(func() { c.pass(ends[0], ends[1], allowed) })
		}
	}
}

func (c *cutter) pass(from, to net.Conn, allowed int64) {
	if _, err := io.CopyN(to, from, allowed); err == nil {
		c.cuts.Add(1)
	}
	_ = from.Close()
	_ = to.Close()
}

func TestRunsSurviveCutConnections(t *testing.T) {
	msgtest.Long(t)
	p := trial.New(t, trial.Text)
	cuts := new(atomic.Int64)
	trial.Many(t, 1000, 125, func(ctx context.Context, number uint64) error {
		n := newNetwork(fmt.Sprint(number), p.Instances...)
		proxy := &cutter{cuts: cuts}
		defer proxy.Wait()
		for i, name := range p.Instances {
			front := listen()
			target := n[name].Addresses[name]
			defer func() { _ = front.Close() }()
			n[name].Addresses[name] = front.Addr().String()
			proxy.Go(func() { proxy.serve(front, target, rand.New(rand.NewPCG(number, uint64(i)))) })
		}
		return p.Run(ctx, number, n.transport)
	})
	t.Log(cuts.Load(), "cuts")
	if cuts.Load() < 100 {
		t.Error("too few connections were cut")
	}
}

var pingPong = msgtest.Chart("Ping", "p q ping", "q p pong")

// A logbook passes on each line that a transport logs.
type logbook chan string

func (l logbook) Write(line []byte) (int, error) {
	select {
	case l <- string(line):
	default:
	}
	return len(line), nil
}

func watch(transport *TCPTransport) logbook {
	l := make(logbook, 100)
	transport.Logger = slog.New(slog.NewTextHandler(l, nil))
	return l
}

func (l logbook) await(t *testing.T, words string) {
	t.Helper()
	for {
		select {
		case line := <-l:
			if strings.Contains(line, words) {
				return
			}
		case <-time.After(time.Minute):
			t.Fatalf("nothing about %q was logged", words)
		}
	}
}

func start(ctx context.Context, p trial.Protocol, instance int, transport *TCPTransport) <-chan error {
	outcome := make(chan error, 1)
	go func() { outcome <- p.Play(ctx, instance, 1, transport) }()
	return outcome
}

func TestInstancesPartWithoutWaiting(t *testing.T) {
	p := trial.New(t, trial.Text)
	trial.Many(t, 300, 4, func(ctx context.Context, number uint64) error {
		n := newNetwork(fmt.Sprint(number), p.Instances...)
		log := watch(n["p"])
		n["q"].Logger = n["p"].Logger
		n["r"].Logger = n["p"].Logger
		err := p.Run(ctx, number, n.transport)
		for len(log) > 0 {
			if line := <-log; strings.Contains(line, "no goodbye") {
				return errors.New(line)
			}
		}
		return err
	})
}

func TestStrangersAreRefusedAndTheRunGoesOn(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("now", "p", "q")
	log := watch(n["q"])
	q := start(t.Context(), p, 1, n["q"])
	hello := func(body string) string { return string(appendFrame([]byte(magic), frame{body: []byte(body)})) }
	for text, complaint := range map[string]string{
		"GET / HTTP/1.1\r\n\r\n":                        "does not begin with a greeting",
		magic + "\xff\xff\xff\xff" + "\x00000000000000": "4294967295 bytes, where the limit is",
		hello("{]"):                "invalid character",
		hello(`{"from": "other"}`): "is not expected here",
		hello(`{"from": "p", "to": "q", "protocol": "Ping", "run": "earlier", "session": "1"}`): "earlier",
	} {
		stranger, err := dial(n["q"].Addresses["q"])
		if err != nil {
			t.Fatal(err)
		}
		_, _ = io.WriteString(stranger, text)
		log.await(t, complaint)
		_ = stranger.Close()
	}
	if err := errors.Join(p.Play(t.Context(), 0, 1, n["p"]), <-q); err != nil {
		t.Error(err)
	}
}

// The proxy writes a frame of its own into an open connection, as a faulty middlebox might.
func TestOversizedFrameDropsOnlyTheConnection(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	front := listen()
	log := watch(n["q"])
	target := n["q"].Addresses["q"]
	n["q"].Addresses["q"] = front.Addr().String()
	outcomes := []<-chan error{start(t.Context(), p, 0, n["p"]), start(t.Context(), p, 1, n["q"])}
	near, _ := front.Accept()
	far, _ := dial(target)
	reader := bufio.NewReader(near)
	_, _ = reader.Discard(len(magic))
	greeting, _ := readFrame(reader, nil, 1000)
	_, _ = far.Write(append(appendFrame([]byte(magic), greeting), bytes.Repeat([]byte{0x7f}, frameHeader)...))
	log.await(t, "where the limit is 4194304")
	_ = near.Close()
	_ = far.Close()

	proxy := &cutter{cuts: new(atomic.Int64)}
	proxy.Go(func() { proxy.serve(front, target, rand.New(rand.NewPCG(1, 1))) })
	if err := errors.Join(<-outcomes[0], <-outcomes[1], front.Close()); err != nil {
		t.Error(err)
	}
	proxy.Wait()
}

func TestTheDialerMayStartFirst(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	_ = n["q"].Listener.Close()
	n["q"].Listener = nil
	sent := make(chan struct{}, 2)
	first := make(chan error)
	go func() {
		signal := machine.WithObserver(func(machine.TraceEvent) { sent <- struct{}{} })
		first <- p.Play(t.Context(), 0, 1, n["p"], signal)
	}()
	<-sent
	if err := errors.Join(p.Play(t.Context(), 1, 1, n["q"]), <-first); err != nil {
		t.Error(err)
	}
}

func TestAnotherVersionIsAnErrorOnBothSides(t *testing.T) {
	n := newNetwork("", "p", "q")
	q := start(t.Context(), trial.New(t, strings.ReplaceAll(pingPong, "pong", "pang")), 1, n["q"])
	for _, err := range []error{trial.New(t, pingPong).Play(t.Context(), 0, 1, n["p"]), <-q} {
		if !errors.Is(err, machine.ErrVersion) {
			t.Error(err)
		}
	}
}

func TestFailureCrossesTheNetwork(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	first := start(t.Context(), p, 0, n["p"])
	fail := func(context.Context, int, *machine.Packet) (any, error) { return nil, io.ErrShortWrite }
	broken := machine.Behaviour{Perform: fail}
	for _, err := range []error{machine.RunInstance(t.Context(), p.Protocol, 1, n["q"], broken, nil), <-first} {
		if fmt.Sprint(err) != "test.mpr:5:4: instance q: short write" {
			t.Error(err)
		}
	}
}

func TestPacketLargerThanThePeerTakes(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	ctx, stop := context.WithCancel(t.Context())
	n["q"].MaxFrame = 8
	q := start(ctx, p, 1, n["q"])
	if err := p.Play(ctx, 0, 1, n["p"]); !strings.Contains(fmt.Sprint(err), "larger than the MaxFrame of q") {
		t.Error(err)
	}
	stop()
	if <-q == nil {
		t.Error("q finished without its message")
	}
}

func TestPeerThatVanishesIsGivenUp(t *testing.T) {
	p := trial.New(t, pingPong)
	n := newNetwork("", "p", "q")
	front := listen()
	_ = n["q"].Listener.Close()
	n["p"].Addresses["q"] = front.Addr().String()
	n["p"].Patience = time.Millisecond
	outcome := start(t.Context(), p, 0, n["p"])
	conn, _ := front.Accept()
	theirs, _ := readGreeting(bufio.NewReader(conn))
	_, _ = conn.Write(appendFrame([]byte(magic), frame{body: fmt.Appendf(nil,
		`{"from": "q", "to": "p", "protocol": "Ping", "fingerprint": "%d", "session": "1", "maxFrame": 1000}`,
		theirs.Fingerprint)}))
	_, _ = conn.Read(make([]byte, 1))
	_ = conn.Close()
	_ = front.Close()
	if err := <-outcome; !strings.Contains(fmt.Sprint(err), "q has been out of reach") {
		t.Error(err)
	}
}

func FuzzFrames(f *testing.F) {
	f.Add(appendFrame(appendFrame(nil, frame{body: []byte("body")}), frame{status: finished, received: 7}))
	f.Add(appendFrame([]byte(magic), frame{body: []byte(`{"from": "p", "session": "1"}`)}))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = readGreeting(bufio.NewReader(bytes.NewReader(data)))
		const limit = 64
		var again []byte
		for r := bufio.NewReader(bytes.NewReader(data)); ; {
			read, err := readFrame(r, nil, limit)
			if err != nil {
				break
			}
			again = appendFrame(again, read)
			if len(read.body) > limit || !bytes.HasPrefix(data, again) {
				t.Fatalf("read %v", read)
			}
		}
	})
}
