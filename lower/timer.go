package lower

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

type timerName struct{ instance, name string }

// warnOfUnstartedTimers warns once of each. A start in any chart will do, since a chart may go on from another.
func (s *Spec) warnOfUnstartedTimers(g *msg.Graph) (diagnostics source.Diagnostics) {
	started := map[timerName]bool{}
	var uses []*msg.Event
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			if e := &chart.Events[i]; e.Kind == msg.StartTimer {
				started[timerOf(g, e)] = true
			} else if e.Kind == msg.Timeout || e.Kind == msg.StopTimer {
				uses = append(uses, e)
			}
		}
	}
	if uses != nil {
		maps.Copy(started, s.startedTimers())
	}
	warned := map[timerName]bool{}
	for _, e := range uses {
		timer := timerOf(g, e)
		if started[timer] || warned[timer] || len(warned) > s.options.Limits.Errors {
			continue
		}
		var others []string
		for other := range started {
			if other.instance == timer.instance {
				others = append(others, other.name)
			}
		}
		slices.Sort(others)
		warned[timer] = true
		diagnostics.Warnf(e.Span, source.UnstartedTimer, "%s never starts timer %s", source.Quote(timer.instance), source.Quote(timer.name)).
			Hintf("add `starttimer %s;` where it is started; a recorded trace may well have left that out", timer.name).Suggest(timer.name, others)
	}
	return diagnostics
}

// timerOf leaves out the timer's instance name, which tools write on some of its events only.
func timerOf(g *msg.Graph, e *msg.Event) timerName {
	return timerName{g.Instances[e.Instance], append(ast.SplitList(e.Name, ','), "")[0]}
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
