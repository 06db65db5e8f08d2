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
	random := NewDice(seed)
	return Behaviour{
		Perform: func(context.Context, int, *Packet) (any, error) { return struct{}{}, nil },
		Decide:  func(_ context.Context, node int) (int, error) { return random.Roll(len(p.Nodes[node].Next)), nil },
	}
}

// Clone returns a machine that goes on independently. The two share plans and packets, which do not change.
func (m *Machine) Clone() *Machine {
	c := *m
	c.done = slices.Clone(m.done)
	c.ready = slices.Clone(m.ready)
	c.outbox = slices.Clone(m.outbox)
	c.inbox.messages.rest = maps.Clone(m.inbox.messages.rest)
	c.inbox.plansByTurn.rest = maps.Clone(m.inbox.plansByTurn.rest)
	c.inbox.notices.rest = maps.Clone(m.inbox.notices.rest)
	c.flow.low = slices.Clone(m.flow.low)
	c.flow.high = nil
	for peer, account := range m.flow.high {
		*c.flow.account(peer) = *account
	}
	return &c
}

// Key is equal for two machines of one instance only if they will act alike.
// It leaves out credit, so the machines must have been made with a window of zero.
func (m *Machine) Key() string {
	if m.finished || m.err != nil {
		return fmt.Sprint(m.err)
	}
	key := []byte{0} // unlike the text of any error
	key = appendPlan(key, m.plan)
	key = appendPlan(key, m.next)
	if m.draft != nil {
		key = appendPlan(key, &plan{path: m.draft})
	}
	// The events that are ready determine those that are done.
	ready := slices.Sorted(slices.Values(m.ready))
	key = fmt.Append(key, m.nodeIndex, ready, m.inbox.released, m.inbox.lastTurn)
	for _, packet := range m.inbox.messages.sorted() {
		key = append(key, packet.key()...)
	}
	key = appendPlanList(key, m.inbox.plansByTurn.sorted())
	key = appendPlanList(key, m.inbox.notices.sorted())
	return string(key)
}

func appendPlanList(key []byte, plans []*plan) []byte {
	for _, p := range plans {
		key = appendPlan(key, p)
	}
	return appendPlan(key, nil) // ends the list
}

// sorted returns the values in the order of their keys.
func (m *smallMap[T]) sorted() []*T {
	keys := slices.Collect(maps.Keys(m.rest))
	if m.value != nil {
		keys = append(keys, m.key)
	}
	slices.Sort(keys)
	var values []*T
	for _, key := range keys {
		values = append(values, m.get(key))
	}
	return values
}

func (p *Packet) key() []byte {
	key := appendNumbers(nil, uint64(p.kind), uint64(p.from), uint64(p.to), p.turn, uint64(p.place))
	key = appendPlan(key, p.plan)
	return appendPlan(key, p.next)
}

// Inspect returns a packet's receiver, and a key that covers all of the packet but its payload and its credit.
func Inspect(p *Packet) (to int, key string) { return p.to, string(p.key()) }

// Announcing returns the number of the plan that the machine is deciding as a leader, or zero if there is none.
func (m *Machine) Announcing() uint64 {
	if m.draft == nil || !m.needsLeader() {
		return 0
	}
	return m.plan.number + 1
}
