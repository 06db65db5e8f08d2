package analysis

// The properties that say whether a run can go on: no event waits for itself, no path is a dead end, and no cycle
// is cut off from the end. Each takes linear time, and needs no budget.

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// checkCycles finds the charts in which an event waits for itself.
func (a *Analysis) checkCycles(found *findings) {
	for node, chart := range a.charts {
		var events []Place
		for _, event := range chart.Cycle() {
			events = append(events, Place{node, int(event)})
		}
		if events != nil {
			found.add([]int{node}, events...)
		}
	}
}

// checkDeadEnds finds the nodes that lead to no chart and no end. It reports only the first
// such node on a path, since those after it are the same fault.
func (a *Analysis) checkDeadEnds(found *findings) {
	// A node is live if a path of at least one edge leads from it to a chart or the end.
	isLive := make([]bool, len(a.graph.Nodes))
	propagate(a.predecessors, func(node, before int) bool {
		goesOn := node == msg.End || a.hasChart(node) || isLive[node]
		if isLive[before] || !goesOn {
			return false
		}
		isLive[before] = true
		return true
	})

	for node := range a.graph.Nodes {
		if node == msg.End || isLive[node] || found.full() {
			continue
		}
		if node == msg.Start {
			found.add([]int{node})
		} else if slices.ContainsFunc(a.predecessors[node], func(before int) bool { return isLive[before] }) {
			found.add(digraph.Path(a.successors, msg.Start, node, nil))
		}
	}
}

// checkEndlessCycles finds the cycles that have a chart on them and do not lead to the end.
// It reports one for each strongly connected component.
func (a *Analysis) checkEndlessCycles(found *findings) {
	leadsToEnd := digraph.Reach(a.predecessors, msg.End)
	isOnCycle := digraph.OnCycle(a.successors, a.component)
	reported := map[int]bool{}
	for node, component := range a.component {
		isEndless := isOnCycle[node] && !leadsToEnd[node] && a.hasChart(node)
		if !isEndless || reported[component] || found.full() {
			continue
		}
		reported[component] = true
		inComponent := func(other int) bool { return a.component[other] == component }
		found.add(digraph.Path(a.successors, node, node, inComponent))
	}
}
