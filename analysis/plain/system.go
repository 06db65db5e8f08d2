package plain

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/lower/msg"
)

// A system is machines that run side by side, as the search for exactness sees them. It knows of no graph.
//
//   - Queues. There is a FIFO queue of any length from each instance to each. A send appends to it. A receive
//     takes the head if that is its message, and otherwise cannot happen. No message is dropped at a hole.
//   - Losses. An unreliable transition can also happen without its queue: the message is dropped, or comes
//     from nowhere.
//   - Local events, inputs and timeouts among them, can happen whenever the state has their letter.
//     Timers have no state of their own.
//   - Patience. In a patient system timers are slow. No timeout comes while a message can be taken, or while
//     an instance is obliged to make a move.
type system struct {
	*numberedSystem
	patient bool

	states map[explore.State]*systemState
	takes  map[take][]step
}

// A systemState is what is known of a machine's position.
type systemState struct {
	explore.Description
	// own are the steps that take no message, and reads the queues for whose messages it has transitions.
	own   []step
	reads []int
}

type take struct {
	state   explore.State
	message explore.Message
}

// A configuration is the state of a whole system. It never changes, so configurations may share their slices.
type configuration struct {
	states []explore.State // by instance
	queues []string        // each is the numbers of its messages as varints, the oldest first
}

// A step is one instance taking one transition.
type step struct {
	explore.Step
	instance int32
	// takesFrom is the queue whose head it takes, or noQueue.
	takesFrom int32
}

const noQueue = -1

// newSystem needs a budget, by ChargeTo, before it is asked anything.
func newSystem(machines []Machine, patient, isCoarse bool) *system {
	s := &system{
		numberedSystem: newNumberedSystem(machines, isCoarse),
		patient:        patient,
		states:         map[explore.State]*systemState{},
		takes:          map[take][]step{},
	}
	s.hasIdleSteps = true
	return s
}

// start returns the configuration in which each machine is in its first state, and each queue is empty.
func (s *system) start() configuration {
	return configuration{states: s.Start(), queues: make([]string, len(s.Queues()))}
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

func (s *system) state(c configuration, instance int32) *systemState {
	number := c.states[instance]
	if known := s.states[number]; known != nil {
		return known
	}
	state := &systemState{Description: s.Describe(number)}
	for _, own := range state.Steps {
		state.own = append(state.own, step{own, instance, noQueue})
	}
	at := s.positionOf(number)
	for _, o := range at.Options(at.Position) {
		queue, exists := s.queues.numbers[explore.Queue{Sender: s.instances[o.Peer], Receiver: int(instance)}]
		if exists && o.Kind.Receives() && !state.IsObliged && !slices.Contains(state.reads, int(queue)) {
			state.reads = append(state.reads, int(queue))
		}
	}
	s.states[number] = state
	return state
}

// head returns the oldest message of a queue that is not empty, and the rest.
func head(queue string) (m explore.Message, rest string) {
	var buffer [binary.MaxVarintLen32]byte
	number, size := binary.Uvarint(buffer[:copy(buffer[:], queue)])
	return explore.Message(number), queue[size:]
}

// stepsTaking returns those by which an instance takes the head of a queue.
func (s *system) stepsTaking(c configuration, instance int32, queue int) []step {
	m, _ := head(c.queues[queue])
	key := take{c.states[instance], m}
	steps, known := s.takes[key]
	if !known {
		outcomes := s.Take(key.state, m)
		for _, each := range outcomes {
			if s.moves.letters[each.Event].option.Transition != nil {
				steps = append(steps, step{each, instance, int32(queue)})
			}
		}
		if steps != nil && len(steps) < len(outcomes) {
			// An unknown value may fit no receive. The runs in which the message then stays are not followed.
			s.domain.isCut = true
		}
		s.takes[key] = steps
	}
	return steps
}

func (st step) takesMessage() bool { return st.takesFrom != noQueue }

// event returns a step as a trace has it. That is the zero event for one that only makes an assumption.
func (s *system) event(st step) conform.Event { return s.moves.letters[st.Event].event }

// enabled returns the steps that can happen next, sorted by instance and then by letter.
func (s *system) enabled(c configuration) (steps []step) {
	for instance := range int32(len(s.machines)) {
		state := s.state(c, instance)
		first := len(steps)
		for _, queue := range state.reads {
			if c.queues[queue] != "" {
				steps = append(steps, s.stepsTaking(c, instance, queue)...)
			}
		}
		takesAny := len(steps) > first
		steps = append(steps, state.own...)
		if takesAny {
			slices.SortStableFunc(steps[first:], s.compareLetters)
		}
	}
	if s.patient && s.isBusy(c, steps) {
		steps = slices.DeleteFunc(steps, func(st step) bool { return s.event(st).Kind == msg.Timeout })
	}
	return steps
}

func (s *system) compareLetters(a, b step) int {
	return s.moves.letters[a.Event].option.Compare(s.moves.letters[b.Event].option.Letter)
}

// isBusy reports whether an instance is obliged to make a move, or one of the steps takes a message.
func (s *system) isBusy(c configuration, steps []step) bool {
	for instance := range int32(len(s.machines)) {
		if s.state(c, instance).IsObliged {
			return true
		}
	}
	return slices.ContainsFunc(steps, step.takesMessage)
}

// canRest reports whether the system may stay as it is for ever. That is so if no message
// can be taken, and each instance that could do something is in a final state, and so need not.
func (s *system) canRest(c configuration) bool {
	for instance := range int32(len(s.machines)) {
		state := s.state(c, instance)
		canTake := func(queue int) bool { return c.queues[queue] != "" && s.stepsTaking(c, instance, queue) != nil }
		if state.own != nil && !state.IsFinal || slices.ContainsFunc(state.reads, canTake) {
			return false
		}
	}
	return true
}

// after returns the configuration that an enabled step leads to. The step must not be the last of its run.
func (s *system) after(c configuration, st step) configuration {
	c.states = slices.Clone(c.states)
	c.states[st.instance] = st.To
	switch {
	case st.takesMessage():
		c.queues = slices.Clone(c.queues)
		_, c.queues[st.takesFrom] = head(c.queues[st.takesFrom])
	case st.Sends != explore.NoMessage:
		c.queues = slices.Clone(c.queues)
		c.queues[s.QueueOf(st.Sends)] += string(binary.AppendUvarint(nil, uint64(st.Sends)))
	}
	return c
}

// canDo reports whether the system can make some moves, in their order, from its start.
func (s *system) canDo(moves []int32) bool {
	c := s.start()
	for _, number := range moves {
		steps := s.enabled(c)
		at := slices.IndexFunc(steps, func(st step) bool { return st.Event == number })
		if at < 0 || steps[at].To == explore.NoState {
			return false
		}
		c = s.after(c, steps[at])
	}
	return true
}
