package driver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"time"
)

// A peerState is the port of another instance, and how far it has been read.
//
// A port is read one message at a time, and only when the machine could take one. So it may change how it parses in
// Send. Where the chart lets a peer send without waiting for this instance, it may be read ahead: while a send
// is blocked, and while its messages wait for another peer's.
type peerState struct {
	name string
	port Port
	// requests has the peer's goroutine read once. It is nil until that is needed.
	requests chan struct{}
	// readingSince is when the pending read began, or zero if there is none.
	readingSince time.Time
	ended        bool // a read has given the close, or an error
}

// An arrival is the result of a read.
type arrival struct {
	from    *peerState
	message Message
	err     error
}

func (p *peerState) isReading() bool { return !p.readingSince.IsZero() }

func (p *peerState) receive(ctx context.Context) (Message, error) {
	if own, ok := p.port.(*pipe); ok {
		return own.receiveUntilClosed()
	}
	return p.port.Receive(ctx)
}

func (d *Driver) peerNamed(name string) *peerState {
	for _, p := range d.peers {
		if p.name == name {
			return p
		}
	}
	return nil
}

// wantsMoreFrom reports whether a peer is to be read while the machine waits.
//
// One whose message is held has to wait in its turn, unless the machine waits for another peer. That one may be
// waiting for the first, which would stay blocked in a send for ever.
func (d *Driver) wantsMoreFrom(p *peerState) bool {
	if len(d.backlog) > 0 {
		return false
	}
	last := d.core.lastHeldFrom(p.name)
	if last == nil {
		return true
	}
	table := d.host.table
	isFromAnother := func(e int) bool { return table.Letters[e].receives() && table.Letters[e].Peer != p.name }
	hasRoom := len(d.core.rare.held)+len(d.peers) <= d.host.mostUntaken // each peer may add one
	if p.ended || !hasRoom || !slices.ContainsFunc(d.core.expected(), isFromAnother) {
		return false
	}
	return table.Pars != nil || table.maySendMore(p.name, d.core.State(), table.eventOf(p.name, last.message))
}

// maySendMore reports whether a peer may send again without an answer to a message, whose event lies ahead of a state.
func (t *Table) maySendMore(peer string, from, event int) bool {
	isNoAnswer := func(state, e int) bool {
		return t.Letters[e].Peer != peer || slices.Contains(t.Crossing[state], peer)
	}
	isFromPeer := func(e int) bool { return t.Letters[e].receives() && t.Letters[e].Peer == peer }
	takesMore := func(state int) bool { return slices.ContainsFunc(t.expected(state), isFromPeer) }
	return t.reaches(from, func(int, int) bool { return true }, func(state int) bool {
		next, takes := t.next(state, event)
		return takes && t.reaches(next, isNoAnswer, takesMore)
	})
}

// read begins to read a peer's next message on the peer's own goroutine, unless it has begun.
func (d *Driver) read(p *peerState) {
	if p.isReading() || p.ended {
		return
	}
	if p.requests == nil {
		p.requests = make(chan struct{}, 1)
		spawn(&d.readers, func() { d.serveRequests(p) })
	}
	p.readingSince = time.Now()
	p.requests <- struct{}{}
}

func (d *Driver) serveRequests(p *peerState) {
	for range p.requests {
		a := arrival{from: p}
		a.err = guard(func() (err error) {
			a.message, err = p.receive(d.ctx)
			return err
		})
		d.arrivals <- a
	}
}

// stopReaders waits for the reads that are pending. The ports must have been closed, and the context have ended.
func (d *Driver) stopReaders() {
	for _, p := range d.peers {
		if p.requests != nil {
			close(p.requests)
		}
	}
	d.readers.Wait()
}

// noted notes that a read has returned.
func noted(a arrival) arrival {
	a.from.readingSince = time.Time{}
	a.from.ended = a.err != nil || a.message == nil
	return a
}

// deliver gives the stepper what a read has returned.
func (d *Driver) deliver(a arrival) error {
	switch {
	case a.err == nil && a.message != nil:
		return d.core.Receive(d.ctx, time.Time{}, a.from.name, a.message)
	case a.err == nil, errors.Is(a.err, io.EOF): // nothing at all is what a bufio.Scanner gives at the end
		return d.core.Closed(d.ctx, time.Time{}, a.from.name)
	}
	return fmt.Errorf("receiving from %s: %w", a.from.name, a.err)
}

const (
	// blockedAfter is how long a send runs before it counts as blocked. Most return long before.
	blockedAfter = 2 * time.Millisecond
	// fullFor is how long a send may stay blocked once no more can be read. The peer may be about to read in its turn.
	fullFor = time.Second
)

// send is the stepper's send function.
func (d *Driver) send(ctx context.Context, to string, m Message) error {
	p := d.peerNamed(to)
	if p == nil && d.env == nil {
		return nil // nobody listens to the environment
	}
	if p != nil && isSentAtOnce(p.port, m) {
		return nil
	}
	crossing := d.host.table.Crossing[d.core.State()]
	if crossing != nil || d.host.sendTimeout > 0 {
		defer d.watchSend(to, m, crossing)()
	}
	if p == nil {
		return d.env(ctx, m)
	}
	err := p.port.Send(ctx, m)
	if err != nil && d.core.isActivityMoving() && isClosedByPeer(err) {
		// The peer may have ended its run by an interrupt whose message is still to be read. In the checked model
		// this one is then discarded. If the peer has closed too early, that is an error when the close is read.
		return nil
	}
	return err
}

// isClosedByPeer reports whether the error of a send says that the other end of a pipe or a stream is gone.
func isClosedByPeer(err error) bool {
	var failed *net.OpError
	if !errors.As(err, &failed) {
		return errors.Is(err, io.ErrClosedPipe)
	}
	isStream := strings.HasPrefix(failed.Net, "tcp") || failed.Net == "unix"
	return isStream && failed.Op == "write" && !failed.Timeout() && !errors.Is(err, net.ErrClosed)
}

// isSentAtOnce spares the watching of a send to a pipe that has room.
func isSentAtOnce(port Port, m Message) bool {
	p, ok := port.(*pipe)
	return ok && p.trySend(m)
}

// watchSend has another goroutine look after the peers if the send that follows blocks.
// That goroutine owns the driver's reading from then on, until stop returns.
func (d *Driver) watchSend(to string, m Message, crossing []string) (stop func()) {
	began := time.Now()
	sent := make(chan struct{})
	finished := make(chan struct{})
	watcher := time.AfterFunc(blockedAfter, func() {
		defer close(finished)
		if err := d.readWhileBlocked(to, crossing, began, sent); err != nil {
			d.cancel(fmt.Errorf("sending %q: %w", m.MessageName(), err))
		}
	})
	return func() {
		if !watcher.Stop() {
			close(sent)
			<-finished
		}
	}
}

// readWhileBlocked reads into the backlog until the send returns. The peer may itself be blocked, sending to us.
// If the receiver is not one of those that are read, it is only slow, and at the limit they have to wait with us.
func (d *Driver) readWhileBlocked(to string, crossing []string, began time.Time, sent <-chan struct{}) error {
	var tooLong, tooFull <-chan time.Time
	if d.host.sendTimeout > 0 {
		timer := time.NewTimer(d.host.sendTimeout - time.Since(began))
		defer timer.Stop()
		tooLong = timer.C
	}
	for {
		if len(d.backlog) < d.host.mostUntaken {
			d.readAll(crossing)
		} else if tooFull == nil && slices.Contains(crossing, to) {
			tooFull = time.After(fullFor)
		}
		select {
		case <-sent:
			return nil
		case a := <-d.arrivals:
			d.backlog = append(d.backlog, noted(a))
		case <-tooLong:
			return fmt.Errorf("it was blocked for %v: %w", d.host.sendTimeout, os.ErrDeadlineExceeded)
		case <-tooFull:
			return fmt.Errorf("it is blocked, and the %d messages that were read meanwhile are the limit",
				len(d.backlog))
		}
	}
}

func (d *Driver) readAll(names []string) {
	for _, p := range d.peers {
		if slices.Contains(names, p.name) {
			d.read(p)
		}
	}
}
