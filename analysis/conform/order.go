package conform

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A chartOrder is the order of a chart's events, turned so that it can be followed forward as in a topological sort.
type chartOrder struct {
	events     []msg.Event
	successors [][]int32 // for each event, those that wait for it directly
	start      progress  // before any event; each cell takes a copy
}

// A progress says how far a chart has come.
type progress struct {
	waits []int32 // for each event, how many of its direct predecessors are still to come
	// ready are the events that wait for nothing and have not happened, ascending. They determine what has happened.
	ready []int32
	left  map[int]int // for each instance, how many events are still to come
}

func (p *progress) cloneProgress() progress {
	return progress{waits: slices.Clone(p.waits), ready: slices.Clone(p.ready), left: maps.Clone(p.left)}
}

// orderOf returns the order of a node that has a chart.
func (c *Checker) orderOf(node int) *chartOrder {
	chart := c.graph.Nodes[node].Chart
	order := c.orders[chart]
	if order == nil {
		order = c.newChartOrder(chart)
		c.orders[chart] = order
	}
	return order
}

func (c *Checker) newChartOrder(chart *msg.Chart) *chartOrder {
	o := &chartOrder{
		events:     chart.Events,
		successors: make([][]int32, len(chart.Events)),
		start:      progress{waits: make([]int32, len(chart.Events)), left: map[int]int{}},
	}
	addEdge := func(before, after int32) {
		o.successors[before] = append(o.successors[before], after)
		o.start.waits[after]++
	}
	for _, pair := range chart.Orders {
		addEdge(pair.Before, pair.After)
	}
	var minimal []int32
	for i := range chart.Events {
		o.start.left[int(chart.Events[i].Instance)]++
		for cause := range chart.Events[i].Causes {
			addEdge(cause, int32(i))
		}
		if o.start.waits[i] == 0 {
			minimal = append(minimal, int32(i))
		}
	}
	for _, event := range minimal {
		c.enable(o, &o.start, event)
	}
	return o
}

// happen records that an event that was ready has happened.
func (c *Checker) happen(o *chartOrder, p *progress, event int32) {
	p.ready = slices.DeleteFunc(p.ready, func(other int32) bool { return other == event })
	p.left[int(o.events[event].Instance)]--
	for _, next := range o.successors[event] {
		p.waits[next]--
		if p.waits[next] == 0 {
			c.enable(o, p, next)
		}
	}
}

// enable makes an event ready that waits for nothing more. An event that the checker does not see happens at once
// instead, which may enable others. That loses no trace, since to happen earlier never keeps another event waiting.
func (c *Checker) enable(o *chartOrder, p *progress, event int32) {
	for queue := []int32{event}; len(queue) > 0; queue = queue[1:] {
		enabled := queue[0]
		if c.sees(int(o.events[enabled].Instance)) {
			i, _ := slices.BinarySearch(p.ready, enabled)
			p.ready = slices.Insert(p.ready, i, enabled)
			continue
		}
		for _, next := range o.successors[enabled] {
			p.waits[next]--
			if p.waits[next] == 0 {
				queue = append(queue, next)
			}
		}
	}
}
