package machine

import (
	"slices"
	"sync"
	"sync/atomic"
)

// A Protocol is a graph as tables. Node 0 is the start. It must not change once it is in use.
type Protocol struct {
	Name string
	// Fingerprint tells apart the versions of a protocol that cannot work together.
	Fingerprint uint64
	Instances   []string
	Charts      [][]ChartEvent
	Nodes       []Node

	prepared sync.Once
	orders   []chartOrder
	origins  []segment // by node: the empty segment after it
	first    *plan
	cached   atomic.Int64 // nodes, over all the segments that are kept
}

// A Node is a node of the graph.
type Node struct {
	Name, Position string
	Chart          int // or -1
	Next           []int
	Rule           Rule
	// Triggers can start after the node, and Later have some event after it. Both ascend.
	Triggers, Later []int
	Leader          int // of a coordinated choice
	Call            int // tells a Behaviour which decision this is
}

// A Rule says whether a plan ends at a node.
type Rule uint8

// The rules.
const (
	PassThrough    Rule = iota
	AlwaysStop          // no triggers, a local choice, or the designated node of a cycle without a choice
	StopIfResolved      // a controllable choice
	Coordinated         // a choice with a leader, who is needed only if the plan has no resolving event
)

// A ChartEvent is an event of a chart. Events come after those that they wait for.
type ChartEvent struct {
	Kind                    Kind
	Instance, Peer, Partner int
	After                   []int // on the same instance
	Name, Position          string
	Call                    int // tells a Behaviour which method this is
}

// A chartOrder is a chart's After, turned forward.
type chartOrder struct {
	firsts []int // sorted by instance
	then   [][]int
	// By event: its number among those of its instance, and how many those are. A machine keeps nothing of the others.
	rank, own []int
}

func (p *Protocol) prepare() {
	p.prepared.Do(func() {
		p.orders, p.origins = make([]chartOrder, len(p.Charts)), make([]segment, len(p.Nodes))
		for i, events := range p.Charts {
			p.orders[i] = orderOf(events)
		}
		for node := range p.Nodes {
			p.origins[node].from, p.origins[node].last, p.origins[node].open = node, node, true
			p.origins[node].longer = make([]atomic.Pointer[segment], len(p.Nodes[node].Next))
		}
		p.first = p.newPlan(&plan{turns: make([]uint64, len(p.Instances))}, p.walk(&segment{from: -1}, 0), false)
	})
}

func orderOf(events []ChartEvent) chartOrder {
	order := chartOrder{then: make([][]int, len(events)), rank: make([]int, len(events)), own: make([]int, len(events))}
	counts := map[int]int{}
	for i := range events {
		if len(events[i].After) == 0 {
			order.firsts = append(order.firsts, i)
		}
		for _, before := range events[i].After {
			order.then[before] = append(order.then[before], i)
		}
		order.rank[i] = counts[events[i].Instance]
		counts[events[i].Instance]++
	}
	for i := range events {
		order.own[i] = counts[events[i].Instance]
	}
	slices.SortStableFunc(order.firsts, func(a, b int) int { return events[a].Instance - events[b].Instance })
	return order
}

func (p *Protocol) events(node int) []ChartEvent {
	if chart := p.Nodes[node].Chart; chart >= 0 {
		return p.Charts[chart]
	}
	return nil
}

// few is about how many a linear search is faster for.
const few = 8

func among(instances []int, instance int) bool {
	if len(instances) <= few {
		return slices.Contains(instances, instance)
	}
	_, found := slices.BinarySearch(instances, instance)
	return found
}
