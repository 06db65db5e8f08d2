package gocode

import (
	"fmt"
	"strings"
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

// DurationsOf also warns of a timer that is started with two durations, since generated code has one default.
func DurationsOf(g *msg.Graph) (durations Durations, warnings source.Diagnostics) {
	durations, warned := Durations{}, map[timer]bool{}
	if g.Timing == nil {
		return nil, nil
	}
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			e := &chart.Events[i]
			key := timer{e.Instance, e.Name}
			switch d, has := e.Duration(); {
			case !has || warned[key]:
			case durations[key] == 0:
				durations[key] = d
			case durations[key] != d:
				warned[key] = true
				warnings.Warnf(e.Span, source.TimeConstraint, "timer %s is started for %v here, but its default in generated code is %v, from its first start", source.Quote(e.Name), d, durations[key]).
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

// Duration writes a duration as a Go programmer would.
func Duration(d time.Duration) string {
	units := []time.Duration{time.Hour, time.Minute, time.Second, time.Millisecond, time.Microsecond}
	for i, name := range strings.Fields("Hour Minute Second Millisecond Microsecond") {
		if d != 0 && d%units[i] == 0 {
			return fmt.Sprintf("%d * time.%s", d/units[i], name)
		}
	}
	return fmt.Sprint(int64(d))
}
