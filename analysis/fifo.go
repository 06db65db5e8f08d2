package analysis

import (
	"sort"

	"github.com/z120c/z120c/lower/msg"
)

// A channel is the way from one instance to another.
type channel struct{ from, to int32 }

// checkOvertaking looks at each chart alone: weak concatenation keeps both ends of messages in order.
func (a *Analysis) checkOvertaking(found *findings) {
	latest := map[channel]int32{}
	for node, chart := range a.chartNodes {
		if !chart.Sequential() {
			a.checkOvertakingInCoregions(node, chart, found)
			continue
		}
		clear(latest)
		for i := range chart.Events {
			if e := &chart.Events[i]; e.Kind.Receives() {
				way := channel{e.Peer, e.Instance}
				if before, ok := latest[way]; ok && chart.Events[before].Partner > e.Partner {
					found.addPair(node, before, int32(i))
				}
				latest[way] = int32(i)
			}
		}
	}
}

// checkOvertakingInCoregions compares each receive with the latest before it on each chain; the rest follows.
func (a *Analysis) checkOvertakingInCoregions(node int, chart *msg.Chart, found *findings) {
	o := a.newOrder(chart, chart.Orders, found)
	if o == nil {
		return
	}
	receives := map[channel][][]int32{} // by chain
	for i := range chart.Events {
		e, second := &chart.Events[i], int32(i)
		if !e.Kind.Receives() {
			continue
		}
		way, placed := channel{e.Peer, e.Instance}, false
		for j, chain := range receives[way] {
			n := sort.Search(len(chain), func(k int) bool { return !o.before(chain[k], second) })
			if n > 0 && !o.before(chart.Events[chain[n-1]].Partner, e.Partner) {
				found.addPair(node, chain[n-1], second)
			}
			if o.chain[chain[0]] == o.chain[second] {
				receives[way][j], placed = append(chain, second), true
			}
		}
		if !placed {
			receives[way] = append(receives[way], []int32{second})
		}
	}
}
