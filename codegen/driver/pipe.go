package driver

import (
	"cmp"
	"context"
	"io"
	"sync"
)

// Pipe returns two ports that are joined in memory. A send waits while so many messages are unread; a capacity
// of zero counts as one. Closing either port closes both, and what was sent before can still be received.
func Pipe(capacity int) (a, b Port) {
	forth := newQueue(max(capacity, 1))
	back := newQueue(max(capacity, 1))
	return &pipe{out: forth, in: back}, &pipe{out: back, in: forth}
}

type pipe struct{ out, in *queue }

func (p *pipe) Send(ctx context.Context, m Message) error {
	q := p.out
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		if q.closed {
			return io.ErrClosedPipe
		}
		if q.push(m) {
			return nil
		}
		q.hasRoom.wait(ctx)
	}
}

// trySend is Send if that would not wait, and reports whether it has sent.
func (p *pipe) trySend(m Message) bool {
	p.out.mu.Lock()
	defer p.out.mu.Unlock()
	return !p.out.closed && p.out.push(m)
}

func (p *pipe) Receive(ctx context.Context) (Message, error) {
	q := p.in
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.length == 0 {
		if err := ctx.Err(); err != nil || q.closed {
			return nil, cmp.Or(err, io.EOF)
		}
		q.hasMessage.wait(ctx)
	}
	return q.pop(), nil
}

func (p *pipe) Close() error {
	p.out.shut()
	p.in.shut()
	return nil
}

// A queue is one direction of a pipe. It is a ring under a lock, since a select on a channel
// and a context takes twice as long.
type queue struct {
	mu            sync.Mutex
	ring          []Message
	first, length int
	closed        bool

	hasMessage, hasRoom condition
}

func newQueue(capacity int) *queue {
	q := &queue{ring: make([]Message, capacity)}
	q.hasMessage.changed.L = &q.mu
	q.hasRoom.changed.L = &q.mu
	return q
}

// push adds a message if there is room.
func (q *queue) push(m Message) bool {
	if q.length == len(q.ring) {
		return false
	}
	q.ring[q.wrap(q.first+q.length)] = m
	q.length++
	q.hasMessage.changed.Broadcast()
	return true
}

func (q *queue) pop() Message {
	m := q.ring[q.first]
	q.ring[q.first] = nil
	q.first = q.wrap(q.first + 1)
	q.length--
	q.hasRoom.changed.Broadcast()
	return m
}

func (q *queue) wrap(index int) int {
	if index >= len(q.ring) {
		return index - len(q.ring)
	}
	return index
}

func (q *queue) shut() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
	q.hasMessage.shut()
	q.hasRoom.shut()
}

// A condition is a condition variable whose waiters also wake when their context ends.
type condition struct {
	changed sync.Cond
	waiters int
	// A run waits with the same context every time, so the latest one stays watched.
	watched      <-chan struct{}
	stopWatching func() bool
}

// wait needs the lock, as that of a sync.Cond does. The caller checks the context before each call.
func (c *condition) wait(ctx context.Context) {
	if done := ctx.Done(); done != nil && done != c.watched {
		stop := context.AfterFunc(ctx, c.wake)
		if c.waiters > 0 {
			defer stop() // another waiter relies on the context that is watched
		} else {
			c.unwatch()
			c.watched = done
			c.stopWatching = stop
		}
	}
	c.waiters++
	c.changed.Wait()
	c.waiters--
}

// wake takes the lock, so that it cannot come between a waiter's check of its context and its wait.
func (c *condition) wake() {
	c.changed.L.Lock()
	defer c.changed.L.Unlock()
	c.changed.Broadcast()
}

func (c *condition) unwatch() {
	if c.stopWatching != nil {
		c.stopWatching()
	}
}

func (c *condition) shut() {
	c.unwatch()
	c.changed.Broadcast()
}
