// Package conform tells whether a trace is a run of a Message Sequence Graph,
// realizable or not, one event at a time.
//
// Under weak concatenation one instance can be far ahead of the rest, and has
// then passed nodes in which it has no event without showing which. So a Run
// does not guess paths. It keeps readings of the trace so far, each a row of
// cells: nodes that some event has shown to be on the path, and between them
// gaps, which stand for every path that the instances that have passed could
// have ignored. An instance that comes to a gap either passes it too, or splits
// it at the node of its next event. Cells are dropped as soon as nothing more
// can happen in them, so memory follows the messages in flight, not the trace's length.
package conform

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// An Event is one line of a trace.
type Event struct {
	Kind                 msg.Kind
	Instance, Peer, Name string
	// Link, if it is not zero, is shared by a send and the receive of that very message.
	Link int
}

func (e Event) String() string { return msg.Phrase(e.Kind, e.Instance, e.Peer, e.Name) }

// EventOf returns an event of a graph as a trace has it.
func EventOf(g *msg.Graph, e *msg.Event) Event {
	event := Event{Kind: e.Kind, Instance: g.Instances[e.Instance], Name: e.Name}
	if !e.Kind.Local() {
		event.Peer = g.Instances[e.Peer]
	}
	return event
}

// Why a Run refuses an event.
var (
	ErrNoFit     = errors.New("the event does not fit")
	ErrAmbiguous = errors.New("the trace can be read in too many ways")
)

// A Checker holds what is known of one graph. It and its runs are not safe for concurrent use.
type Checker struct {
	// Unreliable lets a send stand for a message that is lost on its way to the same peer, and a
	// receive for one that is found. Plain machines cannot tell them apart, so their traces need it.
	Unreliable bool
	// Timed makes Check look at times too. Each that is measured may then be off from the others by Tolerance.
	Timed     bool
	Tolerance time.Duration

	graph        *msg.Graph
	side         int // the one instance whose events are seen, or everyone
	instances    map[string]int
	successors   [][]int
	predecessors [][]int
	active       bitset.Matrix
	final        []bool // the nodes after which a run can be over with no more events
	lanes        map[*msg.Chart]*lanes
	gaps         map[gapKey]*gap
	mostReadings int
	limits       source.Limits
}

// New returns a checker for a graph that has no cyclic chart.
func New(g *msg.Graph, limits source.Limits) *Checker {
	c := &Checker{
		graph: g, side: everyone, limits: limits, instances: map[string]int{}, lanes: map[*msg.Chart]*lanes{}, gaps: map[gapKey]*gap{},
		active: bitset.NewMatrix(len(g.Nodes), len(g.Instances)), mostReadings: max(1, limits.WithDefaults().States/100),
	}
	for i, name := range g.Instances {
		c.instances[name] = i
	}
	c.survey()
	return c
}

// A Run is a trace that has fitted so far.
type Run struct {
	*Checker
	readings []*reading
	moves    []move
}

// Start returns the empty trace.
func (c *Checker) Start() *Run { return &Run{Checker: c, readings: []*reading{c.firstReading()}} }

// Step adds an event to the trace. If it returns an error, the run is unchanged.
func (r *Run) Step(e Event) error {
	instance, known := r.instances[e.Instance]
	if !known {
		return ErrNoFit
	}
	r.moves = r.moves[:0]
	for _, reading := range r.readings {
		r.eachMove(reading, instance, func(m move) {
			if r.matches(m, e) {
				r.moves = append(r.moves, m)
			}
		})
	}
	switch {
	case len(r.moves) == 0:
		return ErrNoFit
	case len(r.moves) > r.mostReadings:
		return ErrAmbiguous
	}
	r.advance(instance, e.Link)
	return nil
}

func (r *Run) matches(m move, e Event) bool {
	specified := r.event(m)
	return r.is(specified, e) && (!specified.Kind.Receives() || m.cell.links == nil || m.cell.links[specified.Partner] == e.Link)
}

func (c *Checker) is(specified *msg.Event, e Event) bool {
	if c.Unreliable && (specified.Kind == msg.Lost && e.Kind == msg.Send || specified.Kind == msg.Found && e.Kind == msg.Receive) {
		return specified.Name == e.Name && specified.Details().Intended == e.Peer
	}
	return specified.Kind == e.Kind && specified.Name == e.Name && (specified.Kind.Local() || c.graph.Instances[specified.Peer] == e.Peer)
}

func (c *Checker) event(m move) *msg.Event { return &c.graph.Nodes[m.node].Chart.Events[m.event] }

// advance makes each move, copying a reading only if another move needs it too.
func (r *Run) advance(instance, link int) {
	r.readings = r.readings[:0]
	for i, m := range r.moves {
		if i+1 < len(r.moves) && r.moves[i+1].reading == m.reading {
			m.reading, m.cell = m.reading.clone(m.cell)
		}
		r.apply(m, instance, link)
		r.readings = append(r.readings, m.reading)
	}
	if len(r.readings) > 1 {
		seen := map[string]bool{}
		r.readings = slices.DeleteFunc(r.readings, func(reading *reading) bool {
			key := reading.key()
			repeated := seen[key]
			seen[key] = true
			return repeated
		})
	}
}

// Complete reports whether the trace is a whole run: one that ends at the end,
// at a dead end, or where no event can ever follow.
func (r *Run) Complete() bool { return slices.ContainsFunc(r.readings, r.complete) }

// An Expectation is an event that could come next, and where it is specified.
type Expectation struct {
	Event
	Span source.Span
}

// Expected returns each event that could come next, once.
func (r *Run) Expected() (expected []Expectation) {
	seen := map[Event]bool{}
	for instance := range r.graph.Instances {
		for _, reading := range r.readings {
			r.eachMove(reading, instance, func(m move) {
				specified := r.event(m)
				if e := EventOf(r.graph, specified); !seen[e] {
					seen[e], expected = true, append(expected, Expectation{e, specified.Span})
				}
			})
		}
	}
	slices.SortStableFunc(expected, func(a, b Expectation) int { return cmp.Compare(a.Instance, b.Instance) })
	return expected
}

// Clone returns a run that goes on independently.
func (r *Run) Clone() *Run {
	clone := &Run{Checker: r.Checker, readings: make([]*reading, len(r.readings))}
	for i, reading := range r.readings {
		clone.readings[i], _ = reading.clone(nil)
	}
	return clone
}

// Key is equal for two runs of one checker only if the same events can follow both.
func (r *Run) Key() string {
	keys := make([]string, len(r.readings))
	for i, reading := range r.readings {
		keys[i] = reading.key()
	}
	slices.Sort(keys)
	return strings.Join(keys, "")
}
