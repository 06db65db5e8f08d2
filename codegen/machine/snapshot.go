package machine

import (
	"context"
	"fmt"
	"maps"
	"slices"
)

// This file serves z120c run and z120c verify. It is not copied into generated code.

// RandomBehaviour decides as a generated stand-in with the same seed does.
// It needs tables in which the call of each decision is its node.
func RandomBehaviour(p *Protocol, seed uint64) Behaviour {
	dice := NewDice(seed)
	return Behaviour{
		Perform: func(context.Context, int, *Packet) (any, error) { return struct{}{}, nil },
		Decide:  func(_ context.Context, node int) (int, error) { return dice.Roll(len(p.Nodes[node].Next)), nil },
	}
}

// Clone returns a machine that goes on independently.
func (m *Machine) Clone() *Machine {
	c := *m
	c.done, c.ready, c.outbox, c.flows.near = slices.Clone(m.done), slices.Clone(m.ready), slices.Clone(m.outbox), slices.Clone(m.flows.near)
	c.flows.far = nil
	for peer, far := range m.flows.far {
		*c.flows.with(peer) = *far
	}
	c.inbox.messages.rest, c.inbox.offers.rest, c.inbox.notices.rest = maps.Clone(m.inbox.messages.rest), maps.Clone(m.inbox.offers.rest), maps.Clone(m.inbox.notices.rest)
	return &c
}

// Key is equal for two machines of one instance only if they will act alike. They must have no window.
func (m *Machine) Key() string {
	if m.finished || m.err != nil {
		return fmt.Sprint(m.err)
	}
	key := appendPlan(appendPlan([]byte{0}, m.plan), m.next)
	if m.draft != nil {
		key = appendPlan(key, &plan{path: m.draft})
	}
	key = fmt.Append(key, m.at, slices.Sorted(slices.Values(m.ready)), m.inbox.released, m.inbox.lastTurn)
	for _, packet := range m.inbox.messages.sorted() {
		key = append(key, packet.key()...)
	}
	for _, plans := range [][]*plan{m.inbox.offers.sorted(), m.inbox.notices.sorted()} {
		for _, p := range plans {
			key = appendPlan(key, p)
		}
		key = append(key, 0)
	}
	return string(key)
}

func (t *table[T]) sorted() (values []*T) {
	keys := slices.Collect(maps.Keys(t.rest))
	if t.value != nil {
		keys = append(keys, t.key)
	}
	slices.Sort(keys)
	for _, key := range keys {
		values = append(values, t.get(key))
	}
	return values
}

func (p *Packet) key() []byte {
	key := appendNumbers(nil, uint64(p.kind), uint64(p.from), uint64(p.to), p.turn, uint64(p.place))
	return appendPlan(appendPlan(key, p.plan), p.next)
}

// Inspect returns a packet's receiver, and a key that leaves out its payload and its credit.
func Inspect(p *Packet) (to int, key string) { return p.to, string(p.key()) }

// Announcing returns the number of the plan that the machine would announce in notices, or zero.
func (m *Machine) Announcing() uint64 {
	if m.draft == nil || !m.leads() {
		return 0
	}
	return m.plan.number + 1
}
