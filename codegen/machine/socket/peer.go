package socket

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/z120c/z120c/codegen/machine"
)

// acknowledgeEvery bounds what a sender keeps when nothing goes the other way.
const acknowledgeEvery = 32

// A peer is the state that outlasts the connections to one instance.
type peer struct {
	station *station
	name    string
	dials   bool
	nudge   chan struct{} // something may have to be written

	reading sync.Mutex // held by the connection in use
	writing sync.Mutex // held from choosing frames to having written them
	buffer  []byte

	mu           sync.Mutex
	changed      sync.Cond
	session      uint64
	calling      bool // a greeting has gone out, so the peer may think that they have met
	conn         *connection
	lostAt       time.Time
	trouble      error    // why the last connection or attempt failed
	limit        int      // the peer's MaxFrame
	kept         [][]byte // the packets after the acknowledged ones
	acknowledged uint64
	written      uint64
	// resumed says that the peer has told, on this connection, how many packets it has.
	resumed, greeted bool
	received, told   uint64
	own, said        status
	theirs           status
	err              error
}

func newPeer(s *station, name string, dials bool) *peer {
	p := &peer{station: s, name: name, dials: dials, nudge: make(chan struct{}, 1)}
	p.changed.L = &p.mu
	return p
}

// update changes the state, and wakes all who depend on it.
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

func (p *peer) await(ctx context.Context, condition func() bool) error {
	defer context.AfterFunc(ctx, func() { p.update(func() {}) })()
	p.mu.Lock()
	defer p.mu.Unlock()
	for !condition() {
		if p.err != nil {
			return p.err
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		p.changed.Wait()
	}
	return nil
}

// settled reports whether nothing that was sent can still be lost.
func (p *peer) settled() bool { return len(p.kept) == 0 }

// content reports whether the peer can do without this instance.
func (p *peer) content() bool {
	switch {
	case p.session == 0:
		return !p.calling
	case p.theirs&settled != 0:
		return p.conn == nil || p.said&informed != 0
	}
	return p.theirs&informed != 0 && p.said == p.status()
}

// aloof reports whether the instance is leaving and has had no need to meet the peer.
func (p *peer) aloof() bool { return p.session == 0 && p.status()&settled != 0 }

func (p *peer) gone() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.theirs&settled != 0
}

func (p *peer) status() status {
	s := p.own
	if p.own&finished != 0 && p.settled() {
		s |= settled
	}
	if p.theirs&finished != 0 {
		s |= informed
	}
	return s
}

func (p *peer) send(packet *machine.Packet) error {
	const usualSize = 128
	body, err := packet.AppendBinary(make([]byte, 0, usualSize))
	if err != nil {
		return err
	}
	if limit := p.station.config.MaxFrame; len(body) > limit {
		return fmt.Errorf("a packet of %d bytes is larger than MaxFrame, %d", len(body), limit)
	}
	p.mu.Lock()
	if p.theirs&finished == 0 {
		p.kept = append(p.kept, body)
	}
	p.mu.Unlock()
	p.flush()
	return nil
}

// flush writes what is due. If that fails, the connection's reader notices too.
func (p *peer) flush() {
	p.writing.Lock()
	defer p.writing.Unlock()
	c, said := p.compose()
	if len(p.buffer) == 0 {
		return
	}
	if _, err := c.Write(p.buffer); err != nil {
		c.hangUp()
	} else if said != 0 {
		p.update(func() { p.said = said })
	}
}

// compose fills the buffer. It returns a status only if that is news.
func (p *peer) compose() (*connection, status) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.buffer = p.buffer[:0]; p.conn == nil {
		return nil, 0
	}
	for p.written = max(p.written, p.acknowledged); p.resumed && p.written < p.acknowledged+uint64(len(p.kept)); p.written++ {
		body := p.kept[p.written-p.acknowledged]
		if len(body) > p.limit {
			p.fail(fmt.Errorf("a packet of %d bytes is larger than the MaxFrame of %s, %d", len(body), p.name, p.limit))
			break
		}
		p.buffer, p.told = appendFrame(p.buffer, frame{received: p.received, body: body}), p.received
	}
	// Status comes after the packets, since a peer may leave as soon as it has read it.
	now := p.status()
	if !p.greeted || now != p.said || p.received-p.told >= acknowledgeEvery || p.theirs&finished != 0 && p.received != p.told {
		p.buffer, p.told, p.greeted = appendFrame(p.buffer, frame{status: now, received: p.received}), p.received, true
	}
	if now == p.said {
		now = 0
	}
	return p.conn, now
}

// cause returns why the peer is not connected, or nil. The lock is held.
func (p *peer) cause() error {
	if p.conn != nil || p.theirs&finished != 0 {
		return nil
	}
	if refusal := p.station.refusal.Load(); !p.dials && refusal != nil {
		return *refusal
	}
	return p.trouble
}

func (p *peer) fail(err error) {
	p.err = err
	p.station.endpoint.Fail(err)
	p.changed.Broadcast()
}

// tend writes for the reader, which must never wait for the peer, and gives up on a peer that is out of reach.
func (p *peer) tend(run context.Context) {
	// A write to a peer that has stopped reading must not outlast the run.
	defer context.AfterFunc(run, func() {
		p.update(func() {
			if p.conn != nil {
				_ = p.conn.SetWriteDeadline(time.Now().Add(time.Second))
			}
		})
	})()
	patience := p.station.config.Patience
	ticker := time.NewTicker(max(patience/8, time.Millisecond))
	defer ticker.Stop()
	for {
		select {
		case <-p.nudge:
			p.flush()
		case <-ticker.C:
			p.update(func() {
				if p.conn == nil && !p.lostAt.IsZero() && p.theirs&finished == 0 && time.Since(p.lostAt) > patience {
					p.fail(fmt.Errorf("%s has been out of reach for %v: %w", p.name, patience, p.cause()))
				}
			})
		case <-p.station.alive.Done():
			return
		}
	}
}
