package conform

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// Why a Run refuses an event.
var (
	// ErrNoFit says that no run of the graph goes on with the event.
	ErrNoFit = errors.New("the event does not fit")
	// ErrAmbiguous says that the answer is unknown: the readings passed their limit, or the limits' context has ended.
	ErrAmbiguous = errors.New("the trace can be read in too many ways")
)

// A Run is a trace that has fitted so far.
type Run struct {
	*Checker
	readings []*reading // never empty, and all different
	moves    []move     // scratch space of Step; those of one reading are next to each other

	// interleaving takes the place of the readings if the graph has pars or Data.
	interleaving *interleaving
}

// Start returns the empty trace.
func (c *Checker) Start() *Run {
	if needsConfigurations(c.graph) {
		return &Run{Checker: c, interleaving: c.startInterleaving()}
	}
	return &Run{Checker: c, readings: []*reading{c.firstReading()}}
}

// Step adds an event to the trace. If it returns an error, the run is unchanged.
// If the graph has Data, the fields of the event's message may have any values.
func (r *Run) Step(e Event) error { return r.step(e, nil) }

// step is given a value for each field of the event's message, or none.
func (r *Run) step(e Event, values []data.Value) error {
	if r.limits.Cancelled() {
		return ErrAmbiguous
	}
	instance, known := r.instances[e.Instance]
	if !known {
		return ErrNoFit
	}
	if r.interleaving != nil {
		return r.interleaving.step(instance, e, values)
	}
	r.moves = r.moves[:0]
	keepIfFitting := func(m move) {
		if r.fits(m, e) {
			r.moves = append(r.moves, m)
		}
	}
	for _, reading := range r.readings {
		r.eachMove(reading, instance, keepIfFitting)
	}
	if len(r.moves) == 0 {
		return ErrNoFit
	}
	if len(r.moves) > r.mostReadings {
		return ErrAmbiguous
	}
	r.makeMoves(instance, e.Link)
	return nil
}

// fits reports whether a move can be an event of the trace. If sends have links, a receive needs that of its own.
func (r *Run) fits(m move, e Event) bool {
	specified := r.eventOf(m)
	if !r.matches(specified, e) {
		return false
	}
	if specified.Kind.Receives() && m.cell.links != nil {
		return m.cell.links[specified.Partner] == e.Link
	}
	return true
}

// makeMoves replaces the readings by one for each move. It copies a reading only if a later move needs it too.
func (r *Run) makeMoves(instance, link int) {
	r.readings = r.readings[:0]
	for i, m := range r.moves {
		isShared := i+1 < len(r.moves) && r.moves[i+1].reading == m.reading
		if isShared {
			m.reading, m.cell = m.reading.clone(m.cell)
		}
		r.apply(m, instance, link)
		r.readings = append(r.readings, m.reading)
	}
	if len(r.readings) > 1 {
		r.dropRepeatedReadings()
	}
}

func (r *Run) dropRepeatedReadings() {
	seen := map[string]bool{}
	isRepeated := func(reading *reading) bool {
		key := reading.key()
		repeated := seen[key]
		seen[key] = true
		return repeated
	}
	r.readings = slices.DeleteFunc(r.readings, isRepeated)
}

// Complete reports whether the trace is a whole run: one that ends at the end,
// at a dead end, or where no event can ever follow.
func (r *Run) Complete() bool { return r.finish() == nil }

// finish returns nil if the trace is a whole run, ErrNoFit if it is not, and ErrAmbiguous if that is unknown.
func (r *Run) finish() error {
	if r.interleaving != nil {
		return r.interleaving.finish()
	}
	if !slices.ContainsFunc(r.readings, (*reading).isComplete) {
		return ErrNoFit
	}
	return nil
}

// An Expectation is an event that could come next, and where it is specified.
type Expectation struct {
	Event
	Span source.Span
}

// Expected returns each event that could come next, once, sorted by the name of its instance.
func (r *Run) Expected() (expected []Expectation) {
	seen := map[Event]bool{}
	add := func(specified *msg.Event) {
		e := EventOf(r.graph, specified)
		if !seen[e] {
			seen[e] = true
			expected = append(expected, Expectation{Event: e, Span: specified.Span})
		}
	}
	for instance := range r.graph.Instances {
		if r.interleaving != nil {
			r.interleaving.eachExpected(instance, add)
		} else {
			r.eachNext(instance, add)
		}
	}
	slices.SortStableFunc(expected, func(a, b Expectation) int { return cmp.Compare(a.Instance, b.Instance) })
	return expected
}

// Clone returns a run that goes on independently.
func (r *Run) Clone() *Run {
	if r.interleaving != nil {
		return &Run{Checker: r.Checker, interleaving: r.interleaving.clone()}
	}
	clone := &Run{Checker: r.Checker, readings: make([]*reading, len(r.readings))}
	for i, reading := range r.readings {
		clone.readings[i], _ = reading.clone(nil)
	}
	return clone
}

// Key is equal for two runs of one checker only if the same events can follow both.
func (r *Run) Key() string {
	if r.interleaving != nil {
		return r.interleaving.key()
	}
	keys := make([]string, len(r.readings))
	for i, reading := range r.readings {
		keys[i] = reading.key()
	}
	slices.Sort(keys)
	return strings.Join(keys, "")
}
