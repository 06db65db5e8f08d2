package timed

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// lanes returns the events of a node by instance.
func (m *Model) lanes(node int) [][]int {
	s := m.shapeOf(node)
	if s.lanes == nil {
		s.lanes, s.sequential = make([][]int, len(m.Graph.Instances)), s.events == nil || m.Graph.Nodes[node].Chart.Sequential()
		for i, e := range s.events {
			s.lanes[e.Instance] = append(s.lanes[e.Instance], i)
		}
	}
	return s.lanes
}

// firsts returns the events that an instance can do next, from a node on.
func (m *Model) firsts(node, instance int) []*msg.Event {
	firsts, known := m.starts[[2]int{node, instance}]
	if known {
		return firsts
	}
	seen := map[int]bool{node: true}
	for queue := []int{node}; len(queue) > 0; queue = queue[1:] {
		lane, events := m.lanes(queue[0])[instance], m.Graph.Nodes[queue[0]].Events()
		for _, i := range lane {
			if len(events[i].After) == 0 && !slices.Contains(firsts, &events[i]) {
				firsts = append(firsts, &events[i])
			}
		}
		for _, next := range m.successors[queue[0]] {
			if lane == nil && !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	m.starts[[2]int{node, instance}] = firsts
	return firsts
}
