package editor

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// An ignoring is what the fix for a hole is to do to one machine: to take a message in a state, and stay there.
//
// A loop in the wrong place does more than that. Inside one operand of an alt, say, it would rule out the others.
// So a fix is tried by comparing the machines before and after it, which needs no search of their runs.
type ignoring struct {
	machine *plain.Machine
	receive plain.Letter
	// state is to take the message. If it is a par, it does so by a new last activity.
	state *plain.State
}

// ignoringInState is that in the hole's own state. It reports false if that could keep the message
// from another activity, which would then wait for it for ever.
func ignoringInState(m *plain.Machine, hole *plain.Hole) (wanted ignoring, isPossible bool) {
	state, outer := findState(m, hole.State)
	wanted = ignoring{machine: m, receive: receiveOf(hole), state: state}
	return wanted, !wanted.isTakenByAnotherActivity(m.States[outer].Par)
}

// ignoringInPar is that in the whole par which the hole is in. It reports false if there is no such par,
// or if one more activity would change what the machine does with other runs.
func ignoringInPar(m *plain.Machine, hole *plain.Hole) (wanted ignoring, isPossible bool) {
	_, outer := findState(m, hole.State)
	wanted = ignoring{machine: m, receive: receiveOf(hole), state: &m.States[outer]}
	if wanted.state.Par == nil {
		return wanted, false
	}
	return wanted, !wanted.isAwaitedLater(outer) && !wanted.canBeLeftAtOnce()
}

func receiveOf(hole *plain.Hole) plain.Letter {
	return plain.Letter{Kind: msg.Receive, Peer: hole.Peer, Name: hole.Message}
}

// findState returns the state with a name, and the index of the machine's own state that it is or lies in.
func findState(m *plain.Machine, name string) (state *plain.State, outer int) {
	for outer := range m.States {
		for _, state := range statesWithin(m, &m.States[outer]) {
			if state.Name == name {
				return state, outer
			}
		}
	}
	panic("a hole is in a state that its machine does not have")
}

// statesWithin returns a state, and those of its activities.
func statesWithin(m *plain.Machine, state *plain.State) []*plain.State {
	within := []*plain.State{state}
	if state.Par == nil {
		return within
	}
	for _, activity := range state.Par.Activities {
		states := m.Activities[activity].States
		for i := range states {
			within = append(within, &states[i])
		}
	}
	return within
}

// isTakenByAnotherActivity reports whether an activity of a par, other than the state's own, receives the message.
func (w ignoring) isTakenByAnotherActivity(par *plain.Par) bool {
	if par == nil {
		return false
	}
	for _, activity := range par.Activities {
		states := w.machine.Activities[activity].States
		isOwn := slices.ContainsFunc(states, func(s plain.State) bool { return s.Name == w.state.Name })
		if !isOwn && slices.ContainsFunc(states, w.isTakenIn) {
			return true
		}
	}
	return false
}

func (w ignoring) isTakenIn(state plain.State) bool {
	return slices.ContainsFunc(state.Next, func(t plain.Transition) bool { return t.Letter == w.receive })
}

// isAwaitedLater reports whether the message can wait in its queue for a later state, while the machine is in the par.
// A last activity would take it from there.
func (w ignoring) isAwaitedLater(par int) bool {
	// Without the states of its activities, a position stands for the interrupts and for what follows the par.
	if w.machine.CanComeToTake(plain.Position{State: par}, w.receive) {
		return true
	}
	for _, activity := range w.state.Par.Activities {
		alone := plain.Machine{States: w.machine.Activities[activity].States}
		for i := range alone.States {
			if w.mayKeepInQueue(&alone.States[i]) && alone.CanComeToTake(plain.Position{State: i}, w.receive) {
				return true
			}
		}
	}
	return false
}

// mayKeepInQueue reports whether an activity can wait in a state, with some values, and leave the message alone.
func (w ignoring) mayKeepInQueue(state *plain.State) bool {
	canWait := !state.Obliged() || state.MayWaitForGuard()
	return canWait && !w.isTakenIn(*state) && !slices.Contains(state.Discards, w.receive)
}

// canBeLeftAtOnce reports whether the par can come to where nothing more can happen in it.
// With an activity that always goes on, the moves that follow it would no longer be obliged.
func (w ignoring) canBeLeftAtOnce() bool {
	hasEnded := func(s plain.State) bool { return s.Final && len(s.Next) == 0 }
	for _, activity := range w.state.Par.Activities {
		if !slices.ContainsFunc(w.machine.Activities[activity].States, hasEnded) {
			return false
		}
	}
	return len(w.state.Next) == 0
}

// leavesStall reports whether the machines may be able to rest where the instance is to ignore the message.
// Then the instance probably has to act on it, and to ignore it would leave it waiting for ever.
func (w ignoring) leavesStall(stalls []plain.Stall) bool {
	if len(w.machine.Activities) > 0 {
		// A stall is told of some states only. Those of the other activities at that moment are not known.
		return len(stalls) > 0
	}
	return slices.ContainsFunc(stalls, func(stall plain.Stall) bool {
		return stall.Instance == w.machine.Instance && stall.State == w.state.Name
	})
}

// isOnlyChange reports whether some edited machines ignore the message, and otherwise do just what the old ones do.
func (w ignoring) isOnlyChange(old, edited []plain.Machine) bool {
	// A state that waits for a guard must go on once that is true. With a receive, it would be free to stay.
	if len(edited) != len(old) || w.state.Obliged() {
		return false
	}
	for i := range old {
		at := slices.IndexFunc(edited, func(m plain.Machine) bool { return m.Instance == old[i].Instance })
		if at < 0 {
			return false
		}
		c := comparison{ignoring: w, old: &old[i], edited: &edited[at]}
		if !c.agree(old[i].States, edited[at].States) {
			return false
		}
	}
	return true
}

// A comparison looks for a bisimulation between a machine with the ignoring and its edited version.
type comparison struct {
	ignoring
	old, edited *plain.Machine
}

// agree compares two machines' own states, or those of two activities, from their starts.
func (c comparison) agree(old, edited []plain.State) bool {
	type pair struct{ old, edited int }
	pending := []pair{{0, 0}}
	isSeen := map[pair]bool{}
	for len(pending) > 0 {
		at := last(pending)
		pending = withoutLast(pending)
		if isSeen[at] {
			continue
		}
		isSeen[at] = true

		before, after := &old[at.old], &edited[at.edited]
		wanted := c.wantedTransitions(before, at.old)
		if before.Final != after.Final || !slices.EqualFunc(wanted, after.Next, doSame) {
			return false
		}
		for i := range wanted {
			pending = append(pending, pair{wanted[i].To, after.Next[i].To})
		}
		if before.Par == nil && after.Par == nil {
			continue
		}
		if !c.parsAgree(before, after) {
			return false
		}
		if before.Par.Then != plain.NoState {
			pending = append(pending, pair{before.Par.Then, after.Par.Then})
		}
	}
	return true
}

// doSame compares transitions by their letters and their data. They come from two lowerings, which share no Code.
func doSame(a, b plain.Transition) bool {
	if a.Code == nil || b.Code == nil {
		return a.Letter == b.Letter && a.Code == b.Code
	}
	return a.Letter == b.Letter && a.Code.Meaning() == b.Code.Meaning()
}

// wantedTransitions returns those that an old state with an index is to have, sorted by letter.
// The new one follows those that match fields, or it would take their messages.
func (c comparison) wantedTransitions(state *plain.State, index int) []plain.Transition {
	if state != c.state || state.Par != nil {
		return state.Next
	}
	wanted := append(slices.Clone(state.Next), plain.Transition{Letter: c.receive, To: index})
	slices.SortStableFunc(wanted, func(a, b plain.Transition) int { return a.Compare(b.Letter) })
	return wanted
}

// parsAgree compares the activities of two states, and whether anything follows them.
func (c comparison) parsAgree(before, after *plain.State) bool {
	if before.Par == nil || after.Par == nil {
		return false
	}
	var wanted [][]plain.State
	for _, activity := range before.Par.Activities {
		wanted = append(wanted, c.old.Activities[activity].States)
	}
	if before == c.state {
		wanted = append(wanted, []plain.State{{Final: true, Next: []plain.Transition{{Letter: c.receive}}}})
	}
	isAsWanted := func(states []plain.State, activity int) bool {
		return c.agree(states, c.edited.Activities[activity].States)
	}
	endAlike := (before.Par.Then == plain.NoState) == (after.Par.Then == plain.NoState)
	return endAlike && slices.EqualFunc(wanted, after.Par.Activities, isAsWanted)
}
