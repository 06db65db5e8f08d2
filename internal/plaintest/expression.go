package plaintest

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// This file holds the expressions of random protocols. They are trees of their own, and Go's operators
// evaluate them in Go's own types. So nothing here rests on package data.

// A value is an integer, 1 for true, or the length of some bytes; or else a text.
type value struct {
	number int64
	text   string
}

func truth(isTrue bool) value {
	if isTrue {
		return value{number: 1}
	}
	return value{}
}

// A valueType is the type of a variable, a field or an expression.
type valueType struct {
	name string
	// bits is 0 unless it is an integer.
	bits int
	// operate applies an operator to two integers of the type. It panics where Go does.
	operate func(operator string, x, y int64) int64
}

var (
	boolType   = &valueType{name: "bool"}
	stringType = &valueType{name: "string"}
	bytesType  = &valueType{name: "[]byte"}

	int8Type   = &valueType{"int8", 8, operate[int8]}
	uint8Type  = &valueType{"uint8", 8, operate[uint8]}
	int16Type  = &valueType{"int16", 16, operate[int16]}
	uint16Type = &valueType{"uint16", 16, operate[uint16]}
	int32Type  = &valueType{"int32", 32, operate[int32]}
	uint32Type = &valueType{"uint32", 32, operate[uint32]}
	intType    = &valueType{"int", 64, operate[int64]}
	uint64Type = &valueType{"uint64", 64, operate[uint64]}
	// levelType is one that the document declares.
	levelType = &valueType{"Level", 8, operate[uint8]}
)

// convert returns a number as Go converts it to the type.
func (t *valueType) convert(number int64) int64 { return t.operate("+", number, 0) }

func operate[T int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64](operator string, a, b int64) int64 {
	x := T(a)
	y := T(b)
	switch operator {
	case "+":
		return int64(x + y)
	case "-":
		return int64(x - y)
	case "*":
		return int64(x * y)
	case "/":
		return int64(x / y)
	case "%":
		return int64(x % y)
	case "&":
		return int64(x & y)
	case "|":
		return int64(x | y)
	case "^":
		return int64(x ^ y)
	case "&^":
		return int64(x &^ y)
	case "<<":
		return int64(x << y)
	case ">>":
		return int64(x >> y)
	case "min":
		return int64(min(x, y))
	case "max":
		return int64(max(x, y))
	case "compare":
		return int64(cmp.Compare(x, y))
	}
	panic("no such operator: " + operator)
}

// A variable is one of those that every instance of a protocol has.
type variable struct {
	name  string
	index int
	typ   *valueType
}

// An expression is a variable, a constant, or an operator with its operands.
type expression struct {
	typ *valueType
	// operator is one of Go's, the name of a function, or "convert".
	operator string
	operands []*expression
	variable *variable
	constant value
	// name is that of a constant which the document declares.
	name string
}

func read(v *variable) *expression { return &expression{typ: v.typ, variable: v} }

func literal(typ *valueType, number int64) *expression {
	return &expression{typ: typ, constant: value{number: number}}
}

func apply(typ *valueType, operator string, operands ...*expression) *expression {
	return &expression{typ: typ, operator: operator, operands: operands}
}

func calculate(x *expression, operator string, y *expression) *expression {
	return apply(x.typ, operator, x, y)
}

func test(x *expression, operator string, y *expression) *expression {
	return apply(boolType, operator, x, y)
}

func not(x *expression) *expression { return apply(boolType, "!", x) }

// String returns the expression in Go.
func (e *expression) String() string {
	switch {
	case e.variable != nil:
		return e.variable.name
	case e.name != "":
		return e.name
	case e.operator == "":
		return e.literal()
	case e.operator == "convert":
		return fmt.Sprintf("%s(%s)", e.typ.name, e.operands[0])
	case e.operator == "len":
		return fmt.Sprintf("len(%s)", e.operands[0])
	case e.operator == "min" || e.operator == "max":
		return fmt.Sprintf("%s(%s, %s)", e.operator, e.operands[0], e.operands[1])
	case len(e.operands) == 1:
		return e.operator + e.operands[0].asOperand()
	}
	return e.operands[0].asOperand() + " " + e.operator + " " + e.operands[1].asOperand()
}

func (e *expression) literal() string {
	switch e.typ {
	case boolType:
		return strconv.FormatBool(e.constant.number != 0)
	case stringType:
		return strconv.Quote(e.constant.text)
	}
	return strconv.FormatInt(e.constant.number, 10)
}

func (e *expression) asOperand() string {
	text := e.String()
	if strings.ContainsAny(text, " -^") {
		return "(" + text + ")"
	}
	return text
}

// evaluate returns the value for some values of the variables. It panics where Go does: see [attempt].
func (e *expression) evaluate(memory []value) value {
	switch {
	case e.variable != nil:
		return memory[e.variable.index]
	case e.operator == "":
		return e.constant
	case len(e.operands) == 1:
		return e.applyTo(e.operands[0].evaluate(memory))
	case e.operator == "&&":
		return truth(e.operands[0].isTrue(memory) && e.operands[1].isTrue(memory))
	case e.operator == "||":
		return truth(e.operands[0].isTrue(memory) || e.operands[1].isTrue(memory))
	}
	x := e.operands[0].evaluate(memory)
	y := e.operands[1].evaluate(memory)
	switch e.typ {
	case boolType:
		return truth(isInOrder(e.operator, e.operands[0].typ.compare(x, y)))
	case stringType:
		return value{text: x.text + y.text}
	}
	return value{number: e.typ.operate(e.operator, x.number, y.number)}
}

func (e *expression) isTrue(memory []value) bool { return e.evaluate(memory).number != 0 }

// applyTo evaluates an operator that has one operand.
func (e *expression) applyTo(x value) value {
	switch {
	case e.operator == "!":
		return truth(x.number == 0)
	case e.operator == "-":
		return value{number: e.typ.convert(-x.number)}
	case e.operator == "^":
		return value{number: e.typ.convert(^x.number)}
	case e.operator == "len" && e.operands[0].typ == stringType:
		return value{number: int64(len(x.text))}
	}
	return value{number: e.typ.convert(x.number)}
}

func (t *valueType) compare(x, y value) int64 {
	if t.operate != nil {
		return t.operate("compare", x.number, y.number)
	}
	return int64(cmp.Or(cmp.Compare(x.number, y.number), cmp.Compare(x.text, y.text)))
}

func isInOrder(operator string, order int64) bool {
	switch {
	case order < 0:
		return operator == "<" || operator == "<=" || operator == "!="
	case order > 0:
		return operator == ">" || operator == ">=" || operator == "!="
	}
	return operator == "==" || operator == "<=" || operator == ">="
}
