package plain

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/lower/msg"
)

// A system is machines that run side by side. It says what they can do, and knows of no graph and no search.
//
//   - Queues. There is a FIFO queue of any length from each instance to each. A send appends to it. A receive
//     takes the head if that is its message, and otherwise cannot happen.
//   - Losses. An unreliable transition can also happen without its queue: the message is dropped, or comes
//     from nowhere.
//   - Local events, inputs and timeouts among them, can happen whenever the state has their letter.
//     Timers have no state of their own.
//   - Patience. In a patient system timers are slow. No timeout comes while a message can be taken, or while
//     an instance is obliged to make a move.
type system struct {
	machines []Machine
	patient  bool
	queues   int         // how many are in use
	routes   [][][]route // by instance, state and transition; zero for a local event
}

// A route is the queue that a send or a receive uses, and what stands for its message there.
type route struct {
	queue int
	token string // four bytes: the number of the message's name
}

// A configuration is the state of a whole system. It never changes, so configurations may share their slices.
type configuration struct {
	states []int32  // by instance
	queues []string // each is the tokens of its messages, the oldest first
}

// A step is one instance taking one transition.
type step struct {
	instance, state, transition int32
	// skipsQueue says that the message of an unreliable transition is dropped, or comes from nowhere.
	skipsQueue bool
}

// A link is the two ends of a queue.
type link struct{ sender, receiver string }

func newSystem(machines []Machine, patient bool) *system {
	var links alphabet[link]
	var names alphabet[string]
	routeOf := func(instance string, t Transition) route {
		if t.Kind.Local() {
			return route{}
		}
		ends := link{sender: instance, receiver: t.Peer}
		if t.Kind.Receives() {
			ends = link{sender: t.Peer, receiver: instance}
		}
		var token [4]byte
		binary.BigEndian.PutUint32(token[:], uint32(names.number(t.Name)))
		return route{queue: int(links.number(ends)), token: string(token[:])}
	}

	routes := make([][][]route, len(machines))
	for i, m := range machines {
		routes[i] = make([][]route, len(m.States))
		for j, state := range m.States {
			routes[i][j] = make([]route, len(state.Next))
			for k, t := range state.Next {
				routes[i][j][k] = routeOf(m.Instance, t)
			}
		}
	}
	return &system{machines: machines, patient: patient, queues: len(links.letters), routes: routes}
}

// start returns the configuration in which each machine is in its first state, and each queue is empty.
func (s *system) start() configuration {
	return configuration{states: make([]int32, len(s.machines)), queues: make([]string, s.queues)}
}

// appendKey appends bytes that no other configuration of the same system has, or begins with.
func (c configuration) appendKey(key []byte) []byte {
	for _, state := range c.states {
		key = binary.AppendUvarint(key, uint64(state))
	}
	for _, queue := range c.queues {
		key = binary.AppendUvarint(key, uint64(len(queue)))
		key = append(key, queue...)
	}
	return key
}

func (s *system) state(c configuration, instance int32) *State {
	return &s.machines[instance].States[c.states[instance]]
}

func (s *system) transition(st step) *Transition {
	return &s.machines[st.instance].States[st.state].Next[st.transition]
}

func (s *system) route(st step) route { return s.routes[st.instance][st.state][st.transition] }

// takesMessage reports whether a step takes the head of a queue.
func (s *system) takesMessage(st step) bool {
	return !st.skipsQueue && s.transition(st).Kind.Receives()
}

// enabled returns the steps that can happen next, sorted by instance.
func (s *system) enabled(c configuration) (steps []step) {
	for instance := range int32(len(s.machines)) {
		transitions := s.state(c, instance).Next
		for i := range transitions {
			st := step{instance: instance, state: c.states[instance], transition: int32(i)}
			if !transitions[i].Kind.Receives() || s.isAtHead(c, st) {
				steps = append(steps, st)
			}
			if transitions[i].Unreliable {
				st.skipsQueue = true
				steps = append(steps, st)
			}
		}
	}
	if s.patient && s.isBusy(c, steps) {
		steps = slices.DeleteFunc(steps, func(st step) bool { return s.transition(st).Kind == msg.Timeout })
	}
	return steps
}

// isAtHead reports whether the message of a receive is the oldest in its queue.
func (s *system) isAtHead(c configuration, receive step) bool {
	r := s.route(receive)
	return strings.HasPrefix(c.queues[r.queue], r.token)
}

// isBusy reports whether an instance is obliged to make a move, or one of the steps takes a message.
func (s *system) isBusy(c configuration, steps []step) bool {
	for instance := range int32(len(s.machines)) {
		if s.state(c, instance).Obliged() {
			return true
		}
	}
	return slices.ContainsFunc(steps, s.takesMessage)
}

// canRest reports whether the system may stay as it is for ever. That is so if no message
// can be taken, and each instance that could do something is in a final state, and so need not.
func (s *system) canRest(c configuration) bool {
	for _, st := range s.enabled(c) {
		if s.takesMessage(st) || !s.state(c, st.instance).Final {
			return false
		}
	}
	return true
}

// after returns the configuration that an enabled step leads to.
func (s *system) after(c configuration, st step) configuration {
	t := s.transition(st)
	c.states = slices.Clone(c.states)
	c.states[st.instance] = int32(t.To)
	if st.skipsQueue || t.Kind.Local() {
		return c
	}
	r := s.route(st)
	c.queues = slices.Clone(c.queues)
	if t.Kind.Sends() {
		c.queues[r.queue] += r.token
	} else {
		c.queues[r.queue] = c.queues[r.queue][len(r.token):]
	}
	return c
}

// event returns a step as a trace has it.
func (s *system) event(st step) conform.Event {
	t := s.transition(st)
	kind := t.Kind
	if st.skipsQueue {
		kind = msg.Found
		if t.Kind == msg.Send {
			kind = msg.Lost
		}
	}
	return conform.Event{Kind: kind, Instance: s.machines[st.instance].Instance, Peer: t.Peer, Name: t.Name}
}

// canDo reports whether the system can do the events, in their order, from its start.
func (s *system) canDo(events []conform.Event) bool {
	c := s.start()
	for _, e := range events {
		steps := s.enabled(c)
		at := slices.IndexFunc(steps, func(st step) bool { return s.event(st) == e })
		if at < 0 {
			return false
		}
		c = s.after(c, steps[at])
	}
	return true
}
