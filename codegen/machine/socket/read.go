package socket

import (
	"context"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/z120c/z120c/codegen/machine"
)

// converse reads a connection until it fails, and returns why it did. It takes the place of any other.
func (p *peer) converse(c *connection, theirs greeting) error {
	p.displaceReader()
	defer p.reading.Unlock()
	p.update(func() {
		p.conn = c
		p.limit = theirs.MaxFrame
		p.resumed = false
		p.frameDue = true
	})

	// A write to a peer that has stopped reading must not outlast a run that has
	// failed. At worst the peer misses the reason, and fails after its Patience.
	const lastWrite = time.Second
	stopLimiting := context.AfterFunc(p.station.run, func() {
		_ = c.SetWriteDeadline(time.Now().Add(lastWrite))
	})
	defer stopLimiting()

	if theirs.Silence > 0 {
		watching, stopWatching := context.WithCancel(p.station.alive)
		defer stopWatching()
		p.station.spawn(func() { p.watch(watching, c, theirs.Silence) })
	} else {
		keepAlive(c.socket.Conn, p.station.config.Silence)
	}

	r := &reader{peer: p, connection: c}
	for r.err == nil {
		if packet := r.next(); packet != nil {
			r.deliver(packet)
		}
	}
	c.drop(r.err)
	err := *c.failure.Load()
	p.update(func() {
		p.conn = nil
		p.lostAt = time.Now()
		p.trouble = fmt.Errorf("the connection to %s was lost: %w", p.name, err)
	})
	return err
}

// displaceReader hangs up any connection in use, and takes the lock p.reading from it.
func (p *peer) displaceReader() {
	for !p.reading.TryLock() {
		p.mu.Lock()
		if p.conn != nil {
			p.conn.hangUp()
		}
		p.mu.Unlock()
		time.Sleep(time.Millisecond)
	}
}

// watch sends heartbeats, and drops the connection if the peer falls silent. TCP
// itself can take a quarter of an hour to notice that a host has vanished.
// Any byte counts, so a packet may take as long as it needs.
func (p *peer) watch(ctx context.Context, c *connection, theirs time.Duration) {
	const heartbeatsWithinSilence = 3
	silence := p.station.config.Silence
	ticker := time.NewTicker(max(min(silence, theirs)/heartbeatsWithinSilence, time.Millisecond))
	defer ticker.Stop()

	allowed := silence
	if !p.dials {
		// The dialer's first frame is a round trip away, which may be longer than Silence.
		allowed = p.station.handshakeLimit()
	}
	reads := c.readsAtGreeting
	heard := time.Now()
	for time.Since(heard) <= allowed {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		p.update(func() { p.frameDue = true })
		if count := c.socket.reads.Load(); count != reads {
			reads = count
			heard = time.Now()
			allowed = silence
		}
	}
	c.drop(fmt.Errorf("nothing has come for %v", allowed))
}

// A reader takes the frames of one connection. It is a [machine.PacketReader].
type reader struct {
	*connection
	peer   *peer
	frame  frame // the last, whose body is used again
	streak int   // packets since the last from another peer
	err    error // why the connection cannot be read any more
}

// next reads one frame. It returns nil for one without a packet, and after an error.
func (r *reader) next() *machine.Packet {
	r.frame, r.err = readFrame(r.input, r.frame.body, r.peer.station.config.MaxFrame)
	if r.err != nil {
		return nil
	}
	var packet *machine.Packet
	packet, r.err = r.peer.receive(r.frame)
	return packet
}

// deliver hands a packet to the instance. If that is in a dialogue with this
// peer, it may then read the connection itself for a while.
func (r *reader) deliver(packet *machine.Packet) {
	const dialogue = 4 // packets in a row
	s := r.peer.station
	r.streak++
	if previous := s.latest.Swap(r.peer); previous != r.peer {
		r.streak = 0
	}
	s.endpoint.Deliver(packet)
	if r.streak >= dialogue {
		machine.HandOver(s.endpoint, r)
		_ = r.SetReadDeadline(time.Time{}) // undoes Interrupt
	}
}

// Pull takes only a frame that is whole in the buffer, so that an interruption loses nothing.
func (r *reader) Pull() (*machine.Packet, bool) {
	header, err := r.input.Peek(frameHeader)
	if err != nil {
		return nil, false
	}
	// Peek fails for a frame that is larger than the buffer, which leaves it to converse.
	size := min(binary.BigEndian.Uint32(header), uint32(r.input.Size()))
	if _, err := r.input.Peek(frameHeader + int(size)); err != nil {
		return nil, false
	}
	packet := r.next()
	return packet, r.err == nil
}

// Interrupt makes Pull fail, by a deadline in the past.
func (r *reader) Interrupt() { _ = r.SetReadDeadline(time.Unix(1, 0)) }

// receive returns the packet in a frame, if it has one. A bad frame costs only
// the connection. A bad packet would come again on the next, so it ends the run.
func (p *peer) receive(f frame) (*machine.Packet, error) {
	news, err := p.note(f)
	if news {
		defer p.wake()
	}
	if err != nil || len(f.body) == 0 {
		return nil, err
	}
	packet, err := p.station.endpoint.Decode(f.body)
	if err == nil && packet.From() != p.name {
		err = fmt.Errorf("%w: a packet in the name of %s", machine.ErrProtocol, packet.From())
	}
	if err != nil {
		p.station.endpoint.Fail(fmt.Errorf("from %s: %w", p.name, err))
		return nil, err
	}
	return packet, nil
}

// note counts a frame, and reports whether anything must be written or anyone woken.
func (p *peer) note(f frame) (news bool, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.theirs.has(finished) {
		if f.received < p.acknowledged || f.received > p.acknowledged+uint64(len(p.kept)) {
			return false, fmt.Errorf("%w: it acknowledges packets that were not sent", errFrame)
		}
		arrived := f.received - p.acknowledged
		clear(p.kept[:arrived])
		p.kept = p.kept[arrived:]
		p.acknowledged = f.received
	}
	p.theirs |= f.status
	if p.theirs.has(finished) {
		p.kept = nil
	}
	if len(f.body) > 0 {
		p.received++
	}
	if !p.resumed {
		p.resumed = true
		p.written = p.acknowledged
		p.handshakeTime = time.Since(p.conn.started)
		return true, nil
	}
	parting := p.theirs != 0 || p.own != 0
	return parting || p.owesAcknowledgement(), nil
}
