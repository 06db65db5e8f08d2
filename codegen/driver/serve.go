package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"runtime/debug"
	"slices"
	"sync"
	"time"
)

// Serve calls session for each connection, for at most limit at once (0 for any number), and then closes it. It logs an error or
// a panic of one, and goes on. When the context ends or the listener is closed, it waits for them and returns.
func Serve(ctx context.Context, listener net.Listener, limit int, session func(context.Context, net.Conn) error) error {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	var sessions sync.WaitGroup
	defer sessions.Wait()
	for room := make(chan struct{}, cmp.Or(limit, 1<<30)); ; {
		room <- struct{}{}
		conn, err := listener.Accept()
		for ; err != nil; conn, err = listener.Accept() {
			if ctx.Err() != nil || errors.Is(err, net.ErrClosed) {
				return cmp.Or(ctx.Err(), err)
			}
			slog.Warn("accepting failed", "error", err)
			time.Sleep(100 * time.Millisecond) // for want of descriptors, most likely, which passes
		}
		spawn(&sessions, func() {
			defer func() { _ = conn.Close(); <-room }()
			defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
			if err := guard(func() error { return session(ctx, conn) }); err != nil && ctx.Err() == nil {
				slog.Warn("session failed", "peer", conn.RemoteAddr(), "error", err)
			}
		})
	}
}

// RunAll runs instances side by side. The first to fail stops the rest, before they can see its ports close.
func RunAll(ctx context.Context, options []RunOption, instances ...func(context.Context, []RunOption)) (err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var first sync.Once
	options = append(slices.Clip(options), func(s *settings) { s.failed = func(e error) { first.Do(func() { err = e; stop(e) }) } })
	var running sync.WaitGroup
	for _, run := range instances {
		spawn(&running, func() { run(ctx, options) })
	}
	running.Wait()
	return err
}

// Playing returns an instance as RunAll takes it, which learns of a failure through an option.
func Playing[P, H any](run func(context.Context, P, H, ...RunOption) error, ports P, h H) func(context.Context, []RunOption) {
	return func(ctx context.Context, options []RunOption) { _ = run(ctx, ports, h, options...) }
}

func spawn(group *sync.WaitGroup, work func()) {
	group.Add(1)
	go func() { defer group.Done(); work() }()
}

func guard(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v\n\n%s", value, debug.Stack())
		}
	}()
	return work()
}
