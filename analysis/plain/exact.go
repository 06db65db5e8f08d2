package plain

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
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

	sampler *domain // nil unless the search had to take samples
}

// Sampled returns the values that were tried where there were too many. Bound says nothing of the runs with others.
func (v Verdict) Sampled() []Samples {
	if v.sampler == nil {
		return nil
	}
	return v.sampler.sampled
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
	// Guards and computed actions are among them, as they are events of the charts.
	Events []conform.Event
	// Steps are the same with their values. There are none for Overtaking, which the machines cannot do.
	Steps []Step
	// Shortest is false if the search ran out of states before it could rule out a shorter one.
	Shortest bool

	moves []int32
}

// A Checker answers for one graph, and remembers its work. It is not safe for concurrent use.
type Checker struct {
	analysis *analysis.Analysis
	graph    *msg.Graph
	limits   source.Limits
	// machines and buildErr are what Build returned. Both are nil until it has run.
	machines []Machine
	buildErr error
	verdicts map[bool]Verdict // by patience
}

// NewChecker returns a checker for a graph that has no cyclic chart.
func NewChecker(a *analysis.Analysis, limits source.Limits) *Checker {
	return &Checker{
		analysis: a,
		graph:    a.Graph(),
		limits:   limits.WithDefaults(),
		verdicts: map[bool]Verdict{},
	}
}

// Machines is [Build], done once.
func (c *Checker) Machines() ([]Machine, error) {
	if c.machines == nil && c.buildErr == nil {
		c.machines, c.buildErr = Build(c.graph, c.limits)
	}
	return c.machines, c.buildErr
}

// Exact decides exactness. If patient, it assumes that timers are slow: a timeout comes
// only while no message can be taken and no instance is obliged to make a move.
func (c *Checker) Exact(patient bool) Verdict {
	if verdict, known := c.verdicts[patient]; known {
		return verdict
	}
	if patient && !c.patienceMatters() {
		return c.Exact(false)
	}
	verdict := c.decide(patient)
	c.verdicts[patient] = verdict
	return verdict
}

// patienceMatters reports whether patient machines need a verdict of their own.
// Patience only rules out runs with early timeouts, so it cannot spoil machines that are exact.
func (c *Checker) patienceMatters() bool {
	isTimeout := func(e *msg.Event) bool { return e.Kind == msg.Timeout }
	return hasEvent(c.graph, isTimeout) && c.Exact(false).Status != analysis.Holds
}

// Holds is a quicker Exact(false), for when no counterexample is wanted. It is false if the answer is unknown.
func (c *Checker) Holds() bool {
	if proved := c.prove(); proved != analysis.Unknown {
		return proved == analysis.Holds
	}
	s, err := c.newSearch(false, false)
	if err != nil {
		return false
	}
	return c.withOvertaking(s.reducedPass()).Status == analysis.Holds
}

// Explore searches every run of up to so many events, with no shortcut. The status is Holds only if no run is longer.
func (c *Checker) Explore(events int) Verdict {
	s, err := c.newSearch(false, false)
	if err != nil {
		return withoutMachines()
	}
	return c.withOvertaking(s.fullPass(events))
}

// withoutMachines is the verdict if the machines are too large to make.
func withoutMachines() Verdict {
	const cause = "making the machines used up the work that the limit on states allows"
	return Verdict{Status: analysis.Unknown, Cutoff: analysis.Cutoff{Counted: "states", Cause: cause}}
}

// decide tries a proof first. A proof of failure gives no counterexample, so the search runs then too.
func (c *Checker) decide(patient bool) Verdict {
	proved := c.prove()
	if proved == analysis.Holds {
		return Verdict{Status: analysis.Holds}
	}
	verdict := withoutMachines()
	if s, err := c.newSearch(patient, false); err == nil {
		verdict = s.decide()
		if d := s.system.domain; verdict.Status == analysis.Unknown && (!d.isExact() || d.hasMany) {
			verdict = c.withCoarseValues(patient, verdict)
		}
	}
	// The proof lets a timeout come at any moment, so its fault may be one that patient machines do not have.
	provedToFail := proved == analysis.Fails && !patient
	if provedToFail && verdict.Status == analysis.Unknown {
		verdict.Status = analysis.Fails
	}
	return c.withOvertaking(verdict)
}

// withCoarseValues returns a verdict that true values have left unknown, or Holds if coarse ones prove that.
func (c *Checker) withCoarseValues(patient bool, unknown Verdict) Verdict {
	s, _ := c.newSearch(patient, true) // the machines have been made
	if coarse := s.reducedPass(); coarse.Status == analysis.Holds {
		return coarse
	}
	return unknown
}

// prove decides without queues where it can: for a single path, and for choices that one sender makes.
func (c *Checker) prove() analysis.Status {
	if c.graph.Data != nil || hasCoregion(c.graph) || hasEvent(c.graph, isUnreliable) {
		return analysis.Unknown
	}
	if c.analysis.Check(analysis.FIFO).Status != analysis.Holds {
		return analysis.Unknown
	}
	if !hasChoice(c.graph) {
		return analysis.Holds // each instance has one sequence of events, and its messages come in that order
	}
	return proveSenderDriven(c.graph, budget.Of(c.limits))
}

func hasChoice(g *msg.Graph) bool {
	return slices.ContainsFunc(g.Nodes, func(n msg.Node) bool { return n.IsChoice() })
}

func hasCoregion(g *msg.Graph) bool {
	return slices.ContainsFunc(g.Charts(), func(c *msg.Chart) bool { return !c.Sequential() })
}

func hasEvent(g *msg.Graph, matches func(*msg.Event) bool) bool {
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			if matches(&chart.Events[i]) {
				return true
			}
		}
	}
	return false
}
