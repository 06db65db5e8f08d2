package machine

import "time"

// A Source is a connection that a waiting instance can read for itself.
// That saves waking it from another goroutine, which doubles the time of a message.
type Source interface {
	// Pull waits for the next frame, which need hold no packet. It fails if it is interrupted, or cannot go on.
	Pull() (packet *Packet, ok bool)
	// Interrupt makes Pull fail, now or when it is next called. It does not wait.
	Interrupt()
}

type loan struct {
	Source
	pulling bool
	over    chan struct{}
}

// Lend returns when the source is the caller's again: after a short while,
// so that a slow handler cannot keep it unread, or as soon as a packet comes another way.
func Lend(e *Endpoint, source Source) {
	const term = 10 * time.Millisecond
	l := &loan{Source: source, over: make(chan struct{})}
	e.mu.Lock()
	if e.closed || e.loan != nil {
		e.mu.Unlock()
		return
	}
	e.loan = l
	e.mu.Unlock()
	e.changed.Signal()
	defer time.AfterFunc(term, func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		if e.loan == l {
			e.recall()
		}
	}).Stop()
	<-l.over
}

// recall ends any loan. The lock is held.
func (e *Endpoint) recall() {
	switch l := e.loan; {
	case l == nil:
		return
	case l.pulling:
		l.Interrupt()
	default:
		close(l.over)
	}
	e.loan = nil
}

// pull lets go of the lock while it reads.
func (e *Endpoint) pull(l *loan) {
	l.pulling = true
	e.mu.Unlock()
	packet, ok := l.Pull()
	e.mu.Lock()
	if l.pulling = false; packet != nil {
		e.enqueue(packet)
	}
	if e.loan != l {
		close(l.over)
	} else if !ok {
		e.recall()
	}
}
