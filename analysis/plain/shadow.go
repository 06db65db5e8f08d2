package plain

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// This file finds what the order of a par's operands keeps from ever happening.

// markShadowed warns of each transition in a par that an earlier part always takes, and sets its Shadowed.
// The rivals of a part are the transitions that earlier parts have whenever it has its turn.
func (b *builder) markShadowed(par int) {
	own := &b.machine.States[b.stateOf[par]]
	var rivals, rivalsOfSequel []Transition
	for _, activity := range own.Par.Activities {
		states := b.machine.Activities[activity].States
		for i := range states {
			if !states[i].Obliged() {
				b.shadow(&states[i], rivals, true)
			}
		}
		rivals = append(rivals, commonTransitions(states, (*State).canWait)...)
		rivalsOfSequel = append(rivalsOfSequel, commonTransitions(states, func(s *State) bool { return s.Final })...)
	}
	b.shadow(own, rivals, true)
	if then := own.Par.Then; then != NoState {
		b.shadow(&b.machine.States[then], append(rivalsOfSequel, own.Next...), b.onlyFollows(own, then))
	}
}

// canWait reports whether a state is not obliged, or has only guards that may all be false.
func (s *State) canWait() bool {
	isAlwaysOpen := func(t Transition) bool { return !t.Code.IsGuard() || t.Code.IsOtherwise }
	return !s.Obliged() || !slices.ContainsFunc(s.Next, isAlwaysOpen)
}

// commonTransitions returns those that an activity has in every state of some kind.
func commonTransitions(states []State, counts func(*State) bool) (common []Transition) {
	isFirst := true
	for i := range states {
		state := &states[i]
		if !counts(state) {
			continue
		}
		if isFirst {
			common = slices.Clone(state.Next)
			isFirst = false
		}
		common = slices.DeleteFunc(common, func(t Transition) bool { return shadowing(state.Next, t) < 0 })
	}
	return common
}

// shadowing returns the index of a transition that takes the place of a later one whatever the data is, or -1.
func shadowing(earlier []Transition, later Transition) int {
	return slices.IndexFunc(earlier, func(t Transition) bool {
		if t.Letter != later.Letter {
			return false
		}
		if t.Awaited() {
			return !t.Code.HasValues()
		}
		return t.Code == later.Code && !t.Code.IsGuard()
	})
}

// shadow warns of a state's transitions that a rival takes. It marks them unless the state is also met outside the par.
func (b *builder) shadow(state *State, rivals []Transition, isOnlyInPar bool) {
	for i := range state.Next {
		t := &state.Next[i]
		at := shadowing(rivals, *t)
		if at < 0 {
			continue
		}
		t.Shadowed = isOnlyInPar
		if slices.ContainsFunc(b.machine.Warnings, func(d *source.Diagnostic) bool { return d.Span == t.Span }) {
			continue
		}
		b.machine.Warnings.Warnf(t.Span, source.BadActivity,
			"%s never has this event here, since an earlier operand of the `par` always has it too, and goes first",
			b.quotedInstance()).
			Relatef(rivals[at].Span, "the earlier one is here").
			Hintf("give the two events different names, or make them the branches of an `alt` in one operand")
	}
}

// onlyFollows reports whether nothing but one par leads to the state that follows it.
func (b *builder) onlyFollows(par *State, then int) bool {
	for i := range b.machine.States {
		state := &b.machine.States[i]
		isAnotherPar := state != par && state.Par != nil && state.Par.Then == then
		if isAnotherPar || slices.ContainsFunc(state.Next, func(t Transition) bool { return t.To == then }) {
			return false
		}
	}
	return then != 0
}

// checkBystander warns if an instance without an activity in a par cannot tell an interrupt from what follows.
// Its machine has no order among them, and so allows the events of either afterwards.
func (b *builder) checkBystander(par msg.Par) {
	following := firstEvents(b.graph, b.instance, par.Join, msg.NoNode)
	for _, o := range par.Operands {
		if !o.IsInterrupt {
			continue
		}
		for _, e := range firstEvents(b.graph, b.instance, o.First, o.Last) {
			letter := LetterOf(b.graph, e.Event)
			isSame := func(other chartEvent) bool { return LetterOf(b.graph, other.Event) == letter }
			at := slices.IndexFunc(following, isSame)
			if at < 0 || e.Details().Code.HasValues() || following[at].Details().Code.HasValues() {
				continue
			}
			b.machine.Warnings.Warnf(following[at].Span, source.BadActivity,
				"%s cannot tell what follows the `par` from an interrupt, since both begin with this event",
				b.quotedInstance()).
				Relatef(e.Span, "the interrupt has it here").
				Hintf("give the two events different names")
		}
	}
}
