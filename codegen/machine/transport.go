package machine

import (
	"context"
	"slices"
	"sync"
)

// A Transport connects the instances of one run. It must deliver every packet
// at least once, in any order, to instances that join in any order.
type Transport interface {
	// Join starts to deliver an instance's packets to its endpoint. The context ends if the run fails.
	Join(ctx context.Context, endpoint *Endpoint) (Link, error)
}

// A Link sends the packets of one instance. Its methods are called one at a time.
type Link interface {
	// Send must not wait for the other instance to take a step. It drops a packet for one that has left.
	Send(ctx context.Context, packet *Packet) error
	// Close returns when what was sent can no longer be lost, or the context ends. It stops all that Join started.
	Close(ctx context.Context) error
}

// An Endpoint is a running instance, as a Transport sees it. It is safe for concurrent use.
type Endpoint struct {
	protocol *Protocol
	self     int
	cancel   context.CancelCauseFunc // ends the instance's context

	mu       sync.Mutex // guards the rest
	changed  sync.Cond  // only the instance waits on it
	queue    []*Packet  // delivered, and not yet taken by the instance
	handover *handover  // nil unless the instance may read a connection itself
	closed   bool       // the instance takes no more packets
}

func newEndpoint(p *Protocol, instance int, cancel context.CancelCauseFunc) *Endpoint {
	e := &Endpoint{protocol: p, self: instance, cancel: cancel}
	e.changed.L = &e.mu
	return e
}

// Instance returns the instance's name.
func (e *Endpoint) Instance() string { return e.protocol.Instances[e.self] }

// Instances returns the names of all the instances, in an order on which they agree.
func (e *Endpoint) Instances() []string { return slices.Clone(e.protocol.Instances) }

// Protocol returns the protocol's name, and a number that differs between its versions.
func (e *Endpoint) Protocol() (name string, fingerprint uint64) {
	return e.protocol.Name, e.protocol.Fingerprint
}

// Decode reads what Packet.MarshalBinary wrote. It does not keep data.
// A damaged packet gives ErrProtocol, and one of another version of the protocol ErrVersion.
func (e *Endpoint) Decode(data []byte) (*Packet, error) { return e.protocol.Decode(data) }

// Deliver gives the instance a packet. It never waits, and drops the packet if the instance has left.
func (e *Endpoint) Deliver(packet *Packet) {
	e.mu.Lock()
	e.enqueue(packet)
	e.endHandover() // the instance may be blocked on another connection
	e.mu.Unlock()
	e.changed.Signal()
}

// enqueue queues a packet. An abort takes effect at once instead, so that it also
// cancels a handler that is blocked. The lock is held.
func (e *Endpoint) enqueue(packet *Packet) {
	if packet.kind == abortPacket {
		failure, _ := packet.payload.(*InstanceError)
		e.cancel(peerFailure{failure})
	} else if !e.closed {
		e.queue = append(e.queue, packet)
	}
}

// Fail stops the instance, because the transport cannot go on.
func (e *Endpoint) Fail(err error) { e.cancel(err) }

// await waits for packets, and returns all that have come. It returns none only when
// the endpoint is closed. The empty slice becomes the queue, which saves allocating one.
func (e *Endpoint) await(empty []*Packet) []*Packet {
	e.mu.Lock()
	defer e.mu.Unlock()
	for len(e.queue) == 0 && !e.closed {
		if e.handover != nil {
			e.pull()
		} else {
			e.changed.Wait()
		}
	}
	packets := e.queue
	e.queue = empty
	return packets
}

// close drops the queue, and wakes the instance if it is waiting. It may be called more than once.
func (e *Endpoint) close() {
	e.mu.Lock()
	e.closed = true
	e.queue = nil
	e.endHandover()
	e.mu.Unlock()
	e.changed.Signal()
}
