package plain

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/lower/msg"
)

// A system is machines with a first-in, first-out queue from each to each.
type system struct {
	machines []Machine
	patient  bool
	wires    [][][]wire // by instance, state and transition
	queues   int
}

// A wire is the queue that a transition uses, and its message there.
type wire struct {
	queue int
	token string // four bytes
}

// A world is the state of a system. It never changes.
type world struct {
	states []int32
	queues []string
}

// A move is a transition that can be taken now. If astray, its message is dropped or comes from nowhere.
type move struct {
	instance, state, transition int32
	astray                      bool
}

func newSystem(machines []Machine, patient bool) *system {
	s := &system{machines: machines, patient: patient, wires: make([][][]wire, len(machines))}
	queues, tokens := map[[2]string]int{}, map[string]string{}
	for i, m := range machines {
		s.wires[i] = make([][]wire, len(m.States))
		for j, state := range m.States {
			s.wires[i][j] = make([]wire, len(state.Next))
			for k, t := range state.Next {
				if t.Kind.Local() {
					continue
				}
				ends := [2]string{m.Instance, t.Peer}
				if t.Kind.Receives() {
					ends[0], ends[1] = ends[1], ends[0]
				}
				if _, known := queues[ends]; !known {
					queues[ends] = len(queues)
				}
				if tokens[t.Name] == "" {
					tokens[t.Name] = string(binary.BigEndian.AppendUint32(nil, uint32(len(tokens))))
				}
				s.wires[i][j][k] = wire{queues[ends], tokens[t.Name]}
			}
		}
	}
	s.queues = len(queues)
	return s
}

func (s *system) start() world {
	return world{make([]int32, len(s.machines)), make([]string, s.queues)}
}

func (s *system) state(w world, instance int32) *State {
	return &s.machines[instance].States[w.states[instance]]
}

func (s *system) transition(m move) *Transition {
	return &s.machines[m.instance].States[m.state].Next[m.transition]
}

func (s *system) wire(m move) wire { return s.wires[m.instance][m.state][m.transition] }

func (s *system) takes(m move) bool { return !m.astray && s.transition(m).Kind.Receives() }

// moves returns what can happen next, instance by instance.
func (s *system) moves(w world) (moves []move) {
	hurried := false
	for instance := range int32(len(s.machines)) {
		state := s.state(w, instance)
		for i, t := range state.Next {
			m := move{instance, w.states[instance], int32(i), false}
			if on := s.wire(m); !t.Kind.Receives() || len(w.queues[on.queue]) > 0 && w.queues[on.queue][:len(on.token)] == on.token {
				moves, hurried = append(moves, m), hurried || t.Kind.Receives()
			}
			if m.astray = true; t.Unreliable {
				moves = append(moves, m)
			}
		}
		hurried = hurried || s.patient && state.Obliged()
	}
	if s.patient && hurried {
		moves = slices.DeleteFunc(moves, func(m move) bool { return s.transition(m).Kind == msg.Timeout })
	}
	return moves
}

func (s *system) after(w world, m move) world {
	t, on := s.transition(m), s.wire(m)
	w.states = slices.Clone(w.states)
	if w.states[m.instance] = int32(t.To); m.astray || t.Kind.Local() {
		return w
	}
	if w.queues = slices.Clone(w.queues); t.Kind.Sends() {
		w.queues[on.queue] += on.token
	} else {
		w.queues[on.queue] = w.queues[on.queue][len(on.token):]
	}
	return w
}

func (s *system) event(m move) conform.Event {
	t := s.transition(m)
	e := conform.Event{Kind: t.Kind, Instance: s.machines[m.instance].Instance, Peer: t.Peer, Name: t.Name}
	if m.astray && t.Kind == msg.Send {
		e.Kind = msg.Lost
	} else if m.astray {
		e.Kind = msg.Found
	}
	return e
}

// atRest reports whether no message can be taken, and all who could do something may as well not.
func (s *system) atRest(w world) bool {
	return !slices.ContainsFunc(s.moves(w), func(m move) bool { return s.takes(m) || !s.state(w, m.instance).Final })
}

// independent returns the moves of an instance that must make one, whatever the others do
// meanwhile, or none. It prefers one that takes a message, which keeps the queues short.
func (s *system) independent(w world, moves []move) (best []move) {
	for len(moves) > 0 {
		n := 1
		for n < len(moves) && moves[n].instance == moves[0].instance {
			n++
		}
		own, state := moves[:n], s.state(w, moves[0].instance)
		switch takes := slices.ContainsFunc(own, s.takes); {
		case !s.settled(w, own[0].instance):
		case takes:
			return own
		case best == nil && !state.Final && (!s.patient || state.Obliged()):
			best = own
		}
		moves = moves[n:]
	}
	return best
}

// settled reports whether no other instance can give this one more to choose from.
func (s *system) settled(w world, instance int32) bool {
	for i, t := range s.state(w, instance).Next {
		if t.Kind.Receives() && w.queues[s.wires[instance][w.states[instance]][i].queue] == "" || t.Kind == msg.Timeout && s.patient {
			return false
		}
	}
	return true
}

// possible reports whether the system can do the events.
func (s *system) possible(events []conform.Event) bool {
	w := s.start()
	for _, e := range events {
		moves := s.moves(w)
		at := slices.IndexFunc(moves, func(m move) bool { return s.event(m) == e })
		if at < 0 {
			return false
		}
		w = s.after(w, moves[at])
	}
	return true
}
