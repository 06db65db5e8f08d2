package analysis

// Is there a cycle on which p sends to q and never hears back?
//
// There is exactly if the instances can be split in two, p's side and q's, so
// that some cycle has a message from p to q and none from q's side to p's. The
// search puts one instance at a time on a side, and strikes out the charts that
// cross the wrong way. It ends as soon as no cycle with p's message is left, or
// the charts that are left, all together, cannot carry an answer. It is
// exponential in the instances at worst, and never enumerates cycles.

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg/digraph"
)

type side uint8

const (
	unplaced side = iota
	sending
	receiving
)

type boundSearch struct {
	*Analysis
	channels [][]channel // by node
	suspect  channel
	sides    []side
	budget   *budget.Budget
	tried    int // splits of the instances
}

func (a *Analysis) checkBounds(found *findings) {
	s := &boundSearch{Analysis: a, channels: make([][]channel, len(a.graph.Nodes)), budget: budget.Of(a.limits)}
	nodes := make([]int, len(a.graph.Nodes))
	for node := range nodes {
		nodes[node], s.channels[node] = node, a.channelsOf(node)
	}
	s.sides = make([]side, len(a.graph.Instances))
	for _, loop := range s.loops(nodes) {
		for _, s.suspect = range s.union(loop) {
			s.sides[s.suspect.from], s.sides[s.suspect.to] = sending, receiving
			if cycle := s.search(loop); cycle != nil {
				found.add(cycle, s.suspectIn(cycle[0]))
				break
			}
			s.sides[s.suspect.from], s.sides[s.suspect.to] = unplaced, unplaced
		}
		clear(s.sides)
	}
	if s.budget.Exhausted() {
		found.giveUp(s.tried, "ways to split the instances")
	}
}

func (a *Analysis) channelsOf(node int) (channels []channel) {
	for _, e := range a.graph.Nodes[node].Events() {
		if e.Kind.Sends() {
			channels = append(channels, channel{e.Instance, e.Peer})
		}
	}
	return distinct(channels)
}

func distinct(channels []channel) []channel {
	seen := map[channel]bool{}
	return slices.DeleteFunc(channels, func(c channel) bool {
		repeated := seen[c]
		seen[c] = true
		return repeated
	})
}

func (s *boundSearch) union(nodes []int) (channels []channel) {
	for _, node := range nodes {
		channels = append(channels, s.channels[node]...)
	}
	return distinct(channels)
}

// loops returns the strongly connected parts of some nodes that have a cycle.
func (s *boundSearch) loops(nodes []int) [][]int {
	index, successors := make(map[int]int, len(nodes)), make([][]int, len(nodes))
	for i, node := range nodes {
		index[node] = i
	}
	for i, node := range nodes {
		for _, next := range s.successors[node] {
			if j, ok := index[next]; ok {
				successors[i] = append(successors[i], j)
			}
		}
	}
	component, count := digraph.Components(successors)
	loops := make([][]int, count)
	for i, cyclic := range digraph.OnCycle(successors, component) {
		if cyclic {
			loops[component[i]] = append(loops[component[i]], nodes[i])
		}
	}
	return slices.DeleteFunc(loops, func(loop []int) bool { return loop == nil })
}

// search returns a cycle among the nodes that begins with the suspect's chart and carries no answer, or nil.
func (s *boundSearch) search(nodes []int) []int {
	if !s.budget.SpendState(4 * len(nodes)) {
		return nil
	}
	s.tried++
	answers := func(c channel) bool { return s.sides[c.from] == receiving && s.sides[c.to] == sending }
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(node int) bool { return slices.ContainsFunc(s.channels[node], answers) })
	for _, loop := range s.loops(nodes) {
		at := slices.IndexFunc(loop, func(node int) bool { return slices.Contains(s.channels[node], s.suspect) })
		if at < 0 {
			continue
		}
		if cycle := s.searchLoop(loop, loop[at]); cycle != nil {
			return cycle
		}
	}
	return nil
}

func (s *boundSearch) searchLoop(loop []int, sender int) []int {
	relay, answered := s.relay(loop)
	if !answered {
		return digraph.Path(s.successors, sender, sender, func(node int) bool {
			_, inside := slices.BinarySearch(loop, node)
			return inside
		})
	}
	defer func() { s.sides[relay] = unplaced }()
	for _, s.sides[relay] = range []side{sending, receiving} {
		if cycle := s.search(loop); cycle != nil {
			return cycle
		}
	}
	return nil
}

// relay returns an instance through which the charts could carry an answer. One
// that is still unplaced must exist, for no chart crosses from side to side.
func (s *boundSearch) relay(nodes []int) (instance int, answered bool) {
	talksTo := make([][]int, len(s.sides))
	for _, c := range s.union(nodes) {
		talksTo[c.from] = append(talksTo[c.from], int(c.to))
	}
	for _, instance := range digraph.Path(talksTo, int(s.suspect.to), int(s.suspect.from), nil) {
		if s.sides[instance] == unplaced {
			return instance, true
		}
	}
	return 0, false
}

func (s *boundSearch) suspectIn(node int) Place {
	for i, e := range s.graph.Nodes[node].Events() {
		if e.Kind.Sends() && (channel{e.Instance, e.Peer}) == s.suspect {
			return Place{node, i}
		}
	}
	return Place{Node: node}
}
