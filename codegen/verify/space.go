package verify

import (
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// A space gives the moves between configurations. It numbers the packets and the states
// of single machines, and remembers their transitions. The engine thus takes each step
// of a machine once, however many configurations that machine's state is part of.
type space struct {
	protocol *machine.Protocol

	states        []*machineState
	stateNumbers  map[stateKey]int
	packets       []packet
	packetNumbers map[string]int

	// heldLeaderBack says that a step was left out because of maxPlansAhead.
	heldLeaderBack bool
}

type stateKey struct {
	instance int
	key      string
}

// A machineState is a machine that is never moved: each transition is made on a clone.
type machineState struct {
	*machine.Machine
	steps      []transition       // nil until they are needed
	deliveries map[int]transition // by packet, those that have been needed
}

// A transition is a move of one machine.
type transition struct {
	event *machine.ChartEvent // nil for a decision or a delivery
	to    int                 // the machine's new state
	sent  []int               // packets
}

type packet struct {
	*machine.Packet
	to int // the instance
}

func newSpace(p *machine.Protocol) *space {
	return &space{protocol: p, stateNumbers: map[stateKey]int{}, packetNumbers: map[string]int{}}
}

// start returns the first configuration. The machines have no window, so that credit is no part of their states.
func (s *space) start() configuration {
	states := make([]int, len(s.protocol.Instances))
	for instance := range states {
		states[instance] = s.stateNumber(instance, machine.NewMachine(s.protocol, instance, 0))
	}
	return pack(states)
}

func (s *space) stateNumber(instance int, m *machine.Machine) int {
	key := stateKey{instance, m.Key()}
	number, known := s.stateNumbers[key]
	if !known {
		number = len(s.states)
		s.stateNumbers[key] = number
		s.states = append(s.states, &machineState{Machine: m, deliveries: map[int]transition{}})
	}
	return number
}

func (s *space) packetNumber(p *machine.Packet) int {
	to, key := machine.Inspect(p)
	number, known := s.packetNumbers[key]
	if !known {
		number = len(s.packets)
		s.packetNumbers[key] = number
		s.packets = append(s.packets, packet{p, to})
	}
	return number
}

// transitionTo returns the transition that a machine has just made.
func (s *space) transitionTo(instance int, m *machine.Machine, event *machine.ChartEvent) transition {
	t := transition{event: event}
	for _, p := range m.Outgoing() {
		t.sent = append(t.sent, s.packetNumber(p))
	}
	t.to = s.stateNumber(instance, m)
	return t
}

// steps returns a transition for each event that a machine can do, and for each branch that it can choose.
func (s *space) steps(instance int, from *machineState) []transition {
	if from.steps != nil {
		return from.steps
	}
	from.steps = []transition{}
	for _, step := range from.Steps(nil) {
		if step.Event != nil {
			m := from.Clone()
			m.Do(step, nil)
			from.steps = append(from.steps, s.transitionTo(instance, m, step.Event))
			continue
		}
		for branch := range step.Choice.Next {
			m := from.Clone()
			m.Decide(branch)
			from.steps = append(from.steps, s.transitionTo(instance, m, nil))
		}
	}
	return from.steps
}

// delivery returns the transition in which a machine accepts the packet with a number.
func (s *space) delivery(from *machineState, number int) transition {
	t, known := from.deliveries[number]
	if !known {
		m := from.Clone()
		m.Accept(s.packets[number].Packet)
		t = s.transitionTo(s.packets[number].to, m, nil)
		from.deliveries[number] = t
	}
	return t
}

// maxPlansAhead bounds how far a leader gets ahead of the events. On a cycle it could
// announce plans for ever with no event between them, and the closure would not end.
// A search that meets this bound is not exhaustive.
const maxPlansAhead = 3

// forEachMove visits each move from a configuration that was reached after so many events.
// The event is nil for a decision or a delivery. It reports false if nothing can happen,
// or a machine has refused a packet.
func (s *space) forEachMove(
	c configuration, events int, visit func(event *machine.ChartEvent, to configuration),
) (canMove bool) {
	numbers := c.unpack()
	instances := len(s.protocol.Instances)
	for instance, number := range numbers[:instances] {
		state := s.states[number]
		if state.Err() != nil {
			return false
		}
		isTooFarAhead := state.Announcing() > uint64(events+maxPlansAhead)
		for _, t := range s.steps(instance, state) {
			canMove = true
			if isTooFarAhead {
				s.heldLeaderBack = true
				continue
			}
			visit(t.event, s.apply(slices.Clone(numbers), instance, t))
		}
	}
	for i := instances; i < len(numbers); i++ {
		canMove = true
		receiver := s.packets[numbers[i]].to
		t := s.delivery(s.states[numbers[receiver]], numbers[i])
		withoutPacket := slices.Delete(slices.Clone(numbers), i, i+1)
		visit(nil, s.apply(withoutPacket, receiver, t))
	}
	return canMove
}

// apply returns the configuration after a transition of one instance. It changes the numbers.
func (s *space) apply(numbers []int, instance int, t transition) configuration {
	numbers[instance] = t.to
	numbers = append(numbers, t.sent...)
	slices.Sort(numbers[len(s.protocol.Instances):])
	return pack(numbers)
}

// unfinished returns the instances that have not finished, or the error of one that has refused a packet.
func (s *space) unfinished(c configuration) ([]string, error) {
	var names []string
	numbers := c.unpack()
	for instance, name := range s.protocol.Instances {
		state := s.states[numbers[instance]]
		if err := state.Err(); err != nil {
			return nil, err
		}
		if !state.Finished() {
			names = append(names, name)
		}
	}
	return names, nil
}

// label returns an event as package conform sees it in a trace.
func (s *space) label(e *machine.ChartEvent) conform.Event {
	label := conform.Event{Kind: msg.Kind(e.Kind), Instance: s.protocol.Instances[e.Instance], Name: e.Name}
	if !label.Kind.Local() {
		label.Peer = s.protocol.Instances[e.Peer]
	}
	return label
}
