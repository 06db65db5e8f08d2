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
	memory     []value
	running    []string // the timers that run
}

func (p place) equals(other place) bool {
	hasSameStates := p.state == other.state && slices.Equal(p.activities, other.activities)
	return hasSameStates && slices.Equal(p.memory, other.memory) && slices.Equal(p.running, other.running)
}

// An offer is a transition that a machine can take, with the place to which it leads.
type offer struct {
	letter     plain.Letter
	unreliable bool
	// interrupts says that it is the first event of an interrupt.
	interrupts bool
	// to has the variables as they were before.
	to place
	// line is where the event is written, and code what it does with data. Both are zero without data.
	line int
	code *code
}

// An instance reads the tables of one machine. Of a transition's data it reads only the line,
// and finds its own tree for that in the protocol.
type instance struct {
	tables *plain.Machine
	data   *DataProtocol
	// timers are those of which a place knows whether they run.
	timers []string
}

func newInstance(tables *plain.Machine, data *DataProtocol) instance {
	m := instance{tables: tables, data: data}
	m.timers = m.timersLeftToOthers()
	return m
}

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
	if m.data.codes == nil {
		return mustMove(m.tables.States[p.state]) || slices.ContainsFunc(m.current(p), mustMove)
	}
	return m.obligations(p) != nil
}

// mayGoOn reports whether the machine is in a par, and may go on with what follows it.
func (m instance) mayGoOn(p place) bool {
	par := m.tables.States[p.state].Par
	return par != nil && par.Then != plain.NoState && !slices.ContainsFunc(m.current(p), isUnfinished)
}

func (m instance) isFinal(p place) bool {
	own := m.tables.States[p.state]
	if m.data.codes != nil && m.isObliged(p) {
		return false // a guard obliges it
	}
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
	own := m.tables.States[p.state]
	return len(own.Next) == 0 && (!m.mayGoOn(p) || len(m.tables.States[own.Par.Then].Next) == 0)
}

// offers returns what the machine can do next.
func (m instance) offers(p place) []offer {
	if obligations := m.obligations(p); obligations != nil {
		return m.withTimers(p, obligations)
	}
	enabled := m.enabled(p, m.written(p))
	offers := enabled[:0]
	for _, o := range enabled {
		if !slices.ContainsFunc(offers, o.givesWayTo) {
			offers = append(offers, o)
		}
	}
	return m.withTimers(p, offers)
}

// givesWayTo reports whether an earlier offer always happens instead.
func (o offer) givesWayTo(earlier offer) bool {
	takesAll := o.letter.Awaited() && !earlier.code.hasMatches()
	return o.letter == earlier.letter && (takesAll || o.code.meaning() == earlier.code.meaning())
}

// obligations returns the moves of which the machine must make one, or nil if it waits.
func (m instance) obligations(p place) []offer {
	own := m.tables.States[p.state]
	if mustMove(own) {
		return m.enabled(p, m.offersOf(own, m.arriveAt))
	}
	for activity, state := range m.current(p) {
		if !mustMove(state) {
			continue
		}
		if moves := m.enabled(p, m.offersOfActivity(p, activity)); moves != nil {
			return moves
		}
	}
	if m.data.codes == nil {
		return nil
	}
	if own.Par != nil {
		isNoGuard := func(o offer) bool { return !o.code.isGuard() }
		if interrupts := m.enabled(p, slices.DeleteFunc(m.offersOf(own, m.arriveAt), isNoGuard)); interrupts != nil {
			return interrupts
		}
	}
	// A machine that begins to wait evaluates its guards, and cannot put off the failure of one.
	if offers := m.enabled(p, m.written(p)); len(offers) == 1 && offers[0].code.hasFailingGuard(p.memory) {
		return offers
	}
	return nil
}

// written returns all the transitions of a place, in the order of their priority.
func (m instance) written(p place) (offers []offer) {
	for activity := range p.activities {
		offers = append(offers, m.withoutIdleTimers(p, activity, m.offersOfActivity(p, activity))...)
	}
	own := m.tables.States[p.state]
	outer := m.offersOf(own, m.arriveAt)
	if m.mayGoOn(p) {
		outer = append(outer, m.offersOf(m.tables.States[own.Par.Then], m.arriveAt)...)
	}
	return append(offers, m.withoutIdleTimers(p, noActivity, outer)...)
}

func (m instance) offersOfActivity(p place, activity int) []offer {
	advance := func(state int) place { return m.advance(p, activity, state) }
	return m.offersOf(m.statesOf(p, activity)[p.activities[activity]], advance)
}

func (m instance) offersOf(state plain.State, arrive func(state int) place) (offers []offer) {
	for _, t := range state.Next {
		o := offer{letter: t.Letter, unreliable: t.Unreliable, interrupts: state.Par != nil, to: arrive(t.To)}
		if m.data.codes != nil {
			o.line = m.data.lineOf(t.Span)
			o.code = m.data.codes[o.line-1]
		}
		offers = append(offers, o)
	}
	return offers
}

// enabled leaves out the guards that are false. If one fails, only that is left.
// It changes the slice, and returns nil if none is left.
func (m instance) enabled(p place, offers []offer) []offer {
	enabled := offers[:0]
	for _, o := range offers {
		o.to.memory = p.memory
		if o.code.hasFailingGuard(p.memory) {
			return []offer{o}
		}
		if !o.code.isGuard() || o.code.guard.isTrue(p.memory) {
			enabled = append(enabled, o)
		}
	}
	if len(enabled) == 0 {
		return nil
	}
	return enabled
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
