package analysis

// Triggers returns the instances that can start after a node: on some path from
// a successor, one of the instance's first events is not a receive.
func (a *Analysis) Triggers(node int) []int { return a.triggers.Row(node).Members() }

// Later returns the instances that have an event on some path from a successor of the node.
func (a *Analysis) Later(node int) []int {
	if a.later.Cells == nil {
		a.later = a.instanceSets(len(a.graph.Nodes))
		flow(a.predecessors, func(node, before int) bool {
			own := a.later.Row(before).Union(a.active.Row(node))
			return a.later.Row(before).Union(a.later.Row(node)) || own
		})
	}
	return a.later.Row(node).Members()
}

// findTriggers passes each instance backward from where it starts a chart, as far as it has no event.
func (a *Analysis) findTriggers() {
	nodes := a.graph.Nodes
	starters := a.instanceSets(len(nodes))
	a.active, a.triggers = a.instanceSets(len(nodes)), a.instanceSets(len(nodes))
	for node := range nodes {
		events := nodes[node].Events()
		for i := range events {
			e := &events[i]
			if a.active.Row(node).Add(int(e.Instance)); len(e.After) == 0 && !e.Kind.Receives() {
				starters.Row(node).Add(int(e.Instance))
			}
		}
	}
	flow(a.predecessors, func(node, before int) bool {
		own := a.triggers.Row(before).Union(starters.Row(node))
		return a.triggers.Row(before).UnionExcept(a.triggers.Row(node), a.active.Row(node)) || own
	})
}
