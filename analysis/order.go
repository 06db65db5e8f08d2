package analysis

import (
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// An order answers whether one event of a chart comes before another. It cuts
// the events into chains, about one for each instance, and keeps vector clocks over them.
type order struct {
	chain, rank []int32   // rank counts from 1
	clocks      [][]int32 // by event and chain: the highest rank at or before the event
}

// newOrder returns the causal order with some drawn orders added, or gives up and returns nil.
func (a *Analysis) newOrder(chart *msg.Chart, drawn []msg.Order, found *findings) *order {
	size := len(chart.Events)
	o := &order{chain: make([]int32, size), rank: make([]int32, size), clocks: make([][]int32, size)}
	earlier, chainsOf := map[int32][]int32{}, map[int32][]int32{}
	for _, d := range drawn {
		earlier[d.After] = append(earlier[d.After], d.Before)
	}
	var lengths []int32
	work := budget.New(a.limits.States+size, a.limits)
	for i := range chart.Events {
		e := &chart.Events[i]
		if !work.SpendState(len(lengths) / 2) {
			found.giveUp(i, "events of one chart")
			return nil
		}
		clock := make([]int32, len(lengths), len(lengths)+1)
		for cause := range e.Causes {
			join(clock, o.clocks[cause])
		}
		for _, cause := range earlier[int32(i)] {
			join(clock, o.clocks[cause])
		}
		chain := wholeChain(chainsOf[e.Instance], clock, lengths)
		if int(chain) == len(lengths) {
			chainsOf[e.Instance], lengths, clock = append(chainsOf[e.Instance], chain), append(lengths, 0), append(clock, 0)
		}
		lengths[chain]++
		clock[chain] = lengths[chain]
		o.chain[i], o.rank[i], o.clocks[i] = chain, lengths[chain], clock
	}
	return o
}

func join(clock, other []int32) {
	for chain, rank := range other {
		clock[chain] = max(clock[chain], rank)
	}
}

// wholeChain returns a chain that lies wholly before the clock, or the number of a new one.
func wholeChain(chains, clock, lengths []int32) int32 {
	for _, chain := range chains {
		if clock[chain] == lengths[chain] {
			return chain
		}
	}
	return int32(len(lengths))
}

func (o *order) before(first, second int32) bool {
	clock, chain := o.clocks[second], o.chain[first]
	return first != second && int(chain) < len(clock) && clock[chain] >= o.rank[first]
}

// checkOrders finds the orders drawn between instances that no message enforces.
func (a *Analysis) checkOrders(found *findings) {
	for node, chart := range a.chartNodes {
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
