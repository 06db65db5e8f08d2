package plain

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/analysis/internal/intern"
	"github.com/z120c/z120c/lower/data"
)

// A numberedSystem is machines as the searches take them. It numbers their positions as they are
// reached, so that the product of a machine's activities and variables is never built whole.
type numberedSystem struct {
	machines  []Machine
	instances map[string]int
	domain    *domain
	counts    []*data.Variable
	// isWatched says, by instance, whether its holes and stalls count.
	isWatched []bool
	// faults may be shared with another system of the same machines.
	faults *alphabet[fault]
	// hasIdleSteps keeps the step by which a message from nowhere is only ignored.
	hasIdleSteps bool
	work         *budget.Budget

	positions intern.Table // the instance, the number of its memory, its state, those of its activities, and its timers
	memories  valueTable[data.Memory]
	fields    valueTable[[]data.Value]
	supplied  valueTable[[]data.Binding]
	key       []byte

	queues    alphabet[explore.Queue]
	messages  alphabet[message]
	moves     alphabet[move]
	nextSends map[int]*nextSends // by queue; made when it is first needed
}

// A valueTable numbers things that cannot be compared, by keys that can.
type valueTable[T any] struct {
	keys   intern.Table
	values []T
}

func (t *valueTable[T]) number(key []byte, value T) int32 {
	number, isNew := t.keys.Add(key)
	if isNew {
		t.values = append(t.values, value)
	}
	return number
}

// A message is what a queue can hold.
type message struct {
	queue int
	// letter is that of its receive.
	letter Letter
	fields int32
}

func newNumberedSystem(machines []Machine, isCoarse bool) *numberedSystem {
	s := &numberedSystem{
		machines:  machines,
		instances: map[string]int{},
		isWatched: make([]bool, len(machines)),
		faults:    new(alphabet[fault]),
		nextSends: map[int]*nextSends{},
	}
	var program *data.Program
	for i := range machines {
		s.instances[machines[i].Instance] = i
		program = machines[i].Data
	}
	s.domain = newDomain(program, isCoarse)
	if program != nil {
		s.counts = countsOf(program)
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

// watch has the holes and stalls of some instances count, or those of all if none is named.
func (s *numberedSystem) watch(instances []string) {
	for i := range s.machines {
		s.isWatched[i] = len(instances) == 0 || slices.Contains(instances, s.machines[i].Instance)
	}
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

// A located is a position with its machine.
type located struct {
	*Machine
	instance int
	Position
}

func (s *numberedSystem) numberOf(instance int, p Position) explore.State {
	s.key = p.Memory.AppendKey(binary.AppendUvarint(s.key[:0], uint64(instance)))
	memory := s.memories.number(s.key, p.Memory)
	s.key = binary.AppendUvarint(s.key[:0], uint64(instance))
	s.key = binary.AppendUvarint(s.key, uint64(memory))
	s.key = binary.AppendUvarint(s.key, uint64(p.State))
	for _, state := range p.Activities {
		s.key = binary.AppendUvarint(s.key, uint64(state))
	}
	for timer, runs := range p.Running {
		if runs {
			s.key = binary.AppendUvarint(s.key, uint64(timer))
		}
	}
	number, _ := s.positions.Add(s.key)
	return explore.State(number)
}

func (s *numberedSystem) positionOf(number explore.State) located {
	key := s.positions.Key(int32(number))
	next := func() int {
		value, size := binary.Uvarint(key)
		key = key[size:]
		return int(value)
	}
	at := located{instance: next()}
	at.Machine = &s.machines[at.instance]
	memory := s.memories.values[next()]
	at.Position = at.enter(next(), memory)
	for i := range at.Position.Activities {
		at.Position.Activities[i] = next()
	}
	at.Running = make([]bool, len(at.SharedTimers))
	for len(key) > 0 {
		at.Running[next()] = true
	}
	s.work.SpendState(wordsPerActivity * len(at.Position.Activities))
	return at
}

// What the budget is charged for each activity of a position that is looked at, and for each variable that is copied.
const (
	wordsPerActivity = 8
	wordsPerVariable = 8
)

func (s *numberedSystem) messageOf(from located, send Letter, fields []data.Value) explore.Message {
	queue := s.queues.number(explore.Queue{Sender: from.instance, Receiver: s.instances[send.Peer]})
	s.key = s.key[:0]
	for _, v := range fields {
		s.key = v.AppendKey(s.key)
	}
	m := message{queue: int(queue), letter: send.Arrival(from.Instance), fields: s.fields.number(s.key, fields)}
	return explore.Message(s.messages.number(m))
}

// fateOf is FateOf, and pays for it.
func (s *numberedSystem) fateOf(at located, message Letter) Fate {
	const wordsPerVisit = 4
	l := lookahead{Machine: at.Machine, message: message}
	fate := l.fate(at.Position)
	s.work.SpendState(wordsPerActivity*len(at.Position.Activities) + wordsPerVisit*l.visited)
	return fate
}

func (s *numberedSystem) MayWake(receiver, sender explore.State, queue int) bool {
	to := s.positionOf(receiver)
	from := s.positionOf(sender)
	if s.nextSends[queue] == nil {
		s.nextSends[queue] = newNextSends(from.Machine, to.Instance, s.work)
	}
	for letter := range s.nextSends[queue].from(from.Position) {
		if s.work.Exhausted() || s.fateOf(to, letter) != Waits {
			return true
		}
	}
	return false
}
