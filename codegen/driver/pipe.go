package driver

import (
	"cmp"
	"context"
	"io"
	"sync/atomic"
)

// Pipe returns two ports that are joined in memory. A send waits while so many messages are unread; a capacity
// of zero counts as one. Closing either port closes both, and what was sent before can still be received.
func Pipe(capacity int) (a, b Port) {
	forth := make(chan Message, max(capacity, 1))
	back := make(chan Message, max(capacity, 1))
	shared := &pipeState{closing: make(chan struct{})}
	return &pipe{out: forth, in: back, state: shared}, &pipe{out: back, in: forth, state: shared}
}

// A pipe is one end. A nil in its channels is no message: Close puts it there, to wake receiveUntilClosed.
type pipe struct {
	out, in chan Message
	state   *pipeState
}

type pipeState struct {
	isClosed atomic.Bool
	closing  chan struct{}
}

func (p *pipe) Send(ctx context.Context, m Message) error {
	if err := ctx.Err(); err != nil || m == nil {
		return err
	}
	if p.trySend(m) {
		return nil
	}
	if p.state.isClosed.Load() {
		return io.ErrClosedPipe
	}
	select {
	case p.out <- m:
		return nil
	case <-p.state.closing:
		return cmp.Or(ctx.Err(), io.ErrClosedPipe)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// trySend is Send if that would not wait, and reports whether it has sent.
func (p *pipe) trySend(m Message) bool {
	return !p.state.isClosed.Load() && offer(p.out, m)
}

func offer(channel chan<- Message, m Message) bool {
	select {
	case channel <- m:
		return true
	default:
		return false
	}
}

func (p *pipe) Receive(ctx context.Context) (Message, error) {
	select {
	case m := <-p.in:
		if m != nil {
			return m, nil
		}
	case <-p.state.closing:
	case <-ctx.Done():
	}
	return p.leftOver(cmp.Or(ctx.Err(), io.EOF))
}

// receiveUntilClosed is Receive for a driver, which closes the pipe when its context ends.
// It waits on one channel, for a select takes twice as long.
func (p *pipe) receiveUntilClosed() (Message, error) {
	if !p.state.isClosed.Load() {
		if m := <-p.in; m != nil {
			return m, nil
		}
	}
	return p.leftOver(io.EOF)
}

// leftOver returns a message that is there already, or else an error.
func (p *pipe) leftOver(otherwise error) (Message, error) {
	for {
		select {
		case m := <-p.in:
			if m != nil {
				return m, nil
			}
		default:
			return nil, otherwise
		}
	}
}

func (p *pipe) Close() error {
	if !p.state.isClosed.Swap(true) {
		close(p.state.closing)
		// A channel that is full has no receiver to wake, and that looks at isClosed before it waits again.
		offer(p.in, nil)
		offer(p.out, nil)
	}
	return nil
}
