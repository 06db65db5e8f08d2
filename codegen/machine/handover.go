package machine

import "time"

// A PacketReader is a connection that a waiting instance can read for itself.
type PacketReader interface {
	// Pull waits for the next frame, and returns its packet, or nil if it holds none.
	// It reports false if it is interrupted or cannot go on.
	Pull() (packet *Packet, ok bool)
	// Interrupt makes Pull fail, now or when it is next called. It does not wait.
	Interrupt()
}

// A handover is a time in which an instance has the sole right to read a connection.
// The lock of the endpoint guards it.
type handover struct {
	reader   PacketReader
	pulling  bool          // the instance is inside reader.Pull
	returned chan struct{} // closed when the handover has ended, and pulling is false
}

// HandOver lets an instance read a connection itself, and returns when the caller may read it again.
//
// Usually a transport's goroutine reads a packet and wakes the instance, which doubles
// the time of a message. During a handover the instance waits in Pull instead. The
// handover ends when Pull fails, when a packet comes another way, when the endpoint
// closes, or after a short time, so that a slow handler cannot leave the connection unread.
func HandOver(e *Endpoint, reader PacketReader) {
	const longest = 10 * time.Millisecond
	h := &handover{reader: reader, returned: make(chan struct{})}
	e.mu.Lock()
	if e.closed || e.handover != nil {
		e.mu.Unlock()
		return
	}
	e.handover = h
	e.mu.Unlock()
	e.changed.Signal()

	expire := func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		if e.handover == h {
			e.endHandover()
		}
	}
	expiry := time.AfterFunc(longest, expire)
	defer expiry.Stop()
	<-h.returned
}

// endHandover ends the handover, if there is one. The lock is held.
func (e *Endpoint) endHandover() {
	h := e.handover
	if h == nil {
		return
	}
	e.handover = nil
	if h.pulling {
		h.reader.Interrupt() // pull closes h.returned, once the reader is free
	} else {
		close(h.returned)
	}
}

// pull reads one frame from the connection that was handed over. The lock is held, but not while it reads.
func (e *Endpoint) pull() {
	h := e.handover
	h.pulling = true
	e.mu.Unlock()
	packet, ok := h.reader.Pull()
	e.mu.Lock()
	h.pulling = false

	if packet != nil {
		e.enqueue(packet)
	}
	endedMeanwhile := e.handover != h
	if endedMeanwhile {
		close(h.returned)
	} else if !ok {
		e.endHandover()
	}
}
