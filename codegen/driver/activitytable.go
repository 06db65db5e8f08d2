package driver

import "slices"

// An ActivityType is the generated state type of an activity, whose states count from 0.
type ActivityType struct{ table *Table }

// ActivityOf describes a state type with the names of its states.
func ActivityOf[S State[S, E], E ~int](names []string) ActivityType {
	return ActivityType{Describe[S, E](Table{States: names})}
}

// WithActivities adds the states of activities to a table, behind the machine's own.
func WithActivities(t *Table, activities ...ActivityType) *Table {
	t.addCodedEvents()
	own := *t
	t.States = nil
	t.addStates(&own, ownState)
	for activity, each := range activities {
		t.addStates(each.table, activity)
	}
	t.next = func(state, event int) (int, bool) {
		details := &t.details[state]
		at := slices.Index(details.events, event)
		if at < 0 && t.Coded != nil && event != 0 {
			at = slices.Index(details.uncoded, event)
		}
		if at < 0 {
			return state, false
		}
		return details.targets[at], true
	}
	t.final = func(state int) bool { return t.details[state].isFinal }

	for _, par := range t.Pars {
		t.indexPar(par)
	}
	t.eventsByName = map[string][]int{}
	for event, letter := range t.Letters {
		if _, takes := letter.sender(); takes && t.coded(event) == nil {
			t.eventsByName[letter.Name] = append(t.eventsByName[letter.Name], event)
		}
	}
	return t
}

// addStates appends the states of one state type.
func (t *Table) addStates(of *Table, activity int) {
	start := len(t.States)
	t.States = append(t.States, of.States...)
	for state := range of.States {
		details := stateDetails{isFinal: of.final(state), activity: activity, slot: ownState, start: start}
		for _, edge := range t.edgesOf(of, start, state) {
			event := edge.Event
			letter := t.Letters[event]
			details.events = append(details.events, event)
			details.uncoded = append(details.uncoded, t.uncoded(event))
			details.targets = append(details.targets, edge.To)
			if t.isGuard(event) {
				details.guards = append(details.guards, event)
				details.mayFail = details.mayFail || edge.Place != ""
			}
			if !letter.awaited() {
				details.moves = append(details.moves, event)
			}
			if letter.Kind == "timeout" {
				isItsTimer := func(info TimerInfo) bool { return info.Timeout == event }
				details.timers = append(details.timers, slices.IndexFunc(t.Timers, isItsTimer))
			}
		}
		t.details = append(t.details, details)
	}
}

// edgesOf returns the transitions of a state of one state type, whose first state has the number start.
func (t *Table) edgesOf(of *Table, start, state int) (edges []Edge) {
	if t.Edges != nil {
		return t.Edges[start+state]
	}
	for event := range t.Letters {
		if next, has := of.next(state, event); has {
			edges = append(edges, Edge{Event: event, To: start + next})
		}
	}
	return edges
}

func (t *Table) indexPar(par *Par) {
	par.activitiesWith = make([][]int, len(t.Letters))
	for slot, start := range par.Starts {
		for state := start; state < len(t.details) && t.details[state].start == start; state++ {
			t.details[state].slot = slot
			for _, event := range slices.Concat(t.details[state].events, t.details[state].uncoded) {
				if event != 0 && !slices.Contains(par.activitiesWith[event], slot) {
					par.activitiesWith[event] = append(par.activitiesWith[event], slot)
				}
			}
		}
	}
	par.starters = make([][]int, len(t.Timers))
	for timer, info := range t.Timers {
		if start := slices.Index(t.Letters, Letter{Kind: "start-timer", Name: info.Name}); start >= 0 {
			par.starters[timer] = par.activitiesWith[start]
		}
	}
}

// hasOnlyMoves reports whether a state has transitions, and waits for none of them.
func (d *stateDetails) hasOnlyMoves() bool { return len(d.moves) > 0 && len(d.moves) == len(d.events) }

// hasEnded reports whether a state is final, and has no transitions.
func (d *stateDetails) hasEnded() bool { return d.isFinal && len(d.events) == 0 }
