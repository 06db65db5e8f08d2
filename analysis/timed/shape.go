package timed

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A shape is what a walk needs of a chart's order.
type shape struct {
	events []msg.Event
	drawn  map[int][]int32 // the orders between instances, by their later event
	phases [][]int
	last   []int // the events that nothing follows on their instance
	seen   []int
	round  int
	// lanes and sequential are for traces.
	lanes      [][]int
	sequential bool
	// What follows is for races, and is found when one is first looked for.
	// Above gives the messages next above each event, and queued the receives that its channel delivers first.
	above, queued [][]int32
	lastMessages  []int
}

func (m *Model) shapeOf(node int) *shape {
	chart := m.Graph.Nodes[node].Chart
	if s := m.shapes[chart]; s != nil {
		return s
	}
	s := &shape{events: m.Graph.Nodes[node].Events(), drawn: map[int][]int32{}}
	m.shapes[chart], s.seen = s, make([]int, len(s.events))
	followed := make([]bool, len(s.events))
	for i := range s.events {
		phase := s.events[i].Details().Phase
		s.phases = append(s.phases, make([][]int, max(0, phase+1-len(s.phases)))...)
		s.phases[phase] = append(s.phases[phase], i)
		for _, before := range s.events[i].After {
			followed[before] = true
		}
	}
	for i := range s.events {
		if !followed[i] {
			s.last = append(s.last, i)
		}
	}
	for i := 0; chart != nil && i < len(chart.Orders); i++ {
		o := chart.Orders[i]
		s.drawn[int(o.After)] = append(s.drawn[int(o.After)], o.Before)
	}
	return s
}

func (s *shape) phase(number int) []int {
	if number >= len(s.phases) {
		return nil
	}
	return s.phases[number]
}

// causes returns the events that are drawn directly before one, or only those that make it wait.
func (s *shape) causes(event int, causal bool) []int32 {
	e := &s.events[event]
	causes := slices.Clip(e.After)
	if causal && arrives(e) {
		causes = nil
	}
	if e.Kind.Receives() {
		causes = append(causes, e.Partner)
	}
	if !causal {
		causes = append(causes, s.drawn[event]...)
	}
	return causes
}

func arrives(e *msg.Event) bool { return e.Kind.Receives() || e.Kind == msg.Found }

func isMessage(e *msg.Event) bool {
	return !e.Kind.Local() || e.Kind == msg.Lost || e.Kind == msg.Found
}

func (s *shape) precedes(first, second int) bool {
	s.round++
	for stack := []int32{int32(second)}; len(stack) > 0; {
		event := int(stack[len(stack)-1])
		if stack = stack[:len(stack)-1]; event == first {
			return true
		}
		if event > first && s.seen[event] != s.round {
			s.seen[event] = s.round
			stack = append(slices.AppendSeq(stack, s.events[event].Causes), s.drawn[event]...)
		}
	}
	return false
}

// informed marks the events that know something, and all that come after them.
func (s *shape) informed(knows func(int, *msg.Event) bool) []bool {
	informed := make([]bool, len(s.events))
	for i := range s.events {
		informed[i] = knows(i, &s.events[i]) || slices.ContainsFunc(s.causes(i, false), func(cause int32) bool { return informed[cause] })
	}
	return informed
}

func (s *shape) prepareForRaces() {
	if s.above != nil {
		return
	}
	s.above, s.queued = make([][]int32, len(s.events)), make([][]int32, len(s.events))
	followed := make([]bool, len(s.events))
	for i := range s.events {
		e := &s.events[i]
		for _, before := range e.After {
			if isMessage(&s.events[before]) {
				s.above[i] = append(s.above[i], before)
			} else {
				s.above[i] = append(s.above[i], s.above[before]...)
			}
		}
		slices.Sort(s.above[i])
		s.above[i] = slices.Compact(s.above[i])
		for _, before := range s.above[i] {
			followed[before] = followed[before] || isMessage(e)
		}
		if e.Kind.Receives() {
			s.queued[i] = s.deliveredBefore(i)
		}
	}
	for i := range s.events {
		if !followed[i] && isMessage(&s.events[i]) {
			s.lastMessages = append(s.lastMessages, i)
		}
	}
}

// deliveredBefore goes up a lifeline. It can stop at a receive whose send is next above this one's to the same peer.
func (s *shape) deliveredBefore(receive int) (found []int32) {
	e, seen := &s.events[receive], map[int32]bool{}
	for queue := slices.Clone(s.above[receive]); len(queue) > 0; queue = queue[1:] {
		event := queue[0]
		if seen[event] {
			continue
		}
		other := &s.events[event]
		if seen[event] = true; other.Kind.Receives() && other.Peer == e.Peer && s.precedes(int(other.Partner), int(e.Partner)) {
			if found = append(found, event); !slices.ContainsFunc(s.events[other.Partner+1:e.Partner], func(between msg.Event) bool {
				return between.Kind.Sends() && between.Instance == e.Peer && between.Peer == e.Instance
			}) && len(s.events[e.Partner].After) == 1 {
				continue
			}
		}
		queue = append(queue, s.above[event]...)
	}
	return found
}
