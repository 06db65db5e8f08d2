package explore

import "github.com/z120c/z120c/analysis/internal/budget"

// A System numbers these from 0, without large gaps.
type (
	// A State is that of one machine. No two machines share a number.
	State int32
	// A Message belongs to one queue.
	Message int32
	// A Fault is something that must not happen.
	Fault int32
)

// The numbers that stand for none.
const (
	// NoState is where a step leads after which the run is not followed.
	NoState   State   = -1
	NoMessage Message = -1
	NoFault   Fault   = -1
)

// A System is some machines, with queues between them. It is asked each question only once.
type System interface {
	// Start returns the first state of each machine.
	Start() []State
	Queues() []Queue
	QueueOf(m Message) int
	Describe(s State) Description
	// Take returns the steps by which a state takes the head of a queue. There are none if the message has to wait.
	Take(s State, m Message) []Step
	// MayWake reports whether Take could have steps for the next message that a sender puts into a queue, now or later.
	// It may err toward yes.
	MayWake(receiver, sender State, queue int) bool
}

// A Queue leads from one machine to another.
type Queue struct{ Sender, Receiver int }

// A Description is what a search needs to know of a state.
type Description struct {
	// Steps are those that need no message.
	Steps []Step
	// IsObliged says that it has steps, is not final, and takes no message.
	IsObliged bool
	// IsFinal says that the machine may stay here, though it has steps.
	IsFinal bool
	// IsOver says that it has no steps, and takes no message.
	IsOver bool
	// Stalls are the faults if all machines rest while one is in this state.
	Stalls []Fault
}

// A Step is one event of one machine.
type Step struct {
	// Event means something only to the System.
	Event int32
	To    State
	Sends Message
	Fault Fault
}

// A reaction is a step, with the obliged steps that follow it as long as there is no choice among them.
//
// To make those at once loses no fault. No other machine can prevent them, and a message that is sent
// sooner prevents nothing either. No machine rests in an obliged state.
type reaction struct {
	steps []Step
	// These sum the steps up.
	to     State
	sends  []Message
	faults []Fault
}

// longestReaction cuts an endless loop of obliged steps, and keeps a long run of sends from filling the queues.
const longestReaction = 16

// Steps are taken either one by one, or as reactions. This indexes what is kept for each way.
type granularity int

const (
	byEvent granularity = iota
	byReaction
	granularities
)

// A cache keeps the answers of a System for all passes, in the form in which they use them.
type cache struct {
	system   System
	queues   []Queue
	incoming [][]int // by machine: the queues that it reads
	queueOf  []int   // by message

	states []*knownState // by number; nil until it is needed
	takes  [granularities]map[uint64][]reaction
	wakes  map[uint64]bool
	// work is the budget of the pass that is running. It pays for the answers that the pass is the first to need.
	work *budget.Budget
}

type knownState struct {
	Description
	reactions [granularities][]reaction // nil until they are needed
}

func newCache(system System, machines int) *cache {
	c := &cache{
		system:   system,
		queues:   system.Queues(),
		incoming: make([][]int, machines),
		takes:    [granularities]map[uint64][]reaction{{}, {}},
		wakes:    map[uint64]bool{},
	}
	for number, queue := range c.queues {
		c.incoming[queue.Receiver] = append(c.incoming[queue.Receiver], number)
	}
	return c
}

// What the budget is charged for the things that the cache keeps.
const (
	wordsPerAnswer = 32
	wordsPerStep   = 16
)

func (c *cache) state(s State) *knownState {
	if int(s) < len(c.states) && c.states[s] != nil {
		return c.states[s]
	}
	for int(s) >= len(c.states) {
		c.states = append(c.states, nil)
	}
	c.states[s] = &knownState{Description: c.system.Describe(s)}
	c.work.SpendState(wordsPerAnswer + wordsPerStep*len(c.states[s].Steps))
	return c.states[s]
}

func (c *cache) queue(m Message) int {
	for int(m) >= len(c.queueOf) {
		c.queueOf = append(c.queueOf, c.system.QueueOf(Message(len(c.queueOf))))
	}
	return c.queueOf[m]
}

// ownReactions returns those that need no message.
func (c *cache) ownReactions(s *knownState, size granularity) []reaction {
	if s.reactions[size] == nil && len(s.Steps) > 0 {
		s.reactions[size] = c.reactions(s.Steps, size)
	}
	return s.reactions[size]
}

// reactionsTo returns those that take a message.
func (c *cache) reactionsTo(s State, m Message, size granularity) []reaction {
	key := uint64(s)<<32 | uint64(m)
	reactions, known := c.takes[size][key]
	if !known {
		reactions = c.reactions(c.system.Take(s, m), size)
		c.takes[size][key] = reactions
		c.work.SpendState(wordsPerAnswer)
	}
	return reactions
}

func (c *cache) mayWake(receiver, sender State, queue int) bool {
	key := uint64(receiver)<<32 | uint64(sender) // the two states say which queue it is
	wakes, known := c.wakes[key]
	if !known {
		wakes = c.system.MayWake(receiver, sender, queue)
		c.wakes[key] = wakes
		c.work.Spend(1)
	}
	return wakes
}

func (c *cache) reactions(firsts []Step, size granularity) []reaction {
	reactions := make([]reaction, len(firsts))
	for i, first := range firsts {
		if c.work.Exhausted() {
			size = byEvent // that is as right, and asks for no more states
		}
		r := &reactions[i]
		r.add(first)
		for size == byReaction && r.to != NoState && len(r.steps) < longestReaction {
			next := c.state(r.to)
			if !next.IsObliged || len(next.Steps) != 1 {
				break
			}
			if next.Steps[0].To == NoState {
				break // the run ends there, but the others can first take what has been sent
			}
			r.add(next.Steps[0])
		}
		c.work.SpendState(wordsPerStep * len(r.steps))
	}
	return reactions
}

func (r *reaction) add(step Step) {
	r.steps = append(r.steps, step)
	r.to = step.To
	if step.Sends != NoMessage {
		r.sends = append(r.sends, step.Sends)
	}
	if step.Fault != NoFault {
		r.faults = append(r.faults, step.Fault)
	}
}
