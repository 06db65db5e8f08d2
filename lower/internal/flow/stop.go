package flow

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/msg"
)

// WarnOfLifeAfterStop follows each path from a stop to the next event of
// its instance, and warns unless that is a new creation.
func WarnOfLifeAfterStop(g *Graph, _ source.Limits) source.Diagnostics {
	if !g.hasStops {
		return nil
	}
	c := &stopChecker{instances: g.instances, visited: map[instanceAtNode]bool{}}
	nodes, _ := g.reachable()
	for _, n := range nodes {
		if n.stops == nil {
			continue
		}
		for _, written := range n.stops.Stops {
			stop := occurrence{item: written.Item, context: n.stops.context}
			if !c.checkSegment(stop, n.stops, written.Before) {
				c.checkSuccessors(stop, n)
			}
		}
	}
	return c.Diagnostics
}

type stopChecker struct {
	fault.List
	instances []string
	visited   map[instanceAtNode]bool // all the stops of an instance share one search
}

type instanceAtNode struct {
	instance int32
	node     *node
}

func (c *stopChecker) checkSuccessors(stop occurrence, from *node) {
	stack := slices.Clone(from.next)
	for len(stack) > 0 {
		n := stack[len(stack)-1].to
		stack = stack[:len(stack)-1]
		key := instanceAtNode{stop.instance(), n}
		// The next operand of a par is beside the stop, not after it.
		if c.visited[key] || n.marker == parNext {
			continue
		}
		c.visited[key] = true
		if n.segment == nil || !c.checkSegment(stop, n.segment, 0) {
			stack = append(stack, n.next...)
		}
	}
}

// checkSegment checks the stopped instance's next event from the index first on, and reports whether there is one.
func (c *stopChecker) checkSegment(stop occurrence, s *segment, first int) bool {
	for i := first; i < len(s.Items); i++ {
		o := s.at(i)
		if o.instance() != stop.instance() {
			continue
		}
		if o.kind() != msg.Created {
			name := source.Quote(c.instances[o.instance()])
			message := "instance " + name + " has stopped before this event, on some path"
			c.WarnOnce(o.item.Span(), source.AfterStop, message).
				Relatef(stop.item.Span(), "it stops here").
				Hintf("`create` it again first, or write `endinstance` in place of `stop`; " +
					"the machines take no notice of a stop")
		}
		return true
	}
	return false
}
