package driver

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"
)

// A wire is an end of a net.Pipe that passes for TCP.
type wire struct{ net.Conn }

func (wire) LocalAddr() net.Addr { return address("here") }

// A halfWire can close its sending half.
type halfWire struct {
	wire
	err error
}

func (w halfWire) CloseWrite() error { return w.err }

// A halfPort hides its connection.
type halfPort struct{ closingPort }

func (halfPort) CloseWrite() error { return nil }

func hidden(port fakePort) closingPort { return closingPort{port, func() error { return nil }} }

// lingerTime returns how long a run takes that is over at once.
func lingerTime(ctx context.Context, t *testing.T, port Port) time.Duration {
	t.Helper()
	m := newMachine("Start #work End., Other a?x End.")
	must(t, m.drive(ctx, []Port{port}))
	return time.Since(m.began)
}

func linesOn(conn net.Conn) Port { return tableOf(echo).Coding.Lines(conn, 100) }

func drainTime(t *testing.T, conn net.Conn) time.Duration {
	t.Helper()
	began := time.Now()
	drain(t.Context(), conn)
	return time.Since(began)
}

func TestDrainOfAQuietConnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _ := net.Pipe()
		want(t, drainTime(t, near), "0s")
		want(t, drainTime(t, wire{near}), "10ms")
		want(t, drainTime(t, halfWire{wire: wire{near}}), "100ms")
		want(t, drainTime(t, halfWire{wire{near}, errTest}), "0s")
	})
}

func TestDrainDropsInputForALimitedTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		writer := inBackground(func() (err error) {
			for err == nil {
				time.Sleep(50 * time.Millisecond)
				_, err = far.Write([]byte("more"))
			}
			return err
		})
		want(t, drainTime(t, halfWire{wire: wire{near}}), "2s")
		must(t, near.Close())
		wantIs(t, writer(), io.ErrClosedPipe)
	})
}

func TestPortThatHidesItsConnectionIsDrainedByItsParser(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		closes := fakePort{receive: func(context.Context) (Message, error) { return nil, io.EOF }}
		want(t, lingerTime(t.Context(), t, halfPort{hidden(closes)}), "0s")
		want(t, lingerTime(t.Context(), t, halfPort{hidden(fakePort{})}), "100ms")
		want(t, lingerTime(t.Context(), t, halfPort{hidden(endless(50 * time.Millisecond))}), "2s")
	})
}

func TestPortOfAnotherKindIsNotReadUnderServe(t *testing.T) {
	near, _ := tcpPair(t)
	port, reads := counting("x")
	lingerTime(servedOn(t, near), t, hidden(port))
	want(t, reads.Load(), "0")
}

func servedOn(t *testing.T, conn net.Conn) context.Context {
	t.Helper()
	return context.WithValue(t.Context(), serverKey{}, &served{conn: conn})
}

func tcpPair(t *testing.T) (near *net.TCPConn, far net.Conn) {
	t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	defer func() { _ = listener.Close() }()
	far, err = new(net.Dialer).DialContext(t.Context(), "tcp", listener.Addr().String())
	must(t, err)
	near, err = listener.AcceptTCP()
	must(t, err)
	t.Cleanup(func() {
		_ = near.Close()
		_ = far.Close()
	})
	return near, far
}

type embeddingPort struct {
	fakePort
	net.Conn
}

// Without the drain, the peer's read ends in a reset.
func TestConnectionWithUnreadInputIsNotReset(t *testing.T) {
	for name, run := range map[string]func(net.Conn){
		"lines":    func(conn net.Conn) { lingerTime(t.Context(), t, linesOn(conn)) },
		"wrapped":  func(conn net.Conn) { lingerTime(t.Context(), t, linesOn(wire{conn})) },
		"TLS":      func(conn net.Conn) { lingerTime(t.Context(), t, linesOn(tls.Server(conn, nil))) },
		"embedded": func(conn net.Conn) { lingerTime(t.Context(), t, &embeddingPort{Conn: conn}) },
		"served":   func(conn net.Conn) { lingerTime(servedOn(t, conn), t, closingPort{fakePort{}, conn.Close}) },
	} {
		near, far := tcpPair(t)
		_, err := far.Write([]byte("unread"))
		must(t, err)
		run(near)
		if _, err := io.ReadAll(far); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

type keptOpen struct{ *net.TCPConn }

func (keptOpen) Close() error { return nil }

func TestConnectionThatThePortLeavesOpenIsNotTouched(t *testing.T) {
	near, far := tcpPair(t)
	_, err := far.Write([]byte("next"))
	must(t, err)
	must(t, far.(*net.TCPConn).CloseWrite())
	lingerTime(servedOn(t, near), t, linesOn(keptOpen{near}))
	rest, err := io.ReadAll(near)
	must(t, err)
	want(t, string(rest), "next")
	_, err = near.Write([]byte("more"))
	must(t, err)
}

type selfEmbedding struct{ net.Conn }

func TestOddLayersHaveNoSocket(t *testing.T) {
	loop := &selfEmbedding{}
	loop.Conn = loop
	for _, conn := range []net.Conn{nil, loop, (*tls.Conn)(nil), (*selfEmbedding)(nil), keptOpen{}} {
		want(t, socketUnder(conn) == nil, "true")
	}
}
