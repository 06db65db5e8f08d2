package promela

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
)

// A variable holds the state of a machine, or of one of its activities. States are numbered from 1.
// An activity's variable is 0 outside its par, so a test of it needs no test of the machine's.
type variable struct {
	id     string
	states []plain.State
	values []string // the constant of each state
	par    *par     // that of an activity; nil for the machine's own variable
}

func (p *process) newVariable(id string, states []plain.State) *variable {
	v := &variable{id: id, states: states}
	for _, state := range states {
		v.values = append(v.values, p.names.add("at", p.Instance, state.Name))
	}
	return v
}

func (v *variable) declare(out *text, isOn bool) {
	out.linef("")
	for i, value := range v.values {
		out.linef("#define %s %d", value, i+1)
	}
	initial := "0"
	if isOn {
		initial = v.values[0]
	}
	out.linef("%s %s = %s;", integerType(len(v.values)), v.id, initial)
}

func (v *variable) is(state int) condition { return condition(v.id + " == " + v.values[state]) }

func (v *variable) set(state int) string { return v.id + " = " + v.values[state] }

// isAmong returns the condition that a waiting machine has one of some states in the variable.
// It names those states or the others, whichever are fewer.
func (v *variable) isAmong(isMember func(state int) bool) condition {
	var members, others []condition
	if v.par != nil {
		others = append(others, condition(v.id+" != 0"))
	}
	for state := range v.states {
		switch {
		case v.states[state].Obliged() && !hasOnlyGuards(&v.states[state]):
		case isMember(state):
			members = append(members, v.is(state))
		default:
			others = append(others, condition(v.id+" != "+v.values[state]))
		}
	}
	const fewEnoughToName = 3
	if len(members) <= max(len(others), fewEnoughToName) {
		return anyOf(members...)
	}
	return allOf(others...)
}

// isFinal returns the condition that the variable holds a final state. It is right in the middle of a reaction too.
func (v *variable) isFinal() condition {
	return v.isExactly(func(s *plain.State) bool { return s.Final })
}

// isExactly returns the condition that the variable holds a state which passes a test.
func (v *variable) isExactly(passes func(*plain.State) bool) condition {
	var members []condition
	for state := range v.states {
		if passes(&v.states[state]) {
			members = append(members, v.is(state))
		}
	}
	return anyOf(members...)
}

// A par is a state of the machine in which it has activities.
type par struct {
	*plain.Par
	state      int
	activities []*variable
	// begin and leave are the macros that turn the activities on and off.
	begin, leave string
	// finished is the macro which says that the machine may go on with what follows the par.
	finished condition
	// settle is the label at which a reaction goes on when an activity has come to wait. It is empty if none does.
	settle string
	// hasGuards says that a change of a variable can oblige an activity, or begin an interrupt.
	hasGuards bool
	// takes says for each event when the waiting machine is in this par, and has a transition with it.
	takes map[event]condition
}

// each returns the condition that every activity meets its own.
func (r *par) each(of func(*variable) condition) condition {
	var parts []condition
	for _, v := range r.activities {
		parts = append(parts, of(v))
	}
	return allOf(parts...)
}

// mustSettleFirst reports whether the machine may have to move when it enters the par.
func (r *par) mustSettleFirst() bool {
	return r.hasGuards || slices.ContainsFunc(r.activities, func(v *variable) bool { return v.states[0].Obliged() })
}
