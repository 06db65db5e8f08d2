package socket

import (
	"fmt"

	"github.com/z120c/z120c/codegen/machine"
)

// acknowledgeEvery bounds what a sender keeps when nothing goes the other way.
const acknowledgeEvery = 32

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
	if !p.theirs.has(finished) {
		p.kept = append(p.kept, body)
	}
	p.mu.Unlock()
	p.flush()
	return nil
}

// flush writes what is due. If that fails it drops the connection, and the next one takes the packets.
func (p *peer) flush() {
	p.writing.Lock()
	defer p.writing.Unlock()
	c, news := p.compose()
	if len(p.buffer) == 0 {
		return
	}
	if _, err := c.Write(p.buffer); err != nil {
		c.drop(err)
		return
	}
	if news != 0 {
		p.update(func() { p.said = news })
	}
}

// compose fills the buffer with the frames that are due. It returns their
// connection, and the status in them if that is news.
func (p *peer) compose() (*connection, status) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.buffer = p.buffer[:0]
	if p.conn == nil {
		return nil, 0
	}
	if p.resumed {
		p.composePackets()
	}
	// Status comes after the packets, since a peer may leave as soon as it has read it.
	now := p.status()
	if p.frameDue || now != p.said || p.owesAcknowledgement() {
		p.buffer = appendFrame(p.buffer, frame{status: now, received: p.received})
		p.told = p.received
		p.frameDue = false
	}
	if now == p.said {
		return p.conn, 0
	}
	return p.conn, now
}

// composePackets adds the packets that this connection has not carried. The lock is held.
func (p *peer) composePackets() {
	p.written = max(p.written, p.acknowledged)
	for p.written < p.acknowledged+uint64(len(p.kept)) {
		body := p.kept[p.written-p.acknowledged]
		if len(body) > p.limit {
			p.fail(fmt.Errorf("a packet of %d bytes is larger than the MaxFrame of %s, %d", len(body), p.name, p.limit))
			return
		}
		p.buffer = appendFrame(p.buffer, frame{received: p.received, body: body})
		p.told = p.received
		p.written++
	}
}

// owesAcknowledgement reports whether one is worth a frame of its own. A peer
// that has finished waits for nothing else. The lock is held.
func (p *peer) owesAcknowledgement() bool {
	untold := p.received - p.told
	return untold >= acknowledgeEvery || untold > 0 && p.theirs.has(finished)
}
