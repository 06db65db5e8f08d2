package plaintest

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// A Fault is a hole or a stall. A stall has no peer.
type Fault struct{ Instance, State, Peer, Message string }

// IsHole reports whether the fault is a hole.
func (f Fault) IsHole() bool { return f.Peer != "" }

func (f Fault) String() string {
	if f.IsHole() {
		return fmt.Sprintf("hole for %s from %s at %s in %s", f.Message, f.Peer, f.Instance, f.State)
	}
	return fmt.Sprintf("stall of %s in %s", f.Instance, f.State)
}

// A system is the machines with a queue from each to each.
type system struct {
	instances []instance
	indexOf   map[string]int
}

func newSystem(machines []plain.Machine) system {
	s := system{indexOf: map[string]int{}}
	for i := range machines {
		s.instances = append(s.instances, instance{&machines[i]})
		s.indexOf[machines[i].Instance] = i
	}
	return s
}

// A configuration is a state of the whole system. It never changes, so configurations share their slices.
type configuration struct {
	places []place
	queues [][]plain.Letter // by system.queue; a message is the letter with which it is taken
}

func (s system) queue(from, to int) int { return from*len(s.instances) + to }

func (s system) start() configuration {
	c := configuration{queues: make([][]plain.Letter, len(s.instances)*len(s.instances))}
	for _, m := range s.instances {
		c.places = append(c.places, m.arriveAt(0))
	}
	return c
}

func (c configuration) withPlace(instance int, p place) configuration {
	c.places = slices.Clone(c.places)
	c.places[instance] = p
	return c
}

func (c configuration) withQueue(queue int, messages []plain.Letter) configuration {
	c.queues = slices.Clone(c.queues)
	c.queues[queue] = messages
	return c
}

func (c configuration) longestQueue() (longest int) {
	for _, queue := range c.queues {
		longest = max(longest, len(queue))
	}
	return longest
}

// key returns a text that no other configuration of the system has.
func (c configuration) key() string {
	var key []byte
	number := func(n int) { key = binary.AppendUvarint(key, uint64(n)) }
	for _, p := range c.places {
		number(p.state)
		for _, state := range p.activities {
			number(state)
		}
	}
	for _, queue := range c.queues {
		number(len(queue))
		for _, message := range queue {
			number(int(message.Kind))
			number(len(message.Name))
			key = append(key, message.Name...)
		}
	}
	return string(key)
}

// A step is one event, with the configuration after it.
type step struct {
	event conform.Event
	to    configuration
}

// expand returns all that can happen next in a configuration, and the faults that it has.
func (s system) expand(c configuration) (steps []step, faults []Fault) {
	canRest := true
	var stalls []Fault
	for i, m := range s.instances {
		offers := m.offers(c.places[i])
		drops, holes := s.drops(c, i, offers)
		own := append(s.transitions(c, i, offers), drops...)
		steps = append(steps, own...)
		faults = append(faults, holes...)

		isFinal := m.isFinal(c.places[i])
		emptiesQueue := func(next step) bool { return next.event.Kind.Receives() }
		// A message from nowhere that is only ignored gets the instance no further.
		getsOn := func(next step) bool {
			isFromNowhere := next.event.Kind == msg.Found && next.event.Peer != ""
			return !isFromNowhere || !next.to.places[i].equals(c.places[i])
		}
		if slices.ContainsFunc(own, emptiesQueue) || slices.ContainsFunc(own, getsOn) && !isFinal {
			canRest = false
		}
		if canRest && !isFinal {
			for _, state := range m.statesOfStall(c.places[i]) {
				stalls = append(stalls, Fault{Instance: m.tables.Instance, State: state})
			}
		}
	}
	if canRest {
		faults = append(faults, stalls...)
	}
	return steps, faults
}

// transitions returns the steps in which an instance takes one of its offers.
func (s system) transitions(c configuration, i int, offers []offer) (steps []step) {
	name := s.instances[i].tables.Instance
	for _, o := range offers {
		moved := c.withPlace(i, o.to)
		add := func(kind msg.Kind, to configuration) {
			event := conform.Event{Kind: kind, Instance: name, Peer: o.letter.Peer, Name: o.letter.Name}
			steps = append(steps, step{event, s.withoutDeadMessages(to)})
		}
		switch kind := o.letter.Kind; {
		case kind.Sends():
			queue := s.queue(i, s.indexOf[o.letter.Peer])
			message := plain.Letter{Kind: msg.Receive, Peer: name, Name: o.letter.Name}
			if kind == msg.Create {
				message = plain.Letter{Kind: msg.Created, Peer: name}
			}
			add(kind, moved.withQueue(queue, append(slices.Clone(c.queues[queue]), message)))
			if o.unreliable {
				add(msg.Lost, moved)
			}
		case kind.Receives():
			queue := s.queue(s.indexOf[o.letter.Peer], i)
			if messages := c.queues[queue]; len(messages) > 0 && messages[0] == o.letter {
				add(kind, moved.withQueue(queue, messages[1:]))
			}
			if o.unreliable {
				add(msg.Found, moved)
			}
		default:
			add(kind, moved)
		}
	}
	return steps
}

// withoutDeadMessages empties the queues to the machines whose run is over. Those have no more events, and no holes.
func (s system) withoutDeadMessages(c configuration) configuration {
	for to, m := range s.instances {
		if !m.isOver(c.places[to]) {
			continue
		}
		for from := range s.instances {
			if queue := s.queue(from, to); len(c.queues[queue]) > 0 {
				c = c.withQueue(queue, nil)
			}
		}
	}
	return c
}

// drops returns the steps in which an instance throws a message away, and the holes among them.
func (s system) drops(c configuration, i int, offers []offer) (steps []step, holes []Fault) {
	m := s.instances[i]
	p := c.places[i]
	if m.isObliged(p) {
		return nil, nil
	}
	for peer := range s.instances {
		queue := s.queue(peer, i)
		if len(c.queues[queue]) == 0 {
			continue
		}
		head := c.queues[queue][0]
		if slices.ContainsFunc(offers, func(o offer) bool { return o.letter == head }) {
			continue
		}
		if !slices.Contains(m.tables.States[p.state].Discards, head) {
			if m.canComeToTake(p, head, map[int]bool{}) {
				continue
			}
			holes = append(holes, Fault{m.tables.Instance, m.stateOfHole(p, head), head.Peer, head.Name})
		}
		event := conform.Event{Kind: head.Kind, Instance: m.tables.Instance, Peer: head.Peer, Name: head.Name}
		steps = append(steps, step{event, c.withQueue(queue, c.queues[queue][1:])})
	}
	return steps, holes
}
