// Package plaintest holds what tests of plain machines share: random protocols, and slow, simple references
// that use none of the code which they check.
package plaintest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A Protocol is a random chart, for lower.Spec.LowerPlain.
type Protocol struct {
	// Text is a Z.120 file with one chart, whose name is Random.
	Text string
	// Instances are a, b and perhaps c.
	Instances []string
	// HasActivities is false for a chart without a par.
	HasActivities bool

	body node
}

// Random returns the protocol of a seed. About three in four have activities, and two in five have a hole.
// Their queues may grow without bound. Messages have no fields, and each timer runs for one unit of time.
func Random(seed int) Protocol {
	g := generator{random: rand.New(rand.NewPCG(uint64(seed), 120)), instances: []string{"a", "b"}}
	if g.chance(40) {
		g.instances = append(g.instances, "c")
	}
	g.isCareless = g.chance(55)
	g.isLossy = g.chance(35)
	g.isAnswered = g.chance(55)

	p := Protocol{Instances: g.instances, HasActivities: g.chance(75)}
	if p.HasActivities {
		p.body = g.withActivities()
	} else {
		p.body = g.flat()
	}
	p.Text = chartOf("Random", p.Instances, p.body)
	return p
}

// A generator writes one protocol. Its traits hold throughout, since faults at even a low rate in every part
// would leave hardly any protocol without one.
type generator struct {
	random    *rand.Rand
	instances []string

	isCareless bool // names are used again, and two instances may each begin a branch of one choice
	isLossy    bool // messages are lost and found
	isAnswered bool // who begins a round of a loop waits for an answer, which tends to bound the queues

	names    int     // how many have been made
	messages []event // the sends so far
	timers   []event // the starts so far in this par
}

func (g *generator) chance(percent int) bool { return g.random.IntN(100) < percent }

func pick[T any](g *generator, from []T) T { return from[g.random.IntN(len(from))] }

func (g *generator) anyone() string { return pick(g, g.instances) }

// othersThan returns the other instances in a random order.
func (g *generator) othersThan(instance string) []string {
	others := slices.DeleteFunc(slices.Clone(g.instances), func(other string) bool { return other == instance })
	g.random.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	return others
}

func (g *generator) peerOf(instance string) string { return g.othersThan(instance)[0] }

func (g *generator) newName(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// messageName returns a new name, or in a careless protocol perhaps one that has gone the same way before.
func (g *generator) messageName(from, to string) string {
	goesElsewhere := func(e event) bool { return e.instance != from || e.peer != to }
	earlier := slices.DeleteFunc(slices.Clone(g.messages), goesElsewhere)
	if g.isCareless && len(earlier) > 0 && g.chance(30) {
		return pick(g, earlier).name
	}
	name := g.newName("m")
	g.messages = append(g.messages, event{instance: from, peer: to, name: name})
	return name
}

func (g *generator) message(from, to string) node { return message(from, to, g.messageName(from, to)) }

// input returns an input. In a careless protocol several activities may wait for the same one.
func (g *generator) input(instance string) node {
	if g.isCareless && g.chance(25) {
		return local(instance, msg.Input, "press")
	}
	return local(instance, msg.Input, g.newName("i"))
}

// timer returns the events of a new timer.
func (g *generator) timer(instance string) (start, stop, timeout node) {
	name := g.newName("t")
	start = local(instance, msg.StartTimer, name)
	g.timers = append(g.timers, start.event)
	return start, local(instance, msg.StopTimer, name), local(instance, msg.Timeout, name)
}

// trigger returns something for which an instance waits.
func (g *generator) trigger(instance string) node {
	if g.chance(70) {
		return g.input(instance)
	}
	start, _, timeout := g.timer(instance)
	return frame(sequence, start, timeout)
}

// aside returns a move that sends nothing, or more often no event at all.
func (g *generator) aside(instance string) node {
	switch g.random.IntN(12) {
	case 0:
		return local(instance, msg.Output, g.newName("o"))
	case 1:
		return local(instance, msg.Action, g.newName("work"))
	}
	return frame(sequence)
}

// announcement returns new messages by which an instance reaches all the others, directly or through one another.
func (g *generator) announcement(from string) node {
	var parts []node
	for _, to := range g.othersThan(from) {
		parts = append(parts, message(from, to, g.newName("m")))
		if g.chance(50) {
			from = to
		}
	}
	return frame(sequence, parts...)
}

// exchange returns a few messages, of which an instance sends the first.
func (g *generator) exchange(first string) node {
	second := g.peerOf(first)
	if g.isLossy && g.chance(40) {
		return g.lossyExchange(first, second)
	}
	request := frame(sequence, g.message(first, second), g.aside(second))
	if !g.isAnswered && g.chance(60) {
		return request
	}
	switch g.random.IntN(8) {
	case 0, 1:
		return frame(sequence, request, frame(choice, g.message(second, first), g.message(second, first)))
	case 2:
		return g.withDeadline(first, request, g.message(second, first))
	case 3, 4:
		if third := g.peerOf(second); third != first {
			return frame(sequence, request, g.message(second, third), g.message(third, first))
		}
	}
	return frame(sequence, request, g.message(second, first), g.aside(first))
}

// withDeadline returns a request whose sender runs a timer. In a careless protocol the answer may stay away.
func (g *generator) withDeadline(first string, request, answer node) node {
	start, stop, timeout := g.timer(first)
	inTime := frame(sequence, answer, stop)
	if g.isCareless {
		return frame(sequence, start, request, frame(choice, inTime, timeout))
	}
	return frame(sequence, start, request, frame(choice, inTime, frame(sequence, timeout, answer)))
}

func (g *generator) lossyExchange(first, second string) node {
	name := g.messageName(first, second)
	request := message(first, second, name)
	loss := lost(first, second, name)
	switch g.random.IntN(4) {
	case 0:
		return frame(choice, request, loss)
	case 1:
		start, stop, timeout := g.timer(first)
		attempts := frame(anyTimes, frame(sequence, start, loss, timeout))
		return frame(sequence, attempts, start, request, g.message(second, first), stop)
	case 2:
		answer := g.messageName(second, first)
		return frame(sequence, request, frame(choice, message(second, first, answer), found(second, first, answer)))
	}
	answer := g.messageName(second, first)
	return frame(sequence, request, frame(choice, message(second, first, answer), lost(second, first, answer)))
}

// talk returns exchanges and choices that an instance begins.
func (g *generator) talk(first string, depth int) node {
	if depth == 0 || g.chance(50) {
		return g.exchange(first)
	}
	other := first
	if g.isCareless && g.chance(50) {
		other = g.anyone()
	}
	switch g.random.IntN(4) {
	case 0:
		return frame(sequence, g.talk(first, depth-1), g.talk(other, depth-1))
	case 1:
		round := frame(sequence, g.trigger(first), g.talk(first, depth-1))
		return frame(sequence, frame(anyTimes, round), g.input(other), g.announcement(other))
	case 2:
		return frame(choice, g.talk(first, depth-1), g.talk(other, depth-1))
	}
	return frame(choice,
		frame(sequence, g.input(first), g.talk(first, depth-1)),
		frame(sequence, g.trigger(other), g.talk(other, depth-1)))
}

func (g *generator) flat() node {
	first := g.anyone()
	opening := g.announcement(first)
	body := g.talk(first, 2)
	switch g.random.IntN(4) {
	case 0:
		body = frame(anyTimes, body)
	case 1:
		return frame(sequence, opening, frame(forever, frame(sequence, g.trigger(first), body)))
	}
	if g.isCareless {
		first = g.anyone()
	}
	return frame(sequence, opening, body, g.announcement(first))
}

// withActivities returns a par in one of several surroundings. Where a par is not the only thing that can come next,
// an announcement goes before it, since each instance must know that it enters.
func (g *generator) withActivities() node {
	first := g.anyone()
	opening := g.announcement(first)
	switch g.random.IntN(12) {
	case 0:
		return g.par(3, true)
	case 1:
		return frame(sequence, g.par(3, false), opening)
	case 2:
		return frame(choice, frame(sequence, opening, g.par(2, true)), g.announcement(first))
	case 3:
		return frame(sequence, opening, g.par(2, false), g.announcement(first), g.par(2, true))
	case 4:
		round := frame(sequence, opening, g.par(2, false), g.input(first), g.announcement(first))
		return frame(someTimes, round)
	case 5, 6, 7:
		return frame(sequence, opening, g.par(3, false), g.aside(first), g.announcement(first))
	}
	return frame(sequence, opening, g.par(3, true))
}

// par returns a par with at most so many activities, not counting one that ignores a message.
// Only the last thing in a chart may have an activity without end.
func (g *generator) par(most int, isLast bool) node {
	g.timers = nil
	var operands []node
	for range 1 + g.random.IntN(most) {
		operands = append(operands, g.activity(isLast))
	}
	if len(g.messages) > 0 && g.isLossy && g.chance(40) {
		stale := pick(g, g.messages)
		operands = append(operands, frame(anyTimes, found(stale.instance, stale.peer, stale.name)))
	}
	isUnbounded := func(n node) bool { return n.form == anyTimes || n.form == someTimes || n.form == forever }
	needsInterrupt := len(operands) == 1 || !frame(parallel, operands...).has(isUnbounded)
	if needsInterrupt || g.chance(40) {
		// It may stand anywhere, and yet comes after the activities when they share a letter.
		operands = slices.Insert(operands, g.random.IntN(len(operands)+1), g.interrupt())
		if g.isCareless && g.chance(15) {
			operands = append(operands, g.interrupt())
		}
	}
	return frame(parallel, operands...)
}

func (g *generator) activity(mayBeEndless bool) node {
	first := g.anyone()
	restart := g.restart(first)
	body := frame(sequence, g.talk(first, g.random.IntN(2)), restart)
	if g.chance(15) {
		// The instance's user decides when another round begins.
		return frame(anyTimes, body)
	}
	round := frame(sequence, g.trigger(first), body)
	switch g.random.IntN(8) {
	case 0:
		return body
	case 1:
		return frame(someTimes, round)
	case 2, 3:
		return frame(sequence, frame(anyTimes, round), g.input(first), g.announcement(first))
	case 4, 5:
		if mayBeEndless {
			return frame(forever, round)
		}
	}
	return frame(anyTimes, round)
}

// restart returns a start of another activity's timer, or more often no event at all.
func (g *generator) restart(instance string) node {
	for _, start := range g.timers {
		if start.instance == instance && g.chance(25) {
			return node{event: start}
		}
	}
	return frame(sequence)
}

// interrupt returns an exc in whose every branch each instance has an event.
func (g *generator) interrupt() node {
	first := g.anyone()
	body := g.closing(first)
	if g.isCareless && g.chance(40) {
		body = frame(choice, body, g.closing(g.peerOf(first)))
	}
	return frame(interrupt, body)
}

func (g *generator) closing(first string) node {
	parts := []node{g.input(first)}
	if g.chance(15) {
		parts = nil // the instance's user decides
	}
	for _, other := range g.othersThan(first) {
		parts = append(parts, g.message(first, other))
		if g.chance(60) {
			parts = append(parts, g.aside(other), g.message(other, first))
		}
	}
	return frame(sequence, parts...)
}
