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

// A side is the part of the split that an instance is in.
type side uint8

const (
	unplaced  side = iota
	sending        // p's side
	receiving      // q's side
)

// A boundSearch is a backtracking search over the splits of the instances.
type boundSearch struct {
	*Analysis
	channels [][]channel // by node: those on which its chart sends
	budget   *budget.Budget
	tried    int // splits of the instances

	tested channel // from p to q
	sides  []side  // by instance
}

// checkBounds reports at most one cycle for each strongly connected component.
func (a *Analysis) checkBounds(found *findings) {
	s := &boundSearch{
		Analysis: a,
		channels: make([][]channel, len(a.graph.Nodes)),
		budget:   budget.Of(a.limits),
		sides:    make([]side, len(a.graph.Instances)),
	}
	nodes := make([]int, len(a.graph.Nodes))
	for node := range nodes {
		nodes[node] = node
		s.channels[node] = a.channelsIn(node)
	}
	for _, component := range s.cyclicComponents(nodes) {
		for _, tested := range s.channelsInAny(component) {
			if cycle := s.unansweredCycle(component, tested); cycle != nil {
				found.add(cycle, a.firstSendOn(tested, cycle[0]))
				break
			}
		}
	}
	if s.budget.Exhausted() {
		found.giveUp(s.tried, "ways to split the instances")
	}
}

func (a *Analysis) channelsIn(node int) []channel {
	var channels []channel
	events := a.graph.Nodes[node].Events()
	for i := range events {
		if events[i].Kind.Sends() {
			channels = append(channels, channelOf(&events[i]))
		}
	}
	return withoutRepeats(channels)
}

func (s *boundSearch) channelsInAny(nodes []int) []channel {
	var channels []channel
	for _, node := range nodes {
		channels = append(channels, s.channels[node]...)
	}
	return withoutRepeats(channels)
}

// withoutRepeats keeps the first of each channel, in place.
func withoutRepeats(channels []channel) []channel {
	seen := map[channel]bool{}
	kept := channels[:0]
	for _, c := range channels {
		if !seen[c] {
			seen[c] = true
			kept = append(kept, c)
		}
	}
	return kept
}

// firstSendOn returns the first send on a channel in a node, which must have one.
func (a *Analysis) firstSendOn(c channel, node int) Place {
	events := a.graph.Nodes[node].Events()
	for i := range events {
		if events[i].Kind.Sends() && channelOf(&events[i]) == c {
			return Place{node, i}
		}
	}
	return Place{Node: node}
}

// cyclicComponents returns the strongly connected components that have a cycle,
// in the subgraph of some nodes. The nodes are in ascending order, and so is each component.
func (s *boundSearch) cyclicComponents(nodes []int) [][]int {
	index := make(map[int]int, len(nodes))
	for i, node := range nodes {
		index[node] = i
	}
	successors := make([][]int, len(nodes))
	for i, node := range nodes {
		for _, next := range s.successors[node] {
			if j, inside := index[next]; inside {
				successors[i] = append(successors[i], j)
			}
		}
	}
	numbers, count := digraph.Components(successors)
	components := make([][]int, count)
	for i, isOnCycle := range digraph.OnCycle(successors, numbers) {
		if isOnCycle {
			components[numbers[i]] = append(components[numbers[i]], nodes[i])
		}
	}
	return slices.DeleteFunc(components, func(component []int) bool { return component == nil })
}

// unansweredCycle returns a cycle among the nodes that begins with a send on a channel and carries no answer, or nil.
func (s *boundSearch) unansweredCycle(nodes []int, tested channel) []int {
	s.tested = tested
	s.sides[tested.from] = sending
	s.sides[tested.to] = receiving
	cycle := s.search(nodes)
	s.sides[tested.from] = unplaced
	s.sides[tested.to] = unplaced
	return cycle
}

// search is unansweredCycle for the splits that agree with the sides so far. It leaves the sides as they were.
func (s *boundSearch) search(nodes []int) []int {
	const wordsPerNode = 4
	if !s.budget.SpendState(wordsPerNode * len(nodes)) {
		return nil
	}
	s.tried++
	allowed := slices.DeleteFunc(slices.Clone(nodes), s.crossesBack)
	for _, component := range s.cyclicComponents(allowed) {
		at := slices.IndexFunc(component, s.sendsOnTested)
		if at < 0 {
			continue
		}
		if cycle := s.searchComponent(component, component[at]); cycle != nil {
			return cycle
		}
	}
	return nil
}

// crossesBack reports whether a node has a message from q's side to p's.
func (s *boundSearch) crossesBack(node int) bool {
	for _, c := range s.channels[node] {
		if s.sides[c.from] == receiving && s.sides[c.to] == sending {
			return true
		}
	}
	return false
}

func (s *boundSearch) sendsOnTested(node int) bool {
	return slices.Contains(s.channels[node], s.tested)
}

// searchComponent is search within one component, none of whose nodes crosses back. The node first sends on tested.
func (s *boundSearch) searchComponent(component []int, first int) []int {
	relay, canAnswer := s.relay(component)
	if !canAnswer {
		// All these charts together carry no answer, so any cycle through the send will do.
		inComponent := func(node int) bool {
			_, inside := slices.BinarySearch(component, node)
			return inside
		}
		return digraph.Path(s.successors, first, first, inComponent)
	}
	s.sides[relay] = sending
	cycle := s.search(component)
	if cycle == nil {
		s.sides[relay] = receiving
		cycle = s.search(component)
	}
	s.sides[relay] = unplaced
	return cycle
}

// relay returns an unplaced instance through which the nodes' charts could carry an answer from q to p.
// If they can carry one at all there is such an instance, since none of them crosses back.
func (s *boundSearch) relay(nodes []int) (instance int, canAnswer bool) {
	sendsTo := make([][]int, len(s.sides))
	for _, c := range s.channelsInAny(nodes) {
		sendsTo[c.from] = append(sendsTo[c.from], int(c.to))
	}
	for _, instance := range digraph.Path(sendsTo, int(s.tested.to), int(s.tested.from), nil) {
		if s.sides[instance] == unplaced {
			return instance, true
		}
	}
	return nobody, false
}
