package machine

import (
	"errors"
	"fmt"
	"slices"
)

// ErrProtocol marks a packet that the specification does not allow.
var ErrProtocol = errors.New("protocol violation")

// A Machine is the state of one instance. It is not safe for concurrent use.
//
// Its driver gives it packets with Accept, asks for Steps, takes one of them with
// Do or Decide, and sends what Outgoing returns. Each of these leaves the machine
// at a point where it needs an event, a decision or a packet, or has finished.
type Machine struct {
	protocol *Protocol
	self     int // the instance

	// Where the instance is in the run.
	plan  *plan
	turn  uint64   // its own, in plan
	next  *plan    // the plan after plan, or nil while that is not known
	draft *segment // the path of the next plan while this instance is deciding it, or else nil

	// Where the instance is in the plan.
	nodeIndex  int          // into plan.path.nodes
	firstPlace int          // the place of that node's first event
	events     []ChartEvent // of the last chart that was entered
	order      *chartOrder  // of the same chart
	done       []bool       // for each of its own events in the node, by rank
	ready      []int        // its own events that are not done, and wait for no other of its own

	inbox  inbox
	flow   flowControl
	outbox []*Packet
	// A driver may put a packet here that nobody refers to any more. The next send then need not allocate.
	spare *Packet

	finished bool
	err      error
}

// A Step is something that a machine can do now. Either Event or Choice is set.
type Step struct {
	Event  *ChartEvent
	Packet *Packet // the message, if the event is a receive
	Choice *Node   // the choice to decide
	index  int     // of Event in its chart
}

// NewMachine returns an instance at the start of a run. It may get window plans
// ahead of an instance that it sends to, or any number if window is zero.
func NewMachine(p *Protocol, instance, window int) *Machine {
	p.prepare()
	m := &Machine{protocol: p, self: instance, flow: newFlowControl(len(p.Instances), window)}
	m.adopt(p.firstPlan)
	m.advance()
	return m
}

// Finished reports whether the instance has nothing more to do, ever.
func (m *Machine) Finished() bool { return m.finished }

// Err returns the first violation of the protocol by a peer. The machine then takes no more steps.
func (m *Machine) Err() error { return m.err }

// Outgoing returns the packets that the machine has sent since the last call.
// The slice is valid only until the machine next takes a step or accepts a packet.
func (m *Machine) Outgoing() []*Packet {
	packets := m.outbox
	m.outbox = m.outbox[:0]
	return packets
}

// Steps appends what the machine can do now. A decision, if there is one, comes first.
func (m *Machine) Steps(steps []Step) []Step {
	if m.err != nil {
		return steps
	}
	if m.draft != nil && m.canDecide() {
		steps = append(steps, Step{Choice: &m.protocol.Nodes[m.draft.last]})
	}
	for _, index := range m.ready {
		e := &m.events[index]
		step := Step{Event: e, index: index}
		switch {
		case e.Kind.Receives():
			step.Packet = m.inbox.message(m.turn, m.place(index))
			if step.Packet == nil {
				continue
			}
		case e.Kind.Sends():
			if m.awaitsDecision(index) || !m.flow.canSend(e.Peer, m.plan.turns[e.Peer]) {
				continue
			}
		}
		steps = append(steps, step)
	}
	return steps
}

// canDecide holds back a leader that lacks the credit for its notices.
func (m *Machine) canDecide() bool {
	return !m.needsLeader() || !slices.ContainsFunc(m.lastNode().Triggers, m.flow.exhausted)
}

// awaitsDecision reports whether an event is the control event, and the plan that it must carry is still to be made.
func (m *Machine) awaitsDecision(index int) bool {
	return m.next == nil && m.place(index) == m.plan.path.control
}

// Do does an event from Steps. If it is a send, the message carries the value as its payload.
func (m *Machine) Do(step Step, value any) {
	switch e := step.Event; {
	case e.Kind.Sends():
		m.flow.noteMessageSent(e.Peer, m.plan.turns[e.Peer])
		packet := m.post(messagePacket, e.Peer)
		packet.place = m.place(e.Partner)
		packet.plan = m.plan
		packet.next = m.next
		packet.payload = value
	case e.Kind.Receives():
		m.receive(step.Packet)
	}
	m.markDone(step.index)
	m.advance()
}

// Decide takes a branch of the choice from Steps.
func (m *Machine) Decide(branch int) {
	m.extendDraft(branch)
	m.advance()
}

// markDone takes an event out of the ready ones, and puts in those that waited only for it.
func (m *Machine) markDone(index int) {
	m.done[m.order.rank[index]] = true
	if len(m.ready) > 1 { // rare, and slices.Delete would slow the usual case
		at := slices.Index(m.ready, index)
		copy(m.ready[at:], m.ready[at+1:])
	}
	m.ready = m.ready[:len(m.ready)-1]
	for _, successor := range m.order.successors[index] {
		if m.allDone(m.events[successor].After) {
			m.ready = append(m.ready, successor)
		}
	}
}

func (m *Machine) allDone(events []int) bool {
	for i := len(events) - 1; i >= 0; i-- { // the last is the likeliest to be missing
		if !m.done[m.order.rank[events[i]]] {
			return false
		}
	}
	return true
}

// place returns the place in the plan of an event of the current chart.
func (m *Machine) place(index int) int { return m.firstPlace + index }

// lastNode returns the node at which the current plan ends.
func (m *Machine) lastNode() *Node { return &m.protocol.Nodes[m.plan.path.last] }

// post puts a packet into the outbox, and returns it for the caller to fill in.
func (m *Machine) post(kind packetKind, to int) *Packet {
	packet := m.spare
	m.spare = nil
	if packet == nil {
		packet = new(Packet)
	}
	*packet = Packet{protocol: m.protocol, kind: kind, from: m.self, to: to, credit: m.flow.grant(to)}
	m.outbox = append(m.outbox, packet)
	return packet
}

// noteViolation stops the machine, because a peer has sent what no correct one would.
func (m *Machine) noteViolation(what string) {
	if m.err == nil {
		m.err = fmt.Errorf("%w: %s", ErrProtocol, what)
	}
}
