package promela

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// writeDrops writes what a waiting machine does with a message that it neither takes nor leaves in its queue.
// It must follow writeOptions, which finds out when a par takes a letter.
func (p *process) writeDrops() {
	isOver := p.define(p.isOver(), "over")
	for _, q := range p.queues {
		if q.to != p.Instance {
			continue
		}
		holdsMessage := condition("len(" + q.id + ") > 0")
		ignore := fmt.Sprintf("%s has ended, and ignores a message from %s", p.Instance, q.from)
		p.option(allOf(isOver, holdsMessage), q.take(), printf(ignore), gotoDone)
		for _, receive := range q.receives {
			name := receive.Name
			if receive.Kind == msg.Created {
				name = "its creation"
			}
			isFirst := p.isFirst(q, receive)
			discards := p.define(p.discards(receive), "discards", name, q.from)
			expects := p.define(p.expects(receive), "expects", name, q.from)

			discard := fmt.Sprintf("%s discards %s from %s", p.Instance, name, q.from)
			p.option(allOf(isFirst, discards), q.take(), printf(discard), gotoDone)

			isHole := allOf(isFirst, not(expects), not(discards), not(isOver))
			p.option(isHole, p.reportHole(name, q.from), q.take(), gotoDone)
		}
	}
}

// reportHole returns the statements that make a hole known.
func (p *process) reportHole(message, peer string) string {
	hole := fmt.Sprintf("hole: %s has no transition for %s from %s", p.Instance, message, peer)
	return printf(hole) + ";\nassert(" + noHole + ")"
}

// isOver returns the condition that the machine has no transitions.
func (p *process) isOver() condition {
	isDeadEnd := func(s *plain.State) bool { return s.Par == nil && len(s.Next) == 0 }
	ways := []condition{p.own.isExactly(isDeadEnd)}
	for _, r := range p.pars {
		if len(p.States[r.state].Next) > 0 {
			continue
		}
		isStuck := r.each(func(v *variable) condition { return v.isExactly(isDeadEnd) })
		if r.Then != plain.NoState && len(p.States[r.Then].Next) > 0 {
			isStuck = allOf(isStuck, not(r.finished))
		}
		ways = append(ways, isStuck)
	}
	return anyOf(ways...)
}

// discards returns the condition that the machine discards a message of an abandoned activity.
func (p *process) discards(receive plain.Letter) condition {
	lists := func(state int) bool { return slices.Contains(p.States[state].Discards, receive) }
	parts := []condition{p.own.isAmong(lists)}
	for _, r := range p.pars {
		if lists(r.state) {
			parts = append(parts, not(cmp.Or(r.takes[event{Letter: receive}], never)))
		}
	}
	return allOf(parts...)
}

// expects returns the condition that the machine can come to take a message without first taking another from that
// peer. Each activity is looked at by itself, as in [plain.Machine.CanComeToTake].
func (p *process) expects(receive plain.Letter) condition {
	takes := func(s *plain.State) bool {
		return slices.ContainsFunc(s.Next, func(t plain.Transition) bool { return t.Letter == receive })
	}
	isFinal := func(s *plain.State) bool { return s.Final }

	// First the activities. To the machine's own states, a par is then a state like any other.
	canTake := map[*variable][]bool{}
	canEnd := map[*variable][]bool{}
	own := newPaths(p.States, receive.Peer)
	goals := statesThat(p.States, takes)
	for _, r := range p.pars {
		allCanEnd := r.Then != plain.NoState
		for _, v := range r.activities {
			paths := newPaths(v.states, receive.Peer)
			canTake[v] = paths.leadingTo(statesThat(v.states, takes))
			canEnd[v] = paths.leadingTo(statesThat(v.states, isFinal))
			allCanEnd = allCanEnd && canEnd[v][0]
			if canTake[v][0] {
				goals = append(goals, r.state)
			}
		}
		if allCanEnd {
			own.add(r.state, r.Then)
		}
	}
	canTakeOnEntering := own.leadingTo(goals)

	// Within a par, the activities may be anywhere. So its own state counts only for its interrupts.
	leadsThere := func(t plain.Transition) bool {
		return t.Letter == receive || leavesAlone(t, receive.Peer) && canTakeOnEntering[t.To]
	}
	hasWayThere := func(state int) bool { return slices.ContainsFunc(p.States[state].Next, leadsThere) }
	ways := []condition{p.own.isAmong(hasWayThere)}
	for _, r := range p.pars {
		for _, v := range r.activities {
			ways = append(ways, v.isMarked(canTake[v]))
		}
		if r.Then != plain.NoState && canTakeOnEntering[r.Then] {
			ways = append(ways, r.each(func(v *variable) condition { return v.isMarked(canEnd[v]) }))
		}
	}
	return anyOf(ways...)
}

func (v *variable) isMarked(marks []bool) condition {
	return v.isAmong(func(state int) bool { return marks[state] })
}

func statesThat(states []plain.State, passes func(*plain.State) bool) (indexes []int) {
	for i := range states {
		if passes(&states[i]) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// leavesAlone reports whether a transition can be taken, and takes nothing from a peer's queue.
func leavesAlone(t plain.Transition, peer string) bool {
	return !t.Shadowed && (!t.Kind.Receives() || t.Peer != peer)
}

// paths holds, for each state, those that lead to it by a transition that leaves one peer's queue alone.
type paths [][]int

func newPaths(states []plain.State, peer string) paths {
	p := make(paths, len(states))
	for from := range states {
		for _, t := range states[from].Next {
			if leavesAlone(t, peer) {
				p.add(from, t.To)
			}
		}
	}
	return p
}

func (p paths) add(from, to int) { p[to] = append(p[to], from) }

// leadingTo marks the goals, and the states from which a path leads to one.
func (p paths) leadingTo(goals []int) []bool {
	isMarked := make([]bool, len(p))
	for pending := goals; len(pending) > 0; pending = pending[1:] {
		if state := pending[0]; !isMarked[state] {
			isMarked[state] = true
			pending = append(pending, p[state]...)
		}
	}
	return isMarked
}
