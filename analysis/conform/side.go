package conform

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// everyone is the side of a checker whose traces have the events of all instances.
const everyone = -1

// NewForInstance is New for the events of one instance alone, which is all that a program can record if its peers
// are foreign. The others are taken to do whatever fits, and Check passes over their events. It cannot be Timed.
func NewForInstance(g *msg.Graph, instance int, limits source.Limits) *Checker {
	if needsConfigurations(g) {
		c := New(g, limits)
		c.side = instance // each part of the graph gets a view of its own
		return c
	}
	// No event would ever show a node without the instance, so such a node counts as one without events.
	isOwn := func(e msg.Event) bool { return int(e.Instance) == instance }
	view := *g
	view.Nodes = slices.Clone(g.Nodes)
	for i := range view.Nodes {
		node := &view.Nodes[i]
		if !slices.ContainsFunc(node.Events(), isOwn) {
			node.Chart = nil
		}
	}
	c := New(&view, limits)
	c.side = instance
	return c
}

// sees reports whether traces have the events of an instance.
func (c *Checker) sees(instance int) bool { return c.side == everyone || c.side == instance }

// passesOver reports whether Check ignores the events of an instance.
// It is false for a name that is no instance, so that the name is reported.
func (c *Checker) passesOver(name string) bool {
	if c.side == everyone {
		return false
	}
	instance, known := c.instances[name]
	return known && instance != c.side
}
