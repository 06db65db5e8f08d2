package machine

import (
	"context"
	"fmt"
	"slices"
	"sync"
)

// A Transport connects the instances of one run. It must deliver every packet
// at least once, in any order, to instances that join in any order.
type Transport interface {
	// Join starts to deliver an instance's packets to its endpoint. The context ends if the run fails.
	Join(ctx context.Context, endpoint *Endpoint) (Link, error)
}

// A Link is one instance's way out.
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
	stop     context.CancelCauseFunc

	mu      sync.Mutex
	changed sync.Cond
	queue   []*Packet
	loan    *loan
	closed  bool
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
func (e *Endpoint) Decode(data []byte) (*Packet, error) { return e.protocol.Decode(data) }

// Deliver gives the instance a packet. It never waits.
func (e *Endpoint) Deliver(packet *Packet) {
	e.mu.Lock()
	e.enqueue(packet)
	e.recall()
	e.mu.Unlock()
	e.changed.Signal()
}

func (e *Endpoint) enqueue(packet *Packet) {
	if packet.kind == abortPacket {
		failure, _ := packet.payload.(*InstanceError)
		e.stop(peerFailure{failure})
	} else if !e.closed {
		e.queue = append(e.queue, packet)
	}
}

// Fail stops the instance, because the transport cannot go on.
func (e *Endpoint) Fail(err error) { e.stop(err) }

// await swaps an empty slice for the packets that have come. It returns none only when the endpoint is closed.
func (e *Endpoint) await(empty []*Packet) []*Packet {
	e.mu.Lock()
	defer e.mu.Unlock()
	for len(e.queue) == 0 && !e.closed {
		if e.loan != nil {
			e.pull(e.loan)
		} else {
			e.changed.Wait()
		}
	}
	packets := e.queue
	e.queue = empty
	return packets
}

func (e *Endpoint) close() {
	e.mu.Lock()
	e.closed, e.queue = true, nil
	e.recall()
	e.mu.Unlock()
	e.changed.Signal()
}

// A MemoryTransport connects the instances of one run within a process. It
// passes payloads as they are, without copying. The zero value is ready to use.
type MemoryTransport struct {
	mu    sync.Mutex
	ports []memoryPort
}

type memoryPort struct {
	mu       sync.Mutex
	endpoint *Endpoint
	early    []*Packet
}

// Join implements Transport.
func (t *MemoryTransport) Join(_ context.Context, endpoint *Endpoint) (Link, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ports == nil {
		t.ports = make([]memoryPort, len(endpoint.protocol.Instances))
	}
	port := &t.ports[endpoint.self]
	port.mu.Lock()
	defer port.mu.Unlock()
	if port.endpoint != nil {
		return nil, fmt.Errorf("%s has joined this transport before: use a new one for each run", endpoint.Instance())
	}
	for _, packet := range port.early {
		endpoint.Deliver(packet)
	}
	port.endpoint, port.early = endpoint, nil
	return &memoryLink{t.ports, make([]*Endpoint, len(t.ports))}, nil
}

type memoryLink struct {
	ports  []memoryPort
	joined []*Endpoint // those seen so far, which need no lock
}

func (l *memoryLink) Send(_ context.Context, packet *Packet) error {
	if l.joined[packet.to] == nil {
		port := &l.ports[packet.to]
		port.mu.Lock()
		defer port.mu.Unlock()
		if l.joined[packet.to] = port.endpoint; port.endpoint == nil {
			port.early = append(port.early, packet)
			return nil
		}
	}
	l.joined[packet.to].Deliver(packet)
	return nil
}

func (*memoryLink) Close(context.Context) error { return nil }
