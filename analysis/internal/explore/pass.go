package explore

import (
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/internal/intern"
)

// A method says how a pass searches.
type method struct {
	// granularity byReaction also turns partial-order reduction on.
	granularity granularity
	precision   int
	// longestQueue is the length at which a sender has to wait.
	longestQueue int
	// defersCopies puts off the states in which a queue has many copies of a message. The search is then not
	// breadth first, but reaches the depths of the runs that keep their queues short.
	defersCopies bool
	// If anyTime is not nil, only one machine has queues. Each of the others may take its anyTime messages
	// at any time, or never.
	anyTime [][]Message
	ordered int
}

// A pass is one search from the start. It can be stopped, and go on later.
type pass struct {
	*cache
	method

	reached intern.Table
	// parents holds, by state, the one from which it was first reached. A coarse pass has no runs, and keeps none.
	parents []int32
	proviso CycleProviso
	// sightings has the first place at which each fault was seen.
	sightings map[Fault]sighting

	// The states before cursor have been expanded, or are among the deferred or the resumed.
	cursor            int32
	deferred, resumed []int32
	mostCopies        int   // that a queue may have in a state which is not deferred
	nextDeferred      int   // the index in deferred of the first that the cursor has not passed
	levelEnd          int32 // the first state of the next level, if nothing is deferred
	levels            int   // that have been expanded whole, if nothing is deferred
	wasHeldBack       bool  // a sender had to wait

	// These serve one state after another.
	current    configuration
	next       successor
	key        []byte
	moves      []move
	successors []int32
	unpaid     int // words of work that the budget has not been charged yet
}

// A move is a reaction that a machine can make in the current configuration.
type move struct {
	*reaction
	machine int
	// queue is the one whose head it takes, or noQueue, or fromAnyTime.
	queue int
}

const (
	noQueue     = -1
	fromAnyTime = -2
)

func (m move) takesHead() bool { return m.queue >= 0 }

// A sighting is a state at which the machines rest, or from which a move has a fault.
type sighting struct {
	state int32
	move  move // its reaction is nil for a stall
}

func (c *cache) newPass(start []State, m method) *pass {
	p := &pass{
		cache:      c,
		method:     m,
		sightings:  map[Fault]sighting{},
		mostCopies: 1,
		levelEnd:   1,
		current:    newConfiguration(len(start), len(c.queues)),
		next:       newSuccessor(len(start), len(c.queues)),
	}
	copy(p.next.states, start)
	p.reach(0, 0)
	return p
}

// isFinished reports whether every state has been expanded.
func (p *pass) isFinished() bool {
	return int(p.cursor) == p.reached.Len() && len(p.deferred) == 0 && len(p.resumed) == 0
}

// run expands states until the pass is finished, or has spent so many units of a budget.
func (p *pass) run(work *budget.Budget, units int) {
	p.work = work
	until := max(0, work.Left()-units)
	for !p.isFinished() && work.Left() >= until {
		if state, exists := p.nextState(); exists {
			p.expand(state)
			p.pay()
		}
	}
}

func (p *pass) pay() {
	p.work.Spend(p.unpaid / wordsPerUnit)
	p.unpaid %= wordsPerUnit
}

// What the budget is charged. A small new state is a unit, and a step to one that is known about an eighth.
const (
	wordsPerUnit     = 128
	wordsPerNewState = 96
	wordsPerArrival  = 4 // and one for each queue
	wordsPerKeyByte  = 2
)

// nextState returns the state to expand, if this call has come to one. When only deferred ones
// are left, it allows one copy more and resumes them.
func (p *pass) nextState() (state int32, exists bool) {
	switch {
	case len(p.resumed) > 0:
		state = p.resumed[0]
		p.resumed = p.resumed[1:]
		return state, true
	case int(p.cursor) == p.reached.Len():
		p.mostCopies++
		p.resumed = p.deferred
		p.deferred = nil
		p.nextDeferred = 0
		return 0, false
	}
	if p.cursor == p.levelEnd {
		p.levels++
		p.levelEnd = int32(p.reached.Len())
	}
	state = p.cursor
	p.cursor++
	if p.nextDeferred < len(p.deferred) && p.deferred[p.nextDeferred] == state {
		p.nextDeferred++
		return 0, false
	}
	return state, true
}

// expand follows the moves of a state. A reduced pass follows only
// an ample set, if there is one and the cycle proviso allows it.
func (p *pass) expand(state int32) {
	p.load(state)
	p.sightStalls(state)
	first, end := 0, 0
	if p.granularity == byReaction {
		first, end = p.ampleSet()
	}
	p.follow(state, p.moves[first:end])
	if first < end && end-first < len(p.moves) && p.proviso.TryDefer(state, p.successors) {
		return
	}
	p.follow(state, p.moves[:first])
	p.follow(state, p.moves[end:])
}

// load makes a state the current one, and lists its moves, sorted by machine.
func (p *pass) load(state int32) {
	p.current.unpack(p.reached.Key(state))
	p.moves = p.moves[:0]
	for machine, s := range p.current.states {
		known := p.state(s)
		if !known.IsObliged {
			for _, queue := range p.incoming[machine] {
				if items := p.current.queues[queue]; len(items) > 0 {
					p.addMoves(p.reactionsTo(s, items[0].message(), p.granularity), machine, queue)
				}
			}
		}
		p.addMoves(p.ownReactions(known, p.granularity), machine, noQueue)
		if p.anyTime != nil && !known.IsObliged {
			for _, message := range p.anyTime[machine] {
				p.addMoves(p.reactionsTo(s, message, p.granularity), machine, fromAnyTime)
			}
		}
	}
	p.unpaid += len(p.moves)
}

func (p *pass) addMoves(reactions []reaction, machine, queue int) {
	for i := range reactions {
		p.moves = append(p.moves, move{reaction: &reactions[i], machine: machine, queue: queue})
	}
}

// sightStalls is given the number of the current state.
func (p *pass) sightStalls(state int32) {
	if p.canRest() {
		for _, s := range p.current.states {
			p.sight(p.state(s).Stalls, sighting{state: state})
		}
	}
}

// canRest reports whether the system may stay as it is for ever.
func (p *pass) canRest() bool {
	for _, m := range p.moves {
		if p.preventsRest(m) {
			return false
		}
	}
	return true
}

// preventsRest reports whether a move takes a message, or is one of a machine that may not stay where it is.
func (p *pass) preventsRest(m move) bool {
	return m.takesHead() || m.queue == noQueue && !p.state(p.current.states[m.machine]).IsFinal
}

func (p *pass) sight(faults []Fault, where sighting) {
	for _, fault := range faults {
		if _, known := p.sightings[fault]; !known {
			p.sightings[fault] = where
		}
	}
}

// follow makes some moves from the current state. It leaves in p.successors the states that they surely lead to.
// An abstract pop that can go several ways leads surely to none: each true queue goes only one of them.
func (p *pass) follow(state int32, moves []move) {
	p.successors = p.successors[:0]
	for _, m := range moves {
		p.sight(m.faults, sighting{state: state, move: m})
		if m.to == NoState {
			continue
		}
		ways := 1
		if m.takesHead() && p.precision != unlimited {
			ways = waysToPop(p.current.queues[m.queue])
		}
		for way := range ways {
			copies, isPossible := p.apply(m, way, ways)
			if !isPossible {
				p.wasHeldBack = true
				continue
			}
			successor := p.reach(state, copies)
			if ways == 1 && !p.mayGrowForEver(copies) {
				p.successors = append(p.successors, successor)
			}
		}
	}
}

// mayGrowForEver reports whether a move has given a queue more copies than it ever had, and more than a few.
// A loop that does so closes no cycle, so the proviso alone would let it keep the other machines waiting for ever.
func (p *pass) mayGrowForEver(copies int) bool {
	const few = 3
	return p.defersCopies && copies > max(few, p.mostCopies)
}

// apply sets p.next to the result of a move. It returns the most copies that a queue has of a message that was sent.
// The queues of a machine whose run is over are kept empty, since nothing depends on them.
func (p *pass) apply(m move, way, ways int) (copies int, isPossible bool) {
	next := &p.next
	next.reset(&p.current)
	next.states[m.machine] = m.to
	if m.takesHead() {
		next.pop(m.queue, way, ways)
	}
	for _, message := range m.sends {
		queue := p.queue(message)
		receiver := p.queues[queue].Receiver
		if !p.hasQueues(receiver) || p.state(next.states[receiver]).IsOver {
			continue
		}
		if len(next.queues[queue]) == p.longestQueue {
			return 0, false
		}
		copies = max(copies, next.push(queue, message, p.precision))
	}
	if p.state(m.to).IsOver {
		for _, queue := range p.incoming[m.machine] {
			next.queues[queue] = nil
		}
	}
	return copies, true
}

func (m *method) hasQueues(machine int) bool { return m.anyTime == nil || machine == m.ordered }

// reach returns the number of p.next, which it adds if it is new.
func (p *pass) reach(parent int32, copies int) int32 {
	p.key = p.next.pack(p.key[:0])
	p.unpaid += wordsPerArrival + wordsPerKeyByte*len(p.key) + len(p.queues)
	number, isNew := p.reached.Add(p.key)
	if !isNew {
		return number
	}
	p.unpaid += wordsPerNewState + len(p.key)
	if p.precision == unlimited {
		p.parents = append(p.parents, parent)
	}
	if p.granularity == byReaction {
		p.proviso.AddState()
	}
	if p.defersCopies && copies > p.mostCopies {
		p.deferred = append(p.deferred, number)
	}
	return number
}
