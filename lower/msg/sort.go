package msg

// Sort puts each event after all that it waits for, and otherwise keeps their
// order. Where events wait in a cycle, it does what it can.
func (c *Chart) Sort() {
	if c.sorted() {
		return
	}
	order, _ := c.causalOrder()
	place := make([]int32, len(order))
	for i, event := range order {
		place[event] = int32(i)
	}
	c.renumber(place)
}

// Cycle returns events that each wait for the next, and the last for the first, or nil.
func (c *Chart) Cycle() []int32 {
	if c.sorted() {
		return nil
	}
	_, cycle := c.causalOrder()
	return cycle
}

// sorted reports whether each event comes after all that it waits for.
func (c *Chart) sorted() bool {
	for i := range c.Events {
		for cause := range c.Events[i].Causes {
			if int(cause) >= i {
				return false
			}
		}
	}
	for _, order := range c.Orders {
		if order.Before >= order.After {
			return false
		}
	}
	return true
}

// causalOrder returns the events with each after its causes, and the first cycle that it meets, if any.
// It is a depth-first search with its own stack, since a chart may be millions of events deep.
func (c *Chart) causalOrder() (order, cycle []int32) {
	const unseen, onStack, placed = 0, 1, 2
	drawn := map[int32][]int32{} // by event, those that Orders puts before it
	for _, o := range c.Orders {
		drawn[o.After] = append(drawn[o.After], o.Before)
	}
	state := make([]uint8, len(c.Events))
	order = make([]int32, 0, len(c.Events))
	stack := make([]visit, 0, 16)
	for root := range c.Events {
		if state[root] == unseen {
			state[root] = onStack
			stack = append(stack, visit{event: int32(root)})
		}
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			cause, more := c.cause(top.event, int(top.causesSeen), drawn)
			top.causesSeen++
			switch {
			case !more:
				state[top.event] = placed
				order = append(order, top.event)
				stack = stack[:len(stack)-1]
			case state[cause] == unseen:
				state[cause] = onStack
				stack = append(stack, visit{event: cause})
			case state[cause] == onStack && cycle == nil:
				cycle = eventsFrom(cause, stack)
			}
		}
	}
	return order, cycle
}

// A visit is an event on the stack of causalOrder.
type visit struct{ event, causesSeen int32 }

// eventsFrom returns the events on a stack, from one of them to the top.
func eventsFrom(first int32, stack []visit) (events []int32) {
	for _, v := range stack {
		if v.event == first || events != nil {
			events = append(events, v.event)
		}
	}
	return events
}

// cause returns the nth event that an event waits for: those of After, then its send, and then those drawn.
func (c *Chart) cause(event int32, n int, drawn map[int32][]int32) (int32, bool) {
	e := &c.Events[event]
	if n < len(e.After) {
		return e.After[n], true
	}
	n -= len(e.After)
	if e.Kind.Receives() {
		if n == 0 {
			return e.Partner, true
		}
		n--
	}
	if n < len(drawn[event]) {
		return drawn[event][n], true
	}
	return 0, false
}

// renumber moves each event to its place, and uses up place. No two events may share an After.
func (c *Chart) renumber(place []int32) {
	for i := range c.Events {
		e := &c.Events[i]
		for j, before := range e.After {
			e.After[j] = place[before]
		}
		if !e.Kind.Local() {
			e.Partner = place[e.Partner]
		}
	}
	for i, order := range c.Orders {
		c.Orders[i].Before = place[order.Before]
		c.Orders[i].After = place[order.After]
	}
	// Each swap puts one event in its place, so no second slice of events is needed.
	for i := range c.Events {
		for j := place[i]; int(j) != i; j = place[i] {
			c.Events[i], c.Events[j] = c.Events[j], c.Events[i]
			place[i], place[j] = place[j], j
		}
	}
}
