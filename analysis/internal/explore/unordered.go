package explore

import (
	"iter"
	"maps"

	"github.com/z120c/z120c/analysis/internal/budget"
)

// An unorderedPass is the coarsest search. A queue is the set of all the messages that can ever be put into it, and
// any of them may be at its head at any time. So each machine is searched by itself, and there is no product.
//
// That settles a server for datagrams, which takes every message in every state
// and always has a timer running. Its queues are just those that are too many for the other passes.
type unorderedPass struct {
	*cache
	seen map[Fault]int // with the machine that has it

	isReached map[State]bool
	states    [][]State // by machine: those that were reached
	isSent    map[Message]bool
	messages  [][]Message // by machine: those that can come to it
	// pending holds what has not been tried yet, in the order in which it became possible.
	pending []trial
}

// A trial is a state with the first so many messages of its machine, or a message with the first so many states.
// Each pair is tried once, by the one of the two that came later.
type trial struct {
	machine int
	state   State   // or NoState
	message Message // or NoMessage
	others  int
}

func (c *cache) newUnorderedPass(start []State) *unorderedPass {
	p := &unorderedPass{
		cache:     c,
		seen:      map[Fault]int{},
		isReached: map[State]bool{},
		states:    make([][]State, len(start)),
		isSent:    map[Message]bool{},
		messages:  make([][]Message, len(start)),
	}
	for machine, state := range start {
		p.reach(machine, state)
	}
	return p
}

func (p *unorderedPass) isFinished() bool { return len(p.pending) == 0 }

// run goes on until the pass is finished, or has spent so many units of a budget.
func (p *unorderedPass) run(work *budget.Budget, units int) {
	p.work = work
	until := max(0, work.Left()-units)
	for !p.isFinished() && work.Left() >= until {
		work.Spend(1)
		t := p.pending[0]
		if t.others == 0 {
			p.pending = p.pending[1:]
			p.expand(t)
			continue
		}
		p.pending[0].others--
		if t.state == NoState {
			t.state = p.states[t.machine][t.others-1]
		} else {
			t.message = p.messages[t.machine][t.others-1]
		}
		if !p.state(t.state).IsObliged {
			p.follow(t.machine, p.reactionsTo(t.state, t.message, byReaction))
		}
	}
}

// expand follows the reactions of a trial's state that need no message. With none of those, it may be stalled.
func (p *unorderedPass) expand(t trial) {
	if t.state == NoState {
		return
	}
	known := p.state(t.state)
	p.follow(t.machine, p.ownReactions(known, byReaction))
	if len(known.Steps) == 0 {
		p.see(t.machine, known.Stalls)
	}
}

func (p *unorderedPass) see(machine int, faults []Fault) {
	for _, fault := range faults {
		p.seen[fault] = machine
	}
}

func (p *unorderedPass) follow(machine int, reactions []reaction) {
	for i := range reactions {
		r := &reactions[i]
		p.see(machine, r.faults)
		for _, m := range r.sends {
			p.send(m)
		}
		if r.to != NoState {
			p.reach(machine, r.to)
		}
	}
}

func (p *unorderedPass) reach(machine int, s State) {
	if p.isReached[s] {
		return
	}
	p.isReached[s] = true
	p.states[machine] = append(p.states[machine], s)
	others := len(p.messages[machine])
	p.pending = append(p.pending, trial{machine: machine, state: s, message: NoMessage, others: others})
}

func (p *unorderedPass) send(m Message) {
	if p.isSent[m] {
		return
	}
	receiver := p.queues[p.queue(m)].Receiver
	p.isSent[m] = true
	p.messages[receiver] = append(p.messages[receiver], m)
	others := len(p.states[receiver])
	p.pending = append(p.pending, trial{machine: receiver, state: NoState, message: m, others: others})
}

// A oneSidedSearch is the unordered pass, and then a pass for each machine that may still have a fault. That keeps
// the order of the machine's own queues, and leaves all others unordered. So it knows, for example,
// that a request comes before its duplicates. The one machine keeps up with its senders, and its queues stay short.
type oneSidedSearch struct {
	unordered *unorderedPass
	pass      *pass // nil between two
	isTried   map[int]bool
}

// run goes on for so many units. If a pass ends, it returns the faults that the pass has seen.
func (s *oneSidedSearch) run(d *decision, work *budget.Budget, units int) (seen iter.Seq[Fault]) {
	if !s.unordered.isFinished() {
		s.unordered.run(work, units)
		if s.unordered.isFinished() {
			return maps.Keys(s.unordered.seen)
		}
		return nil
	}
	if s.pass == nil && !s.beginPass(d) {
		return nil
	}
	s.pass.run(work, units)
	if !s.pass.isFinished() {
		return nil
	}
	seen = maps.Keys(s.pass.sightings)
	s.pass = nil
	return seen
}

// beginPass reports false if each machine that may have a fault has had its pass.
func (s *oneSidedSearch) beginPass(d *decision) bool {
	for _, fault := range d.result.Possible {
		machine := s.unordered.seen[fault]
		if s.isTried[machine] {
			continue
		}
		s.isTried[machine] = true
		m := method{granularity: byReaction, precision: 1, longestQueue: unlimited}
		m.anyTime = append(m.anyTime, s.unordered.messages...)
		m.ordered = machine
		m.anyTime[machine] = nil
		s.pass = d.newPass(d.start, m)
		return true
	}
	return false
}
