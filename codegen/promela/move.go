package promela

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
)

// This file writes the rest of a reaction: the moves that a machine makes until it waits again.

const gotoDone = "goto done"

// A place is one state of a variable.
type place struct {
	variable *variable
	state    int
}

// A move is the code of an obliged state.
type move struct {
	label string
	// closing holds the states to which a transition from this one closes a cycle of obliged states.
	closing []int
}

// addMoves makes the moves of a variable's obliged states. A depth-first search finds an edge on each of their cycles.
func (p *process) addMoves(v *variable) {
	isOnPath := make([]bool, len(v.states))
	var visit func(state int)
	visit = func(state int) {
		if !v.states[state].Obliged() || p.moves[place{v, state}] != nil {
			return
		}
		m := &move{label: p.names.add("move", p.Instance, v.states[state].Name)}
		p.moves[place{v, state}] = m
		isOnPath[state] = true
		for _, t := range v.states[state].Next {
			if isOnPath[t.To] {
				m.closing = append(m.closing, t.To)
			}
			visit(t.To)
		}
		isOnPath[state] = false
	}
	for state := range v.states {
		visit(state)
	}
}

// enter returns the statements that put the machine into one of its own states, and go on with the reaction.
func (p *process) enter(state int) []string {
	statements := []string{p.own.set(state)}
	if r := p.parAt[state]; r != nil {
		statements = append(statements, r.begin)
	}
	return append(statements, p.afterEntering(state))
}

// afterEntering returns the jump to what the machine has to do in one of its own states.
func (p *process) afterEntering(state int) string {
	if r := p.parAt[state]; r != nil && r.mustSettleFirst() {
		return "goto " + r.settle
	}
	if m := p.moves[place{p.own, state}]; m != nil {
		return "goto " + m.label
	}
	return gotoDone
}

// advance is enter for any variable. An activity that is obliged goes on at once, since none before it can be.
// That is not so if there are guards, which its step may have made true.
func (p *process) advance(v *variable, state int) []string {
	if v == p.own {
		return p.enter(state)
	}
	jump := gotoDone
	if m := p.moves[place{v, state}]; m != nil && !v.par.hasGuards {
		jump = "goto " + m.label
	} else if v.par.settle != "" {
		jump = "goto " + v.par.settle
	}
	return []string{v.set(state), jump}
}

// pausing returns some statements that end in a jump, but lets Spin store the state if more moves follow.
// It stores none within an atomic sequence, so it would never finish with a cycle that had no pause.
// A pause is a label outside that sequence, from which the process comes back.
func (p *process) pausing(statements []string) []string {
	last := len(statements) - 1
	if statements[last] == gotoDone {
		return statements
	}
	label := strings.TrimPrefix(statements[last], "goto ")
	if !slices.Contains(p.pauses, label) {
		p.pauses = append(p.pauses, label)
	}
	return append(statements[:last:last], "goto pause_"+label)
}

func (p *process) writeMoves() {
	for _, v := range p.variables() {
		for state := range v.states {
			if m := p.moves[place{v, state}]; m != nil {
				p.writeMove(m, v, state)
			}
		}
	}
	for _, r := range p.pars {
		if r.settle != "" {
			p.writeSettling(r)
		}
	}
}

// writeMove writes an obliged state. The machine chooses first, and only then waits for room in a queue.
// Otherwise a full queue would force another choice, and the atomic sequence would hide the runs in which it drains.
func (p *process) writeMove(m *move, v *variable, state int) {
	p.body.linef("%s:", m.label)
	var branches []way
	for _, t := range v.states[state].Next {
		p.statements(p.checkGuard(always, t)...)
		arrival := p.advance(v, t.To)
		if slices.Contains(m.closing, t.To) {
			arrival = p.pausing(arrival)
		}
		for _, w := range p.waysOf(t) {
			branches = append(branches, way{p.guardOf(t), slices.Concat(w.statements, arrival)})
		}
	}
	if hasOnlyGuards(&v.states[state]) {
		branches = append(branches, way{"else", []string{p.afterFalseGuards(v)}})
	}
	if len(branches) == 1 {
		p.statements(branches[0].statements...)
		return
	}
	p.writeIf(branches)
}

func (p *process) writeIf(branches []way) {
	p.body.linef("\t\tif")
	for _, branch := range branches {
		p.option(branch.isPossible, branch.statements...)
	}
	p.body.linef("\t\tfi;")
}

// writeSettling writes what follows when an activity has come to wait. Without guards, another can be obliged only if
// it has not moved since the par began. If none is, and nothing more can happen in the par, the machine leaves it.
func (p *process) writeSettling(r *par) {
	p.body.linef("%s:", r.settle)
	if r.hasGuards {
		p.writeTurns(r)
	} else {
		for _, v := range r.activities {
			if m := p.moves[place{v, 0}]; m != nil {
				p.statements(onlyIf(v.is(0), "goto "+m.label))
			}
		}
	}
	if isSpent := p.isSpent(r); isSpent != never {
		// The par may be on a cycle in which the machine never waits.
		p.statements(onlyIf(isSpent, append([]string{r.leave}, p.pausing(p.enter(r.Then))...)...))
	}
	p.statements(gotoDone)
}

// isSpent returns the condition that nothing more can happen in a par, and that something follows it.
func (p *process) isSpent(r *par) condition {
	if r.Then == plain.NoState || len(p.States[r.state].Next) > 0 {
		return never
	}
	hasEnded := func(s *plain.State) bool { return s.Final && len(s.Next) == 0 }
	return r.each(func(v *variable) condition { return v.isExactly(hasEnded) })
}

func (p *process) writePauses() {
	for _, label := range p.pauses {
		p.body.linef("pause_%s: /* Spin stores this state, and so notices a cycle of moves. */", label)
		p.body.linef("\tskip;")
		p.body.linef("\tgoto %s;", label)
	}
}
