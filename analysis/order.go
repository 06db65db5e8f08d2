package analysis

import (
	"math"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// An order answers whether one event of a chart comes before another. It splits the events into chains, each
// totally ordered, and keeps vector clocks over the chains. An instance has one chain, or more if it has coregions.
type order struct {
	// Each has an entry for every event.
	chain []int32
	rank  []int32 // the place in the chain, counted from 1
	// A clock has, for each chain, the highest rank at or before the event. It leaves out chains that began later.
	clocks [][]int32
}

// newOrder returns the causal order with some drawn orders added, or gives up and returns nil.
func (a *Analysis) newOrder(chart *msg.Chart, drawn []msg.Order, found *findings) *order {
	size := len(chart.Events)
	o := &order{chain: make([]int32, size), rank: make([]int32, size), clocks: make([][]int32, size)}
	drawnBefore := map[int32][]int32{}
	for _, d := range drawn {
		drawnBefore[d.After] = append(drawnBefore[d.After], d.Before)
	}
	chainsOf := map[int32][]int32{} // by instance
	var lengths []int32             // by chain

	// Each event has one unit for free, so only a chart with many chains can run out.
	work := budget.New(min(a.limits.States, math.MaxInt-size)+size, a.limits)
	for i := range chart.Events {
		e := &chart.Events[i]
		clockWords := len(lengths) / 2
		if !work.SpendState(clockWords) {
			found.giveUp(i, "events of one chart")
			return nil
		}
		clock := make([]int32, len(lengths), len(lengths)+1)
		for cause := range e.Causes {
			join(clock, o.clocks[cause])
		}
		for _, cause := range drawnBefore[int32(i)] {
			join(clock, o.clocks[cause])
		}

		chain, exists := chainBefore(clock, chainsOf[e.Instance], lengths)
		if !exists {
			chain = int32(len(lengths))
			chainsOf[e.Instance] = append(chainsOf[e.Instance], chain)
			lengths = append(lengths, 0)
			clock = append(clock, 0)
		}
		lengths[chain]++
		clock[chain] = lengths[chain]
		o.chain[i] = chain
		o.rank[i] = lengths[chain]
		o.clocks[i] = clock
	}
	return o
}

// join advances a clock to another, which is no longer.
func join(clock, other []int32) {
	for chain, rank := range other {
		clock[chain] = max(clock[chain], rank)
	}
}

// chainBefore returns one of the chains that lies wholly before a clock, and that its event can therefore extend.
func chainBefore(clock, chains, lengths []int32) (chain int32, exists bool) {
	for _, chain := range chains {
		if clock[chain] == lengths[chain] {
			return chain, true
		}
	}
	return 0, false
}

// before reports whether one event comes strictly before another.
func (o *order) before(first, second int32) bool {
	clock := o.clocks[second]
	chain := o.chain[first]
	return first != second && int(chain) < len(clock) && clock[chain] >= o.rank[first]
}

// checkOrders finds the orders drawn between instances that no message enforces.
func (a *Analysis) checkOrders(found *findings) {
	for node, chart := range a.charts {
		if len(chart.Orders) == 0 {
			continue
		}
		causal := a.newOrder(chart, nil, found)
		if causal == nil {
			continue
		}
		for _, drawn := range chart.Orders {
			if !causal.before(drawn.Before, drawn.After) {
				found.addPair(node, drawn.Before, drawn.After)
			}
		}
	}
}
