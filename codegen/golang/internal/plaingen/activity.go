package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
)

// An activity is the instance's view of one operand of a par.
type activity struct {
	*plain.Activity
	par *state
	// offset is the index of its first state among all those of its instance.
	offset    int
	stateType string
}

func (in *instance) hasActivities() bool { return len(in.activities) > 0 }

// isActor reports whether the runtime says which transition comes next. If not, the stepper has its own control flow.
func (in *instance) isActor() bool { return in.hasActivities() || in.hasData }

// hasChannels reports whether a driver ever has to ask the handler for a channel.
func (in *instance) hasChannels() bool {
	return slices.ContainsFunc(in.events, (*event).isInput) ||
		slices.ContainsFunc(in.decisions, (*state).decidesWhileWaiting)
}

// addActivities appends their states to the instance's own.
func (in *instance) addActivities() {
	for i := range in.Activities {
		a := &activity{Activity: &in.Activities[i], offset: len(in.states)}
		in.activities = append(in.activities, a)
		for j := range a.States {
			in.states = append(in.states, &state{State: &a.States[j], activity: a})
		}
	}
	for _, par := range in.pars() {
		for _, index := range par.Par.Activities {
			in.activities[index].par = par
		}
	}
}

func (in *instance) pars() []*state {
	return slices.DeleteFunc(slices.Clone(in.states), func(s *state) bool { return s.Par == nil })
}

func (in *instance) statesOf(a *activity) []*state { return in.states[a.offset:][:len(a.States)] }

// target returns the state to which a transition of another leads.
func (in *instance) target(from *state, t plain.Transition) *state {
	if from.activity == nil {
		return in.states[t.To]
	}
	return in.states[from.activity.offset+t.To]
}

// addDecisions lists where the handler chooses.
//
// While all activities of a par are final, the machine waits, and also has the moves of the state that follows. So
// those are chosen as in any state that waits, even if that state by itself would have nothing to decide.
func (in *instance) addDecisions() {
	isTaken := map[string]bool{}
	for _, s := range in.states {
		isTaken[s.Name] = true
		if s.decides() {
			in.decisions = append(in.decisions, s)
		}
	}
	free := func(name string) string {
		for isTaken[name] {
			name = "To" + name
		}
		isTaken[name] = true
		return name
	}
	for _, par := range in.pars() {
		if in.choosesToLeave(par) {
			then := in.states[par.Par.Then]
			way := &plain.State{Name: free("Leave" + par.Name), Final: then.Final}
			in.decisions = append(in.decisions, &state{State: way, moves: then.moves, leaves: par})
		}
		if canBeOpenTogether(par.guards) {
			way := &plain.State{Name: free("Interrupt" + par.Name)}
			in.decisions = append(in.decisions, &state{State: way, moves: par.guards, interrupts: par})
		}
	}
}

// choosesToLeave reports whether a machine can wait in a par with all activities final,
// and then has a move that follows the par, or may end the run in place of another move.
func (in *instance) choosesToLeave(par *state) bool {
	if par.Par.Then == plain.NoState {
		return false
	}
	canWait := len(par.Next) > 0
	hasOtherMoves := len(par.moves) > 0
	for _, index := range par.Par.Activities {
		canEnd := false
		for _, s := range in.statesOf(in.activities[index]) {
			canEnd = canEnd || s.Final
			canWait = canWait || s.Final && len(s.Next) > 0
			hasOtherMoves = hasOtherMoves || s.Final && len(s.moves) > 0
		}
		if !canEnd {
			return false
		}
	}
	then := in.states[par.Par.Then]
	return canWait && (len(then.moves) > 0 || then.Final && hasOtherMoves)
}

// outline returns all that a stored state of a machine with activities relies on. Its wording must not change.
func (in *instance) outline() string {
	var b strings.Builder
	fmt.Fprintf(&b, "machine %q\n", in.Instance)
	for _, s := range in.states {
		fmt.Fprintf(&b, "state %s, final %t\n", s.Name, s.Final)
		for _, t := range s.Next {
			fmt.Fprintf(&b, "%q to %s\n", t.String(), in.target(s, t).Name)
		}
		for _, letter := range s.Discards {
			fmt.Fprintf(&b, "discards %q\n", letter.String())
		}
		if s.Par == nil {
			continue
		}
		for _, index := range s.Par.Activities {
			fmt.Fprintf(&b, "activity from %s\n", in.Activities[index].States[0].Name)
		}
		if s.Par.Then != plain.NoState {
			fmt.Fprintf(&b, "then %s\n", in.States[s.Par.Then].Name)
		}
	}
	return b.String()
}
