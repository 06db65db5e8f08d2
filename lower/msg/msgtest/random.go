// Package msgtest has what the compiler's tests share: random graphs, and
// references that work from the definitions by brute force. They share no code
// with the packages that they check.
//
// It serves the compiler's own tests, and may change in any release.
package msgtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// Random returns a small graph. Graphs have junctions, empty charts, coregions,
// local events, messages that cross and overtake, dead ends and endless cycles.
func Random(seed int) *msg.Graph {
	r := rand.New(rand.NewPCG(uint64(seed), 1))
	for {
		g := &msg.Graph{
			Name:      fmt.Sprint("seed", seed),
			Instances: []string{"p", "q", "r", "s"}[:2+r.IntN(3)],
			Nodes:     make([]msg.Node, 4+r.IntN(4)),
		}
		for i := range g.Nodes {
			g.Nodes[i].Name = fmt.Sprint("n", i)
			if i > msg.End && r.IntN(6) > 0 {
				g.Nodes[i].Chart = randomChart(r, len(g.Instances))
			}
			if i != msg.End {
				g.Nodes[i].Next = randomEdges(r, len(g.Nodes), i == msg.Start)
			}
		}
		if !slices.Contains(digraph.Reach(g.Successors(), msg.Start)[msg.End+1:], false) {
			return g
		}
	}
}

func randomEdges(r *rand.Rand, nodes int, start bool) (edges []msg.Edge) {
	count := []int{0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3}[r.IntN(13)]
	if start && r.IntN(4) > 0 {
		count = 1
	}
	for _, to := range r.Perm(nodes - 1)[:count] {
		edges = append(edges, msg.Edge{To: to + 1})
	}
	return edges
}

// randomChart makes up to three messages or local events. The order of the draws decides each seed's graph.
func randomChart(r *rand.Rand, instances int) *msg.Chart {
	chart := &msg.Chart{Name: "chart"}
	// An event comes after all of its lifeline's latest group, or joins that group as in a coregion.
	latest := make([][]int32, instances)
	before := make([][]int32, instances)
	add := func(e msg.Event) int32 {
		index := int32(len(chart.Events))
		if r.IntN(5) > 0 {
			before[e.Instance] = latest[e.Instance]
			latest[e.Instance] = nil
		}
		e.After = slices.Clone(before[e.Instance])
		latest[e.Instance] = append(latest[e.Instance], index)
		chart.Events = append(chart.Events, e)
		return index
	}
	localKinds := []msg.Kind{msg.Action, msg.Timeout, msg.Output, msg.Lost, msg.Found}
	var inFlight []int32
	for left := r.IntN(4); left > 0 || len(inFlight) > 0; {
		from := r.IntN(instances)
		name := []string{"a", "b"}[r.IntN(2)]
		switch {
		case left == 0 || len(inFlight) > 0 && r.IntN(3) > 0:
			at := r.IntN(len(inFlight))
			send := inFlight[at]
			inFlight = slices.Delete(inFlight, at, at+1)
			e := chart.Events[send]
			receive := msg.Event{Kind: msg.Receive, Instance: e.Peer, Peer: e.Instance, Partner: send, Name: e.Name}
			partner := add(receive)
			chart.Events[send].Partner = partner
		case r.IntN(7) == 0:
			add(msg.Event{Kind: localKinds[r.IntN(len(localKinds))], Instance: int32(from), Name: name})
			left--
		default:
			to := (from + 1 + r.IntN(instances-1)) % instances
			send := add(msg.Event{Kind: msg.Send, Instance: int32(from), Peer: int32(to), Name: name})
			inFlight = append(inFlight, send)
			left--
		}
	}
	return chart
}
