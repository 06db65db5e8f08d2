package driver

import (
	"cmp"
	"context"
	"io"
	"slices"
	"sync"
)

// Pipe returns two ports that are joined in memory. A send waits while so many messages are unread.
func Pipe(capacity int) (a, b Port) {
	x := &pipe{changed: sync.NewCond(&sync.Mutex{}), unread: make([]Message, cmp.Or(capacity, 1))}
	x.far = &pipe{changed: x.changed, unread: slices.Clone(x.unread), far: x}
	return x, x.far
}

type pipe struct {
	changed     *sync.Cond
	far         *pipe
	unread      []Message // a ring
	sent, taken int
	closed      bool
	watched     <-chan struct{} // the context whose end wakes this port; watching anew for each call is slow
}

func (p *pipe) wait(ctx context.Context) {
	if ctx.Done() != p.watched {
		p.watched = ctx.Done()
		context.AfterFunc(ctx, func() { p.changed.L.Lock(); p.changed.Broadcast(); p.changed.L.Unlock() })
	}
	p.changed.Wait()
}

func (p *pipe) Send(ctx context.Context, m Message) error {
	p.changed.L.Lock()
	defer p.changed.L.Unlock()
	for ; !p.closed && !p.far.closed && ctx.Err() == nil; p.wait(ctx) {
		if to := p.far; p.sent-to.taken < len(to.unread) {
			to.unread[p.sent%len(to.unread)], p.sent = m, p.sent+1
			p.changed.Broadcast()
			return nil
		}
	}
	return cmp.Or(ctx.Err(), io.ErrClosedPipe)
}

func (p *pipe) Receive(ctx context.Context) (m Message, err error) {
	p.changed.L.Lock()
	defer p.changed.L.Unlock()
	for ; p.taken == p.far.sent; p.wait(ctx) {
		if p.closed || p.far.closed || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), io.EOF)
		}
	}
	at := p.taken % len(p.unread)
	m, p.unread[at], p.taken = p.unread[at], nil, p.taken+1
	p.changed.Broadcast()
	return m, nil
}

func (p *pipe) Close() error {
	p.changed.L.Lock()
	defer p.changed.L.Unlock()
	p.closed = true
	p.changed.Broadcast()
	return nil
}
