package conform

// This file words the diagnostics for a trace whose events do not fit.

import (
	"cmp"
	"errors"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// lineToBlame chooses among the candidates when none fits. A receive may only be waiting for a send that is held up
// behind the real fault. So it prefers any other event, and then a receive whose instance could do something else.
func (s *session) lineToBlame() *line {
	for _, t := range s.candidates {
		if !t.head.Kind.Receives() {
			return &t.head
		}
	}
	first := &s.candidates[0].head
	expected := s.run(first.run).Expected()
	for _, t := range s.candidates {
		if len(ofInstance(expected, t.head.Instance)) > 0 {
			return &t.head
		}
	}
	return first
}

func ofInstance(expected []Expectation, instance string) []Expectation {
	return filter(expected, func(e Expectation) bool { return e.Instance == instance })
}

// reportMisfit reports an event that does not fit, with what its instance could have done, or else what any could.
func (s *session) reportMisfit(l *line) {
	d := s.Diagnostics.Errorf(l.span(), source.Nonconforming,
		"run %d leaves %s here: %s", l.run, source.Quote(s.graph.Name), l.Event)
	if run := s.run(l.run); run.isImplied {
		values, _ := s.valuesOf(l) // they were read before
		if run.apart.explainUnsent(d, s.resolve(s.instances[l.Instance], l.Event, values)) {
			return
		}
	}
	expected := s.run(l.run).Expected()
	if o := s.objectionToLine(l); o != nil {
		o.explain(d)
		if o.kind != falseGuard {
			d.Hintf("the order of the events is right up to here; look at how the program computes these values")
			return
		}
	}
	if own := ofInstance(expected, l.Instance); len(own) > 0 {
		expected = own
	}
	listExpected(d, expected)
	s.suggestOneSide(d, expected)
	if _, known := s.instances[l.Instance]; !known {
		d.Hintf("the specification has no instance %s", source.Quote(l.Instance)).
			Suggest(l.Instance, s.graph.Instances)
	}
}

// objectionToLine returns what the data has against the event of a line, or nil.
func (s *session) objectionToLine(l *line) *objection {
	instance, known := s.instances[l.Instance]
	if !known || !s.hasData() {
		return nil
	}
	values, _ := s.valuesOf(l) // they were read before
	return s.run(l.run).of(instance).interleaving.objectionTo(instance, l.Event, values)
}

// checkPending reports an instance that must fail right after its last event in a run.
func (s *session) checkPending(run *openRun) {
	for instance, name := range s.graph.Instances {
		if !s.sees(instance) {
			continue
		}
		failure := run.of(instance).interleaving.pendingFailure(instance)
		if failure == nil {
			continue
		}
		d := s.Diagnostics.Errorf(cmp.Or(run.latest[name], run.end), source.Nonconforming,
			"in run %d, %s cannot go on from here", run.number, source.Quote(name))
		failure.explain(d)
		d.Hintf("the order of the events is right up to here; look at where these values come from")
		return
	}
}

func (s *session) reportIncomplete(run *openRun) {
	d := s.Diagnostics.Errorf(run.end, source.Nonconforming,
		"run %d stops before %s is over", run.number, source.Quote(s.graph.Name))
	expected := run.Expected()
	listExpected(d, expected)
	d.Hint += "; for a run that is still going, use --prefix"
	s.suggestOneSide(d, expected)
}

// reportAmbiguous says why there is no answer. The error is an ErrAmbiguous.
func (s *session) reportAmbiguous(at source.Span, err error) {
	switch {
	case errors.Is(err, errSilentRounds):
		const text = "an instance can go round a loop of pars with no event, so the answer is unknown"
		s.Diagnostics.Errorf(at, source.Undecided, text).
			Hintf("give each instance an event in the loop, before the par; or check one at a time with --instance")
	case s.hasData():
		const text = "there are too many ways to read the trace up to here, so the answer is unknown"
		s.Diagnostics.Errorf(at, source.Undecided, text).
			Hintf(`give the events their "values", and each loop of guards and assignments an end; ` +
				"or raise the limit with --max-states, or check one instance at a time with --instance")
	case s.hasPars():
		const text = "there are too many ways to read the trace up to here, so the answer is unknown"
		s.Diagnostics.Errorf(at, source.Undecided, text).
			Hintf("raise the limit with --max-states, or check one instance at a time with --instance")
	default:
		const what = "ways to read the trace up to here, so the answer is unknown"
		s.Diagnostics.Exceeded(at, what, s.mostReadings, "max-states")
	}
}

// refuseTimes says that times cannot be checked on a graph with pars.
func (c *Checker) refuseTimes() (diagnostics source.Diagnostics) {
	fork := &c.graph.Nodes[c.graph.Pars[0].Fork]
	diagnostics.Errorf(fork.Span, source.NotApplicable, "--timed does not apply to a specification with activities").
		Hintf("leave out --timed, to check the order of the events alone")
	return diagnostics
}

// firstSilent returns a guard or a computed action of the graph, or nil.
func (c *Checker) firstSilent() *msg.Event {
	if !c.hasData() {
		return nil
	}
	for _, chart := range c.graph.Charts() {
		for i := range chart.Events {
			if isSilent(&chart.Events[i]) {
				return &chart.Events[i]
			}
		}
	}
	return nil
}

// refuseTimesAt says that times cannot be checked on a graph with a silent event.
func refuseTimesAt(silent *msg.Event) (diagnostics source.Diagnostics) {
	const text = "--timed does not apply where guards and actions are evaluated"
	diagnostics.Errorf(silent.Span, source.NotApplicable, text).
		Hintf("leave out --timed, to check the order of the events and their values")
	return diagnostics
}

// listExpected sets a diagnostic's hint to the events that could have come, and points at the first few.
func listExpected(d *source.Diagnostic, expected []Expectation) {
	if len(expected) == 0 {
		d.Hintf("nothing could have come: the run is over")
		return
	}
	const mostNotes = 3
	phrases := make([]string, len(expected))
	for i, e := range expected {
		phrases[i] = e.String()
		if i < mostNotes {
			d.Relatef(e.Span, "expected: %s", phrases[i])
		}
	}
	d.Hintf("what could have come: %s", source.Enumerate(phrases, "or"))
}

// suggestOneSide adds to the hint if the trace has had the events of only one instance, and needs one of another.
func (s *session) suggestOneSide(d *source.Diagnostic, expected []Expectation) {
	hasOneInstance := len(s.traces) == 1 && s.lastInstance != "" && !s.severalInstances
	needsAnother := len(expected) > 0 && len(ofInstance(expected, s.lastInstance)) == 0
	if hasOneInstance && needsAnother {
		d.Hint += "; if the trace has only the events of " + source.Quote(s.lastInstance) + ", name it with --instance"
	}
}
