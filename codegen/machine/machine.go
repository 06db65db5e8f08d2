package machine

import (
	"slices"
	"sort"
)

// A Machine is the state of one instance.
type Machine struct {
	protocol *Protocol
	self     int

	plan, next *plan
	draft      *segment // of the next plan, while this instance is making it
	at         int      // the node of the plan that is being worked through
	turn       uint64   // this instance's, in the plan
	base       int      // the place of the node's first event
	events     []ChartEvent
	order      *chartOrder
	done       []bool // by rank
	ready      []int  // the events of this instance that wait for no other of its own

	inbox    inbox
	flows    flows
	outbox   []*Packet
	spare    *Packet // nobody else holds it, so it can be sent again
	finished bool
	err      error
}

// A Step is something that a machine can do now: an event, or a decision.
type Step struct {
	Event  *ChartEvent
	Packet *Packet // that a receive takes
	Choice *Node
	index  int
}

// NewMachine returns an instance at the start of a run. It may get window plans
// ahead of an instance that it sends to, or any number if window is zero.
func NewMachine(p *Protocol, instance, window int) *Machine {
	p.prepare()
	m := &Machine{protocol: p, self: instance, flows: newFlows(len(p.Instances), window)}
	m.adopt(p.first)
	m.settle()
	return m
}

// Finished reports whether the instance has nothing more to do, ever.
func (m *Machine) Finished() bool { return m.finished }

// Err returns the first breach of the protocol by a peer. The machine then takes no more steps.
func (m *Machine) Err() error { return m.err }

// Outgoing returns the packets that the machine has sent since the last call. The next step reuses the slice.
func (m *Machine) Outgoing() []*Packet {
	packets := m.outbox
	m.outbox = m.outbox[:0]
	return packets
}

// Steps appends what the machine can do now.
func (m *Machine) Steps(steps []Step) []Step {
	if m.err != nil {
		return steps
	}
	if m.draft != nil && (!m.leads() || m.canNotify()) {
		steps = append(steps, Step{Choice: &m.protocol.Nodes[m.draft.last]})
	}
	for _, index := range m.ready {
		step := Step{Event: &m.events[index], index: index}
		switch e := step.Event; {
		case e.Kind.Receives():
			if step.Packet = m.inbox.find(m.turn, m.place(index)); step.Packet == nil {
				continue
			}
		case e.Kind.Sends():
			if m.needsNext(index) || !m.flows.admits(e.Peer, m.plan.turns[e.Peer]) {
				continue
			}
		}
		steps = append(steps, step)
	}
	return steps
}

// Do does an event from Steps. A send carries the payload.
func (m *Machine) Do(step Step, payload any) {
	switch e := step.Event; {
	case e.Kind.Sends():
		m.flows.spend(e.Peer, m.plan.turns[e.Peer])
		packet := m.post(messagePacket, e.Peer)
		packet.place, packet.plan, packet.next, packet.payload = m.place(e.Partner), m.plan, m.next, payload
	case e.Kind.Receives():
		m.take(step.Packet)
	}
	m.done[m.order.rank[step.index]] = true
	if len(m.ready) > 1 {
		at := slices.Index(m.ready, step.index)
		copy(m.ready[at:], m.ready[at+1:])
	}
	m.ready = m.ready[:len(m.ready)-1]
	for _, next := range m.order.then[step.index] {
		if m.allDone(m.events[next].After) {
			m.ready = append(m.ready, next)
		}
	}
	m.settle()
}

// Decide takes a branch of the choice from Steps.
func (m *Machine) Decide(branch int) {
	m.choose(branch)
	m.settle()
}

func (m *Machine) place(index int) int { return m.base + index }
func (m *Machine) lastNode() *Node     { return &m.protocol.Nodes[m.plan.path.last] }

func (m *Machine) allDone(events []int) bool {
	for i := len(events) - 1; i >= 0; i-- { // the last is the likeliest to be missing
		if !m.done[m.order.rank[events[i]]] {
			return false
		}
	}
	return true
}

// needsNext reports whether an event is the control event, and the next plan is still to be made.
func (m *Machine) needsNext(index int) bool {
	return m.next == nil && m.place(index) == m.plan.path.control
}

// leads reports whether the next plan must be announced in notices.
func (m *Machine) leads() bool { return m.plan.path.control < 0 && m.lastNode().Rule == Coordinated }

func (m *Machine) canNotify() bool {
	return !slices.ContainsFunc(m.lastNode().Triggers, m.flows.full)
}

// post returns a packet in the outbox, for the caller to fill in.
func (m *Machine) post(kind packetKind, to int) *Packet {
	packet := m.spare
	if m.spare = nil; packet == nil {
		packet = new(Packet)
	}
	*packet = Packet{protocol: m.protocol, kind: kind, from: m.self, to: to, credit: m.flows.report(to)}
	m.outbox = append(m.outbox, packet)
	return packet
}

// settle does all that needs no event, no decision and no packet.
func (m *Machine) settle() {
	for !m.finished && m.err == nil {
		switch {
		case len(m.ready) > 0:
			if m.draft == nil && m.plan.path.control >= 0 && slices.ContainsFunc(m.ready, m.needsNext) {
				m.draft = &m.protocol.origins[m.plan.path.last]
			}
			return
		case m.at+1 < len(m.plan.path.nodes):
			m.enter(m.at + 1)
		case !m.moveOn():
			return
		}
	}
}

func (m *Machine) enter(at int) {
	m.at, m.base, m.done = at, m.plan.path.start(at), m.done[:0]
	chart := m.protocol.Nodes[m.plan.path.nodes[at]].Chart
	if chart < 0 {
		return
	}
	m.events, m.order = m.protocol.Charts[chart], &m.protocol.orders[chart]
	firsts := m.order.firsts
	if len(firsts) > few {
		firsts = firsts[sort.Search(len(firsts), func(i int) bool { return m.events[m.order.firsts[i]].Instance >= m.self }):]
	}
	for _, first := range firsts {
		if instance := m.events[first].Instance; instance > m.self {
			break
		} else if instance == m.self {
			m.ready = append(m.ready, first)
		}
	}
	for len(m.ready) > 0 && len(m.done) < m.order.own[m.ready[0]] {
		m.done = append(m.done, false)
	}
}

// moveOn gets from a plan that is done to the next, and reports whether it could.
func (m *Machine) moveOn() bool {
	switch u := m.lastNode(); {
	case !among(u.Later, m.self):
		m.finish()
	case !among(u.Triggers, m.self):
		if m.inbox.releases(m.turn) {
			m.finish()
			break
		}
		return m.adopt(m.inbox.offers.get(m.turn + 1))
	case m.next != nil:
		m.adopt(m.next)
	case m.plan.path.control >= 0:
		m.breach("no message brought the decision of " + u.Name)
	case u.Rule == Coordinated && u.Leader != m.self:
		return m.followLeader(u.Leader)
	case m.draft != nil:
		return false
	default:
		if m.draft = &m.protocol.origins[m.plan.path.last]; len(u.Next) == 1 {
			m.choose(0)
		}
	}
	return true
}

func (m *Machine) adopt(next *plan) bool {
	if next == nil {
		return false
	}
	m.plan, m.next, m.turn = next, nil, next.turns[m.self]
	m.inbox.offers.remove(m.turn)
	m.enter(0)
	return true
}

func (m *Machine) followLeader(leader int) bool {
	number := m.plan.number + 1
	if !m.adopt(m.inbox.notices.get(number)) {
		return false
	}
	m.inbox.notices.remove(number)
	m.credit(leader)
	return true
}

func (m *Machine) finish() {
	if m.finished = true; !m.inbox.messages.empty() {
		m.breach("a message came for an event that this run does not have")
	}
}

// choose extends the draft, and makes the next plan of it if that was the last decision.
func (m *Machine) choose(branch int) {
	s := m.protocol.extend(m.draft, branch)
	if m.draft = s; s.open {
		return
	}
	m.draft, m.next = nil, m.protocol.newPlan(m.plan, s, m.leads())
	for _, instance := range s.shutOut {
		if instance == m.self {
			m.inbox.release(m.turn)
		} else {
			m.post(releasePacket, instance).turn = m.next.turns[instance]
		}
	}
	if !m.leads() {
		return
	}
	for _, trigger := range m.lastNode().Triggers {
		if trigger != m.self {
			m.flows.with(trigger).spent++
			m.post(noticePacket, trigger).plan = m.next
		}
	}
}
