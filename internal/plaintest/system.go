package plaintest

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// A Fault is a hole, a stall or a failure. A stall has no peer, and a failure has only its instance and its line.
type Fault struct {
	Instance, State, Peer, Message string
	Line                           int
}

// IsHole reports whether the fault is a hole.
func (f Fault) IsHole() bool { return f.Peer != "" }

// IsFailure reports whether the fault is a false assertion, or an operation that fails.
func (f Fault) IsFailure() bool { return f.Line != 0 }

// IsStall reports whether the fault is a stall.
func (f Fault) IsStall() bool { return !f.IsHole() && !f.IsFailure() }

func (f Fault) String() string {
	if f.IsFailure() {
		return fmt.Sprintf("failure of %s in line %d", f.Instance, f.Line)
	}
	if f.IsHole() {
		return fmt.Sprintf("hole for %s from %s at %s in %s", f.Message, f.Peer, f.Instance, f.State)
	}
	return fmt.Sprintf("stall of %s in %s", f.Instance, f.State)
}

// A system is the machines with a queue from each to each.
type system struct {
	instances []instance
	indexOf   map[string]int
	// values are those that come from outside. There are none without data.
	values *Values
}

func newSystem(machines []plain.Machine, data DataProtocol, values *Values) system {
	s := system{indexOf: map[string]int{}, values: values}
	for i := range machines {
		s.instances = append(s.instances, newInstance(&machines[i], &data))
		s.indexOf[machines[i].Instance] = i
	}
	return s
}

// A queued message has the letter with which it is taken.
type queued struct {
	letter plain.Letter
	fields []value
}

// A configuration is a state of the whole system. It never changes, so configurations share their slices.
type configuration struct {
	places []place
	queues [][]queued // by system.queue
}

func (s system) queue(from, to int) int { return from*len(s.instances) + to }

func (s system) start() configuration {
	c := configuration{queues: make([][]queued, len(s.instances)*len(s.instances))}
	for _, m := range s.instances {
		first := m.arriveAt(0)
		first.memory = make([]value, len(m.data.variables))
		c.places = append(c.places, first)
	}
	return c
}

func (c configuration) withPlace(instance int, p place) configuration {
	c.places = slices.Clone(c.places)
	c.places[instance] = p
	return c
}

func (c configuration) withQueue(queue int, messages []queued) configuration {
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
	key := make([]byte, 0, 128)
	number := func(n int) { key = binary.AppendUvarint(key, uint64(n)) }
	values := func(values []value) {
		for _, v := range values {
			key = append(binary.AppendVarint(key, v.number), v.text...)
			key = append(key, 0)
		}
	}
	for _, p := range c.places {
		values(p.memory)
		number(len(p.running))
		for _, timer := range p.running {
			key = append(append(key, timer...), 0)
		}
		number(p.state)
		for _, state := range p.activities {
			number(state)
		}
	}
	for _, queue := range c.queues {
		number(len(queue))
		for _, message := range queue {
			number(int(message.letter.Kind))
			number(len(message.letter.Name))
			key = append(key, message.letter.Name...)
			values(message.fields)
		}
	}
	return string(key)
}

// A step is one event, with the configuration after it.
type step struct {
	event conform.Event
	// line is 0 without data, and if a message is thrown away.
	line int
	outcome
	// to is not set if the step fails.
	to configuration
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
		for _, next := range own {
			if next.fails {
				faults = append(faults, Fault{Instance: m.tables.Instance, Line: next.line})
			}
		}

		isFinal := m.isFinal(c.places[i])
		emptiesQueue := func(next step) bool { return next.event.Kind.Receives() }
		// A message from nowhere that is only ignored gets the instance no further.
		getsOn := func(next step) bool {
			isFromNowhere := next.event.Kind == msg.Found && next.event.Peer != ""
			return !isFromNowhere || next.fails || !next.to.places[i].equals(c.places[i])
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
	for at, o := range offers {
		if o.letter.Awaited() {
			steps = append(steps, s.arrivals(c, i, offers[:at+1])...)
		} else {
			steps = append(steps, s.moves(c, i, o)...)
		}
	}
	return steps
}

// newStep returns the step in which an offer has some outcome. The queues are as they are in the configuration.
func (s system) newStep(c configuration, i int, o offer, kind msg.Kind, result outcome) step {
	name := s.instances[i].tables.Instance
	event := conform.Event{Kind: kind, Instance: name, Peer: o.letter.Peer, Name: o.letter.Name}
	next := step{event: event, line: o.line, outcome: result}
	if !result.fails {
		o.to.memory = result.memory
		next.to = s.withoutDeadMessages(c.withPlace(i, o.to))
	}
	return next
}

// moves returns the steps of a move, for each set of values that the handler can give.
func (s system) moves(c configuration, i int, o offer) (steps []step) {
	m := s.instances[i]
	fields := m.data.fields[o.letter.Name]
	for _, supplied := range s.values.combinations(o.code.supplied(fields), nil) {
		result := o.code.move(c.places[i].memory, supplied)
		after := c
		if o.letter.Kind.Sends() {
			queue := s.queue(i, s.indexOf[o.letter.Peer])
			letter := plain.Letter{Kind: msg.Receive, Peer: m.tables.Instance, Name: o.letter.Name}
			if o.letter.Kind == msg.Create {
				letter = plain.Letter{Kind: msg.Created, Peer: m.tables.Instance}
			}
			after = c.withQueue(queue, append(slices.Clone(c.queues[queue]), queued{letter, result.fields}))
		}
		steps = append(steps, s.newStep(after, i, o, o.letter.Kind, result))
		if o.unreliable {
			steps = append(steps, s.newStep(c, i, o, msg.Lost, result))
		}
	}
	return steps
}

// arrivals returns the steps in which the last of some offers takes a message, an input or a timeout.
func (s system) arrivals(c configuration, i int, offers []offer) (steps []step) {
	o := offers[len(offers)-1]
	memory := c.places[i].memory
	try := func(kind msg.Kind, after configuration, fields []value) {
		at, result := takerOf(offers, o.letter, memory, fields)
		// If the match of an earlier offer fails, that may have no step of its own for a message from nowhere.
		if at == len(offers)-1 || result.fails && kind == msg.Found {
			steps = append(steps, s.newStep(after, i, offers[at], kind, result))
		}
	}

	kind := o.letter.Kind
	if kind.Receives() {
		queue := s.queue(s.indexOf[o.letter.Peer], i)
		if messages := c.queues[queue]; len(messages) > 0 && messages[0].letter == o.letter {
			try(kind, c.withQueue(queue, messages[1:]), messages[0].fields)
		}
		if !o.unreliable {
			return steps
		}
		kind = msg.Found
	}
	types := s.instances[i].data.fields[o.letter.Name]
	for _, fields := range s.values.combinations(types, matchedBy(offers, o.letter, memory)) {
		try(kind, c, fields)
	}
	return steps
}

// withoutDeadMessages empties the queues to the machines whose run is over. Those have no more events, and no holes.
func (s system) withoutDeadMessages(c configuration) configuration {
	for to, m := range s.instances {
		for from := range s.instances {
			if queue := s.queue(from, to); len(c.queues[queue]) > 0 && m.isOver(c.places[to]) {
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
	for peer := range s.instances {
		queue := s.queue(peer, i)
		if len(c.queues[queue]) == 0 || m.isObliged(p) {
			continue
		}
		oldest := c.queues[queue][0]
		head := oldest.letter
		if at, _ := takerOf(offers, head, p.memory, oldest.fields); at >= 0 {
			continue
		}
		fitsNone := slices.ContainsFunc(offers, func(o offer) bool { return o.letter == head })
		if fitsNone || !slices.Contains(m.tables.States[p.state].Discards, head) {
			if !fitsNone && m.canComeToTake(p, head, map[int]bool{}) {
				continue
			}
			state := m.stateOfHole(p, head)
			holes = append(holes, Fault{Instance: m.tables.Instance, State: state, Peer: head.Peer, Message: head.Name})
		}
		steps = append(steps, step{
			event:   conform.Event{Kind: head.Kind, Instance: m.tables.Instance, Peer: head.Peer, Name: head.Name},
			outcome: outcome{fields: oldest.fields},
			to:      c.withQueue(queue, c.queues[queue][1:]),
		})
	}
	return steps, holes
}
