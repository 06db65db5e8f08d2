package plaingen

import (
	"slices"
	"time"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

type timer struct {
	name string
	// durationMethod is the handler's, and usual is what its default returns: the first duration in the charts.
	durationMethod string
	usual          time.Duration
	hasSeveral     bool   // some start has another duration
	timeout        *event // or nil
	// computed is set if the chart computes the duration of every start, so that the handler is never asked.
	// It is that of the first.
	computed *data.Expr
}

// timerOf returns the index of an event's timer.
func (in *instance) timerOf(e *event) int {
	return slices.IndexFunc(in.timers, func(t *timer) bool { return t.name == e.Name })
}

func (m *model) addTimers(in *instance) error {
	for _, e := range in.events {
		if e.isTimer() && in.timerOf(e) < 0 {
			in.timers = append(in.timers, &timer{name: e.Name, durationMethod: e.source})
		}
		if e.Kind == msg.Timeout {
			in.timers[in.timerOf(e)].timeout = e
		}
	}
	in.findComputedDurations()
	index := slices.Index(m.graph.Instances, in.Instance)
	if hasSeveral := m.readDurations(in, index); !hasSeveral {
		return nil
	}
	variants, clashes, err := plain.Variants(m.graph, index, m.options.Limits)
	in.variants = variants
	for _, clash := range clashes {
		shorter, _ := clash.Shorter.Duration()
		longer, _ := clash.Longer.Duration()
		m.warnings.Warnf(clash.Shorter.Span, source.TimeConstraint,
			"timer %s is started for %v here, but its machine cannot tell this start from one for %v, and takes that",
			source.Quote(clash.Shorter.Name), shorter, longer).
			Relatef(clash.Longer.Span, "the other start").
			Hintf("give the two starts timers of their own, or start the timer when the branch is known")
	}
	return err
}

func (in *instance) findComputedDurations() {
	isAskedFor := map[*timer]bool{}
	for _, e := range in.coded {
		if e.Kind != msg.StartTimer {
			continue
		}
		t := in.timers[in.timerOf(e)]
		if e.code == nil {
			isAskedFor[t] = true
			t.computed = nil
		} else if !isAskedFor[t] && t.computed == nil {
			t.computed = e.code.Duration
		}
	}
}

// readDurations sets the usual duration of each timer, and reports whether any is started with another too.
func (m *model) readDurations(in *instance, index int) (hasSeveral bool) {
	if len(in.timers) == 0 {
		return false
	}
	for _, chart := range m.graph.Charts() {
		for i := range chart.Events {
			e := &chart.Events[i]
			duration, isWritten := e.Duration()
			at := slices.IndexFunc(in.timers, func(t *timer) bool { return t.name == e.Name })
			if !isWritten || int(e.Instance) != index || at < 0 {
				continue
			}
			if in.timers[at].usual == 0 {
				in.timers[at].usual = duration
			}
			if in.timers[at].usual != duration {
				in.timers[at].hasSeveral = true
				hasSeveral = true
			}
		}
	}
	return hasSeveral
}
