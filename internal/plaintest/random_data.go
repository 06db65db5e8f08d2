package plaintest

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A DataProtocol is a random document in `language go;`, for lower.Spec.LowerPlain.
type DataProtocol struct {
	// Text is a Z.120 file with one chart, whose name is Random.
	Text string
	// Instances are a, b and perhaps c.
	Instances []string
	// HasActivities is false for a chart without a par.
	HasActivities bool
	// HasWideTypes is false if all variables and fields are bools or have 8 bits.
	HasWideTypes bool
	// Hidden is the value that a [Needle] hides, and 0 for other protocols.
	Hidden int64

	variables []*variable // each instance has its own copies
	fields    map[string][]*valueType
	// codes and lineStarts have an entry for each line.
	codes      []*code
	lineStarts []int
}

// RandomWithData returns the protocol of a seed. Half have activities, and two in five have wide types.
// Holes, stalls and failures are all common. Queues and counters may grow without bound. Each turn of a loop waits
// for something or asks the handler, unless a variable counts the turns up to two.
func RandomWithData(seed int) DataProtocol {
	g := newDataGenerator(rand.New(rand.NewPCG(uint64(seed), 122)))
	if g.chance(50) {
		return g.document(g.withActivities())
	}
	return g.document(g.flat())
}

// lineOf returns the line, from 1, at which a span of the text begins.
func (p DataProtocol) lineOf(span source.Span) int {
	line, _ := slices.BinarySearch(p.lineStarts, int(span.Start)+1)
	return line
}

// wideTypes has int twice, as the usual one.
var wideTypes = []*valueType{intType, intType, uint64Type, int32Type, uint32Type, int16Type, uint16Type}

// A dataGenerator writes one protocol with data.
type dataGenerator struct {
	*generator

	numbers      *valueType // of n, k and got
	isOpen       bool       // values other than bools come from outside
	isArithmetic bool       // numbers are not only copied and compared with constants
	isCounting   bool       // k may count without a bound
	isBold       bool       // assertions are guesses, and divisors may be zero

	variables []*variable
	// n stays within the limit, got stores what comes from elsewhere, and k can be anything.
	// turn counts those of a loop.
	n, k, got, turn, ok *variable
	// name and blob are a string and bytes. Most protocols have neither.
	name, blob *variable
	fields     map[string][]*valueType
	hidden     int64
}

func newDataGenerator(random *rand.Rand) *dataGenerator {
	g := &dataGenerator{
		generator: &generator{random: random, instances: []string{"a", "b"}},
		fields:    map[string][]*valueType{},
	}
	if g.chance(15) {
		g.instances = append(g.instances, "c")
	}
	g.isCareless = g.chance(35)
	g.isLossy = g.chance(30)
	g.isAnswered = g.chance(80)
	g.isOpen = g.chance(30)
	g.isArithmetic = g.chance(65)
	g.isCounting = g.chance(25)
	g.isBold = g.chance(55)

	g.numbers = pick(g.generator, []*valueType{uint8Type, uint8Type, int8Type, int8Type, levelType})
	if g.chance(40) {
		g.numbers = pick(g.generator, wideTypes)
		g.isOpen = g.chance(80)
		if g.chance(35) {
			g.name = g.addVariable("name", stringType)
			g.blob = g.addVariable("blob", bytesType)
		}
	}
	g.n = g.addVariable("n", g.numbers)
	g.k = g.addVariable("k", g.numbers)
	g.got = g.addVariable("got", g.numbers)
	g.turn = g.addVariable("turn", uint8Type)
	g.ok = g.addVariable("ok", boolType)
	return g
}

func (g *dataGenerator) addVariable(name string, typ *valueType) *variable {
	v := &variable{name: name, index: len(g.variables), typ: typ}
	g.variables = append(g.variables, v)
	return v
}

func (g *dataGenerator) document(body node) DataProtocol {
	var w writer
	w.line(nil, "mscdocument RandomData;")
	w.line(nil, "language go;")
	w.line(nil, "data 'const limit = %d; type Level uint8';", limit)
	var declarations []string
	for _, v := range g.variables {
		declarations = append(declarations, v.name+": "+v.typ.name+";")
	}
	for _, instance := range g.instances {
		w.line(nil, "inst %s variables %s", instance, strings.Join(declarations, " "))
	}
	for _, message := range slices.Sorted(maps.Keys(g.fields)) {
		var fields []string
		for i, typ := range g.fields[message] {
			fields = append(fields, fmt.Sprintf("f%d: %s", i+1, typ.name))
		}
		w.line(nil, "msg %s: (%s);", message, strings.Join(fields, ", "))
	}
	w.chart("Random", g.instances, body)
	lineStarts := []int{0}
	for i, line := range w.lines {
		lineStarts = append(lineStarts, lineStarts[i]+len(line)+1)
	}
	return DataProtocol{
		Text:          w.text(),
		Instances:     g.instances,
		HasActivities: body.has(func(n node) bool { return n.form == parallel }),
		HasWideTypes:  g.numbers.bits > 8,
		Hidden:        g.hidden,
		variables:     g.variables,
		fields:        g.fields,
		codes:         w.codes,
		lineStarts:    lineStarts,
	}
}

// work returns something that an instance does by itself, or no event at all.
func (g *dataGenerator) work(instance string) node {
	switch g.random.IntN(14) {
	case 0, 1, 2, 3:
		return action(instance, nil, g.assignments()...)
	case 4, 5:
		return action(instance, g.claim())
	case 6:
		return action(instance, g.claim(), g.assignments()...)
	case 7:
		return guarded(optional, instance, g.condition(1), action(instance, nil, g.assignments()...))
	case 8:
		return g.recheck(instance)
	case 9:
		name := g.declare("o", g.fieldType)
		return local(instance, msg.Output, name).with(g.giving(name))
	}
	return frame(sequence)
}

// recheck returns an opt that asserts its own guard. That is true unless a variable changes in between.
func (g *dataGenerator) recheck(instance string) node {
	guard := g.condition(0)
	between := frame(sequence)
	if g.isBold {
		between = pick(g.generator, []func(string) node{g.work, g.input})(instance)
	}
	return guarded(optional, instance, guard, between, action(instance, g.reworded(guard)))
}

func (g *dataGenerator) input(instance string) node {
	name := g.declare("i", g.outsideType)
	input := local(instance, msg.Input, name)
	if g.fields[name] != nil && g.chance(15) {
		matched := frame(sequence, input.with(g.taking(name, 80)), action(instance, nil, g.assignments()...))
		return frame(choice, matched, input.with(g.taking(name, 0)))
	}
	return input.with(g.taking(name, 15))
}

// trigger returns something for which an instance waits.
func (g *dataGenerator) trigger(instance string) node {
	if g.chance(75) {
		return g.input(instance)
	}
	start, _, timeout := g.timer(instance)
	if g.chance(50) {
		seconds := g.number(1)
		start.event.code = &code{text: "time.Duration(" + seconds.String() + ") * time.Second", duration: seconds}
	}
	return frame(sequence, start, timeout)
}

// message returns a message, or a choice of the ways in which it can arrive, and then some work of its receiver.
func (g *dataGenerator) message(from, to string) node {
	name := g.declare("m", g.fieldType)
	g.messages = append(g.messages, event{instance: from, peer: to, name: name})
	ends := message(from, to, name).parts
	arguments := g.giving(name)
	send := ends[0].with(arguments)
	arrival := func(matches int) node {
		return frame(sequence, send, ends[1].with(g.taking(name, matches)), g.work(to))
	}
	switch {
	case g.isLossy && g.chance(15):
		return frame(choice, arrival(0), lost(from, to, name).with(arguments))
	case g.isLossy && g.chance(10) && g.canComeFromOutside(name):
		return frame(choice, arrival(0), found(from, to, name).with(g.taking(name, 30)))
	case arguments != nil && g.chance(20):
		return frame(choice, arrival(80), arrival(0))
	case g.isCareless && g.chance(25):
		other := frame(sequence, ends[0].with(g.giving(name)), ends[1].with(g.taking(name, 60)))
		return frame(choice, arrival(60), other)
	case g.isCareless:
		return arrival(25)
	}
	return arrival(0)
}

func (g *dataGenerator) canComeFromOutside(message string) bool {
	return g.isOpen || !slices.Contains(g.fields[message], g.numbers)
}

func (g *dataGenerator) exchange(first string) node {
	second := g.peerOf(first)
	request := g.message(first, second)
	switch {
	case !g.isAnswered && g.chance(60):
		return request
	case g.chance(30):
		answer := func() node { return g.message(second, first) }
		return frame(sequence, request, g.decision(second, answer))
	}
	return frame(sequence, request, g.message(second, first))
}

// decision returns an alt of guarded branches. In a careless protocol all its guards may be false.
func (g *dataGenerator) decision(instance string, branch func() node) node {
	guards := []*expression{g.condition(1)}
	if g.chance(35) {
		guards = append(guards, g.condition(0))
	}
	var branches []node
	for _, guard := range guards {
		branches = append(branches, frame(sequence, when(instance, guard), branch()))
	}
	last := silent(instance, noneOf(guards...))
	switch {
	case g.isCareless && g.chance(50):
		last = when(instance, g.condition(0))
	case g.chance(25):
		last = when(instance, not(g.reworded(guards[0])))
	}
	return frame(choice, append(branches, frame(sequence, last, branch()))...)
}

// talk returns exchanges that an instance begins. It never begins with a guard, so it can be a branch of any choice.
func (g *dataGenerator) talk(first string) node {
	exchange := func() node { return g.exchange(first) }
	prelude := action(first, nil, g.assignments()...)
	switch g.random.IntN(10) {
	case 0, 1:
		return frame(sequence, prelude, g.decision(first, exchange))
	case 2:
		return frame(sequence, prelude, guarded(optional, first, g.condition(1), exchange()), g.announcement(first))
	case 3:
		return frame(sequence, g.counted(first, exchange()), g.announcement(first))
	case 4:
		return frame(choice, exchange(), frame(sequence, g.input(first), exchange()))
	}
	return frame(sequence, exchange(), g.work(first))
}

// counted returns a while loop of two turns.
func (g *dataGenerator) counted(instance string, body node) node {
	turn := read(g.turn)
	reset := action(instance, nil, assignment{g.turn, literal(uint8Type, 0)})
	count := action(instance, nil, assignment{g.turn, calculate(turn, "+", literal(uint8Type, 1))})
	return frame(sequence, reset, guarded(anyTimes, instance, test(turn, "<", literal(uint8Type, limit)), count, body))
}

func (g *dataGenerator) flat() node {
	first := g.anyone()
	round := frame(sequence, g.trigger(first), g.work(first), g.talk(first))
	switch g.random.IntN(5) {
	case 0:
		return frame(sequence, round, g.talk(first), g.announcement(first))
	case 1:
		return frame(forever, round)
	case 2:
		loop := guarded(anyTimes, first, g.condition(0), round)
		return frame(sequence, g.input(first), loop, g.announcement(first))
	}
	return frame(sequence, frame(anyTimes, round), g.input(first), g.announcement(first))
}

func (g *dataGenerator) withActivities() node {
	first := g.anyone()
	isLast := g.chance(60)
	operands := []node{g.activity(first, isLast), g.activity(g.anyone(), isLast)}
	if stale := pick(g.generator, append(g.messages, event{})); g.isLossy && stale.name != "" && g.chance(50) {
		// It stores nothing, or else every value would come from outside.
		blanks := make([]argument, len(g.fields[stale.name]))
		operands = append(operands, frame(anyTimes, found(stale.instance, stale.peer, stale.name).with(blanks)))
	}
	if g.chance(45) {
		operands = append(operands, g.interrupt())
	}
	par := frame(parallel, operands...)
	if isLast {
		return frame(sequence, g.announcement(first), par)
	}
	return frame(sequence, g.announcement(first), par, g.input(first), g.work(first), g.announcement(first))
}

func (g *dataGenerator) activity(first string, mayBeEndless bool) node {
	body := g.exchange(first)
	switch g.random.IntN(5) {
	case 0:
		body = g.talk(first)
	case 1, 2:
		body = frame(sequence, action(first, nil, g.assignments()...), g.work(first))
	}
	round := frame(sequence, g.trigger(first), body)
	switch {
	case mayBeEndless && g.chance(50):
		// While the guard is false, it waits for the other activity.
		return frame(forever, frame(sequence, when(first, g.condition(0)), round))
	case g.chance(25):
		return guarded(anyTimes, first, g.condition(0), round)
	}
	return frame(anyTimes, round)
}

func (g *dataGenerator) interrupt() node {
	first := g.anyone()
	parts := []node{when(first, g.condition(1))}
	if g.chance(40) {
		parts = []node{g.input(first)}
	}
	for _, other := range g.othersThan(first) {
		parts = append(parts, g.message(first, other))
	}
	return frame(interrupt, frame(sequence, parts...))
}
