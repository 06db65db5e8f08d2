package verify

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// A world is a state of the whole system, as packed numbers: that of each machine's state, then those of the packets in flight.
type world string

// A space numbers the states of single machines, so that the engine takes each of their steps only once.
type space struct {
	protocol *machine.Protocol
	states   []*state
	packets  []packet
	numbers  map[string]int // of states and of packets, by their keys
	// heldBack says that a step was left out because of mostPlansAhead.
	heldBack bool
}

type state struct {
	*machine.Machine
	steps     []transition // nil until they are needed
	accepting map[int]transition
}

type transition struct {
	event *machine.ChartEvent // nil for a decision or a delivery
	to    int
	sent  []int
}

type packet struct {
	*machine.Packet
	to int
}

func newSpace(p *machine.Protocol) *space { return &space{protocol: p, numbers: map[string]int{}} }

func (s *space) start() world {
	states := make([]int, len(s.protocol.Instances))
	for instance := range states {
		states[instance] = s.settle(instance, machine.NewMachine(s.protocol, instance, 0), nil).to
	}
	return pack(states)
}

// settle numbers a machine that has just moved, and what it sent.
func (s *space) settle(instance int, m *machine.Machine, event *machine.ChartEvent) transition {
	t := transition{event: event}
	for _, p := range m.Outgoing() {
		to, key := machine.Inspect(p)
		if _, known := s.numbers["p"+key]; !known {
			s.numbers["p"+key], s.packets = len(s.packets), append(s.packets, packet{p, to})
		}
		t.sent = append(t.sent, s.numbers["p"+key])
	}
	key := "m" + string(pack([]int{instance})) + m.Key()
	if _, known := s.numbers[key]; !known {
		s.numbers[key], s.states = len(s.states), append(s.states, &state{Machine: m, accepting: map[int]transition{}})
	}
	t.to = s.numbers[key]
	return t
}

func (s *space) stepsOf(instance int, from *state) []transition {
	if from.steps != nil {
		return from.steps
	}
	from.steps = []transition{}
	for _, step := range from.Steps(nil) {
		if step.Event != nil {
			m := from.Clone()
			m.Do(step, nil)
			from.steps = append(from.steps, s.settle(instance, m, step.Event))
			continue
		}
		for branch := range step.Choice.Next {
			m := from.Clone()
			m.Decide(branch)
			from.steps = append(from.steps, s.settle(instance, m, nil))
		}
	}
	return from.steps
}

func (s *space) accept(from *state, number int) transition {
	t, known := from.accepting[number]
	if !known {
		m := from.Clone()
		m.Accept(s.packets[number].Packet)
		t = s.settle(s.packets[number].to, m, nil)
		from.accepting[number] = t
	}
	return t
}

// mostPlansAhead bounds how far a leader gets ahead of the events: it could announce plans for ever.
// A search that meets this bound is not exhaustive.
const mostPlansAhead = 3

// moves visits what can follow a world after some events, and reports whether anything can.
func (s *space) moves(w world, events int, visit func(*machine.ChartEvent, world)) (moved bool) {
	numbers := unpack(w)
	instances := len(s.protocol.Instances)
	for instance, number := range numbers[:instances] {
		if s.states[number].Err() != nil {
			return false
		}
		for _, t := range s.stepsOf(instance, s.states[number]) {
			moved = true
			if s.states[number].Announcing() > uint64(events+mostPlansAhead) {
				s.heldBack = true
				continue
			}
			visit(t.event, s.after(slices.Clone(numbers), instance, t))
		}
	}
	for i := instances; i < len(numbers); i++ {
		to := s.packets[numbers[i]].to
		visit(nil, s.after(slices.Delete(slices.Clone(numbers), i, i+1), to, s.accept(s.states[numbers[to]], numbers[i])))
		moved = true
	}
	return moved
}

func (s *space) after(numbers []int, instance int, t transition) world {
	numbers = append(numbers, t.sent...)
	numbers[instance] = t.to
	slices.Sort(numbers[len(s.protocol.Instances):])
	return pack(numbers)
}

func (s *space) waiting(w world) (instances []string, err error) {
	for instance, number := range unpack(w)[:len(s.protocol.Instances)] {
		if err := s.states[number].Err(); err != nil {
			return nil, err
		}
		if !s.states[number].Finished() {
			instances = append(instances, s.protocol.Instances[instance])
		}
	}
	return instances, nil
}

func (s *space) label(e *machine.ChartEvent) conform.Event {
	label := conform.Event{Kind: msg.Kind(e.Kind), Instance: s.protocol.Instances[e.Instance], Name: e.Name}
	if !label.Kind.Local() {
		label.Peer = s.protocol.Instances[e.Peer]
	}
	return label
}

func pack(numbers []int) world {
	packed := make([]byte, 0, 4*len(numbers))
	for _, n := range numbers {
		packed = binary.LittleEndian.AppendUint32(packed, uint32(n))
	}
	return world(packed)
}

func unpack(w world) []int {
	numbers := make([]int, len(w)/4)
	for i := range numbers {
		numbers[i] = int(binary.LittleEndian.Uint32([]byte(w[4*i : 4*i+4])))
	}
	return numbers
}

func distinct(worlds []world) []world {
	slices.Sort(worlds)
	return slices.Compact(worlds)
}

func keyOf(worlds []world) string {
	var key strings.Builder
	for _, w := range worlds {
		key.WriteString(string(pack([]int{len(w)})) + string(w))
	}
	return key.String()
}
