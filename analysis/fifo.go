package analysis

import (
	"sort"

	"github.com/z120c/z120c/lower/msg"
)

// A channel is the way from one instance to another.
type channel struct{ from, to int32 }

// channelOf returns the channel of a send or a receive.
func channelOf(e *msg.Event) channel {
	if e.Kind.Receives() {
		return channel{from: e.Peer, to: e.Instance}
	}
	return channel{from: e.Instance, to: e.Peer}
}

// checkOvertaking finds ordered receives on one channel whose sends are not ordered the same way. It looks at each
// chart alone: of two messages in different charts, the earlier chart's is both sent and received first.
func (a *Analysis) checkOvertaking(found *findings) {
	latest := map[channel]int32{} // receive
	for node, chart := range a.charts {
		if !chart.Sequential() {
			a.checkOvertakingInCoregions(node, chart, found)
			continue
		}
		// The order of an instance's events is that of their indexes.
		clear(latest)
		for i := range chart.Events {
			e := &chart.Events[i]
			if !e.Kind.Receives() {
				continue
			}
			c := channelOf(e)
			if before, exists := latest[c]; exists && chart.Events[before].Partner > e.Partner {
				found.addPair(node, before, int32(i))
			}
			latest[c] = int32(i)
		}
	}
}

// checkOvertakingInCoregions compares each receive with the latest receive
// before it on each chain of the order. The other pairs follow by transitivity.
func (a *Analysis) checkOvertakingInCoregions(node int, chart *msg.Chart, found *findings) {
	o := a.newOrder(chart, chart.Orders, found)
	if o == nil {
		return
	}
	receives := map[channel][][]int32{} // so far, in one list for each chain
	for i := range chart.Events {
		e := &chart.Events[i]
		if !e.Kind.Receives() {
			continue
		}
		receive := int32(i)
		c := channelOf(e)
		listed := false
		for j, list := range receives[c] {
			earlier := sort.Search(len(list), func(k int) bool { return !o.before(list[k], receive) })
			if earlier > 0 {
				latest := list[earlier-1]
				if !o.before(chart.Events[latest].Partner, e.Partner) {
					found.addPair(node, latest, receive)
				}
			}
			if o.chain[list[0]] == o.chain[receive] {
				receives[c][j] = append(list, receive)
				listed = true
			}
		}
		if !listed {
			receives[c] = append(receives[c], []int32{receive})
		}
	}
}
