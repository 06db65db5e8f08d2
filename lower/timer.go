package lower

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

type timerName struct{ instance, name string }

// warnOfUnstartedTimers warns once of each timer that a graph stops or awaits, and that nothing starts.
// A start in any chart of the specification will do, since a chart may go on from another.
func (s *Spec) warnOfUnstartedTimers(g *msg.Graph) (diagnostics source.Diagnostics) {
	started := maps.Clone(s.startedTimers())
	var ends []*msg.Event
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			switch e := &chart.Events[i]; e.Kind {
			case msg.StartTimer:
				started[timerOf(g, e)] = true // a substitution may have given it a name that no chart has
			case msg.Timeout, msg.StopTimer:
				ends = append(ends, e)
			}
		}
	}
	warned := map[timerName]bool{}
	for _, e := range ends {
		timer := timerOf(g, e)
		if started[timer] || warned[timer] || len(warned) > s.options.Limits.Errors {
			continue
		}
		warned[timer] = true
		diagnostics.Warnf(e.Span, source.UnstartedTimer,
			"%s never starts timer %s", source.Quote(timer.instance), source.Quote(timer.name)).
			Hintf("add `starttimer %s;` where it is started; a recorded trace may well have left that out", timer.name).
			Suggest(timer.name, timersOf(timer.instance, started))
	}
	return diagnostics
}

// timersOf returns the names of one instance's timers, sorted.
func timersOf(instance string, timers map[timerName]bool) (names []string) {
	for timer := range timers {
		if timer.instance == instance {
			names = append(names, timer.name)
		}
	}
	slices.Sort(names)
	return names
}

// timerOf leaves out the timer's instance name, which tools write on some of its events only.
func timerOf(g *msg.Graph, e *msg.Event) timerName {
	timer := timerName{instance: g.Instances[e.Instance]}
	if parts := ast.SplitList(e.Name, ','); len(parts) > 0 {
		timer.name = parts[0]
	}
	return timer
}

func (s *Spec) findStartedTimers() map[timerName]bool {
	started := map[timerName]bool{}
	for _, chart := range s.Charts() {
		ast.Walk(chart.Body, func(item ast.Item) {
			if e, ok := item.(*ast.Event); ok && e.Kind == ast.StartTimer {
				started[timerName{chart.Instances[e.Instance].Name.Text, e.Name}] = true
			}
		})
	}
	return started
}
