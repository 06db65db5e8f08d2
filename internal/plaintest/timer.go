package plaintest

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// noActivity stands for the machine's own states.
const noActivity = -1

// isLeftToAnother reports whether an activity of a place's par, other than one, starts a timer.
func (m instance) isLeftToAnother(p place, activity int, timer string) bool {
	starts := func(s plain.State) bool { return hasLetter(s, plain.Letter{Kind: msg.StartTimer, Name: timer}) }
	for other := range p.activities {
		if other != activity && slices.ContainsFunc(m.statesOf(p, other), starts) {
			return true
		}
	}
	return false
}

// timersLeftToOthers returns the timers that some part of a par waits for, and that another starts.
func (m instance) timersLeftToOthers() (timers []string) {
	note := func(p place, activity int, states ...plain.State) {
		for _, state := range states {
			for _, t := range state.Next {
				if t.Kind == msg.Timeout && !slices.Contains(timers, t.Name) && m.isLeftToAnother(p, activity, t.Name) {
					timers = append(timers, t.Name)
				}
			}
		}
	}
	for state, own := range m.tables.States {
		p := m.arriveAt(state)
		note(p, noActivity, own)
		if own.Par != nil && own.Par.Then != plain.NoState {
			note(p, noActivity, m.tables.States[own.Par.Then])
		}
		for activity := range p.activities {
			note(p, activity, m.statesOf(p, activity)...)
		}
	}
	return timers
}

// withoutIdleTimers leaves out the timeouts of timers that do not run, and that the machine does not start by itself.
func (m instance) withoutIdleTimers(p place, activity int, offers []offer) []offer {
	return slices.DeleteFunc(offers, func(o offer) bool {
		timer := o.letter.Name
		return o.letter.Kind == msg.Timeout && !slices.Contains(p.running, timer) && m.isLeftToAnother(p, activity, timer)
	})
}

// withTimers notes in each of a place's offers which timers run after it.
func (m instance) withTimers(p place, offers []offer) []offer {
	for i := range offers {
		o := &offers[i]
		for _, timer := range m.timers {
			timeout := plain.Letter{Kind: msg.Timeout, Name: timer}
			isAwaited := slices.ContainsFunc(offers, func(other offer) bool { return other.letter == timeout })
			runs := isAwaited || slices.Contains(p.running, timer)
			isAbandoned := o.interrupts && slices.Contains(m.tables.States[p.state].Par.Timers, timer)
			ends := isAbandoned || o.letter == timeout || o.letter == plain.Letter{Kind: msg.StopTimer, Name: timer}
			if runs && !ends || o.letter == (plain.Letter{Kind: msg.StartTimer, Name: timer}) {
				o.to.running = append(o.to.running, timer)
			}
		}
	}
	return offers
}
