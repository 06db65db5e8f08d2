package conform

// This file makes the events that no trace shows: guards, assignments and assertions.

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

func isSilent(e *msg.Event) bool { return e.Kind == msg.Action && e.Details().Code.IsSilent() }

// followSilent goes on from each guard and each action that the instance can make next. Unless it is to make them
// everywhere, it keeps to the activities that the search is about, and those that share a variable with them.
// The others can as well be made later, and to make them in every order would take exponential time.
func (s *borderSearch) followSilent(c *configuration, begun []*par, everywhere bool) {
	r := c.roundOf(s.instance)
	if r == nil {
		s.followSilentOf(c, outerOwner, begun)
		return
	}
	groups := r.groupsOf(s.instance)
	for activity, group := range groups {
		isInGroup := func(other int) bool { return groups[other] == group }
		if everywhere || slices.ContainsFunc(r.activitiesWith[*s.next], isInGroup) {
			s.followSilentOf(c, owner{round: r.number, activity: activity}, begun)
		}
	}
}

func (s *borderSearch) followSilentOf(c *configuration, o owner, begun []*par) {
	var events []*msg.Event
	(*c.partOf(s.instance, o)).run.eachNext(s.instance, func(e *msg.Event) {
		isSame := func(other *msg.Event) bool { return other.Name == e.Name && codeOf(other) == codeOf(e) }
		if isSilent(e) && !slices.ContainsFunc(events, isSame) {
			events = append(events, e)
		}
	})
	for _, e := range events {
		evaluate := func(k knowledge) (effect, error) { return silentEffect(k, codeOf(e)) }
		s.eachEffect(c.knowledge[s.instance], evaluate, func(result effect) {
			if s.allows(c, result.objection) {
				s.goOnOnce(c.afterSilent(s.instance, o, e, result), begun)
			}
		})
	}
}

func codeOf(e *msg.Event) *data.Code { return e.Details().Code }

// allows reports whether the search goes on in spite of an objection, which may be nil.
func (s *borderSearch) allows(c *configuration, o *objection) bool {
	if o != nil && o.kind == failed && s.failure == nil {
		s.failure = o
	}
	return o == nil || s.isForgiving && c.objection == nil
}

// goOnOnce passes over a configuration that the search has come to before, by another order or round a loop.
func (s *borderSearch) goOnOnce(c *configuration, begun []*par) {
	key := c.key()
	s.work += c.weight()
	if s.isSeen[key] {
		return
	}
	if s.isSeen == nil {
		s.isSeen = map[string]bool{}
	}
	s.isSeen[key] = true
	s.from(c, begun)
}

// partOf returns where a configuration keeps the part in which an instance has an event.
func (c *configuration) partOf(instance int, o owner) **part {
	if o == outerOwner {
		return &c.outer
	}
	return &c.roundOf(instance).parts[o.activity]
}

// afterSilent returns a copy in which an instance has made a guard or an action.
func (c *configuration) afterSilent(instance int, o owner, e *msg.Event, result effect) *configuration {
	c = c.copy()
	p := c.partOf(instance, o)
	*p = (*p).after(resolvedEvent{Event: Event{Kind: e.Kind, Name: e.Name}, instance: instance}, false, codeOf(e))
	if r := c.roundOf(instance); r != nil {
		(*p).run.dropAbandonedNode(instance, r.phases)
	}
	c.know(instance, result.knowledge)
	if result.objection != nil {
		c.objection = result.objection
	}
	return c
}

func (c *configuration) know(instance int, k knowledge) {
	c.knowledge = slices.Clone(c.knowledge)
	c.knowledge[instance] = k
}

// groupsOf gives each activity a number. Two have the same if one of them writes a variable of the instance
// that the other uses, or if they are linked by others that do.
func (p *par) groupsOf(instance int) []int {
	if groups, known := p.groups[instance]; known {
		return groups
	}
	groups := make([]int, len(p.activities))
	users := map[*data.Variable][]int{}
	isWritten := map[*data.Variable]bool{}
	for i, a := range p.activities {
		groups[i] = i
		a.eachUse(instance, func(v *data.Variable, writes bool) {
			users[v] = append(users[v], i)
			isWritten[v] = isWritten[v] || writes
		})
	}
	maps.DeleteFunc(users, func(v *data.Variable, _ []int) bool { return !isWritten[v] })
	for _, activities := range users {
		for _, activity := range slices.Compact(activities) {
			replaceAll(groups, groups[activity], groups[activities[0]])
		}
	}
	p.groups[instance] = groups
	return groups
}

func replaceAll(numbers []int, old, replacement int) {
	for i, number := range numbers {
		if number == old {
			numbers[i] = replacement
		}
	}
}

// eachUse visits each variable that an event of an instance reads or writes.
func (c *Checker) eachUse(instance int, visit func(v *data.Variable, writes bool)) {
	for _, chart := range c.graph.Charts() {
		for i := range chart.Events {
			if code := codeOf(&chart.Events[i]); code != nil && int(chart.Events[i].Instance) == instance {
				eachUseIn(code, visit)
			}
		}
	}
}

func eachUseIn(code *data.Code, visit func(v *data.Variable, writes bool)) {
	for _, e := range code.Expressions() {
		for _, v := range e.Variables() {
			visit(v, false)
		}
	}
	for _, a := range code.Assignments {
		visit(a.Variable, true)
	}
	for _, a := range code.Arguments {
		if a.Store != nil {
			visit(a.Store, true)
		}
	}
}

// withoutSilentOrders returns a graph without the drawn orders that begin at a silent event. That is made only when
// its own instance has another event, so it cannot be waited for. What comes before it is waited for in its place.
func withoutSilentOrders(g *msg.Graph) *msg.Graph {
	view := *g
	view.Nodes = slices.Clone(g.Nodes)
	for i, node := range view.Nodes {
		if node.Chart != nil && len(node.Chart.Orders) > 0 {
			view.Nodes[i].Chart = &msg.Chart{Events: node.Chart.Events, Orders: ordersOfTraced(node.Chart)}
		}
	}
	return &view
}

func ordersOfTraced(chart *msg.Chart) (orders []msg.Order) {
	isSeen := map[msg.Order]bool{}
	for pending := slices.Clone(chart.Orders); len(pending) > 0; pending = pending[1:] {
		order := pending[0]
		if isSeen[order] {
			continue
		}
		isSeen[order] = true
		if !isSilent(&chart.Events[order.Before]) {
			orders = append(orders, order)
			continue
		}
		for _, earlier := range chart.Events[order.Before].After {
			pending = append(pending, msg.Order{Before: earlier, After: order.After})
		}
		for _, into := range chart.Orders {
			if into.After == order.Before {
				pending = append(pending, msg.Order{Before: into.Before, After: order.After})
			}
		}
	}
	return orders
}
