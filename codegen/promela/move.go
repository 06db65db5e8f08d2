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
	// pause is a label outside the atomic sequence, from which the process comes back to the move. Spin stores no
	// state within such a sequence, so it would never finish with a cycle that had no pause. It is empty until needed.
	pause string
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
	if r := p.parAt[state]; r != nil && r.hasObligedStart() {
		return "goto " + r.settle
	}
	if m := p.moves[place{p.own, state}]; m != nil {
		return "goto " + m.label
	}
	return gotoDone
}

// advance is enter for any variable. An activity that is obliged goes on at once, since none before it can be.
func (p *process) advance(v *variable, state int) []string {
	if v == p.own {
		return p.enter(state)
	}
	jump := gotoDone
	if m := p.moves[place{v, state}]; m != nil {
		jump = "goto " + m.label
	} else if v.par.settle != "" {
		jump = "goto " + v.par.settle
	}
	return []string{v.set(state), jump}
}

// advanceAndPause is advance, but lets Spin store the state if more moves follow.
func (p *process) advanceAndPause(v *variable, state int) []string {
	m := p.moves[place{v, state}]
	if m == nil {
		return p.advance(v, state)
	}
	if m.pause == "" {
		m.pause = p.names.add("pause", p.Instance, v.states[state].Name)
	}
	return []string{v.set(state), "goto " + m.pause}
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
	var branches [][]string
	for _, t := range v.states[state].Next {
		advance := p.advance
		if slices.Contains(m.closing, t.To) {
			advance = p.advanceAndPause
		}
		for _, w := range p.waysOf(t) {
			branches = append(branches, append(w.statements, advance(v, t.To)...))
		}
	}

	p.body.linef("%s:", m.label)
	if len(branches) == 1 {
		p.body.linef("\t\t%s;", strings.Join(branches[0], ";\n\t\t"))
		return
	}
	p.body.linef("\t\tif")
	for _, statements := range branches {
		p.option(always, statements...)
	}
	p.body.linef("\t\tfi;")
}

// writeSettling writes what follows when an activity has come to wait. Another can be obliged only if it has not
// moved since the par began. If none is, and nothing more can happen in the par, the machine leaves it.
func (p *process) writeSettling(r *par) {
	p.body.linef("%s:", r.settle)
	branch := func(guard condition, statements ...string) {
		p.body.linef("\t\tif")
		p.option(guard, statements...)
		p.body.linef("\t\t:: else")
		p.body.linef("\t\tfi;")
	}
	for _, v := range r.activities {
		if m := p.moves[place{v, 0}]; m != nil {
			branch(v.is(0), "goto "+m.label)
		}
	}
	if isSpent := p.isSpent(r); isSpent != never {
		// The par may be on a cycle in which the machine never waits.
		branch(isSpent, append([]string{r.leave}, p.advanceAndPause(p.own, r.Then)...)...)
	}
	p.body.linef("\t\t%s;", gotoDone)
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
	for _, v := range p.variables() {
		for state := range v.states {
			if m := p.moves[place{v, state}]; m != nil && m.pause != "" {
				p.body.linef("%s: /* Spin stores this state, and so notices a cycle of moves. */", m.pause)
				p.body.linef("\tskip;")
				p.body.linef("\tgoto %s;", m.label)
			}
		}
	}
}
