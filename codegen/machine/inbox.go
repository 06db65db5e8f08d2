package machine

// An inbox holds what has come to an instance, until the instance gets to where it belongs.
type inbox struct {
	messages    smallMap[Packet] // by messageKey
	plansByTurn smallMap[plan]   // the plans that the messages for later turns carry
	notices     smallMap[plan]   // the plans that leaders have announced, by number

	// A release can overtake messages, so it takes effect only when lastTurn is over.
	released bool
	lastTurn uint64
}

// messageKey names one event of a whole run, so that a message can be received by no other.
func messageKey(turn uint64, place int) uint64 { return turn<<32 | uint64(place) }

// message returns the message for an event, or nil if it has not come.
func (b *inbox) message(turn uint64, place int) *Packet {
	return b.messages.get(messageKey(turn, place))
}

func (b *inbox) noteRelease(lastTurn uint64) {
	b.released = true
	b.lastTurn = lastTurn
}

// isLastTurn reports whether a release has said that no turn follows this one.
func (b *inbox) isLastTurn(turn uint64) bool { return b.released && b.lastTurn == turn }

// Accept takes a packet from the network. Packets may come in any order, and a
// duplicate is dropped. One that no correct peer would send sets Err.
func (m *Machine) Accept(packet *Packet) {
	if m.finished || m.err != nil {
		return
	}
	if packet.to != m.self || packet.from == m.self {
		m.noteViolation("a packet came that is meant for " + packet.To())
		return
	}
	m.flow.noteGranted(packet.from, packet.credit) // all that a credit packet is for
	switch packet.kind {
	case messagePacket:
		m.acceptMessage(packet)
	case noticePacket:
		m.acceptNotice(packet)
	case releasePacket:
		m.acceptRelease(packet)
	}
	m.advance()
}

// acceptMessage checks a message, and keeps it until the instance comes to its receive.
func (m *Machine) acceptMessage(packet *Packet) {
	path := packet.plan.path
	e := m.protocol.eventAt(path, packet.place)
	isOwnReceive := e != nil && e.Kind.Receives() && e.Instance == m.self && e.Peer == packet.from
	if !isOwnReceive {
		m.noteViolation(packet.From() + " sent a message that its plan does not have")
		return
	}
	// Only a plan with a control event travels with the next one, which must begin where it ends.
	if packet.next != nil && (path.control == noPlace || packet.next.path.from != path.last) {
		m.noteViolation(packet.From() + " sent a decision that is out of place")
		return
	}

	turn := packet.plan.turns[m.self]
	isDuplicate := m.hasReceived(turn, packet) || m.inbox.message(turn, packet.place) != nil
	if isDuplicate {
		return
	}
	if !m.fitsRun(turn, packet.plan) {
		m.noteViolation(packet.From() + " sent " + e.Name + " on a path that this run has not taken")
		return
	}
	m.inbox.messages.add(messageKey(turn, packet.place), packet)
	if turn > m.turn && m.inbox.plansByTurn.get(turn) == nil {
		m.inbox.plansByTurn.add(turn, packet.plan)
	}
}

// hasReceived reports whether the event that a message is for has been done.
func (m *Machine) hasReceived(turn uint64, packet *Packet) bool {
	if turn != m.turn {
		return turn < m.turn
	}
	if !among(m.plan.path.active, m.self) {
		return true // the instance has no event in this plan, so the turn was that of an earlier one
	}
	if !packet.plan.equals(m.plan) {
		return false
	}
	index := packet.place - m.firstPlace
	if index < 0 {
		return true // in an earlier node of the plan
	}
	inThisNode := len(m.done) > 0 && index < len(m.events)
	return inThisNode && m.done[m.order.rank[index]]
}

// fitsRun reports whether the plan of a message can be that of the current turn or a later one.
func (m *Machine) fitsRun(turn uint64, carried *plan) bool {
	if turn == m.turn {
		return carried.equals(m.plan)
	}
	return carried.number > m.plan.number
}

// acceptNotice keeps the plan that a leader has announced, unless it is a duplicate.
func (m *Machine) acceptNotice(packet *Packet) {
	from := packet.plan.path.from
	isCoordinated := from != noNode && m.protocol.Nodes[from].Rule == Coordinated
	if !isCoordinated || m.protocol.Nodes[from].Leader != packet.from {
		m.noteViolation(packet.From() + " announced a choice that it does not lead")
		return
	}
	number := packet.plan.number
	if number > m.plan.number && m.inbox.notices.get(number) == nil {
		m.inbox.notices.add(number, packet.plan)
	}
}

func (m *Machine) acceptRelease(packet *Packet) {
	m.inbox.noteRelease(packet.turn)
	if packet.turn < m.turn {
		m.noteViolation(packet.From() + " ended a run that has gone on")
	}
}

// receive takes a message out of the inbox as its event is done, and learns the next plan if it carries one.
func (m *Machine) receive(packet *Packet) {
	m.inbox.messages.remove(messageKey(m.turn, packet.place))
	// A message that came before its turn could not be compared with the plan then.
	if !packet.plan.equals(m.plan) {
		m.noteViolation(packet.From() + " sent a message on a path that this run has not taken")
	}
	if packet.next != nil {
		m.next = packet.next
	}
	beginsBatch := m.flow.noteMessageReceived(packet.from, m.turn)
	if beginsBatch {
		m.consumeBatch(packet.from)
	}
}

// consumeBatch counts a batch from a peer, and sends the peer credit if it may be running short.
func (m *Machine) consumeBatch(peer int) {
	grantIsDue := m.flow.noteConsumed(peer)
	if grantIsDue {
		m.post(creditPacket, peer)
	}
}
