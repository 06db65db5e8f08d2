package machine

import (
	"context"
	"fmt"
	"sync"
)

// A MemoryTransport connects the instances of one run within a process. It
// passes payloads as they are, without copying. The zero value is ready to use.
type MemoryTransport struct {
	mu    sync.Mutex
	ports []memoryPort // by instance; made by the first to join
}

// A memoryPort is where the packets for one instance go.
type memoryPort struct {
	mu       sync.Mutex
	endpoint *Endpoint // nil until the instance joins
	early    []*Packet // those sent before that
}

// Join implements Transport. It fails if the instance has joined before.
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
	port.endpoint = endpoint
	port.early = nil
	return &memoryLink{ports: t.ports, joined: make([]*Endpoint, len(t.ports))}, nil
}

// A memoryLink delivers each packet exactly once, and keeps none that it has delivered.
type memoryLink struct {
	ports  []memoryPort
	joined []*Endpoint // by instance: those known to have joined, whose ports need no locking
}

func (l *memoryLink) Send(_ context.Context, packet *Packet) error {
	if l.joined[packet.to] == nil {
		port := &l.ports[packet.to]
		port.mu.Lock()
		defer port.mu.Unlock()
		if port.endpoint == nil {
			port.early = append(port.early, packet)
			return nil
		}
		l.joined[packet.to] = port.endpoint
	}
	l.joined[packet.to].Deliver(packet)
	return nil
}

func (*memoryLink) Close(context.Context) error { return nil }
