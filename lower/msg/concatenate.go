package msg

import (
	"maps"
	"slices"
)

// Concatenate joins charts weakly: each instance's events in one come before its events in the next.
func Concatenate(charts ...*Chart) *Chart {
	joined := new(Chart)
	last := map[int32][]int32{} // by instance, its last events so far
	for _, chart := range charts {
		offset := int32(len(joined.Events))
		for _, e := range chart.Events {
			joined.Events = append(joined.Events, e.shifted(offset, last[e.Instance]))
		}
		for _, order := range chart.Orders {
			joined.Orders = append(joined.Orders, Order{order.Before + offset, order.After + offset, order.Span})
		}
		maps.Copy(last, chart.lastEvents(offset))
	}
	return joined
}

// shifted returns e for a chart that has offset more events before it. If e begins its lifeline, it follows earlier.
func (e Event) shifted(offset int32, earlier []int32) Event {
	e.Partner += offset
	e.After = slices.Clone(e.After)
	for i := range e.After {
		e.After[i] += offset
	}
	if len(e.After) == 0 {
		e.After = slices.Clone(earlier)
	}
	return e
}

// lastEvents returns, by instance, the events that no other of that instance follows.
func (c *Chart) lastEvents(offset int32) map[int32][]int32 {
	followed := make([]bool, len(c.Events))
	last := map[int32][]int32{}
	for _, e := range c.Events {
		for _, before := range e.After {
			followed[before] = true
		}
	}
	for i, e := range c.Events {
		if !followed[i] {
			last[e.Instance] = append(last[e.Instance], offset+int32(i))
		}
	}
	return last
}
