package machine

// advance moves from node to node and from plan to plan, for as long as that needs
// no event, no decision and no further packet.
func (m *Machine) advance() {
	for !m.finished && m.err == nil {
		if len(m.ready) > 0 {
			if m.draft == nil && m.plan.path.control != noPlace {
				m.draftAtControlEvent()
			}
			return
		}
		if m.nodeIndex+1 < len(m.plan.path.nodes) {
			m.enterNode(m.nodeIndex + 1)
			continue
		}
		progressed := m.leavePlan()
		if !progressed {
			return
		}
	}
}

// draftAtControlEvent begins the next plan if the instance has come to the control event, which must carry it.
func (m *Machine) draftAtControlEvent() {
	for _, index := range m.ready {
		if m.awaitsDecision(index) {
			m.beginDraft()
		}
	}
}

// adopt makes a plan the current one, and enters its first node.
func (m *Machine) adopt(next *plan) {
	m.plan = next
	m.next = nil
	m.turn = next.turns[m.self]
	m.inbox.plansByTurn.remove(m.turn)
	m.enterNode(0)
}

// enterNode begins the nth node of the plan. No event may be ready.
func (m *Machine) enterNode(n int) {
	m.nodeIndex = n
	m.firstPlace = m.plan.path.start(n)
	m.done = m.done[:0]
	chart := m.protocol.Nodes[m.plan.path.nodes[n]].Chart
	if chart < 0 {
		return
	}
	m.events = m.protocol.Charts[chart]
	m.order = &m.protocol.orders[chart]
	m.ready = m.order.appendInitial(m.ready, m.events, m.self)
	if len(m.ready) == 0 {
		return // the instance has no event in this chart
	}
	for range m.order.ownCount[m.ready[0]] {
		m.done = append(m.done, false)
	}
}

// leavePlan is called when the instance has done all its events of the plan. It takes
// one step toward the next plan or the end. It reports false if the instance must wait
// for a packet or a decision. The first case that applies is the right one.
func (m *Machine) leavePlan() (progressed bool) {
	last := m.lastNode()
	switch {
	case !among(last.Later, m.self):
		m.finish()
	case !among(last.Triggers, m.self):
		return m.followMessage()
	case m.next != nil:
		m.adopt(m.next)
	case m.plan.path.control != noPlace:
		// Every trigger hears of the control event, so it should have the next plan by now.
		m.noteViolation("no message brought the decision of " + last.Name)
	case last.Rule == Coordinated && last.Leader != m.self:
		return m.followLeader(last.Leader)
	case m.draft != nil:
		return false // the application has still to decide
	default:
		m.beginDraft()
		if len(last.Next) == 1 { // the designated node of a cycle
			m.extendDraft(0)
		}
	}
	return true
}

// followMessage is for an instance that is no trigger, so that its next event is a
// receive. It adopts the plan of any message for its next turn, and so skips the
// plans in which it has no event. The message itself stays in the inbox.
func (m *Machine) followMessage() (progressed bool) {
	if m.inbox.isLastTurn(m.turn) {
		m.finish()
		return true
	}
	next := m.inbox.plansByTurn.get(m.turn + 1)
	if next == nil {
		return false
	}
	m.adopt(next)
	return true
}

// followLeader adopts the next plan, if the leader's notice of it has come.
func (m *Machine) followLeader(leader int) (progressed bool) {
	next := m.inbox.notices.get(m.plan.number + 1)
	if next == nil {
		return false
	}
	m.adopt(next)
	m.inbox.notices.remove(next.number)
	m.consumeBatch(leader)
	return true
}

func (m *Machine) finish() {
	m.finished = true
	if !m.inbox.messages.empty() {
		m.noteViolation("a message came for an event that this run does not have")
	}
}

// needsLeader reports whether the plan after the current one is made by a leader, and announced in notices.
func (m *Machine) needsLeader() bool {
	return m.plan.path.control == noPlace && m.lastNode().Rule == Coordinated
}

// beginDraft makes this instance the maker of the next plan.
func (m *Machine) beginDraft() { m.draft = &m.protocol.emptyAfter[m.plan.path.last] }

// extendDraft takes a branch. If no further decision is needed, the draft becomes
// the next plan, and the instances that no message will tell of it are told.
func (m *Machine) extendDraft(branch int) {
	path := m.protocol.extend(m.draft, branch)
	if path.open {
		m.draft = path
		return
	}
	announced := m.needsLeader()
	m.draft = nil
	m.next = newPlan(m.plan, path, announced)
	for _, instance := range path.released {
		m.sendRelease(instance)
	}
	if announced {
		m.sendNotices()
	}
}

// sendRelease tells an instance that it has no event in the next plan or after it.
func (m *Machine) sendRelease(instance int) {
	if instance == m.self { // the sender of a control event need not be a trigger
		m.inbox.noteRelease(m.turn)
		return
	}
	packet := m.post(releasePacket, instance)
	packet.turn = m.next.turns[instance]
}

// sendNotices announces the next plan to the other triggers.
func (m *Machine) sendNotices() {
	for _, trigger := range m.lastNode().Triggers {
		if trigger == m.self {
			continue
		}
		m.flow.noteNoticeSent(trigger)
		packet := m.post(noticePacket, trigger)
		packet.plan = m.next
	}
}
