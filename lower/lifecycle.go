package lower

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// warnOfLifeAfterStop follows each stop to the next event of its instance, which is right only if it is a new creation.
func (l *lowering) warnOfLifeAfterStop() {
	if !l.hasStops {
		return
	}
	pieces, _ := l.reachable()
	seen := map[int32]map[*piece]bool{}
	for _, p := range pieces {
		for i := 0; p.stopping != nil && i < len(p.stopping.stops); i++ {
			stop := p.stopping.stops[i]
			if seen[stop.instance()] == nil {
				seen[stop.instance()] = map[*piece]bool{}
			}
			if !l.meets(stop.step, p.stopping.steps[stop.before:]) {
				l.follow(stop.step, p, seen[stop.instance()])
			}
		}
	}
}

// A stop is no event. Before is the number of steps of its content that come before it.
type stop struct {
	step
	before int
}

func (s step) instance() int32 { return s.in.lanes[s.item.Lane] }

func (l *lowering) follow(stop step, from *piece, seen map[*piece]bool) {
	for stack := slices.Clone(from.next); len(stack) > 0; {
		p := stack[len(stack)-1].to
		if stack = stack[:len(stack)-1]; seen[p] || p.mark == parNext {
			continue
		}
		if seen[p] = true; p.content == nil || !l.meets(stop, p.content.steps) {
			stack = append(stack, p.next...)
		}
	}
}

// meets reports whether the stopped instance has one of the steps, and warns of it.
func (l *lowering) meets(stop step, steps []step) bool {
	at := slices.IndexFunc(steps, func(s step) bool { return s.instance() == stop.instance() })
	if at >= 0 && kindOf(steps[at]) != msg.Created {
		l.warnOnce(steps[at].item.Span(), source.AfterStop, "instance "+source.Quote(l.graph.Instances[stop.instance()])+" has stopped before this event, on some path").
			Relatef(stop.item.Span(), "it stops here").Hintf("`create` it again first, or write `endinstance` in place of `stop`; the machines take no notice of a stop")
	}
	return at >= 0
}

type timerName struct{ instance, name string }

// warnOfUnstartedTimers warns once of each. A start in any chart will do, since a chart may go on from another.
func (l *lowering) warnOfUnstartedTimers() {
	if !l.hasTimers {
		return
	}
	started := maps.Clone(l.spec.startedTimers())
	var uses []*msg.Event
	for _, chart := range l.graph.Charts() {
		for i := range chart.Events {
			if e := &chart.Events[i]; e.Kind == msg.StartTimer {
				started[l.timerOf(e)] = true
			} else if e.Kind == msg.Timeout || e.Kind == msg.StopTimer {
				uses = append(uses, e)
			}
		}
	}
	warned := map[timerName]bool{}
	for _, e := range uses {
		timer := l.timerOf(e)
		if started[timer] || warned[timer] || len(warned) > l.limits.Errors {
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
		l.diagnostics.Warnf(e.Span, source.UnstartedTimer, "%s never starts timer %s", source.Quote(timer.instance), source.Quote(timer.name)).
			Hintf("add `starttimer %s;` where it is started; a recorded trace may well have left that out", timer.name).Suggest(timer.name, others)
	}
}

// timerOf leaves out the timer's instance name, which tools write on some of its events only.
func (l *lowering) timerOf(e *msg.Event) timerName {
	return timerName{l.graph.Instances[e.Instance], append(ast.SplitList(e.Name, ','), "")[0]}
}

func (s *Spec) findStartedTimers() map[timerName]bool {
	started := map[timerName]bool{}
	for _, chart := range s.charts {
		ast.Walk(chart.Body, func(item ast.Item) {
			if e, ok := item.(*ast.Event); ok && e.Kind == ast.StartTimer {
				started[timerName{chart.Instances[e.Instance].Name.Text, e.Name}] = true
			}
		})
	}
	return started
}
