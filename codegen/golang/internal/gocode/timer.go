package gocode

import (
	"fmt"
	"time"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// Durations gives each timer the duration of the first start of it that has one.
type Durations map[timer]time.Duration

type timer struct {
	instance int32
	name     string
}

// DurationsOf returns the durations of a graph's timers. It warns of a timer
// that is started with two durations, since generated code has one default.
func DurationsOf(g *msg.Graph) (durations Durations, warnings source.Diagnostics) {
	if g.Timing == nil {
		return nil, nil
	}
	durations = Durations{}
	warned := map[timer]bool{}
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			e := &chart.Events[i]
			key := timer{e.Instance, e.Name}
			duration, hasDuration := e.Duration()
			if !hasDuration || warned[key] {
				continue
			}
			if durations[key] == 0 {
				durations[key] = duration
			} else if durations[key] != duration {
				warned[key] = true
				warnings.Warnf(e.Span, source.TimeConstraint,
					"timer %s is started for %v here, but its default in generated code is %v, from its first start",
					source.Quote(e.Name), duration, durations[key]).
					Hintf("give the two starts timers of their own, or set the duration in the handler")
			}
		}
	}
	return durations, warnings
}

// Of returns a timer's duration, or zero.
func (d Durations) Of(instance int, name string) time.Duration {
	return d[timer{int32(instance), name}]
}

// units are those of package time, from the largest down.
var units = []struct {
	length time.Duration
	name   string
}{
	{time.Hour, "Hour"},
	{time.Minute, "Minute"},
	{time.Second, "Second"},
	{time.Millisecond, "Millisecond"},
	{time.Microsecond, "Microsecond"},
}

// Duration writes a duration as a Go programmer would, such as 90 * time.Second.
func Duration(d time.Duration) string {
	for _, unit := range units {
		if d != 0 && d%unit.length == 0 {
			return fmt.Sprintf("%d * time.%s", d/unit.length, unit.name)
		}
	}
	return fmt.Sprint(int64(d))
}
