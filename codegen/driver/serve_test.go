package driver

import (
	"context"
	"io"
	"net"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// A listener hands out connections in memory, after some errors. Once it is closed, its error is errTest.
type listener struct {
	net.Listener
	errors []error
	conns  chan net.Conn
}

func newListener(errors ...error) *listener {
	return &listener{errors: errors, conns: make(chan net.Conn, 10)}
}

func (l *listener) Accept() (net.Conn, error) {
	if len(l.errors) > 0 {
		err := l.errors[0]
		l.errors = l.errors[1:]
		return nil, err
	}
	conn, isOpen := <-l.conns
	if !isOpen {
		return nil, errTest
	}
	return conn, nil
}

func (l *listener) Close() error {
	close(l.conns)
	return nil
}

func (l *listener) dial() net.Conn {
	near, far := net.Pipe()
	l.conns <- far
	return near
}

func sleepingSession(ctx context.Context, _ net.Conn) error { return sleeps(time.Second)(ctx) }

// echoSession plays a machine on each connection.
func echoSession(handler Hooks[int]) func(context.Context, net.Conn) error {
	return func(ctx context.Context, conn net.Conn) error {
		m := newMachine(echo)
		m.handler = handler
		return m.drive(ctx, []Port{m.table.Coding.Lines(conn, 100)})
	}
}

func TestServeKeepsItsLimitAndWaitsForItsSessions(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for limit, wanted := range map[int]string{0: "1s", 2: "2s"} {
			l := newListener()
			for range 3 {
				l.dial()
			}
			must(t, l.Close())
			began := time.Now()
			wantIs(t, Serve(background, l, limit, sleepingSession), errTest)
			want(t, time.Since(began), wanted)
		}
	})
}

func TestServeReturnsAtOnceForErrClosed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		wantIs(t, Serve(background, newListener(net.ErrClosed), 0, sleepingSession), net.ErrClosed)
		want(t, time.Since(began), "0s")
	})
}

func TestServeOutlastsErrorsThatPass(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logged := captureLog(t)
		l := newListener(append(slices.Repeat([]error{syscall.EMFILE}, 20), errTest)...)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		wantIs(t, Serve(ctx, l, 0, sleepingSession), context.DeadlineExceeded)
		want(t, strings.Count(logged(), "accepting failed"), "20")
	})
}

func TestServeLogsASessionThatPanics(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logged := captureLog(t)
		l := newListener()
		conn := l.dial()
		panics := func(context.Context, net.Conn) error { panic("oops") }
		wantIs(t, Serve(briefly(t), l, 0, panics), context.DeadlineExceeded)
		wantText(t, logged(), "session failed", "oops")
		_, err := conn.Read(nil)
		wantIs(t, err, io.EOF)
	})
}

func TestServeClosesItsConnectionsWithoutAWord(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logged := captureLog(t)
		l := newListener()
		conn := l.dial()
		result := inBackground(func() error { return Serve(briefly(t), l, 0, echoSession(saysGoodbye())) })
		said, _ := io.ReadAll(conn)
		wantIs(t, result(), context.DeadlineExceeded)
		want(t, string(said)+logged(), "")
	})
}

func TestServeGracefullyLetsARunSayGoodbye(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := newListener()
		conn := l.dial()
		began := time.Now()
		session := echoSession(saysGoodbye())
		result := inBackground(func() error { return ServeGracefully(briefly(t), l, 0, time.Hour, session) })
		said, _ := io.ReadAll(conn)
		wantText(t, string(said), `"bye"`)
		wantIs(t, result(), context.DeadlineExceeded)
		want(t, time.Since(began), "1s")
	})
}

func TestServeGracefullyEndsByItsDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		told := 0
		silent := onShutdown{goodbye: func() (Message, error) {
			told++
			return nil, nil
		}}
		l := newListener()
		l.dial()
		began := time.Now()
		wantIs(t, ServeGracefully(briefly(t), l, 0, time.Minute, echoSession(silent)), context.DeadlineExceeded)
		want(t, time.Since(began), "1m1s")
		want(t, told, "1")
	})
}
