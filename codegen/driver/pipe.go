package driver

import (
	"cmp"
	"context"
	"io"
)

// Pipe returns two ports that are joined in memory. A send waits while so many messages are unread.
func Pipe(capacity int) (a, b Port) {
	open, shut := context.WithCancel(context.Background())
	x := &pipe{unread: make(chan Message, cmp.Or(capacity, 1)), open: open, shut: shut}
	x.far = &pipe{unread: make(chan Message, cap(x.unread)), open: open, shut: shut, far: x}
	return x, x.far
}

// A pipe waits on one channel, for a select takes twice as long. A nil there wakes it to look at the contexts.
type pipe struct {
	unread  chan Message
	far     *pipe
	open    context.Context
	shut    func()
	watched <-chan struct{}
}

func (p *pipe) offer(m Message) bool {
	select {
	case p.unread <- m:
		return true
	default:
		return false
	}
}

func (p *pipe) Send(ctx context.Context, m Message) error {
	for ctx.Err() == nil && p.open.Err() == nil {
		if p.far.offer(m) {
			return nil
		}
		select {
		case p.far.unread <- m:
			return nil
		case <-ctx.Done():
		case <-p.open.Done():
		}
	}
	return cmp.Or(ctx.Err(), io.ErrClosedPipe)
}

func (p *pipe) Receive(ctx context.Context) (Message, error) {
	if ctx.Done() != p.watched {
		p.watched = ctx.Done()
		context.AfterFunc(ctx, func() { p.offer(nil) })
	}
	for ctx.Err() == nil && p.open.Err() == nil || len(p.unread) > 0 {
		if m := <-p.unread; m != nil {
			return m, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), io.EOF)
}

func (p *pipe) Close() error {
	p.shut()
	p.offer(nil)
	p.far.offer(nil)
	return nil
}
