package analysis

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// A Property is a question with a yes or no answer.
type Property string

// The properties. Enforced says that messages enforce every order drawn between two instances.
const (
	Acyclic      Property = "acyclic"
	FIFO         Property = "fifo"
	DeadlockFree Property = "deadlock-free"
	LivelockFree Property = "livelock-free"
	Bounded      Property = "bounded"
	RaceFree     Property = "race-free"
	Enforced     Property = "enforced"
)

// The properties of plain machines. Package report checks them, and Analysis.Check does not.
const (
	Exact          Property = "exact"
	ExactIfPatient Property = "exact-if-patient"
)

// The properties of time constraints. Package report checks them too.
const (
	TimeConsistent Property = "time-consistent"
	TimeRaceFree   Property = "time-race-free"
)

// A Status is the answer for a property.
type Status string

// The statuses. A search that passes its limit gives Unknown.
const (
	Holds   Status = "holds"
	Fails   Status = "fails"
	Unknown Status = "unknown"
)

// A Verdict is a status with its counterexamples: at least one if it fails, but not always all.
type Verdict struct {
	Status Status
	Faults []Fault
	// Cutoff is set if a search left the status Unknown.
	Cutoff Cutoff
}

// A Fault is a counterexample.
//
//	Acyclic       one node; events that each wait for the next
//	FIFO          one node; two receives, in the order drawn
//	DeadlockFree  a path from the start to where nothing can follow
//	LivelockFree  a cycle
//	Bounded       a cycle; a send on it that is never answered
//	RaceFree      a path; an event in its first node, and one in its last that can come before it
//	Enforced      one node; the two events, in the order drawn
type Fault struct {
	Path   []int
	Events []Place
}

// mostFaults keeps a chart that is all faults from burying the rest of a report. One fault settles the status.
const mostFaults = 20

// Check decides a property. It returns Unknown for one that it does not know.
func (a *Analysis) Check(property Property) Verdict {
	var found findings
	switch property {
	case Acyclic:
		a.checkCycles(&found)
	case FIFO:
		a.checkOvertaking(&found)
	case DeadlockFree:
		a.checkDeadEnds(&found)
	case LivelockFree:
		a.checkEndlessCycles(&found)
	case Bounded:
		a.checkBounds(&found)
	case RaceFree:
		a.checkRaces(&found)
	case Enforced:
		a.checkOrders(&found)
	default:
		return Verdict{Status: Unknown}
	}
	return found.verdict()
}

type findings struct {
	faults []Fault
	cutoff *Cutoff // of the first search that gave up
}

// giveUp notes that a search has used up its work, after so many things of some kind.
func (f *findings) giveUp(count int, counted string) {
	if f.cutoff == nil {
		f.cutoff = &Cutoff{Count: count, Counted: counted}
	}
}

func (f *findings) full() bool { return len(f.faults) >= mostFaults }

func (f *findings) add(path []int, events ...Place) {
	if !f.full() {
		f.faults = append(f.faults, Fault{path, events})
	}
}

func (f *findings) addPair(node int, first, second int32) {
	f.add([]int{node}, Place{node, int(first)}, Place{node, int(second)})
}

func (f *findings) verdict() Verdict {
	switch {
	case len(f.faults) > 0:
		return Verdict{Status: Fails, Faults: f.faults}
	case f.cutoff != nil:
		return Verdict{Status: Unknown, Cutoff: *f.cutoff}
	}
	return Verdict{Status: Holds}
}

func (a *Analysis) checkCycles(found *findings) {
	for node, chart := range a.chartNodes {
		var events []Place
		for _, event := range chart.Cycle() {
			events = append(events, Place{node, int(event)})
		}
		if events != nil {
			found.add([]int{node}, events...)
		}
	}
}

// checkDeadEnds reports the nodes that lead to no chart and no end, but only where the way is first lost.
func (a *Analysis) checkDeadEnds(found *findings) {
	var beforeGoals []int
	for node := range a.graph.Nodes {
		if node == msg.End || a.graph.Nodes[node].Chart != nil {
			beforeGoals = append(beforeGoals, a.predecessors[node]...)
		}
	}
	alive := digraph.Reach(a.predecessors, beforeGoals...)
	for node := range a.graph.Nodes {
		switch {
		case node == msg.End || alive[node] || found.full():
		case node == msg.Start:
			found.add([]int{node})
		case slices.ContainsFunc(a.predecessors[node], func(before int) bool { return alive[before] }):
			found.add(digraph.Path(a.successors, msg.Start, node, nil))
		}
	}
}

func (a *Analysis) checkEndlessCycles(found *findings) {
	ends, cyclic := digraph.Reach(a.predecessors, msg.End), digraph.OnCycle(a.successors, a.component)
	reported := map[int]bool{}
	for node := range a.graph.Nodes {
		if component := a.component[node]; cyclic[node] && !ends[node] && a.graph.Nodes[node].Chart != nil && !reported[component] && !found.full() {
			reported[component] = true
			found.add(digraph.Path(a.successors, node, node, func(v int) bool { return a.component[v] == component }))
		}
	}
}
