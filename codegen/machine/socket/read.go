package socket

import (
	"context"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/z120c/z120c/codegen/machine"
)

// converse reads a connection until it fails. It takes the place of any other.
func (p *peer) converse(c *connection, theirs greeting) (err error) {
	for !p.reading.TryLock() {
		p.update(func() {
			if p.conn != nil {
				p.conn.hangUp()
			}
		})
		time.Sleep(time.Millisecond)
	}
	defer p.reading.Unlock()
	p.update(func() { p.conn, p.limit, p.resumed, p.greeted = c, theirs.MaxFrame, false, false })
	defer p.update(func() { p.conn, p.lostAt, p.trouble = nil, time.Now(), err })
	if theirs.Silence > 0 {
		watching, stop := context.WithCancelCause(p.station.alive)
		p.station.spawn(func() { p.watch(watching, stop, c, theirs.Silence) })
		defer func() {
			if stop(err); p.station.alive.Err() == nil {
				err = context.Cause(watching)
			}
		}()
	}
	r := &reader{peer: p, connection: c}
	for r.err == nil {
		if packet := r.next(); packet != nil {
			r.deliver(packet)
		}
	}
	return r.err
}

// watch keeps a connection from falling silent, and hangs up if the peer lets it. TCP itself
// can take a quarter of an hour to notice that a host has vanished.
func (p *peer) watch(ctx context.Context, stop context.CancelCauseFunc, c *connection, theirs time.Duration) {
	own := p.station.config.Silence
	ticker := time.NewTicker(max(min(own, theirs)/3, time.Millisecond))
	defer ticker.Stop()
	for reads, heard := c.reads.Load(), time.Now(); time.Since(heard) <= own; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if p.update(func() { p.greeted = false }); c.reads.Load() != reads {
			reads, heard = c.reads.Load(), time.Now()
		}
	}
	stop(fmt.Errorf("nothing has come for %v", own))
	c.hangUp()
}

// A reader takes the frames of one connection. It is a Source.
type reader struct {
	*connection
	peer   *peer
	frame  frame
	streak int // packets since the last from another peer
	err    error
}

func (r *reader) next() (packet *machine.Packet) {
	if r.frame, r.err = readFrame(r.input, r.frame.body, r.peer.station.config.MaxFrame); r.err == nil {
		packet, r.err = r.peer.receive(r.frame)
	}
	return packet
}

// deliver lends the connection to an instance that is in a dialogue with this peer.
func (r *reader) deliver(packet *machine.Packet) {
	const dialogue = 4
	s := r.peer.station
	if r.streak++; s.latest.Swap(r.peer) != r.peer {
		r.streak = 0
	}
	if s.endpoint.Deliver(packet); r.streak >= dialogue {
		machine.Lend(s.endpoint, r)
		_ = r.SetReadDeadline(time.Time{})
	}
}

// Pull takes only a frame that is whole in the buffer, so that an interruption loses nothing.
func (r *reader) Pull() (*machine.Packet, bool) {
	header, err := r.input.Peek(frameHeader)
	if err == nil {
		_, err = r.input.Peek(frameHeader + int(min(binary.BigEndian.Uint32(header), uint32(r.input.Size()))))
	}
	if err != nil {
		return nil, false
	}
	packet := r.next()
	return packet, r.err == nil
}

func (r *reader) Interrupt() { _ = r.SetReadDeadline(time.Unix(1, 0)) }

func (p *peer) receive(f frame) (*machine.Packet, error) {
	news, err := p.note(f)
	if news {
		defer p.update(func() {})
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
	if p.theirs&finished == 0 {
		if f.received < p.acknowledged || f.received > p.acknowledged+uint64(len(p.kept)) {
			return false, fmt.Errorf("%w: it acknowledges packets that were not sent", errFrame)
		}
		clear(p.kept[:f.received-p.acknowledged])
		p.kept, p.acknowledged = p.kept[f.received-p.acknowledged:], f.received
	}
	if p.theirs |= f.status; p.theirs&finished != 0 {
		p.kept = nil
	}
	if len(f.body) > 0 {
		p.received++
	}
	news = !p.resumed || p.theirs != 0 || p.own != 0 || p.received-p.told >= acknowledgeEvery
	if !p.resumed {
		p.resumed, p.written = true, p.acknowledged
	}
	return news, nil
}
