package timed

import (
	"sync"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A Model is what is known of one graph's constraints before any search.
// It fills its caches as it is used, so it and its monitors are not safe for concurrent use.
type Model struct {
	// Graph is the one that paths and places refer to. It has the same runs as the graph that was given to New,
	// but may have more nodes, at which symbols are entered and left.
	Graph *msg.Graph
	// Warnings tell of constraints that are left out, or that may not mean what they seem to.
	Warnings source.Diagnostics

	timing *msg.Timing
	limits source.Limits

	// These are indexed by node.
	successors, predecessors [][]int
	onCycle                  []bool
	canEnd                   []bool        // some path leads from it to a node without successors
	final                    func() []bool // see msg.Graph.Final; only monitors need it

	constraints map[*msg.Constraint]*constraintInfo
	symbols     []*msg.Symbol // by number
	symbolIDs   map[*msg.Symbol]int
	timerIDs    map[timerName]int
	// sumOfBounds is the most that written bounds can add up to along a path that goes round no cycle.
	// A larger bound in a zone has grown with the turns of a loop.
	sumOfBounds interval.Time
	// beforeUse lists, for each live time, the predecessors of the nodes that read it.
	beforeUse map[liveKey][]int

	// These are the caches of isNeededAfter, orderOf and nextEvents.
	neededAfter map[liveKey][]bool
	orders      map[*msg.Chart]*chartOrder
	next        map[instanceAt][]*msg.Event

	cutoff analysis.Cutoff // of the latest call of Consistent or Tighten
}

// A timerName tells timers apart. Each instance has its own.
type timerName struct {
	instance int32
	name     string
}

// An instanceAt is an instance at the beginning of a node.
type instanceAt struct {
	node, instance int
}

// New returns the model of a graph that has no cyclic chart. Each search has a budget of its own from the limits.
// If their context ends, every search answers unknown, and Warnings may be incomplete.
func New(g *msg.Graph, limits source.Limits) *Model {
	timing := g.Timing
	if timing == nil {
		timing = &msg.Timing{Graph: g, Unit: time.Second}
	}
	m := &Model{
		Graph:       timing.Graph,
		timing:      timing,
		limits:      limits.WithDefaults(),
		successors:  timing.Graph.Successors(),
		final:       sync.OnceValue(timing.Graph.Final),
		constraints: map[*msg.Constraint]*constraintInfo{},
		symbolIDs:   map[*msg.Symbol]int{},
		timerIDs:    map[timerName]int{},
		beforeUse:   map[liveKey][]int{},
		neededAfter: map[liveKey][]bool{},
		orders:      map[*msg.Chart]*chartOrder{},
		next:        map[instanceAt][]*msg.Event{},
	}
	m.predecessors = digraph.Reverse(m.successors)
	components, _ := digraph.Components(m.successors)
	m.onCycle = digraph.OnCycle(m.successors, components)

	m.survey()
	for _, c := range timing.Constraints {
		if limits.Cancelled() {
			break
		}
		m.review(c)
	}
	return m
}

// Constraints returns all that the graph has, including those that are left out.
func (m *Model) Constraints() []*msg.Constraint { return m.timing.Constraints }

// Evaluates reports whether a constraint is taken into account. If not, Warnings says why.
func (m *Model) Evaluates(c *msg.Constraint) bool { return !m.constraints[c].leftOut }

// Unit returns the unit of numbers that are written without one.
func (m *Model) Unit() time.Duration { return m.timing.Unit }

// Cutoff says why the latest call of Consistent or Tighten gave no answer.
func (m *Model) Cutoff() analysis.Cutoff { return m.cutoff }

// outOfBudget is the cutoff of a search whose budget ran out after so many states.
func outOfBudget(states int) analysis.Cutoff {
	return analysis.Cutoff{Count: states, Counted: "states"}
}

// unconfirmedFault is the cutoff of a search that found a fault only after it had extrapolated a bound.
func unconfirmedFault(states int) analysis.Cutoff {
	const cause = "a time grows with each turn of a loop, and the fault that its limit shows could not be confirmed"
	return analysis.Cutoff{Count: states, Counted: "states", Cause: cause, Inherent: true}
}

// isLast reports whether every path that comes to a node ends there.
func (m *Model) isLast(node int) bool { return len(m.successors[node]) == 0 }
