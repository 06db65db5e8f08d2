package analysis

// Triggers returns the instances that can start after a node: on some path from
// a successor, one of the instance's first events is not a receive.
func (a *Analysis) Triggers(node int) []int { return a.triggers.Row(node).Members() }

// Later returns the instances that have an event on some path from a successor of the node.
func (a *Analysis) Later(node int) []int {
	if a.later.Cells == nil {
		a.later = a.instanceSets(len(a.graph.Nodes))
		propagate(a.predecessors, func(node, before int) bool {
			gainedOwn := a.later.Row(before).Union(a.active.Row(node))
			gainedLater := a.later.Row(before).Union(a.later.Row(node))
			return gainedOwn || gainedLater
		})
	}
	return a.later.Row(node).Members()
}

// findTriggers fills in active, triggers and anyAwaited. An instance that starts a chart is a trigger of the nodes
// before it, and so on backward for as long as the instance has no event in them.
func (a *Analysis) findTriggers() {
	nodes := a.graph.Nodes
	starters := a.instanceSets(len(nodes))
	a.active = a.instanceSets(len(nodes))
	for node := range nodes {
		active := a.active.Row(node)
		events := nodes[node].Events()
		for i := range events {
			e := &events[i]
			active.Add(int(e.Instance))
			if isFirst(e) && !e.Kind.Receives() {
				starters.Row(node).Add(int(e.Instance))
				a.anyAwaited = a.anyAwaited || e.Kind.Awaits()
			}
		}
	}

	a.triggers = a.instanceSets(len(nodes))
	propagate(a.predecessors, func(node, before int) bool {
		gainedOwn := a.triggers.Row(before).Union(starters.Row(node))
		gainedLater := a.triggers.Row(before).UnionExcept(a.triggers.Row(node), a.active.Row(node))
		return gainedOwn || gainedLater
	})
}
