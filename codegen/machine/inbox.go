package machine

import (
	"errors"
	"fmt"
)

// ErrProtocol marks a packet that the specification does not allow.
var ErrProtocol = errors.New("protocol violation")

// An inbox holds what has come before its time.
type inbox struct {
	messages table[Packet] // by slot
	offers   table[plan]   // by turn: the plans of the messages for later turns
	notices  table[plan]   // by number
	released bool
	lastTurn uint64
}

// slot is the turn check: a message fits one event of one turn, and no other.
func slot(turn uint64, place int) uint64 { return turn<<32 | uint64(place) }

func (b *inbox) find(turn uint64, place int) *Packet { return b.messages.get(slot(turn, place)) }

func (b *inbox) release(lastTurn uint64) { b.released, b.lastTurn = true, lastTurn }

func (b *inbox) releases(turn uint64) bool { return b.released && b.lastTurn == turn }

// Accept takes a packet from the network, in any order. It drops a duplicate.
func (m *Machine) Accept(packet *Packet) {
	if m.finished || m.err != nil {
		return
	}
	if packet.to != m.self || packet.from == m.self {
		m.breach("a packet came that is meant for " + packet.To())
		return
	}
	m.flows.refund(packet.from, packet.credit)
	switch packet.kind {
	case messagePacket:
		m.acceptMessage(packet)
	case noticePacket:
		m.acceptNotice(packet)
	case releasePacket:
		if m.inbox.release(packet.turn); packet.turn < m.turn {
			m.breach(packet.From() + " ended a run that has gone on")
		}
	}
	m.settle()
}

func (m *Machine) acceptMessage(packet *Packet) {
	turn, e := packet.plan.turns[m.self], m.protocol.eventAt(packet.plan.path, packet.place)
	switch {
	case e == nil || !e.Kind.Receives() || e.Instance != m.self || e.Peer != packet.from:
		m.breach(packet.From() + " sent a message that its plan does not have")
	case packet.next != nil && (packet.plan.path.control < 0 || packet.next.path.from != packet.plan.path.last):
		m.breach(packet.From() + " sent a decision that is out of place")
	case m.isPast(turn, packet), m.inbox.find(turn, packet.place) != nil:
	case turn == m.turn && !packet.plan.equals(m.plan), turn > m.turn && packet.plan.number <= m.plan.number:
		m.breach(packet.From() + " sent " + e.Name + " on a path that this run has not taken")
	default:
		if m.inbox.messages.add(slot(turn, packet.place), packet); turn > m.turn && m.inbox.offers.get(turn) == nil {
			m.inbox.offers.add(turn, packet.plan)
		}
	}
}

// isPast reports whether the event that a message is for has been done.
func (m *Machine) isPast(turn uint64, packet *Packet) bool {
	if turn != m.turn {
		return turn < m.turn
	}
	if !among(m.plan.path.active, m.self) { // the turn was that of an earlier plan
		return true
	}
	index := packet.place - m.base
	return packet.plan.equals(m.plan) && (index < 0 || len(m.done) > 0 && index < len(m.events) && m.done[m.order.rank[index]])
}

func (m *Machine) acceptNotice(packet *Packet) {
	switch from := packet.plan.path.from; {
	case from < 0 || m.protocol.Nodes[from].Rule != Coordinated || m.protocol.Nodes[from].Leader != packet.from:
		m.breach(packet.From() + " announced a choice that it does not lead")
	case packet.plan.number > m.plan.number && m.inbox.notices.get(packet.plan.number) == nil:
		m.inbox.notices.add(packet.plan.number, packet.plan)
	}
}

// take removes a message that is being received.
func (m *Machine) take(packet *Packet) {
	m.inbox.messages.remove(slot(m.turn, packet.place))
	if !packet.plan.equals(m.plan) {
		m.breach(packet.From() + " sent a message on a path that this run has not taken")
	}
	if packet.next != nil {
		m.next = packet.next
	}
	if flow := m.flows.with(packet.from); flow.takenIn != m.turn {
		flow.takenIn = m.turn
		m.credit(packet.from)
	}
}

func (m *Machine) credit(peer int) {
	if m.flows.earn(peer) {
		m.post(creditPacket, peer)
	}
}

func (m *Machine) breach(what string) {
	if m.err == nil {
		m.err = fmt.Errorf("%w: %s", ErrProtocol, what)
	}
}
