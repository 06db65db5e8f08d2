package plaintest

import (
	"math/rand/v2"

	"github.com/z120c/z120c/lower/msg"
)

// Needle returns a short protocol with wide types, whose faults depend on a few of the values that come from outside.
// That is where a search that samples values, or takes them to be unknown, can claim too much.
//
// The instance a gets some values and works on them, and then passes them to b, which does the same.
func Needle(seed int) DataProtocol {
	g := newDataGenerator(rand.New(rand.NewPCG(uint64(seed), 124)))
	g.instances = []string{"a", "b"}
	g.isOpen = true
	g.isCounting = g.chance(30)
	g.numbers = pick(g.generator, wideTypes)
	for _, v := range []*variable{g.n, g.k, g.got} {
		v.typ = g.numbers
	}

	body := frame(sequence,
		g.source("a"), g.probe("a"), g.work("a"), g.probe("a"),
		g.message("a", "b"), g.probe("b"))
	if g.chance(40) {
		body = frame(anyTimes, frame(sequence, g.input("a"), body, g.message("b", "a")))
	}
	return g.document(body)
}

// source returns events by which an instance gets values from outside.
func (g *dataGenerator) source(instance string) node {
	first := action(instance, nil, assignment{target: g.got})
	if g.chance(40) {
		name := g.newName("i")
		g.fields[name] = []*valueType{g.numbers}
		input := local(instance, msg.Input, name)
		first = frame(choice, input.with(g.taking(name, 100)), input.with([]argument{{store: g.got}}))
	}
	switch {
	case g.name != nil:
		return frame(sequence, first, action(instance, nil, assignment{target: g.name}, assignment{target: g.blob}))
	case g.chance(30):
		return frame(sequence, first, action(instance, nil, assignment{g.k, read(g.got)}, assignment{target: g.got}))
	}
	return first
}

// probe returns an assertion that is reached only under some conditions.
func (g *dataGenerator) probe(instance string) node {
	switch g.random.IntN(4) {
	case 0:
		return g.recheck(instance)
	case 1:
		return g.work(instance)
	}
	inner := guarded(optional, instance, g.condition(0), action(instance, g.condition(0)))
	return guarded(optional, instance, g.condition(1), g.work(instance), g.tick(instance), inner)
}

// tick returns an event that keeps two guards apart.
func (g *dataGenerator) tick(instance string) node {
	return local(instance, msg.Action, g.newName("work"))
}
