package socket

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// A peer is the state that outlasts the connections to one instance.
type peer struct {
	station *station
	name    string
	dials   bool          // this side dials, and the other listens
	nudge   chan struct{} // something may have to be written

	reading sync.Mutex // held by the connection in use
	writing sync.Mutex // held from choosing frames to having written them, and guards buffer
	buffer  []byte

	mu      sync.Mutex // guards the rest
	changed sync.Cond
	err     error // why the peer has been given up

	session       uint64 // the peer's, or zero until they have met
	calling       bool   // a greeting has gone out, so the peer may think that they have met
	conn          *connection
	limit         int           // the peer's MaxFrame
	resumed       bool          // the peer has told, on this connection, how many packets it has
	frameDue      bool          // a frame must go out even without news: the first, or a heartbeat
	handshakeTime time.Duration // from the start of the last connection to its first frame
	lostAt        time.Time
	trouble       error // why the last connection or attempt failed

	// Packets are counted over the whole run.
	kept         [][]byte // those sent, after the acknowledged ones
	acknowledged uint64
	written      uint64
	received     uint64
	told         uint64 // the last value of received that was written

	own    status // only finished is kept here; see the method status
	said   status // the last that was written
	theirs status
}

func newPeer(s *station, name string, dials bool) *peer {
	p := &peer{station: s, name: name, dials: dials, nudge: make(chan struct{}, 1)}
	p.changed.L = &p.mu
	return p
}

// update changes the state under the lock, and wakes all who depend on it.
func (p *peer) update(change func()) {
	p.mu.Lock()
	change()
	p.mu.Unlock()
	p.changed.Broadcast()
	select {
	case p.nudge <- struct{}{}:
	default:
	}
}

// wake has all who depend on the state look at it again.
func (p *peer) wake() { p.update(func() {}) }

// await waits for a condition, which is tested under the lock. It fails when the
// peer is given up, or with the cause of ctx when that ends.
func (p *peer) await(ctx context.Context, condition func() bool) error {
	stopWaking := context.AfterFunc(ctx, p.wake)
	defer stopWaking()
	p.mu.Lock()
	defer p.mu.Unlock()
	for !condition() {
		if p.err != nil {
			return p.err
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		p.changed.Wait()
	}
	return nil
}

// hasAllPackets reports whether nothing that was sent can still be lost. The lock is held.
func (p *peer) hasAllPackets() bool { return len(p.kept) == 0 }

// canBeLeft reports whether the peer can do without this instance. The lock is held.
func (p *peer) canBeLeft() bool {
	switch {
	case p.session == 0:
		return !p.calling
	case p.theirs.has(settled):
		return p.conn == nil || p.said.has(informed)
	}
	return p.theirs.has(informed) && p.said == p.status()
}

// neverNeeded reports whether the instance is leaving and has had no need to meet the peer. The lock is held.
func (p *peer) neverNeeded() bool { return p.session == 0 && p.status().has(settled) }

// gone reports whether the peer has said that it needs nothing more.
func (p *peer) gone() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.theirs.has(settled)
}

// status returns what this instance has to say of itself to the peer. The lock is held.
func (p *peer) status() status {
	s := p.own
	if p.own.has(finished) && p.hasAllPackets() {
		s |= settled
	}
	if p.theirs.has(finished) {
		s |= informed
	}
	return s
}

// fail gives the peer up, which ends the run. The lock is held.
func (p *peer) fail(err error) {
	p.err = err
	p.station.endpoint.Fail(err)
	p.changed.Broadcast()
}

// maintain writes for the reader, which must never wait for the peer, and gives
// up on a peer that is out of reach. It returns when the station closes.
func (p *peer) maintain() {
	const checksWithinPatience = 8
	ticker := time.NewTicker(max(p.station.config.Patience/checksWithinPatience, time.Millisecond))
	defer ticker.Stop()
	for {
		select {
		case <-p.nudge:
			p.flush()
		case <-ticker.C:
			p.update(p.checkPatience)
		case <-p.station.alive.Done():
			return
		}
	}
}

// checkPatience gives up a peer that has been lost for too long. The lock is held.
func (p *peer) checkPatience() {
	patience := p.station.config.Patience
	lost := p.conn == nil && !p.lostAt.IsZero() && !p.theirs.has(finished)
	if lost && p.err == nil && time.Since(p.lostAt) > patience {
		p.fail(fmt.Errorf("%s has been out of reach for %v: %w", p.name, patience, p.cause()))
	}
}
