package promela

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// This file writes a flag for each of a machine's shared timers, which says whether it runs. Other timers have no state.

func (p *process) addTimers() {
	p.running = map[string]string{}
	for _, timer := range p.SharedTimers {
		p.running[timer] = p.names.add("running", p.Instance, timer)
	}
}

func (p *process) declareTimers(out *text) {
	for _, timer := range p.SharedTimers {
		out.linef("bool %s;", p.running[timer])
	}
}

// withTimer adds to a way what its transition needs of a shared timer, and does to it.
func (p *process) withTimer(t plain.Transition, w way) way {
	flag := p.running[t.Name]
	switch {
	case flag == "":
	case t.Kind == msg.StartTimer:
		w.statements = append(w.statements, flag+" = true")
	case t.Kind == msg.StopTimer:
		w.statements = append(w.statements, flag+" = false")
	case t.Kind == msg.Timeout:
		w.isPossible = condition(flag)
		w.statements = append(w.statements, flag+" = false")
	}
	return w
}

// stopTimers returns the statements with which an interrupt stops the activities' timers.
// They follow its first event, so they spare a timer which that starts.
func (p *process) stopTimers(r *par, first plain.Transition) (statements []string) {
	for _, timer := range r.Timers {
		isStarted := first.Kind == msg.StartTimer && first.Name == timer
		if flag := p.running[timer]; flag != "" && !isStarted {
			statements = append(statements, flag+" = false")
		}
	}
	return statements
}

// startAwaited returns the statements with which a machine that begins to wait starts the shared timers that it
// waits for, unless another activity starts them.
func (p *process) startAwaited() (statements []string) {
	for _, timer := range p.SharedTimers {
		isTimeout := func(t plain.Transition) bool { return t.Kind == msg.Timeout && t.Name == timer }
		awaits := func(s *plain.State) bool { return slices.ContainsFunc(s.Next, isTimeout) }
		startsIt := func(s *plain.State) bool { return awaits(s) && !s.Par.IsStartedBeside(plain.Outer, timer) }
		ways := []condition{p.own.isExactly(startsIt)}
		for _, r := range p.pars {
			for activity, v := range r.activities {
				if !r.IsStartedBeside(activity, timer) {
					ways = append(ways, v.isExactly(awaits))
				}
			}
			if r.Then != plain.NoState && awaits(&p.States[r.Then]) && !r.IsStartedBeside(plain.Outer, timer) {
				ways = append(ways, r.finished)
			}
		}
		if when := anyOf(ways...); when != never {
			statements = append(statements, onlyIf(when, p.running[timer]+" = true"))
		}
	}
	return statements
}
