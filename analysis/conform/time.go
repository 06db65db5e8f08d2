package conform

import (
	"cmp"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"time"

	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A tie is what a trace chart says of an event's time. It is read once the unit is known.
type tie struct {
	id      int
	later   bool
	written string
}

var stampPattern = regexp.MustCompile(`/\*\s*\{\s*@\s*([^}]*?)\s*\}\s*\*/`)

// addTies notes the times of a node's events, which are the latest lines.
func (r *chartReader) addTies(events []msg.Event, model *timed.Model) {
	first := len(r.lines) - len(events)
	for i := range events {
		e, l := &events[i], &r.lines[first+i]
		if stamp := stampPattern.FindStringSubmatch(e.Span.Text()); stamp != nil {
			l.ties = append(l.ties, tie{written: "[" + stamp[1] + "]"})
		}
		for _, before := range e.After {
			r.join(first+int(before), first+i, "[0,inf)")
		}
		for _, anchor := range e.Details().Anchors {
			switch other, open := r.open[anchor.Constraint]; {
			case !model.Evaluates(anchor.Constraint):
			case anchor.Form == msg.Absolute:
				l.ties, r.evaluated[anchor.Constraint] = append(l.ties, tie{written: anchor.Written}), true
			case open:
				r.join(other, first+i, anchor.Written)
				r.evaluated[anchor.Constraint] = true
				delete(r.open, anchor.Constraint)
			case anchor.Form == msg.Between:
				r.open[anchor.Constraint] = first + i
			}
		}
	}
}

func (r *chartReader) join(earlier, later int, written string) {
	r.ties++
	r.lines[earlier].ties = append(r.lines[earlier].ties, tie{r.ties, false, written})
	r.lines[later].ties = append(r.lines[later].ties, tie{r.ties, true, written})
}

func (r *chartReader) warnOfUnread(model *timed.Model) {
	r.warnings = append(r.warnings, model.Warnings...)
	for _, c := range model.Constraints() {
		if model.Evaluates(c) && !r.evaluated[c] && c.Form != msg.Timer {
			r.warnings.Warnf(c.Span, source.NotEvaluated, "the time constraint %s is not evaluated: in a trace, only events have times", source.Quote(c.Written)).
				Hintf("tie it to two events")
		}
	}
}

// A clock reads the times of one run. A date counts from the run's first.
type clock struct {
	*timed.Monitor
	first time.Time
	// lacking is set by an event in JSON without a time, and timed by one with.
	lacking, timed bool
}

func (c *clock) read(raw json.RawMessage) (interval.Time, bool) {
	var text string
	if raw[0] != '"' {
		t, err := interval.ParseTime(string(raw), time.Second)
		return t, err == nil || errors.Is(err, interval.ErrTooFine)
	}
	_ = json.Unmarshal(raw, &text)
	date, err := time.Parse(time.RFC3339Nano, text)
	if c.first.IsZero() {
		c.first = date
	}
	return interval.Of(date.Sub(c.first)), err == nil
}

func (s *session) observe(run *openRun, l *line) {
	event := l.Event
	o := &timed.Observation{Link: l.Link, Span: l.place(), Matches: func(e *msg.Event) bool { return s.is(e, event) }}
	if raw := l.time; len(raw) > 0 && string(raw) != "null" {
		t, ok := run.clock.read(raw)
		if run.clock.timed = true; !ok {
			s.Diagnostics.Errorf(o.Span, source.BadTrace, "%s is no time", source.Quote(string(raw))).Hintf("write seconds as a number, or a date as in RFC 3339")
			return
		}
		o.Constraints = append(o.Constraints, timed.TraceConstraint{Values: interval.Set{{Least: t, Most: t.Add(interval.Of(s.Tolerance))}}})
	} else {
		run.clock.lacking = run.clock.lacking || !l.drawn
	}
	for _, t := range l.ties {
		values, _, err := interval.Parse(t.written, s.model.Unit())
		if err != nil {
			s.Diagnostics.Errorf(o.Span, source.BadTrace, "the time stamp %s cannot be read: %v", source.Quote(t.written), err).Hintf("write it as /*{@15}*/")
			return
		}
		if t.id == 0 && len(values) == 1 && !values[0].Most.Infinite() {
			values[0].Most = values[0].Most.Add(interval.Of(s.Tolerance))
		}
		o.Constraints = append(o.Constraints, timed.TraceConstraint{ID: t.id, Later: t.later, Values: values})
	}
	miss, known := run.clock.Observe(s.instances[l.Instance], o)
	s.judge(run, l.run, o.Span, miss, known)
}

func (s *session) closeClock(number int, run *openRun) {
	if run.clock.lacking && !run.clock.timed {
		s.Diagnostics.Errorf(s.graph.Span, source.BadTrace, "no event of run %d has a time", number).
			Hintf(`give them a field "time"; a generated TraceWriter does once its Now is set`)
		return
	}
	miss, known := run.clock.End(s.prefix || run.cut)
	s.judge(run, number, s.graph.Span, miss, known)
}

func (s *session) judge(run *openRun, number int, where source.Span, miss *timed.Miss, known bool) {
	if !known && run.clock.OutOfWork() {
		const what = "steps to time one event of the trace, so the answer is unknown"
		s.Diagnostics.Exceeded(where, what, s.limits.WithDefaults().States, "max-states")
	} else if !known {
		s.Diagnostics.Exceeded(where, "ways to time the trace up to here, so the answer is unknown", s.mostReadings, "max-states")
	}
	if miss == nil {
		return
	}
	if miss.Span.File != nil {
		where = miss.Span
	}
	by := "by " + miss.By.Standard().In(time.Second) + " s"
	if miss.By.Standard() == (interval.Time{}) {
		by = "by a hair, for that end is open"
	}
	if miss.Constraints == nil {
		s.Diagnostics.Errorf(where, source.MissedTime, "no timing of run %d fits here: its times go against the order of the events, or against an earlier constraint", number).
			Hintf("if clocks differ, allow for that with --tolerance")
		return
	}
	c := slices.MinFunc(miss.Constraints, func(a, b *msg.Constraint) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	d := s.Diagnostics.Errorf(where, source.MissedTime, "run %d misses %s from %s to %s: too %s %s",
		number, source.Quote(c.Written), c.From, c.To, map[bool]string{true: "late", false: "early"}[miss.Late], by).
		Hintf("if clocks or timers are that inexact, allow for it with --tolerance")
	for _, c := range miss.Constraints {
		d.Relatef(c.Span, "the constraint %s", source.Quote(c.Written))
	}
}
