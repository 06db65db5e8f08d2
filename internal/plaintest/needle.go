package plaintest

import (
	"math"
	"math/rand/v2"

	"github.com/z120c/z120c/lower/msg"
)

// Needle returns a short protocol with wide types, whose faults depend on a few of the values that come from outside.
// One is hidden: the chart computes its way to it, and has no constant near it.
// That is where a search that samples values, or takes them to be unknown, can claim too much.
//
// The instance a gets some values and works on them, and then passes them to b, which does the same.
func Needle(seed int) DataProtocol {
	g := newDataGenerator(rand.New(rand.NewPCG(uint64(seed), 124)))
	g.instances = []string{"a", "b"}
	g.isOpen = true
	g.isCounting = g.chance(30)
	g.hidden = 40 + g.random.Int64N(50)
	g.numbers = pick(g.generator, wideTypes)
	for _, v := range []*variable{g.n, g.k, g.got} {
		v.typ = g.numbers
	}

	body := frame(sequence,
		g.source("a"), g.probe("a"), g.work("a"), g.probe("a"),
		g.handOver(), g.probe("b"))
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
	if g.chance(30) {
		return guarded(optional, instance, g.isHidden(), g.work(instance), action(instance, g.condition(0)))
	}
	return guarded(optional, instance, g.condition(1), g.work(instance), g.tick(instance), inner)
}

// disguised returns an expression of got, and its value if got is the hidden one.
func (g *dataGenerator) disguised() (expr, atHidden *expression) {
	operator := pick(g.generator, []string{"+", "-", "*", "^"})
	operand := 17 + g.random.Int64N(10)
	expr = calculate(read(g.got), operator, literal(g.numbers, operand))
	return expr, literal(g.numbers, g.numbers.operate(operator, g.hidden, operand))
}

func (g *dataGenerator) isHidden() *expression {
	expr, atHidden := g.disguised()
	return test(expr, "==", atHidden)
}

// handOver returns a message from a to b. It may be one that b takes unless a has got the hidden value.
func (g *dataGenerator) handOver() node {
	if g.chance(40) {
		return g.message("a", "b")
	}
	name := g.newName("m")
	g.fields[name] = []*valueType{g.numbers}
	ends := message("a", "b", name).parts
	if g.chance(70) {
		return frame(sequence, ends[0].with([]argument{{value: read(g.got)}}), ends[1].with([]argument{{store: g.got}}))
	}
	expr, atHidden := g.disguised()
	one := literal(g.numbers, 1)
	difference := calculate(calculate(expr, "^", atHidden), "&", literal(g.numbers, math.MaxInt16))
	send := ends[0].with([]argument{{value: calculate(difference, "min", one)}})
	return frame(sequence, send, ends[1].with([]argument{{value: one}}))
}

// tick returns an event that keeps two guards apart.
func (g *dataGenerator) tick(instance string) node {
	return local(instance, msg.Action, g.newName("work"))
}
