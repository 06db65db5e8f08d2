package driver

import (
	"context"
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

func TestLingerOnAQuietConnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for wanted, wrap := range map[string]func(net.Conn) net.Conn{
			"0s":    func(conn net.Conn) net.Conn { return conn },
			"10ms":  func(conn net.Conn) net.Conn { return wire{conn} },
			"100ms": func(conn net.Conn) net.Conn { return halfWire{wire: wire{conn}} },
		} {
			near, _ := net.Pipe()
			want(t, lingerTime(t.Context(), t, linesOn(wrap(near))), wanted)
		}
	})
}

func TestNoLingerOnABrokenConnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _ := net.Pipe()
		want(t, lingerTime(t.Context(), t, linesOn(halfWire{wire{near}, errTest})), "0s")
	})
}

func TestLingerDropsInputForALimitedTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		writer := inBackground(func() (err error) {
			for err == nil {
				time.Sleep(50 * time.Millisecond)
				_, err = far.Write([]byte("more"))
			}
			return err
		})
		want(t, lingerTime(t.Context(), t, linesOn(halfWire{wire: wire{near}})), "2s")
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

func TestAnyPortIsDrainedUnderServe(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		under := func(conn net.Conn) context.Context {
			return context.WithValue(t.Context(), serverKey{}, &served{conn: conn})
		}
		near, _ := net.Pipe()
		want(t, lingerTime(t.Context(), t, hidden(fakePort{})), "0s")
		want(t, lingerTime(under(near), t, hidden(fakePort{})), "0s")
		want(t, lingerTime(under(wire{}), t, hidden(fakePort{})), "10ms")
		want(t, lingerTime(under(wire{}), t, fakePort{}), "0s")
	})
}
