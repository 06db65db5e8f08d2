package protocols

import (
	"context"
	"io"
	"slices"
	"sync"
	"time"
)

// A port is one end of a link. With channels of no capacity, a send blocks until the peer reads.
type port struct {
	out, in             chan Message
	closed, peersClosed chan struct{}
	closeOnce           sync.Once

	sending, receiving pace
	// drops, if it is set, decides whether a message is lost.
	drops func(m Message) bool
}

func newLink(capacity int) (a, b *port) {
	a = &port{out: make(chan Message, capacity), in: make(chan Message, capacity)}
	a.closed = make(chan struct{})
	a.peersClosed = make(chan struct{})
	return a, &port{out: a.in, in: a.out, closed: a.peersClosed, peersClosed: a.closed}
}

func (p *port) Send(ctx context.Context, m Message) error {
	time.Sleep(p.sending.delay())
	if p.drops != nil && p.drops(m) {
		return nil
	}
	select {
	case p.out <- m:
		return nil
	case <-p.peersClosed:
		return io.ErrClosedPipe
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (p *port) Receive(ctx context.Context) (Message, error) {
	select {
	case m := <-p.in:
		time.Sleep(p.receiving.delay())
		return m, nil
	case <-p.peersClosed:
		if len(p.in) > 0 {
			return <-p.in, nil
		}
		return nil, io.EOF
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (p *port) Close() error {
	p.closeOnce.Do(func() { close(p.closed) })
	return nil
}

// mayLose reports whether the chart lets the network drop a message that is sent in the present state.
func (a *actor) mayLose(peer string, m Message) bool {
	return slices.Contains(a.state.Moves, letter{Kind: "send", Peer: peer, Name: m.MessageName(), Unreliable: true})
}
