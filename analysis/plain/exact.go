package plain

import (
	"math"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// A Verdict says whether the machines do exactly what the graph does.
type Verdict struct {
	Status analysis.Status
	// States is how many were searched. If the status is Unknown, no run of up to Bound events has a fault.
	States, Bound int
	// Cutoff says why the status is Unknown.
	Cutoff analysis.Cutoff
	// Counterexample is nil unless it fails, and also if the fault was proved and the search could not reach it.
	Counterexample *Counterexample
}

// A Flaw is the way in which machines are not exact.
type Flaw uint8

// The flaws.
const (
	Implied    Flaw = iota // they do what no path has
	Stuck                  // they come to rest before a run is over
	Overtaking             // they cannot do a run of the graph
)

// A Counterexample is a run that shows a flaw.
type Counterexample struct {
	Flaw Flaw
	// Events come in an order in which they can happen. A message that is dropped is Lost, and keeps its peer.
	Events []conform.Event
	// Shortest is false if the search ran out of states before it could rule out a shorter one.
	Shortest bool
}

// A Checker answers for one graph, and remembers its work. It is not safe for concurrent use.
type Checker struct {
	analysis *analysis.Analysis
	graph    *msg.Graph
	limits   source.Limits
	machines []Machine
	failure  error
	verdicts map[bool]Verdict // by patience
}

// NewChecker returns a checker for a graph that has no cyclic chart.
func NewChecker(a *analysis.Analysis, limits source.Limits) *Checker {
	return &Checker{analysis: a, graph: a.Graph(), limits: limits.WithDefaults(), verdicts: map[bool]Verdict{}}
}

// Machines is Build, done once.
func (c *Checker) Machines() ([]Machine, error) {
	if c.machines == nil && c.failure == nil {
		c.machines, c.failure = Build(c.graph, c.limits)
	}
	return c.machines, c.failure
}

// Exact decides exactness. If patient, a timeout comes only while nothing else must.
func (c *Checker) Exact(patient bool) Verdict {
	verdict, known := c.verdicts[patient]
	switch {
	case known:
	case patient && (!c.has(func(e *msg.Event) bool { return e.Kind == msg.Timeout }) || c.Exact(false).Status == analysis.Holds):
		verdict = c.Exact(false)
	default:
		verdict = c.decide(patient)
	}
	c.verdicts[patient] = verdict
	return verdict
}

// Holds is a quicker Exact, for when no counterexample is wanted.
func (c *Checker) Holds() bool {
	if proved := c.prove(); proved != analysis.Unknown {
		return proved == analysis.Holds
	}
	s := c.newSearch(false)
	return s != nil && c.withOvertaking(s.run(true, math.MaxInt)).Status == analysis.Holds
}

// Explore searches every run of up to so many events, with no shortcut. The status is Holds only if no run is longer.
func (c *Checker) Explore(events int) Verdict {
	s := c.newSearch(false)
	if s == nil {
		return withoutMachines()
	}
	return c.withOvertaking(s.run(false, events))
}

// withoutMachines is the verdict if the machines are too large to make.
func withoutMachines() Verdict {
	const cause = "making the machines used up the work that --max-states allows"
	return Verdict{Status: analysis.Unknown, Cutoff: analysis.Cutoff{Counted: "states", Cause: cause}}
}

func (c *Checker) has(kind func(*msg.Event) bool) bool {
	for _, chart := range c.graph.Charts() {
		for i := range chart.Events {
			if kind(&chart.Events[i]) {
				return true
			}
		}
	}
	return false
}

func (c *Checker) decide(patient bool) Verdict {
	proved := c.prove()
	if proved == analysis.Holds {
		return Verdict{Status: proved}
	}
	verdict := withoutMachines()
	if s := c.newSearch(patient); s != nil {
		verdict = s.decide()
	}
	if verdict.Status == analysis.Unknown && proved == analysis.Fails && !patient {
		verdict.Status = proved
	}
	return c.withOvertaking(verdict)
}

// prove decides without queues where it can: a single path, or choices that one sender makes.
func (c *Checker) prove() analysis.Status {
	if slices.ContainsFunc(c.graph.Charts(), func(chart *msg.Chart) bool { return !chart.Sequential() }) ||
		c.has(func(e *msg.Event) bool { return e.Details().Intended != "" }) || c.analysis.Check(analysis.FIFO).Status != analysis.Holds {
		return analysis.Unknown
	}
	if !slices.ContainsFunc(c.graph.Nodes, func(n msg.Node) bool { return n.IsChoice() }) {
		return analysis.Holds
	}
	return checkSenderDriven(c.graph, budget(c.limits.States))
}

// withOvertaking adds the runs that the machines cannot do, which no search of theirs can find.
func (c *Checker) withOvertaking(verdict Verdict) Verdict {
	if verdict.Counterexample != nil {
		return verdict
	}
	switch fifo := c.analysis.Check(analysis.FIFO); {
	case fifo.Status == analysis.Fails:
		verdict.Status, verdict.Counterexample = analysis.Fails, &Counterexample{Flaw: Overtaking, Events: c.runUpTo(fifo.Faults[0])}
	case fifo.Status == analysis.Unknown && verdict.Status == analysis.Holds:
		verdict.Status = analysis.Unknown
		verdict.Cutoff = fifo.Cutoff
		verdict.Cutoff.Cause = "the check of `fifo` used up the work that --max-states allows"
	}
	return verdict
}

// runUpTo returns a run of the graph in which the message that is received second is sent first, as far as the other's receive.
func (c *Checker) runUpTo(fault analysis.Fault) (events []conform.Event) {
	node := fault.Path[0]
	path := digraph.Path(c.graph.Successors(), msg.Start, node, nil)
	for _, earlier := range path[:max(0, len(path)-1)] {
		for i := range c.graph.Nodes[earlier].Events() {
			events = append(events, conform.EventOf(c.graph, &c.graph.Nodes[earlier].Chart.Events[i]))
		}
	}
	chart := c.graph.Nodes[node].Events()
	causes, done := make([][]int, len(chart)), make([]bool, len(chart))
	for i := range chart {
		for cause := range chart[i].Causes {
			causes[i] = append(causes[i], int(cause))
		}
	}
	for _, goal := range []int{int(chart[fault.Events[1].Event].Partner), fault.Events[0].Event} {
		for i, needed := range digraph.Reach(causes, goal) {
			if needed && !done[i] {
				done[i], events = true, append(events, conform.EventOf(c.graph, &chart[i]))
			}
		}
	}
	return events
}
