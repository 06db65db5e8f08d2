package conform

import (
	"time"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// An Event is one line of a trace.
type Event struct {
	Kind                 msg.Kind
	Instance, Peer, Name string
	// Link, if it is not zero, is shared by a send and the receive of that very message.
	Link int
}

// String returns the event as a phrase, such as "p sends ping to q".
func (e Event) String() string { return msg.Phrase(e.Kind, e.Instance, e.Peer, e.Name) }

// EventOf returns an event of a graph as a trace has it.
func EventOf(g *msg.Graph, e *msg.Event) Event {
	event := Event{Kind: e.Kind, Instance: g.Instances[e.Instance], Name: e.Name}
	if !e.Kind.Local() {
		event.Peer = g.Instances[e.Peer]
	}
	return event
}

// A Checker holds what is known of one graph. It and its runs are not safe for concurrent use.
type Checker struct {
	// Unreliable lets a send stand for a message that is lost on its way to the same peer, and a
	// receive for one that is found. Plain machines cannot tell them apart, so their traces need it.
	Unreliable bool
	// Timed makes Check look at times too. Each that is measured may then be off from the others by Tolerance.
	// It does not apply to a graph with pars, guards or computed actions, and Check says so.
	Timed     bool
	Tolerance time.Duration

	graph        *msg.Graph
	limits       source.Limits
	mostReadings int
	side         int            // the one instance whose events are seen, or everyone
	instances    map[string]int // by name

	// These are indexed by node.
	successors, predecessors [][]int
	active                   bitset.Matrix // the instances that have an event in it
	final                    []bool        // a run can be over after it, with no more events

	// These are the caches of orderOf and gapOf.
	orders map[*msg.Chart]*chartOrder
	gaps   map[gapKey]*gap

	// decomposition is made for the first run, if the graph has pars or Data. Its checkers then do the work.
	decomposition *decomposition
}

// statesPerReading is how many of Limits.States a run needs for each reading that it keeps.
const statesPerReading = 100

// New returns a checker for a graph that has no cyclic chart.
func New(g *msg.Graph, limits source.Limits) *Checker {
	successors := g.Successors()
	c := &Checker{
		graph:        g,
		limits:       limits,
		mostReadings: max(1, limits.WithDefaults().States/statesPerReading),
		side:         everyone,
		instances:    map[string]int{},
		successors:   successors,
		predecessors: digraph.Reverse(successors),
		active:       bitset.NewMatrix(len(g.Nodes), len(g.Instances)),
		final:        g.Final(),
		orders:       map[*msg.Chart]*chartOrder{},
		gaps:         map[gapKey]*gap{},
	}
	for i, name := range g.Instances {
		c.instances[name] = i
	}
	for node := range g.Nodes {
		events := g.Nodes[node].Events()
		for i := range events {
			c.active.Row(node).Add(int(events[i].Instance))
		}
	}
	return c
}

// matches reports whether an event of a trace can be an event of the graph that belongs to the same instance.
func (c *Checker) matches(specified *msg.Event, e Event) bool {
	if specified.Name != e.Name {
		return false
	}
	sendIsLost := specified.Kind == msg.Lost && e.Kind == msg.Send
	receiveIsFound := specified.Kind == msg.Found && e.Kind == msg.Receive
	if c.Unreliable && (sendIsLost || receiveIsFound) {
		return specified.Details().Intended == e.Peer
	}
	if specified.Kind != e.Kind {
		return false
	}
	return specified.Kind.Local() || c.graph.Instances[specified.Peer] == e.Peer
}

func (c *Checker) hasPars() bool { return len(c.graph.Pars) > 0 }

func (c *Checker) hasData() bool { return c.graph.Data != nil }

// needsConfigurations reports whether readings alone cannot follow a trace through a graph.
func needsConfigurations(g *msg.Graph) bool { return len(g.Pars) > 0 || g.Data != nil }

func (c *Checker) hasEvents(node int) bool { return len(c.graph.Nodes[node].Events()) > 0 }

func (c *Checker) isActive(instance, node int) bool { return c.active.Row(node).Has(instance) }
