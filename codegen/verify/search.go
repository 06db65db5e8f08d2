package verify

import (
	"errors"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
)

// A search is the breadth-first search over traces. While it runs, Bound is the
// length of the traces that it is extending.
type search struct {
	*space
	Result
	progress  func(events, states int) // may be nil
	maxStates int
	seen      map[string]bool // the keys of the prefixes that have been queued
	// ambiguous says that package conform found too many ways to read a trace, which ends the search.
	ambiguous bool
}

// A prefix is a trace, with where it leaves the machines and the specification.
type prefix struct {
	trace          *history
	configurations []configuration // just after its last event, sorted
	specified      *conform.Run
}

// A history is a trace as a list that begins with the last event, so that traces share their beginnings.
// The empty trace is nil.
type history struct {
	event  *machine.ChartEvent
	before *history
}

// explore checks every trace of up to bound events, and sets Bound to the length for which it has done so.
func (s *search) explore(specified *conform.Run, bound int) {
	level := []prefix{{configurations: []configuration{s.start()}, specified: specified}}
	for s.Bound < bound && len(level) > 0 {
		var next []prefix
		for _, p := range level {
			next = append(next, s.extend(p)...)
			if s.stopped() {
				return
			}
		}
		level = next
		s.Bound++
	}
	s.Exhaustive = len(level) == 0
}

func (s *search) stopped() bool { return s.Failure != "" || s.States > s.maxStates || s.ambiguous }

// extend checks what can follow a prefix, and returns those of its extensions by one event that are new.
func (s *search) extend(p prefix) []prefix {
	possible := s.closure(p)
	if s.stopped() {
		return nil
	}
	if !s.Coordinated {
		s.checkNothingMissing(p, possible)
	}
	var extensions []prefix
	for _, label := range possible.labels {
		successor := possible.byLabel[label]
		longer := prefix{
			trace:          &history{event: successor.event, before: p.trace},
			configurations: sortedSet(successor.configurations),
			specified:      p.specified.Clone(),
		}
		err := longer.specified.Step(label)
		if errors.Is(err, conform.ErrAmbiguous) {
			s.ambiguous = true
			return nil
		}
		if err != nil {
			s.fail(longer.trace, "the machines can do the last event, which the specification does not allow")
			return nil
		}
		if key := setKey(longer.configurations) + longer.specified.Key(); !s.seen[key] {
			s.seen[key] = true
			extensions = append(extensions, longer)
		}
	}
	return extensions
}

// An outlook is all that the machines can do after a trace.
type outlook struct {
	labels  []conform.Event // the next events, in the order in which they were found
	byLabel map[conform.Event]*successorSet
	canEnd  bool
}

// A successorSet holds the configurations that the events with one label lead to.
type successorSet struct {
	event          *machine.ChartEvent // one of these events
	configurations []configuration
}

func (c *outlook) add(label conform.Event, event *machine.ChartEvent, to configuration) {
	known := c.byLabel[label]
	if known == nil {
		known = &successorSet{event: event}
		c.byLabel[label] = known
		c.labels = append(c.labels, label)
	}
	known.configurations = append(known.configurations, to)
}

// closure makes every decision and delivery that can follow a prefix, and gathers the events that can then happen.
func (s *search) closure(p prefix) outlook {
	possible := outlook{byLabel: map[conform.Event]*successorSet{}}
	queue := slices.Clone(p.configurations)
	follow := func(event *machine.ChartEvent, to configuration) {
		if event == nil {
			queue = append(queue, to)
		} else {
			possible.add(s.label(event), event, to)
		}
	}
	reached := map[configuration]bool{}
	for len(queue) > 0 && !s.stopped() {
		c := queue[0]
		queue = queue[1:]
		if reached[c] {
			continue
		}
		reached[c] = true
		s.countState()
		canMove := s.forEachMove(c, s.Bound, follow)
		if !canMove {
			s.checkEnd(p, c)
			possible.canEnd = true // or else the search has failed
		}
	}
	return possible
}

func (s *search) countState() {
	const statesBetweenReports = 1 << 14
	s.States++
	if s.progress != nil && s.States%statesBetweenReports == 0 {
		s.progress(s.Bound, s.States)
	}
}

// checkEnd checks that a configuration which cannot move is the end of a specified run.
func (s *search) checkEnd(p prefix, c configuration) {
	waiting, err := s.unfinished(c)
	switch {
	case err != nil:
		s.fail(p.trace, "a machine refuses a packet: %v", err)
	case len(waiting) > 0:
		s.fail(p.trace, "deadlock: nothing can happen, and %s must still wait", source.Enumerate(waiting, "and"))
	case !p.specified.Complete():
		s.fail(p.trace, "every machine has finished, but the specified run is not over")
	}
}

// checkNothingMissing checks that the machines can do all that the specification allows after a prefix.
func (s *search) checkNothingMissing(p prefix, possible outlook) {
	for _, expected := range p.specified.Expected() {
		if possible.byLabel[expected.Event] == nil {
			s.fail(p.trace, "the specification allows that %s next, but the machines never do that", expected.Event)
		}
	}
	if p.specified.Complete() && !possible.canEnd {
		s.fail(p.trace, "the specification allows the run to end here, but the machines never finish")
	}
}

// fail records a fault after a trace, unless one has been found before.
func (s *search) fail(trace *history, format string, args ...any) {
	if s.Failure != "" {
		return
	}
	s.Failure = fmt.Sprintf(format, args...)
	for ; trace != nil; trace = trace.before {
		s.Trace = append(s.Trace, s.protocol.Describe(trace.event))
	}
	slices.Reverse(s.Trace)
}
