package conform

// This file gives the times of a trace to a timed.Monitor, and words its answers.

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A clock reads and checks the times of one run.
type clock struct {
	monitor   *timed.Monitor
	firstDate time.Time // from which the run's dates count
	// These say whether some event in JSON had a time, and whether some had none.
	sawTime, sawNoTime bool
}

// parse reads the field "time" of a line: a number of seconds, or a date in a string.
func (c *clock) parse(field json.RawMessage) (t interval.Time, ok bool) {
	var text string
	if field[0] != '"' || json.Unmarshal(field, &text) != nil {
		t, err := interval.ParseTime(string(field), time.Second)
		return t, err == nil || errors.Is(err, interval.ErrTooFine) // a measured time may be rounded
	}
	date, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		return interval.Time{}, false
	}
	if c.firstDate.IsZero() {
		c.firstDate = date
	}
	return interval.Of(date.Sub(c.firstDate)), true
}

// checkTime passes an event that fits on to the run's monitor.
func (s *session) checkTime(run *openRun, l *line) {
	event := l.Event // the line will be overwritten
	o := &timed.Observation{
		Matches: func(specified *msg.Event) bool { return s.matches(specified, event) },
		Link:    l.Link,
		Span:    l.span(),
	}
	if l.drawn {
		s.addDrawnConstraints(o, l.constraints)
	} else {
		s.addMeasuredTime(o, &run.clock, l.time)
	}
	if s.hasFailed() {
		return
	}
	miss, known := run.clock.monitor.Observe(s.instances[l.Instance], o)
	s.reportTiming(run, o.Span, miss, known)
}

// addMeasuredTime adds the time of a line of JSON to its observation, if it has one.
func (s *session) addMeasuredTime(o *timed.Observation, c *clock, field json.RawMessage) {
	if len(field) == 0 || string(field) == "null" {
		c.sawNoTime = true
		return
	}
	c.sawTime = true
	t, ok := c.parse(field)
	if !ok {
		s.Diagnostics.Errorf(o.Span, source.BadTrace, "%s is no time", source.Quote(string(field))).
			Hintf("write seconds as a number, or a date as in RFC 3339")
		return
	}
	values := interval.Set{{Least: t, Most: s.withTolerance(t)}}
	o.Constraints = append(o.Constraints, timed.TraceConstraint{ID: timed.Absolute, Values: values})
}

// addDrawnConstraints adds what a chart says of an event's time to its observation.
func (s *session) addDrawnConstraints(o *timed.Observation, constraints []drawnConstraint) {
	for _, c := range constraints {
		values, _, err := interval.Parse(c.written, s.model.Unit())
		if err != nil {
			s.Diagnostics.Errorf(o.Span, source.BadTrace,
				"the time stamp %s cannot be read: %v", source.Quote(c.written), err).
				Hintf("write it as /*{@15}*/")
			return
		}
		isMeasured := c.id == timed.Absolute && len(values) == 1 && !values[0].Most.Infinite()
		if isMeasured {
			values[0].Most = s.withTolerance(values[0].Most)
		}
		o.Constraints = append(o.Constraints, timed.TraceConstraint{ID: c.id, Later: c.later, Values: values})
	}
}

// withTolerance returns the latest that a measured time can really have been. To allow for the tolerance on one side
// only lets any two times be off from each other by just that much, in either direction.
func (s *session) withTolerance(t interval.Time) interval.Time {
	return t.Add(interval.Of(s.Tolerance))
}

// checkTimesAtEnd checks the times that the monitor still holds when a run stops.
func (s *session) checkTimesAtEnd(run *openRun, partial bool) {
	if run.clock.sawNoTime && !run.clock.sawTime {
		s.Diagnostics.Errorf(s.graph.Span, source.BadTrace, "no event of run %d has a time", run.number).
			Hintf(`give them a field "time"; a generated TraceWriter does once its Now is set`)
		return
	}
	miss, known := run.clock.monitor.End(partial)
	s.reportTiming(run, s.graph.Span, miss, known)
}

// reportTiming reports a monitor's answer, unless that is that all is well.
func (s *session) reportTiming(run *openRun, where source.Span, miss *timed.Miss, known bool) {
	switch {
	case !known && run.clock.monitor.OutOfWork():
		const what = "steps to time one event of the trace, so the answer is unknown"
		s.Diagnostics.Exceeded(where, what, s.limits.WithDefaults().States, "max-states")
	case !known:
		const what = "ways to time the trace up to here, so the answer is unknown"
		s.Diagnostics.Exceeded(where, what, s.mostReadings, "max-states")
	case miss != nil:
		s.reportMiss(run, where, miss)
	}
}

// reportMiss reports a miss at its own span, or else at the one given.
func (s *session) reportMiss(run *openRun, where source.Span, miss *timed.Miss) {
	if miss.Span.File != nil {
		where = miss.Span
	}
	if miss.Constraints == nil {
		const reason = "its times go against the order of the events, or against an earlier constraint"
		s.Diagnostics.Errorf(where, source.MissedTime, "no timing of run %d fits here: %s", run.number, reason).
			Hintf("if clocks differ, allow for that with --tolerance")
		return
	}
	byPosition := func(a, b *msg.Constraint) int { return cmp.Compare(a.Span.Start, b.Span.Start) }
	first := slices.MinFunc(miss.Constraints, byPosition)
	d := s.Diagnostics.Errorf(where, source.MissedTime, "run %d misses %s from %s to %s: %s",
		run.number, source.Quote(first.Written), first.From, first.To, howFarOff(miss)).
		Hintf("if clocks or timers are that inexact, allow for it with --tolerance")
	for _, c := range miss.Constraints {
		d.Relatef(c.Span, "the constraint %s", source.Quote(c.Written))
	}
}

// howFarOff returns a phrase such as "too late by 0.3 s".
func howFarOff(miss *timed.Miss) string {
	direction := "too early"
	if miss.Late {
		direction = "too late"
	}
	amount := miss.By.Standard()
	if amount == (interval.Time{}) {
		return direction + " by a hair, for that end is open"
	}
	return direction + " by " + amount.In(time.Second) + " s"
}
