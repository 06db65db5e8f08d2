package conform

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
)

// A Result is the verdict on some traces.
type Result struct {
	Conforms bool `json:"conforms"`
	// Runs and Events count what was read, up to any failure.
	Runs   int `json:"runs"`
	Events int `json:"events"`
	// Diagnostics holds the first failure, if there is one, and warnings about times.
	Diagnostics source.Diagnostics `json:"-"`
}

// Check reads traces to their end, or to the first event that does not fit.
// Several traces are parts of one, and no two may hold events of one instance.
// With prefix, a run need not be complete. The error is one of reading, or of use.
func (c *Checker) Check(traces []*Trace, prefix bool) (Result, error) {
	if c.Timed && c.side != everyone {
		return Result{}, errors.New("times cannot be checked on the events of one instance")
	}
	s := &session{Checker: c, traces: traces, prefix: prefix, runs: map[int]*openRun{}}
	s.receivesFirst = len(traces) == 1 || analysis.New(c.graph, source.Limits{}).Check(analysis.FIFO).Status == analysis.Holds
	if c.Timed {
		s.model = timed.New(c.graph, c.limits)
	}
	for more := true; more && len(s.Diagnostics) == 0; {
		more = s.step()
	}
	for _, t := range traces {
		if t.err != nil {
			return Result{}, t.err
		}
	}
	if s.Runs == 0 {
		s.run(0).last = c.graph.Span
	}
	s.closeBelow(math.MaxInt)
	if s.Conforms = len(s.Diagnostics) == 0; c.Timed {
		s.Diagnostics = append(s.Diagnostics, s.model.Warnings...)
		for _, t := range traces {
			s.Diagnostics = append(s.Diagnostics, t.timeWarnings...)
		}
	}
	return s.Result, nil
}

type session struct {
	*Checker
	Result
	traces []*Trace
	prefix bool
	model  *timed.Model
	runs   map[int]*openRun
	// receivesFirst keeps few messages in flight. Where messages overtake, it could pair them wrongly.
	receivesFirst bool
	heads         []*Trace
	speaker       string // the instance of the latest event
	severalSpeak  bool
}

type openRun struct {
	*Run
	clock clock
	cut   bool
	last  source.Span // where the run ends, if that is known
}

func (s *session) run(number int) *openRun {
	if s.runs[number] == nil {
		s.runs[number] = &openRun{Run: s.Start()}
		if s.Runs++; s.Timed {
			s.runs[number].clock.Monitor = s.model.Monitor()
		}
	}
	return s.runs[number]
}

// step takes one line from the traces, and reports whether there was any.
func (s *session) step() bool {
	s.gatherHeads()
	if len(s.heads) == 0 {
		return false
	}
	if len(s.traces) > 1 {
		s.closeBelow(s.heads[0].head.run)
	}
	for _, t := range s.heads {
		if s.take(&t.head) {
			t.ready = false
			return true
		}
	}
	s.refuse(s.culprit())
	return true
}

// gatherHeads finds the traces whose next line belongs to the earliest run, those to try first in front.
func (s *session) gatherHeads() {
	s.heads = s.heads[:0]
	for _, t := range s.traces {
		head, ok := t.peek()
		if ok && len(s.heads) > 0 && head.run < s.heads[0].head.run {
			s.heads = s.heads[:0]
		}
		switch {
		case !ok || len(s.heads) > 0 && head.run > s.heads[0].head.run:
		case head.Kind.Receives() == s.receivesFirst:
			s.heads = slices.Insert(s.heads, 0, t)
		default:
			s.heads = append(s.heads, t)
		}
	}
}

func (s *session) take(l *line) bool {
	if l.fault != "" {
		s.Diagnostics.Errorf(l.place(), source.BadTrace, "%s", l.fault).
			Hintf(`a line reads {"run": 0, "instance": "p", "kind": "send", "peer": "q", "message": "m"}`)
		return true
	}
	run := s.run(l.run)
	if l.ending != "" {
		if run.cut, run.last = run.cut || l.ending == "cut", l.place(); len(s.traces) == 1 {
			s.close(l.run)
		}
		return true
	}
	if s.passesOver(l.Instance) {
		return true
	}
	s.speaker, s.severalSpeak = l.Instance, s.severalSpeak || s.speaker != "" && s.speaker != l.Instance
	err := run.Step(l.Event)
	if errors.Is(err, ErrAmbiguous) {
		s.Diagnostics.Exceeded(l.place(), "ways to read the trace up to here, so the answer is unknown", s.mostReadings, "max-states")
	}
	if err == nil {
		s.Events++
	}
	if err == nil && s.Timed {
		s.observe(run, l)
	}
	return !errors.Is(err, ErrNoFit)
}

// culprit prefers a line that is wrong in itself to a receive that only waits for it.
func (s *session) culprit() *line {
	for _, t := range s.heads {
		if !t.head.Kind.Receives() {
			return &t.head
		}
	}
	expected := s.run(s.heads[0].head.run).Expected()
	for _, t := range s.heads {
		if slices.ContainsFunc(expected, func(e Expectation) bool { return e.Instance == t.head.Instance }) {
			return &t.head
		}
	}
	return &s.heads[0].head
}

func (s *session) refuse(l *line) {
	d := s.Diagnostics.Errorf(l.place(), source.Nonconforming, "run %d leaves %s here: %s", l.run, source.Quote(s.graph.Name), l.Event)
	expected := s.run(l.run).Expected()
	own := slices.DeleteFunc(slices.Clone(expected), func(e Expectation) bool { return e.Instance != l.Instance })
	if len(own) > 0 {
		expected = own
	}
	explain(d, expected)
	s.suggestSide(d, expected)
	if _, known := s.instances[l.Instance]; !known {
		d.Hintf("the specification has no instance %s", source.Quote(l.Instance)).Suggest(l.Instance, s.graph.Instances)
	}
}

func explain(d *source.Diagnostic, expected []Expectation) {
	const mostPlaces = 3 // for notes; the hint lists or counts the rest
	phrases := make([]string, len(expected))
	for i, e := range expected {
		if phrases[i] = e.String(); i < mostPlaces {
			d.Relatef(e.Span, "expected: %s", phrases[i])
		}
	}
	if d.Hintf("what could have come: %s", source.Enumerate(phrases, "or")); len(expected) == 0 {
		d.Hintf("nothing could have come: the run is over")
	}
}

func (s *session) closeBelow(limit int) {
	if len(s.runs) == 1 && s.runs[limit] != nil {
		return
	}
	for _, number := range slices.Sorted(maps.Keys(s.runs)) {
		if number < limit {
			s.close(number)
		}
	}
}

func (s *session) close(number int) {
	run := s.runs[number]
	delete(s.runs, number)
	if s.prefix || run.cut || len(s.Diagnostics) > 0 || run.Complete() {
		if s.Timed && len(s.Diagnostics) == 0 {
			s.closeClock(number, run)
		}
		return
	}
	if run.last.File == nil {
		run.last = s.graph.Span
	}
	d := s.Diagnostics.Errorf(run.last, source.Nonconforming, "run %d stops before %s is over", number, source.Quote(s.graph.Name))
	expected := run.Expected()
	explain(d, expected)
	d.Hint += "; for a run that is still going, use --prefix"
	s.suggestSide(d, expected)
}
