package plaintest

import "slices"

// This file makes the expressions, actions and arguments of a random protocol with data.

var (
	comparisons = []string{"==", "!=", "<", "<=", ">", ">="}
	// negations and mirrors hold the comparison that is true just if one is false, and that with its operands swapped.
	negations = map[string]string{"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
	mirrors   = map[string]string{"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
)

// limit is the value of the constant that each document declares.
const limit = 2

// constant returns a number that every integer type has, and that is not zero.
func (g *dataGenerator) constant() *expression {
	switch {
	case g.chance(20):
		return &expression{typ: g.numbers, constant: value{number: limit}, name: "limit"}
	case g.chance(15):
		return literal(g.numbers, pick(g.generator, []int64{5, 7, 12, 21, 100, 127}))
	}
	return literal(g.numbers, 1+g.random.Int64N(3))
}

func (g *dataGenerator) numberVariable() *expression {
	return read(pick(g.generator, []*variable{g.n, g.n, g.k, g.got, g.got}))
}

// number returns an integer that is no constant. Go would refuse a constant that overflows.
func (g *dataGenerator) number(depth int) *expression {
	if depth == 0 || !g.isArithmetic || g.chance(35) {
		return g.numberVariable()
	}
	x := g.number(depth - 1)
	switch g.random.IntN(10) {
	case 0:
		return apply(g.numbers, pick(g.generator, []string{"-", "^"}), x)
	case 1:
		narrow := apply(pick(g.generator, []*valueType{int8Type, uint8Type}), "convert", x)
		return apply(g.numbers, "convert", narrow)
	case 2, 3:
		y := g.constant()
		if g.isBold {
			y = g.numberOrConstant(0)
		}
		return calculate(x, pick(g.generator, []string{"/", "%", "/", "%", "<<", ">>"}), y)
	}
	operators := []string{"+", "+", "-", "-", "*", "&", "|", "^", "&^", "min", "max"}
	return calculate(x, pick(g.generator, operators), g.numberOrConstant(depth-1))
}

func (g *dataGenerator) numberOrConstant(depth int) *expression {
	if g.isArithmetic && g.chance(40) {
		return g.number(depth)
	}
	return g.constant()
}

func (g *dataGenerator) word() *expression {
	text := pick(g.generator, []string{"", "a", "b", "aa", "quit"})
	return &expression{typ: stringType, constant: value{text: text}}
}

func (g *dataGenerator) condition(depth int) *expression {
	switch {
	case depth > 0 && g.chance(25):
		return test(g.condition(depth-1), pick(g.generator, []string{"&&", "||"}), g.condition(depth-1))
	case g.chance(12):
		return read(g.ok)
	case g.chance(12): //nolint:gocritic // another draw
		return not(read(g.ok))
	case g.name != nil && g.chance(25):
		return test(read(g.name), pick(g.generator, []string{"==", "!=", "==", "!=", "<"}), g.word())
	case g.name != nil && g.chance(35):
		length := apply(intType, "len", read(pick(g.generator, []*variable{g.name, g.blob})))
		return test(length, pick(g.generator, comparisons), literal(intType, g.random.Int64N(5)))
	}
	return test(g.number(2), pick(g.generator, comparisons), g.numberOrConstant(1))
}

// reworded returns a condition in other words. In a bold protocol it may come to mean something a little different.
func (g *dataGenerator) reworded(e *expression) *expression {
	if mirrors[e.operator] == "" {
		return e
	}
	x := e.operands[0]
	y := e.operands[1]
	switch {
	case g.isBold && g.chance(40):
		return test(x, pick(g.generator, comparisons), y)
	case g.chance(50):
		return test(y, mirrors[e.operator], x)
	}
	return not(test(x, negations[e.operator], y))
}

// claim returns something to assert. It is mostly true unless the protocol is bold.
func (g *dataGenerator) claim() *expression {
	switch {
	case g.isBold && g.chance(40):
		return test(g.number(2), "!=", g.constant())
	case g.isBold && g.chance(40): //nolint:gocritic // another draw
		return test(g.condition(0), "||", g.condition(1))
	case g.chance(40):
		condition := g.condition(0)
		return test(not(condition), "||", g.reworded(condition))
	}
	return test(read(g.n), "<=", literal(g.numbers, limit))
}

// given returns a value of a type that the chart computes.
func (g *dataGenerator) given(typ *valueType) *expression {
	switch {
	case typ == boolType:
		return g.condition(0)
	case typ == bytesType:
		return read(g.blob)
	case typ == stringType && g.chance(50):
		return read(g.name)
	case typ == stringType:
		return g.word()
	case g.chance(25):
		return g.constant()
	}
	return g.number(1)
}

func (g *dataGenerator) assignments() []assignment {
	one := literal(g.numbers, 1)
	switch g.random.IntN(12) {
	case 0, 1:
		return []assignment{{g.ok, not(read(g.ok))}}
	case 2:
		return []assignment{{g.ok, g.condition(1)}, {g.n, literal(g.numbers, 0)}}
	case 3:
		return []assignment{{g.k, read(g.got)}, {g.got, read(g.k)}}
	case 4:
		return []assignment{{g.k, g.given(g.numbers)}}
	case 5, 6:
		return []assignment{{target: g.storeFor(g.outsideType())}}
	case 7, 8:
		if g.isCounting {
			return []assignment{{g.k, calculate(read(g.k), pick(g.generator, []string{"+", "+", "-"}), g.constant())}}
		}
	}
	next := calculate(calculate(read(g.n), "+", one), "%", literal(g.numbers, limit+1))
	return []assignment{{g.n, next}}
}

// outsideType returns the type of a value that a handler or the environment gives.
func (g *dataGenerator) outsideType() *valueType {
	if g.isOpen && g.chance(70) {
		return g.fieldType()
	}
	return boolType
}

func (g *dataGenerator) fieldType() *valueType {
	switch {
	case g.name != nil && g.chance(50):
		return pick(g.generator, []*valueType{stringType, stringType, bytesType})
	case g.chance(30):
		return boolType
	}
	return g.numbers
}

// storeFor returns the variable that gets the values of a type from elsewhere.
func (g *dataGenerator) storeFor(typ *valueType) *variable {
	switch typ {
	case boolType:
		return g.ok
	case stringType:
		return g.name
	case bytesType:
		return g.blob
	}
	return g.got
}

// declare returns the name of a new message, and gives it up to two fields of different types.
func (g *dataGenerator) declare(prefix string, typeOfField func() *valueType) string {
	name := g.newName(prefix)
	for _, percent := range []int{70, 25} {
		typ := typeOfField()
		if g.chance(percent) && !slices.Contains(g.fields[name], typ) {
			g.fields[name] = append(g.fields[name], typ)
		}
	}
	return name
}

// giving returns the arguments of a send.
func (g *dataGenerator) giving(message string) []argument {
	arguments := make([]argument, len(g.fields[message]))
	for i, typ := range g.fields[message] {
		isLeftToHandler := (g.isOpen || typ == boolType) && g.chance(35)
		if !isLeftToHandler {
			arguments[i].value = g.given(typ)
		}
	}
	return arguments
}

// taking returns the arguments of a receive or an input, of which so many percent are matches.
func (g *dataGenerator) taking(message string, matches int) []argument {
	arguments := make([]argument, len(g.fields[message]))
	for i, typ := range g.fields[message] {
		switch {
		case typ != bytesType && g.chance(matches):
			arguments[i].value = g.given(typ)
		case g.chance(80):
			arguments[i].store = g.storeFor(typ)
		}
	}
	return arguments
}
