package plaintest

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
)

// This file says what one machine does. It reads the tables of package plain, and calls none of its functions.

// A place is the whole state of one machine.
type place struct {
	state      int
	activities []int // the state of each activity of the par, if the machine is in one
}

func (p place) equals(other place) bool {
	return p.state == other.state && slices.Equal(p.activities, other.activities)
}

// An offer is a transition that a machine can take, with the place to which it leads.
type offer struct {
	letter     plain.Letter
	unreliable bool
	to         place
}

// An instance reads the tables of one machine.
type instance struct{ tables *plain.Machine }

func (m instance) arriveAt(state int) place {
	p := place{state: state}
	if par := m.tables.States[state].Par; par != nil {
		p.activities = make([]int, len(par.Activities))
	}
	return p
}

// statesOf returns the table of one of a place's activities.
func (m instance) statesOf(p place, activity int) []plain.State {
	return m.tables.Activities[m.tables.States[p.state].Par.Activities[activity]].States
}

// current returns the state of each activity.
func (m instance) current(p place) (states []plain.State) {
	for activity, state := range p.activities {
		states = append(states, m.statesOf(p, activity)[state])
	}
	return states
}

func mustMove(s plain.State) bool {
	isAwaited := func(t plain.Transition) bool { return t.Kind.Receives() || t.Kind.Awaits() }
	return s.Par == nil && !s.Final && len(s.Next) > 0 && !slices.ContainsFunc(s.Next, isAwaited)
}

func isUnfinished(s plain.State) bool { return !s.Final }

func (m instance) isObliged(p place) bool {
	return mustMove(m.tables.States[p.state]) || slices.ContainsFunc(m.current(p), mustMove)
}

// mayGoOn reports whether the machine is in a par, and may go on with what follows it.
func (m instance) mayGoOn(p place) bool {
	par := m.tables.States[p.state].Par
	return par != nil && par.Then != plain.NoState && !slices.ContainsFunc(m.current(p), isUnfinished)
}

func (m instance) isFinal(p place) bool {
	own := m.tables.States[p.state]
	if m.mayGoOn(p) {
		return m.tables.States[own.Par.Then].Final
	}
	return own.Final
}

// isOver reports whether the machine has no transitions.
func (m instance) isOver(p place) bool {
	for activity, state := range p.activities {
		if len(m.statesOf(p, activity)[state].Next) > 0 {
			return false
		}
	}
	return len(m.tables.States[p.state].Next) == 0 && len(m.offers(p)) == 0
}

// offers returns what the machine can do next. Of the transitions with one letter, only the first counts.
func (m instance) offers(p place) (offers []offer) {
	add := func(t plain.Transition, to place) {
		if !slices.ContainsFunc(offers, func(o offer) bool { return o.letter == t.Letter }) {
			offers = append(offers, offer{letter: t.Letter, unreliable: t.Unreliable, to: to})
		}
	}
	current := m.current(p)
	obliged := slices.IndexFunc(current, mustMove)
	for activity, state := range current {
		if obliged >= 0 && activity != obliged {
			continue
		}
		for _, t := range state.Next {
			add(t, m.advance(p, activity, t.To))
		}
	}
	if obliged >= 0 {
		return offers
	}
	own := m.tables.States[p.state]
	for _, t := range own.Next {
		add(t, m.arriveAt(t.To))
	}
	if m.mayGoOn(p) {
		for _, t := range m.tables.States[own.Par.Then].Next {
			add(t, m.arriveAt(t.To))
		}
	}
	return offers
}

// advance puts an activity into a state. The machine leaves a par in which nothing more can happen.
func (m instance) advance(p place, activity, state int) place {
	next := place{state: p.state, activities: slices.Clone(p.activities)}
	next.activities[activity] = state

	own := m.tables.States[p.state]
	hasTransitions := func(s plain.State) bool { return len(s.Next) > 0 }
	if m.mayGoOn(next) && !hasTransitions(own) && !slices.ContainsFunc(m.current(next), hasTransitions) {
		return m.arriveAt(own.Par.Then)
	}
	return next
}

// canComeToTake reports whether the machine can reach a receive without another from the same peer.
// Each activity is looked at by itself. The visited states are those of the machine that need no second look.
func (m instance) canComeToTake(p place, receive plain.Letter, visited map[int]bool) bool {
	own := m.tables.States[p.state]
	if hasLetter(own, receive) {
		return true
	}
	targets := targetsBeside(own, receive.Peer)

	canEnd := own.Par != nil && own.Par.Then != plain.NoState
	for activity, state := range p.activities {
		ahead := statesAhead(m.statesOf(p, activity), state, receive.Peer, map[int]bool{})
		if slices.ContainsFunc(ahead, func(s plain.State) bool { return hasLetter(s, receive) }) {
			return true
		}
		canEnd = canEnd && slices.ContainsFunc(ahead, func(s plain.State) bool { return s.Final })
	}
	if canEnd {
		targets = append(targets, own.Par.Then)
	}

	for _, target := range targets {
		if visited[target] {
			continue
		}
		visited[target] = true
		if m.canComeToTake(m.arriveAt(target), receive, visited) {
			return true
		}
	}
	return false
}

func hasLetter(s plain.State, letter plain.Letter) bool {
	return slices.ContainsFunc(s.Next, func(t plain.Transition) bool { return t.Letter == letter })
}

// targetsBeside returns where the transitions lead that can be taken, and take nothing from a peer.
func targetsBeside(s plain.State, peer string) (targets []int) {
	for _, t := range s.Next {
		if !t.Shadowed && (!t.Kind.Receives() || t.Peer != peer) {
			targets = append(targets, t.To)
		}
	}
	return targets
}

// statesAhead returns the states that an activity can reach without taking anything from a peer.
func statesAhead(states []plain.State, from int, peer string, visited map[int]bool) []plain.State {
	if visited[from] {
		return nil
	}
	visited[from] = true
	ahead := []plain.State{states[from]}
	for _, target := range targetsBeside(states[from], peer) {
		ahead = append(ahead, statesAhead(states, target, peer, visited)...)
	}
	return ahead
}

// stateOfHole returns the name under which a hole is reported: see [plain.Waiting].
func (m instance) stateOfHole(p place, receive plain.Letter) string {
	for activity, state := range m.current(p) {
		if slices.ContainsFunc(m.statesOf(p, activity), func(s plain.State) bool { return hasLetter(s, receive) }) {
			return state.Name
		}
	}
	return m.tables.States[p.state].Name
}

// statesOfStall returns the names under which the stall of a machine that is not final is reported.
func (m instance) statesOfStall(p place) (names []string) {
	for _, state := range m.current(p) {
		if !state.Final {
			names = append(names, state.Name)
		}
	}
	if len(names) == 0 {
		return []string{m.tables.States[p.state].Name}
	}
	return names
}
