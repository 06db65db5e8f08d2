package plain

import (
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// withOvertaking completes a verdict with the third part of exactness: that the machines can do every run.
// No search of what they do can find what they cannot. Each machine allows all that its instance does in any run,
// so only the order of a queue can stand in the way, and that is the property fifo.
//
// A counterexample of the search goes first. Overtaking often leaves a receiver with the wrong message at the head
// of its queue, and the flaw is then Stuck, not Overtaking.
func (c *Checker) withOvertaking(verdict Verdict) Verdict {
	if verdict.Counterexample != nil {
		return verdict
	}
	fifo := c.analysis.Check(analysis.FIFO)
	switch {
	case fifo.Status == analysis.Fails:
		verdict.Status = analysis.Fails
		verdict.Counterexample = &Counterexample{Flaw: Overtaking, Events: overtakingRun(c.graph, fifo.Faults[0])}
	case fifo.Status == analysis.Unknown && verdict.Status == analysis.Holds:
		verdict.Status = analysis.Unknown
		verdict.Cutoff = fifo.Cutoff
		verdict.Cutoff.Cause = "the check of `fifo` used up the work that the limit on states allows"
	}
	return verdict
}

// overtakingRun returns the beginning of a run that shows a fault of fifo. One message is sent,
// and the run ends when another, which was sent after it, is received before it.
func overtakingRun(g *msg.Graph, fault analysis.Fault) (run []conform.Event) {
	node := fault.Path[0]
	path := digraph.Path(g.Successors(), msg.Start, node, nil)
	for _, earlier := range path[:max(0, len(path)-1)] {
		events := g.Nodes[earlier].Events()
		for i := range events {
			run = append(run, conform.EventOf(g, &events[i]))
		}
	}

	// Of the fault's own chart, it takes only what the two events wait for.
	events := g.Nodes[node].Events()
	causes := make([][]int, len(events))
	for i := range events {
		for cause := range events[i].Causes {
			causes[i] = append(causes[i], int(cause))
		}
	}
	overtakenSend := int(events[fault.Events[1].Event].Partner)
	overtakingReceive := fault.Events[0].Event
	done := make([]bool, len(events))
	for _, goal := range []int{overtakenSend, overtakingReceive} {
		for i, needed := range digraph.Reach(causes, goal) {
			if needed && !done[i] {
				done[i] = true
				run = append(run, conform.EventOf(g, &events[i]))
			}
		}
	}
	return run
}
