package machine

import (
	"slices"
	"sort"
	"sync"
	"sync/atomic"
)

// A Protocol is a graph as tables. Instances, charts and nodes are referred to by
// their indexes, and node 0 is the start. Any number of runs may share a protocol,
// but it must not be changed once it is in use.
type Protocol struct {
	Name string
	// Fingerprint tells apart the versions of a protocol that cannot work together.
	Fingerprint uint64
	Instances   []string
	Charts      [][]ChartEvent
	Nodes       []Node

	// The method prepare derives these from the tables.
	prepared   sync.Once
	orders     []chartOrder // by chart
	emptyAfter []segment    // by node: the segment without nodes, from which plans after the node are made
	firstPlan  *plan

	cachedNodes atomic.Int64 // the total length of the segments that were offered to the cache
}

// A Node is a node of the graph.
type Node struct {
	Name     string
	Position string // file:line:column of a choice
	Chart    int    // -1 if the node has none
	Next     []int  // the successors; a branch is an index into them
	Rule     Rule
	Triggers []int // the instances that can act after the node without first receiving, in ascending order
	Later    []int // the instances that have an event on some path after the node, in ascending order
	Leader   int   // the trigger that decides, if the rule is Coordinated
	Call     int   // tells a [Behaviour] which decision this is
}

// A Rule says whether a plan ends at a node.
type Rule uint8

// The rules.
const (
	// PassThrough never ends a plan. The node has exactly one successor.
	PassThrough Rule = iota
	// AlwaysStop is for a local choice, a node without triggers, and the designated node of a cycle.
	AlwaysStop
	// StopIfResolved is for a controllable choice. It ends a plan that has a resolving event.
	StopIfResolved
	// Coordinated is for a choice with a leader. It ends every plan, and the leader
	// decides only if the plan has no resolving event.
	Coordinated
)

// A ChartEvent is an event of a chart. In a chart's table, an event comes after all those that it waits for.
type ChartEvent struct {
	Kind     Kind
	Instance int
	Peer     int    // the instance at the other end of a message
	Partner  int    // the event at the other end of a message
	After    []int  // the events of the same instance that it directly waits for
	Name     string // of the message or the timer, or the text of the action
	Position string // file:line:column
	Call     int    // tells a [Behaviour] which method this is
}

// prepare fills in the derived fields. Every way into the engine calls it first.
func (p *Protocol) prepare() { p.prepared.Do(p.derive) }

func (p *Protocol) derive() {
	p.orders = make([]chartOrder, len(p.Charts))
	for chart, events := range p.Charts {
		p.orders[chart] = newChartOrder(events)
	}
	p.emptyAfter = make([]segment, len(p.Nodes))
	for node := range p.Nodes {
		p.emptyAfter[node] = segment{
			from:       node,
			last:       node,
			open:       true,
			extensions: make([]atomic.Pointer[segment], len(p.Nodes[node].Next)),
		}
	}
	firstPath := &segment{from: noNode}
	p.walk(firstPath, 0)
	beforeRun := &plan{turns: make([]uint64, len(p.Instances))}
	p.firstPlan = newPlan(beforeRun, firstPath, false)
}

// events returns the events of a node's chart.
func (p *Protocol) events(node int) []ChartEvent {
	if chart := p.Nodes[node].Chart; chart >= 0 {
		return p.Charts[chart]
	}
	return nil
}

// A chartOrder holds what a machine needs to work through a chart without searching it.
type chartOrder struct {
	initial    []int   // the events that wait for no other of their instance, sorted by instance
	successors [][]int // by event: those that have it in After

	// A machine keeps a flag only for each of its own events, since a chart can have thousands of instances.
	rank     []int // by event: its index among the events of its instance
	ownCount []int // by event: how many events its instance has
}

func newChartOrder(events []ChartEvent) chartOrder {
	order := chartOrder{
		successors: make([][]int, len(events)),
		rank:       make([]int, len(events)),
		ownCount:   make([]int, len(events)),
	}
	counts := map[int]int{} // by instance
	for i := range events {
		e := &events[i]
		if len(e.After) == 0 {
			order.initial = append(order.initial, i)
		}
		for _, before := range e.After {
			order.successors[before] = append(order.successors[before], i)
		}
		order.rank[i] = counts[e.Instance]
		counts[e.Instance]++
	}
	for i := range events {
		order.ownCount[i] = counts[events[i].Instance]
	}
	slices.SortStableFunc(order.initial, func(a, b int) int { return events[a].Instance - events[b].Instance })
	return order
}

// appendInitial appends the events with which an instance can begin the chart.
func (o *chartOrder) appendInitial(to []int, events []ChartEvent, instance int) []int {
	start := 0
	if len(o.initial) > shortList {
		start = sort.Search(len(o.initial), func(i int) bool { return events[o.initial[i]].Instance >= instance })
	}
	for _, event := range o.initial[start:] {
		owner := events[event].Instance
		if owner > instance {
			break
		}
		if owner == instance {
			to = append(to, event)
		}
	}
	return to
}

// shortList is about the length up to which a linear search is faster than a binary one.
const shortList = 8

// among reports whether an ascending list holds an instance.
func among(instances []int, instance int) bool {
	if len(instances) <= shortList {
		return slices.Contains(instances, instance)
	}
	_, found := slices.BinarySearch(instances, instance)
	return found
}
