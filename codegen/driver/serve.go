package driver

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"
)

// Serve calls handle for each connection, on a goroutine of its own, and then closes the connection. It does so for
// at most limit at once, or any number for 0. It logs the error or the panic of a session, and goes on.
//
// When the context ends, Serve closes the listener and every connection. When the listener fails or is closed, the
// sessions go on. Either way Serve waits for them, and returns the error of the context or of the listener.
func Serve(
	ctx context.Context, listener net.Listener, limit int, handle func(context.Context, net.Conn) error,
) error {
	s := &acceptor{listener: listener, limit: limit, handle: handle}
	return s.serve(ctx, ctx)
}

// ServeGracefully is [Serve] with a gentle end. When the context ends, it closes the listener, and has each run of
// a session call its handler's ShuttingDown method (see [ShutdownHook]). The contexts of the sessions end, and their
// connections are closed, only when the time of grace has passed. It returns as soon as the last session has.
func ServeGracefully(
	ctx context.Context, listener net.Listener, limit int, grace time.Duration,
	handle func(context.Context, net.Conn) error,
) error {
	lasting, cancel := outlast(ctx, grace)
	defer cancel()
	s := &acceptor{listener: listener, limit: limit, handle: handle, shutdown: ctx.Done()}
	return s.serve(ctx, lasting)
}

// outlast returns a context that ends some time after another, and has its values.
func outlast(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	lasting, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		timer := time.NewTimer(grace)
		defer timer.Stop()
		select {
		case <-timer.C:
			cancel(context.Cause(ctx))
		case <-lasting.Done():
		}
	})
	return lasting, func() {
		stop()
		cancel(nil)
	}
}

// served is what a run finds in the context of a session.
type served struct {
	conn     net.Conn
	shutdown <-chan struct{}
}

type serverKey struct{}

type acceptor struct {
	listener net.Listener
	limit    int
	handle   func(context.Context, net.Conn) error
	shutdown <-chan struct{}
}

// serve accepts until one context ends, and gives the sessions the other.
func (a *acceptor) serve(accepting, lasting context.Context) error {
	defer context.AfterFunc(accepting, func() { _ = a.listener.Close() })()
	var sessions sync.WaitGroup
	defer sessions.Wait()
	if a.limit <= 0 {
		a.limit = 1 << 30
	}
	places := make(chan struct{}, a.limit)
	for {
		places <- struct{}{}
		conn, err := a.accept(accepting)
		if err != nil {
			return err
		}
		spawn(&sessions, func() {
			defer func() { <-places }()
			a.run(lasting, conn)
		})
	}
}

// accept tries again after an error, with growing pauses. An error that calls itself temporary, such as a want of
// descriptors, is tried for ever. Any other is tried only a few times: not every closed listener gives net.ErrClosed.
func (a *acceptor) accept(ctx context.Context) (net.Conn, error) {
	const (
		mostTries    = 6
		longestPause = time.Second
	)
	pause := 5 * time.Millisecond
	for tries := 0; ; {
		conn, err := a.listener.Accept()
		if err == nil {
			return conn, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var temporary interface{ Temporary() bool }
		isTemporary := errors.As(err, &temporary) && temporary.Temporary()
		if isTemporary {
			slog.Warn("accepting failed", "error", err)
		} else {
			tries++
		}
		if errors.Is(err, net.ErrClosed) || tries == mostTries {
			return nil, err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		pause = min(2*pause, longestPause)
	}
}

func (a *acceptor) run(ctx context.Context, conn net.Conn) {
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	ctx = context.WithValue(ctx, serverKey{}, &served{conn: conn, shutdown: a.shutdown})
	err := guard(func() error { return a.handle(ctx, conn) })
	if err != nil && ctx.Err() == nil {
		slog.Warn("session failed", "peer", conn.RemoteAddr(), "error", err)
	}
	_ = guard(func() error { // a test's connection may lack methods
		drain(ctx, conn)
		return nil
	})
}
