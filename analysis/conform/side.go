package conform

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// everyone is the side of a checker whose traces have the events of all instances.
const everyone = -1

// NewForInstance is New for the events of one instance alone, which is all that a program can record if its
// peers are foreign. The others are taken to do whatever fits, and Check passes over their events. It cannot be Timed.
func NewForInstance(g *msg.Graph, instance int, limits source.Limits) *Checker {
	view := *g
	view.Nodes = slices.Clone(g.Nodes)
	for i := range view.Nodes {
		if node := &view.Nodes[i]; !slices.ContainsFunc(node.Events(), func(e msg.Event) bool { return int(e.Instance) == instance }) {
			node.Chart = nil
		}
	}
	c := New(&view, limits)
	c.side = instance
	return c
}

func (c *Checker) sees(instance int) bool { return c.side == everyone || c.side == instance }

// passesOver is false for a name that is no instance, so that it is reported.
func (c *Checker) passesOver(name string) bool {
	if c.side == everyone {
		return false
	}
	instance, known := c.instances[name]
	return known && instance != c.side
}

// admit adds events that wait for no more to those that are ready. One that is not seen happens at once.
func (c *Checker) admit(chart *msg.Chart, waits, ready []int32, free ...int32) []int32 {
	for ; len(free) > 0; free = free[1:] {
		if c.sees(int(chart.Events[free[0]].Instance)) {
			i, _ := slices.BinarySearch(ready, free[0])
			ready = slices.Insert(ready, i, free[0])
			continue
		}
		for _, next := range c.lanes[chart].then[free[0]] {
			if waits[next]--; waits[next] == 0 {
				free = append(free, next)
			}
		}
	}
	return ready
}

// suggestSide is for a trace that has had the events of only one instance, and needs one of another.
func (s *session) suggestSide(d *source.Diagnostic, expected []Expectation) {
	if s.speaker != "" && !s.severalSpeak && len(s.traces) == 1 && len(expected) > 0 &&
		!slices.ContainsFunc(expected, func(e Expectation) bool { return e.Instance == s.speaker }) {
		d.Hint += "; if the trace has only the events of " + source.Quote(s.speaker) + ", name it with --instance"
	}
}
