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
	// Diagnostics holds the first failure, if there is one, and warnings.
	Diagnostics source.Diagnostics `json:"-"`
}

// Check reads traces to their end, or to the first event that does not fit.
// Several traces are parts of one, and no two may hold events of one instance.
// With prefix, a run need not be complete. The error is one of reading, or of use.
// If the context of the checker's limits ends, Check stops at the next event, as it does when a limit is passed.
func (c *Checker) Check(traces []*Trace, prefix bool) (Result, error) {
	if c.Timed && c.side != everyone {
		return Result{}, errors.New("times cannot be checked on the events of one instance")
	}
	if c.Timed && c.hasPars() {
		return Result{Diagnostics: c.refuseTimes()}, nil
	}
	if e := c.firstSilent(); c.Timed && e != nil {
		return Result{Diagnostics: refuseTimesAt(e)}, nil
	}
	s := &session{
		Checker:       c,
		traces:        traces,
		prefix:        prefix,
		runs:          map[int]*openRun{},
		receivesFirst: len(traces) == 1 || c.hasPars() || c.isFIFO(),
	}
	if c.Timed {
		s.model = timed.New(c.graph, c.limits)
	}
	s.readAll()
	for _, t := range traces {
		if t.err != nil {
			return Result{}, t.err
		}
	}
	if s.Runs == 0 {
		s.run(0) // an empty trace is one run without events
	}
	s.closeRunsBefore(math.MaxInt)

	s.Conforms = !s.hasFailed()
	s.Diagnostics = append(s.Diagnostics, s.warnings...)
	if c.Timed {
		s.Diagnostics = append(s.Diagnostics, s.model.Warnings...)
		for _, t := range traces {
			s.Diagnostics = append(s.Diagnostics, t.timeWarnings...)
		}
	}
	return s.Result, nil
}

func (c *Checker) isFIFO() bool {
	return analysis.New(c.graph, c.limits).Check(analysis.FIFO).Status == analysis.Holds
}

// A session is one call of Check. It merges the traces: of their next lines, it takes one that fits.
type session struct {
	*Checker
	Result
	traces []*Trace
	prefix bool
	model  *timed.Model     // if the checker is Timed
	runs   map[int]*openRun // by number; one trace may interleave several

	// receivesFirst makes the merge prefer receives, which keeps few messages in flight. Where messages overtake each
	// other, that could pair a receive with the wrong send, so there it prefers all other events.
	receivesFirst bool
	// candidates are the traces whose next line belongs to the earliest run, in the order in which to try them.
	candidates []*Trace

	// lastInstance is that of the latest event, and severalInstances says that some event had another.
	lastInstance     string
	severalInstances bool

	// warnings join the Diagnostics at the end. sides and strays are the caches of startApart and canStray.
	warnings source.Diagnostics
	sides    []*Checker
	strays   map[Event]bool
}

// An openRun is a run of which more lines may come.
type openRun struct {
	*Run
	number int
	clock  clock       // if the checker is Timed
	cut    bool        // the trace says that it was stopped early, so it need not be complete
	end    source.Span // of the line that ends it, or else of the graph
	// latest has the line of each instance's latest event, if the graph has Data.
	latest map[string]source.Span
	// apart is nil unless the run may leave the charts as a whole. isImplied says that it has, so that Run is outdated.
	apart     *apart
	isImplied bool
}

// hasFailed is valid until Check adds the warnings.
func (s *session) hasFailed() bool { return len(s.Diagnostics) > 0 }

// run returns the open run with a number. It starts one if there is none.
func (s *session) run(number int) *openRun {
	run := s.runs[number]
	if run != nil {
		return run
	}
	run = &openRun{Run: s.Start(), number: number, end: s.graph.Span}
	if s.allowsImplied() {
		run.apart = s.startApart()
	}
	if s.hasData() {
		run.latest = map[string]source.Span{}
	}
	if s.Timed {
		run.clock.monitor = s.model.Monitor()
	}
	s.runs[number] = run
	s.Runs++
	return run
}

// readAll takes lines until there are no more, or until one fails.
func (s *session) readAll() {
	for !s.hasFailed() {
		s.findCandidates()
		if len(s.candidates) == 0 {
			return
		}
		if len(s.traces) > 1 {
			// One part's last line does not end a run. It is over when every part has gone on to a later one.
			s.closeRunsBefore(s.candidates[0].head.run)
		}
		if !s.takeAnyCandidate() && !s.takeAsImplied() {
			s.reportMisfit(s.lineToBlame())
		}
	}
}

func (s *session) findCandidates() {
	s.candidates = s.candidates[:0]
	earliestRun := math.MaxInt
	for _, t := range s.traces {
		head, ok := t.peek()
		if !ok || head.run > earliestRun {
			continue
		}
		if head.run < earliestRun {
			earliestRun = head.run
			s.candidates = s.candidates[:0]
		}
		if head.Kind.Receives() == s.receivesFirst {
			s.candidates = slices.Insert(s.candidates, 0, t)
		} else {
			s.candidates = append(s.candidates, t)
		}
	}
}

// deferUnsent moves the receives whose message is not in flight behind all other candidates. An activity that says
// `found` would take one at once, though its send may only be further on in another trace.
func (s *session) deferUnsent() {
	isUnsent := func(t *Trace) bool {
		run := s.runs[t.head.run]
		return t.head.Kind.Receives() && (run == nil || !run.isInFlight(t.head.Event))
	}
	slices.SortStableFunc(s.candidates, func(a, b *Trace) int { return bit(isUnsent(a)) - bit(isUnsent(b)) })
}

func (s *session) takeAnyCandidate() bool {
	if needsConfigurations(s.graph) {
		s.deferUnsent()
	}
	for _, t := range s.candidates {
		if s.take(&t.head) {
			t.consume()
			return true
		}
	}
	return false
}

// take deals with a line, which may be to report it. It returns false for an event that does not fit,
// because that may fit after a line of another trace.
func (s *session) take(l *line) bool {
	if l.fault != "" {
		s.Diagnostics.Errorf(l.span(), source.BadTrace, "%s", l.fault).
			Hintf(`a line reads {"run": 0, "instance": "p", "kind": "send", "peer": "q", "message": "m"}`)
		return true
	}
	run := s.run(l.run)
	if l.ending != "" {
		s.takeEnding(run, l)
		return true
	}
	if s.passesOver(l.Instance) {
		return true
	}
	return s.takeEvent(run, l)
}

func (s *session) takeEnding(run *openRun, l *line) {
	run.end = l.span()
	if l.ending == endingCut {
		run.cut = true
	}
	if len(s.traces) == 1 {
		s.close(run)
	}
}

func (s *session) takeEvent(run *openRun, l *line) bool {
	if s.lastInstance != "" && s.lastInstance != l.Instance {
		s.severalInstances = true
	}
	s.lastInstance = l.Instance

	values, err := s.valuesOf(l)
	if err != nil {
		s.reportBadValues(l, err)
		return true
	}
	if s.side != everyone && s.Unreliable && s.hasData() {
		l.Event = s.asSeenByInstance(l.Event)
	}
	err = run.step(l.Event, values)
	if errors.Is(err, ErrNoFit) {
		return false
	}
	if err != nil {
		s.reportAmbiguous(l.span(), err)
		return true
	}
	s.Events++
	if s.hasData() {
		run.latest[l.Instance] = l.span()
	}
	if s.Timed {
		s.checkTime(run, l)
	}
	return true
}

// closeRunsBefore closes the open runs whose numbers are below a limit, in order.
func (s *session) closeRunsBefore(limit int) {
	if len(s.runs) == 1 && s.runs[limit] != nil {
		return // this is so at nearly every line, and needs no sorting
	}
	for _, number := range slices.Sorted(maps.Keys(s.runs)) {
		if number < limit {
			s.close(s.runs[number])
		}
	}
}

// close checks that a run may stop where it is.
func (s *session) close(run *openRun) {
	delete(s.runs, run.number)
	if !s.hasFailed() && s.hasData() {
		s.checkPending(run)
	}
	if s.hasFailed() {
		return
	}
	partial := s.prefix || run.cut
	var err error
	if !partial {
		err = run.finish()
	}
	switch {
	case errors.Is(err, ErrNoFit):
		s.reportIncomplete(run)
	case err != nil:
		s.reportAmbiguous(run.end, err)
	case s.Timed:
		s.checkTimesAtEnd(run, partial)
	}
}
