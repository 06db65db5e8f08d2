package plain

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// An instance with n events in a row has n+1 places in a chart. In a coregion it can do its events in any
// order, so n of them give 2^n places. An event is ready if it is not done and all before it are. The events
// that are not done are the ready ones and those after them, so the ready events identify a place.

// A chartArc is an event between two of an instance's places in a chart.
type chartArc struct {
	from, to int32
	event    *msg.Event
}

// chartArcs returns an instance's arcs in a chart, sorted by from, or nil if the budget runs out. The places are
// numbered breadth first, in the order in which the arcs first lead to them. So 0 is the top, and the last the bottom.
func chartArcs(chart *msg.Chart, instance int32, work *budget.Budget) []chartArc {
	line := lifelineOf(chart, instance)
	places := [][]int32{line.first} // each as its ready events
	numbers := map[string]int32{}
	var arcs []chartArc
	for from := 0; from < len(places); from++ {
		for _, event := range places[from] {
			ready := line.readyAfter(places[from], event)
			if !work.SpendState(len(ready)) {
				return nil
			}
			key := keyOf(ready)
			to, known := numbers[key]
			if !known {
				to = int32(len(places))
				numbers[key] = to
				places = append(places, ready)
			}
			arcs = append(arcs, chartArc{from: int32(from), to: to, event: &chart.Events[event]})
		}
	}
	return arcs
}

func keyOf(numbers []int32) string {
	key := make([]byte, 0, 16)
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return string(key)
}

// A lifeline is the order of one instance's events in a chart. An event has a higher index than all before it.
type lifeline struct {
	first      []int32           // the events that none comes before
	successors map[int32][]int32 // the events that come directly after each
}

func lifelineOf(chart *msg.Chart, instance int32) lifeline {
	line := lifeline{successors: map[int32][]int32{}}
	for i := range chart.Events {
		e := &chart.Events[i]
		if e.Instance != instance {
			continue
		}
		if len(e.After) == 0 {
			line.first = append(line.first, int32(i))
		}
		for _, before := range e.After {
			line.successors[before] = append(line.successors[before], int32(i))
		}
	}
	return line
}

// readyAfter returns, sorted, the events that are ready once one of the ready events is done. The candidates are
// the other ready events and the successors of that one. A candidate must still wait if it comes after another.
func (l lifeline) readyAfter(ready []int32, done int32) []int32 {
	candidates := slices.Concat(ready, l.successors[done])
	candidates = slices.DeleteFunc(candidates, func(event int32) bool { return event == done })
	if len(candidates) <= 1 {
		return candidates
	}
	slices.Sort(candidates)
	last := candidates[len(candidates)-1] // no event beyond it can lead to a candidate

	mustWait := map[int32]bool{}
	stack := slices.Clone(candidates)
	for len(stack) > 0 {
		event := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, next := range l.successors[event] {
			if next <= last && !mustWait[next] {
				mustWait[next] = true
				stack = append(stack, next)
			}
		}
	}
	return slices.DeleteFunc(candidates, func(event int32) bool { return mustWait[event] })
}
