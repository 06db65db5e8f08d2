package explore

import (
	"bytes"
	"slices"
)

// A Witness is a run to a fault. For a step that is the fault, it ends with that step.
type Witness struct {
	Steps []Step
	// IsShortest is false if the budget ended before a shorter one was ruled out.
	IsShortest bool
}

// An event is a step of a run, with what ties it to the steps of other machines.
type event struct {
	Step
	machine int
	// takesFrom and sendsTo are queues, or noQueue.
	takesFrom, sendsTo int
}

// witness returns the run by which a true pass came to a fault, without what the fault does not need.
func (p *pass) witness(fault Fault) []Step {
	where := p.sightings[fault]
	var path []int32
	for state := where.state; state != 0; state = p.parents[state] {
		path = append(path, state)
	}
	var run []event
	for _, state := range slices.Backward(path) {
		run = p.appendEvents(run, p.moveTo(state))
	}
	if where.move.reaction != nil {
		start := len(run)
		run = p.appendEvents(run, where.move)
		at := slices.IndexFunc(run[start:], func(e event) bool { return e.Fault == fault })
		run = p.causalPast(run[:start+at+1])
	}
	steps := make([]Step, len(run))
	for i, e := range run {
		steps[i] = e.Step
	}
	return steps
}

// moveTo finds again the move by which a state was first reached. To keep it for each state would cost more.
func (p *pass) moveTo(state int32) move {
	p.load(p.parents[state])
	at := slices.IndexFunc(p.moves, func(m move) bool {
		if m.to == NoState {
			return false
		}
		_, isPossible := p.apply(m, 0, 1)
		p.key = p.next.pack(p.key[:0])
		return isPossible && bytes.Equal(p.key, p.reached.Key(state))
	})
	return p.moves[at]
}

func (p *pass) appendEvents(run []event, m move) []event {
	for i, step := range m.steps {
		e := event{Step: step, machine: m.machine, takesFrom: noQueue, sendsTo: noQueue}
		if i == 0 {
			e.takesFrom = m.queue
		}
		if step.Sends != NoMessage {
			e.sendsTo = p.queue(step.Sends)
		}
		run = append(run, e)
	}
	return run
}

// causalPast returns the last event of a run with those that it depends on: the earlier ones of its machine,
// the sends of what those take, and so on. They are a run too.
func (p *pass) causalPast(run []event) []event {
	sent := make([]int, len(p.queues)) // by queue, up to the event that is looked at
	for _, e := range run {
		if e.sendsTo != noQueue {
			sent[e.sendsTo]++
		}
	}
	taken := make([]int, len(p.queues)) // likewise
	for _, e := range run {
		if e.takesFrom != noQueue {
			taken[e.takesFrom]++
		}
	}

	neededSends := make([]int, len(p.queues))
	isNeeded := map[int]bool{run[len(run)-1].machine: true} // the machines whose earlier events all stay
	var past []event
	for _, e := range slices.Backward(run) {
		if e.sendsTo != noQueue {
			if sent[e.sendsTo] <= neededSends[e.sendsTo] {
				isNeeded[e.machine] = true
			}
			sent[e.sendsTo]--
		}
		if e.takesFrom != noQueue {
			if isNeeded[e.machine] {
				neededSends[e.takesFrom] = max(neededSends[e.takesFrom], taken[e.takesFrom])
			}
			taken[e.takesFrom]--
		}
		if isNeeded[e.machine] {
			past = append(past, e)
		}
	}
	slices.Reverse(past)
	return past
}
