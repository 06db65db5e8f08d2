package conform

import (
	"encoding/binary"
	"maps"
	"slices"
)

// A configuration is one way to share out the trace so far among the outer graph and the activities.
// Whatever else depends on who has had which event belongs here too, and in copy and key.
type configuration struct {
	outer *part
	// rounds are those that some participant has entered and some has not ended, oldest first.
	rounds    []*round
	lastRound int // the number of the latest that was begun
	// channels has no empty one. It is not used if the trace has only one side.
	channels  map[route]channel
	allowance allowance
	// knowledge is by instance, and nil unless the graph has Data. It is replaced, and never changed.
	knowledge []knowledge
	// objection is the one that a forgiving search has let pass on the way here.
	objection *objection
}

// A round is one passage of the instances through a par. In a loop, some instance may be several rounds ahead.
type round struct {
	*par
	number int
	parts  []*part // by activity
	phases []phase // by instance
}

// A phase says how far an instance has come in a round.
type phase uint8

const (
	awaited phase = iota
	inside
	left // or it takes no part, or its events are not seen
	abandoned
)

// copy returns a configuration that goes on independently.
func (c *configuration) copy() *configuration {
	copied := *c
	c.outer.isShared = true
	copied.rounds = make([]*round, len(c.rounds))
	for i, r := range c.rounds {
		for _, p := range r.parts {
			p.isShared = true
		}
		copied.rounds[i] = &round{
			par:    r.par,
			number: r.number,
			parts:  slices.Clone(r.parts),
			phases: slices.Clone(r.phases),
		}
	}
	copied.channels = make(map[route]channel, len(c.channels))
	for route, messages := range c.channels {
		copied.channels[route] = slices.Clip(messages) // so that only the original appends in place
	}
	return &copied
}

// weight is about the work of copying a configuration and making its key, in units of one reading.
func (c *configuration) weight() int {
	const partsPerUnit = 8 // they are shared, and their keys are cached
	weight := 1
	for _, r := range c.rounds {
		weight += 1 + len(r.parts)/partsPerUnit
	}
	for _, messages := range c.channels {
		weight += len(messages) // each keeps a cell open
	}
	return weight
}

// roundOf returns the round that an instance is inside, or nil.
func (c *configuration) roundOf(instance int) *round {
	for _, r := range c.rounds {
		if r.phases[instance] == inside {
			return r
		}
	}
	return nil
}

// roundAwaiting returns the round of a par that an instance would enter, or nil if it would be the first in a new one.
func (c *configuration) roundAwaiting(instance int, p *par) *round {
	for _, r := range c.rounds {
		if r.par == p && r.phases[instance] == awaited {
			return r
		}
	}
	return nil
}

// afterEntering returns a copy in which an instance has entered a par.
func (c *configuration) afterEntering(instance int, marker string, p *par) *configuration {
	c = c.copy()
	c.outer = c.outer.afterMarker(instance, marker)
	r := c.roundAwaiting(instance, p)
	if r == nil {
		r = c.beginRound(p)
	}
	r.phases[instance] = inside
	return c
}

func (c *configuration) beginRound(p *par) *round {
	c.lastRound++
	r := &round{par: p, number: c.lastRound, phases: make([]phase, len(p.participants))}
	for instance, takesPart := range p.participants {
		if !takesPart || !c.outer.run.sees(instance) {
			r.phases[instance] = left
		}
	}
	for _, a := range p.activities {
		r.parts = append(r.parts, &part{run: a.Start()})
	}
	c.rounds = append(c.rounds, r)
	return r
}

// canLeave reports whether all activities of an instance can have ended.
func (r *round) canLeave(instance int) bool {
	for i, a := range r.activities {
		if a.participants[instance] && !r.parts[i].run.canPass(instance, leaveMarker) {
			return false
		}
	}
	return true
}

// afterLeaving returns a copy in which an instance has ended its activities.
func (c *configuration) afterLeaving(instance int) *configuration {
	c = c.copy()
	c.outer = c.outer.afterMarker(instance, leaveMarker)
	r := c.roundOf(instance)
	for i, a := range r.activities {
		if a.participants[instance] {
			r.parts[i] = r.parts[i].afterMarker(instance, leaveMarker)
		}
	}
	r.phases[instance] = left
	c.dropIfOver(r)
	return c
}

// afterAbandoning returns a copy in which an instance has abandoned its activities for an interrupt.
func (c *configuration) afterAbandoning(instance int) *configuration {
	c = c.copy()
	c.outer = c.outer.afterMarker(instance, abandonMarker)
	r := c.roundOf(instance)
	for route, messages := range c.channels {
		if route.to == instance {
			c.channels[route] = messages.afterAbandoning(r.number)
		}
	}
	c.allowance = c.allowance.afterAbandoning(r, instance)
	r.phases[instance] = abandoned
	c.dropIfOver(r)
	return c
}

func (c *configuration) dropIfOver(r *round) {
	if !slices.Contains(r.phases, awaited) && !slices.Contains(r.phases, inside) {
		c.rounds = slices.DeleteFunc(c.rounds, func(other *round) bool { return other == r })
	}
}

// receive takes a message that can be received next out of its channel.
func (c *configuration) receive(on route, m message) {
	rest := c.channels[on].without(c.channels[on].find(m))
	if len(rest) == 0 {
		delete(c.channels, on)
		return
	}
	c.channels[on] = rest
}

// key is equal for two configurations only if the same events can follow both.
func (c *configuration) key() string {
	var key []byte
	put := func(numbers ...int) {
		for _, n := range numbers {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	putText := func(text string) {
		put(len(text))
		key = append(key, text...)
	}
	// Rounds are told apart by their age, since configurations may differ in how many are over.
	age := func(number int) int {
		if number == 0 {
			return -1
		}
		return c.lastRound - number
	}

	putText(c.outer.cachedKey())
	put(len(c.rounds), len(c.channels), len(c.allowance))
	for _, r := range c.rounds {
		put(r.fork, age(r.number))
		for _, phase := range r.phases {
			put(int(phase))
		}
		for _, p := range r.parts {
			putText(p.cachedKey())
		}
	}
	for _, route := range slices.SortedFunc(maps.Keys(c.channels), route.compare) {
		put(route.from, route.to, len(c.channels[route]))
		for _, m := range c.channels[route] {
			put(m.link, age(m.owner.round), m.owner.activity)
			putText(m.name)
			for _, value := range m.values {
				key = value.AppendKey(key)
			}
		}
	}
	for _, m := range c.allowance.sorted() {
		put(m.from, m.to, bit(m.isFound), c.allowance[m])
		putText(m.name)
	}
	for _, k := range c.knowledge {
		key = k.appendKey(key)
	}
	if c.objection != nil {
		put(int(c.objection.kind))
	}
	return string(key)
}
