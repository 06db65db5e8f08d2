package analysis

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
)

// A timeout or an input from the environment is an awaited event: its instance cannot make it happen, but only
// wait for it. If a branch of a choice begins with one, only that instance can see when the branch is to be taken.

// waits is what is known of the timeouts and inputs that begin the first charts from each node on.
// It is found once for the whole graph, since many choices can share a long way without events.
type waits struct {
	// Each has an entry or a row for every node.
	instances bitset.Matrix // those that await something
	distance  []int32       // the number of edges to the nearest awaited event, or unreached
	nearest   []int32       // the instance of that event
}

const unreached = -1

// awaitedIn returns the timeouts and inputs with which a node's chart begins.
func (a *Analysis) awaitedIn(node int) (places []Place) {
	events := a.graph.Nodes[node].Events()
	for i := range events {
		if isFirst(&events[i]) && events[i].Kind.Awaits() {
			places = append(places, Place{node, i})
		}
	}
	return places
}

func (a *Analysis) isEmpty(node int) bool { return len(a.graph.Nodes[node].Events()) == 0 }

// findWaits searches breadth first, backward through the nodes without events.
func (a *Analysis) findWaits() *waits {
	if a.waits != nil {
		return a.waits
	}
	count := len(a.graph.Nodes)
	w := &waits{
		instances: a.instanceSets(count),
		distance:  slices.Repeat([]int32{unreached}, count),
		nearest:   make([]int32, count),
	}
	var queue []int
	for node := range count {
		for i, place := range a.awaitedIn(node) {
			instance := a.Event(place).Instance
			w.instances.Row(node).Add(int(instance))
			if i == 0 {
				w.distance[node] = 0
				w.nearest[node] = instance
				queue = append(queue, node)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if a.isEmpty(node) {
			// Every successor that is nearer has left the queue already.
			w.nearest[node] = w.nearest[w.closest(a.successors[node])]
		}
		for _, before := range a.predecessors[node] {
			if a.isEmpty(before) && w.distance[before] == unreached {
				w.distance[before] = w.distance[node] + 1
				queue = append(queue, before)
			}
		}
	}
	propagate(a.predecessors, func(node, before int) bool {
		if !a.isEmpty(before) {
			return false
		}
		return w.instances.Row(before).Union(w.instances.Row(node))
	})
	a.waits = w
	return w
}

// closest returns the first of the nodes that are nearest to an awaited event, or unreached.
func (w *waits) closest(nodes []int) int {
	best := unreached
	for _, node := range nodes {
		if w.distance[node] == unreached {
			continue
		}
		if best == unreached || w.distance[node] < w.distance[best] {
			best = node
		}
	}
	return best
}

// Awaited returns the timeouts and inputs with which the first charts after a choice begin, the nearest first.
func (a *Analysis) Awaited(choice Choice) (places []Place) {
	w := a.findWaits()
	seen := map[int]bool{}
	for queue := slices.Clone(a.successors[choice.Node]); len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if seen[node] || w.distance[node] == unreached {
			continue
		}
		seen[node] = true
		if a.isEmpty(node) {
			queue = append(queue, a.successors[node]...)
		}
		places = append(places, a.awaitedIn(node)...)
	}
	return places
}

// AwaitingInstances returns the instances of the events that Awaited returns, in ascending order.
// Unlike Awaited it makes no search, so it is cheap enough to call for every choice.
func (a *Analysis) AwaitingInstances(choice Choice) []int {
	if !a.anyAwaited {
		return nil
	}
	all := a.instanceSet()
	for _, next := range a.successors[choice.Node] {
		all.Union(a.findWaits().instances.Row(next))
	}
	return all.Members()
}
