package plain

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/analysis/internal/intern"
	"github.com/z120c/z120c/lower/msg"
)

// A numberedSystem is machines as package explore takes them. It numbers their
// positions as they are reached, so that the product of a machine's activities is never built whole.
type numberedSystem struct {
	machines  []Machine
	instances map[string]int
	// isWatched says, by instance, whether its faults count.
	isWatched []bool
	work      *budget.Budget

	positions intern.Table // the instance, its state, and those of its activities
	key       []byte
	queues    alphabet[explore.Queue]
	messages  alphabet[message]
	events    alphabet[conform.Event]
	faults    alphabet[fault]
	nextSends map[int]*nextSends // by queue; made when it is first needed
}

// A message is what a queue can hold.
type message struct {
	queue int
	// letter is that of its receive.
	letter Letter
}

// A fault is a hole, or a stall if it has no message.
type fault struct {
	Waiting
	isHole  bool
	message Letter
}

func newNumberedSystem(machines []Machine, watched []string) *numberedSystem {
	s := &numberedSystem{machines: machines, instances: map[string]int{}, nextSends: map[int]*nextSends{}}
	for i := range machines {
		s.instances[machines[i].Instance] = i
		s.isWatched = append(s.isWatched, len(watched) == 0 || slices.Contains(watched, machines[i].Instance))
	}
	for sender := range machines {
		for state := range machines[sender].allStates {
			for _, t := range state.Next {
				if t.Kind.Sends() {
					s.queues.number(explore.Queue{Sender: sender, Receiver: s.instances[t.Peer]})
				}
			}
		}
	}
	return s
}

// allStates yields the machine's own states, and then those of each activity.
func (m *Machine) allStates(yield func(*State) bool) {
	lists := [][]State{m.States}
	for _, activity := range m.Activities {
		lists = append(lists, activity.States)
	}
	for _, states := range lists {
		for i := range states {
			if !yield(&states[i]) {
				return
			}
		}
	}
}

func (s *numberedSystem) ChargeTo(work *budget.Budget) { s.work = work }

func (s *numberedSystem) Queues() []explore.Queue { return s.queues.letters }

func (s *numberedSystem) QueueOf(m explore.Message) int { return s.messages.letters[m].queue }

func (s *numberedSystem) Start() []explore.State {
	start := make([]explore.State, len(s.machines))
	for i := range s.machines {
		start[i] = s.numberOf(i, s.machines[i].Start())
	}
	return start
}

func (s *numberedSystem) numberOf(instance int, p Position) explore.State {
	s.key = binary.AppendUvarint(s.key[:0], uint64(instance))
	s.key = binary.AppendUvarint(s.key, uint64(p.State))
	for _, state := range p.Activities {
		s.key = binary.AppendUvarint(s.key, uint64(state))
	}
	number, _ := s.positions.Add(s.key)
	return explore.State(number)
}

func (s *numberedSystem) positionOf(number explore.State) (instance int, p Position) {
	key := s.positions.Key(int32(number))
	next := func() int {
		value, size := binary.Uvarint(key)
		key = key[size:]
		return int(value)
	}
	instance = next()
	p = s.machines[instance].enter(next())
	for i := range p.Activities {
		p.Activities[i] = next()
	}
	s.work.SpendState(wordsPerActivity * len(p.Activities))
	return instance, p
}

// wordsPerActivity is what the budget is charged for each activity of a position that is looked at.
const wordsPerActivity = 8

func (s *numberedSystem) Describe(number explore.State) explore.Description {
	instance, p := s.positionOf(number)
	m := &s.machines[instance]
	options := m.Options(p)
	d := explore.Description{IsObliged: m.IsObliged(p), IsFinal: m.IsFinal(p), IsOver: len(options) == 0}
	for _, o := range options {
		if !o.Kind.Receives() {
			d.Steps = append(d.Steps, s.step(instance, p, o, o.Kind))
		}
		if o.Unreliable {
			d.Steps = append(d.Steps, s.step(instance, p, o, strayKind(o.Kind)))
		}
	}
	if s.isWatched[instance] && !d.IsFinal && !d.IsObliged {
		for _, state := range m.unfinishedStates(p) {
			d.Stalls = append(d.Stalls, s.faultOf(fault{Waiting: m.waiting(state)}))
		}
	}
	return d
}

// strayKind returns the kind of a send that the network drops, or of a receive that it makes up.
func strayKind(kind msg.Kind) msg.Kind {
	if kind == msg.Send {
		return msg.Lost
	}
	return msg.Found
}

// step returns the step of an option. The kind is the option's own, or its strayKind.
func (s *numberedSystem) step(instance int, p Position, o Option, kind msg.Kind) explore.Step {
	m := &s.machines[instance]
	s.work.SpendState(len(p.Activities))
	step := explore.Step{
		Event: s.events.number(conform.Event{Kind: kind, Instance: m.Instance, Peer: o.Peer, Name: o.Name}),
		To:    s.numberOf(instance, m.After(p, o)),
		Sends: explore.NoMessage,
		Fault: explore.NoFault,
	}
	if kind.Sends() {
		queue := s.queues.number(explore.Queue{Sender: instance, Receiver: s.instances[o.Peer]})
		step.Sends = explore.Message(s.messages.number(message{queue: int(queue), letter: o.Arrival(m.Instance)}))
	}
	return step
}

func (s *numberedSystem) Take(number explore.State, head explore.Message) []explore.Step {
	instance, p := s.positionOf(number)
	m := &s.machines[instance]
	letter := s.messages.letters[head].letter
	options := m.Options(p)
	if at := slices.IndexFunc(options, func(o Option) bool { return o.Letter == letter }); at >= 0 {
		return []explore.Step{s.step(instance, p, options[at], letter.Kind)}
	}
	fate := s.fateOf(m, p, letter)
	if fate == Waits || len(options) == 0 {
		return nil
	}
	event := conform.Event{Kind: letter.Kind, Instance: m.Instance, Peer: letter.Peer, Name: letter.Name}
	drop := explore.Step{Event: s.events.number(event), To: number, Sends: explore.NoMessage, Fault: explore.NoFault}
	if fate == Unexpected && s.isWatched[instance] {
		drop.Fault = s.faultOf(fault{Waiting: m.waiting(m.stateWithHole(p, letter)), isHole: true, message: letter})
	}
	return []explore.Step{drop}
}

// fateOf is FateOf, and pays for it.
func (s *numberedSystem) fateOf(m *Machine, p Position, message Letter) Fate {
	const wordsPerVisit = 4
	l := lookahead{Machine: m, message: message}
	fate := l.fate(p)
	s.work.SpendState(wordsPerActivity*len(p.Activities) + wordsPerVisit*l.visited)
	return fate
}

func (s *numberedSystem) faultOf(f fault) explore.Fault { return explore.Fault(s.faults.number(f)) }

func (s *numberedSystem) MayWake(receiver, sender explore.State, queue int) bool {
	to, receiverAt := s.positionOf(receiver)
	from, senderAt := s.positionOf(sender)
	if s.nextSends[queue] == nil {
		s.nextSends[queue] = newNextSends(&s.machines[from], s.machines[to].Instance, s.work)
	}
	for letter := range s.nextSends[queue].from(senderAt) {
		if s.work.Exhausted() || s.fateOf(&s.machines[to], receiverAt, letter) != Waits {
			return true
		}
	}
	return false
}

func (m *Machine) waiting(state *State) Waiting {
	return Waiting{Instance: m.Instance, State: state.Name, Span: state.Span}
}

// stateWithHole returns the state that lacks a transition for a message.
// In a par that is the state of the first activity which has the message somewhere, if any has.
func (m *Machine) stateWithHole(p Position, message Letter) *State {
	hasIt := func(s State) bool {
		return slices.ContainsFunc(s.Next, func(t Transition) bool { return t.Letter == message })
	}
	for activity := range p.Activities {
		if slices.ContainsFunc(m.activity(p, activity).States, hasIt) {
			return m.ActivityState(p, activity)
		}
	}
	return &m.States[p.State]
}

// unfinishedStates returns the states that keep a position from being final:
// those of its activities that are not, or else its own.
func (m *Machine) unfinishedStates(p Position) (states []*State) {
	for activity := range p.Activities {
		if state := m.ActivityState(p, activity); !state.Final {
			states = append(states, state)
		}
	}
	if states == nil {
		return []*State{&m.States[p.State]}
	}
	return states
}
