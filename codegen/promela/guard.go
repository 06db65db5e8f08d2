package promela

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
)

// This file writes guards, and how the activities of a par with guards take turns.

func isGuard(t plain.Transition) bool { return t.Code.IsGuard() }

func hasGuard(s plain.State) bool { return slices.ContainsFunc(s.Next, isGuard) }

// hasOnlyGuards reports whether an obliged state waits if they are all false.
func hasOnlyGuards(s *plain.State) bool {
	return !slices.ContainsFunc(s.Next, func(t plain.Transition) bool { return !isGuard(t) })
}

func (p *process) hasGuards(r *par) bool {
	isGuarded := func(v *variable) bool { return slices.ContainsFunc(v.states, hasGuard) }
	return hasGuard(p.States[r.state]) || slices.ContainsFunc(r.activities, isGuarded)
}

// guardOf returns the condition under which a transition can be taken. It counts only after checkGuard.
func (p *process) guardOf(t plain.Transition) condition {
	if !isGuard(t) {
		return always
	}
	return p.translate(t.Code.Guard).condition()
}

// checkGuard returns the statements that stop the process if, under a condition, a transition's guard has no value.
func (p *process) checkGuard(when condition, t plain.Transition) []string {
	if !isGuard(t) {
		return nil
	}
	return p.check(t, onlyWhen(when, p.translate(t.Code.Guard).hazards))
}

// afterFalseGuards returns the jump from an obliged state that has to wait. In a par, the next activity has its turn.
func (p *process) afterFalseGuards(v *variable) string {
	if v.par == nil {
		return gotoDone
	}
	return "goto past_" + v.id
}

// writeTurns writes the search for the first activity that can move, and then for an interrupt whose guard is true.
func (p *process) writeTurns(r *par) {
	otherwise := way{"else", []string{"skip"}}
	for _, v := range r.activities {
		var branches []way
		for state := range v.states {
			if m := p.moves[place{v, state}]; m != nil {
				branches = append(branches, way{v.is(state), []string{"goto " + m.label}})
			}
		}
		if branches != nil {
			p.writeIf(append(branches, otherwise))
			p.body.linef("past_%s:", v.id)
			p.statements("skip")
		}
	}

	var interrupts []way
	for _, t := range p.States[r.state].Next {
		if isGuard(t) {
			p.statements(p.checkGuard(always, t)...)
			// The interrupt may lead back to the par.
			statements := slices.Concat(p.act(t), p.stopTimers(r, t), []string{r.leave}, p.pausing(p.enter(t.To)))
			interrupts = append(interrupts, way{p.guardOf(t), statements})
		}
	}
	if interrupts != nil {
		p.writeIf(append(interrupts, otherwise))
	}
}
