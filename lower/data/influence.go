package data

import (
	"cmp"
	"go/token"
	"slices"
	"strings"
)

// An Influence says what the values of variables and fields can do to a run.
//
// A value matters if it can reach a guard, a match, an assertion or an operation that may fail. A search need not
// track any other. That is the cone of influence.
//
// Of a value that comes from outside, a search has to try all. But if it is only copied and compared with constants,
// then those constants cut its type into ranges within which nothing can tell two values apart. One from each
// range then stands for all. This is data independence.
type Influence struct {
	program *Program
	matters map[*Variable]bool

	// These are about the uses that matter.
	copies     map[*Variable][]*Variable // the targets that get it as it is
	comparands map[*Variable][]Value     // the constants that it, or its length, is compared with
	hasUse     map[*Variable]bool        // of any other kind
}

// InfluenceOf analyses all the code of a program.
func InfluenceOf(p *Program) *Influence {
	f := &Influence{
		program:    p,
		matters:    map[*Variable]bool{},
		copies:     map[*Variable][]*Variable{},
		comparands: map[*Variable][]Value{},
		hasUse:     map[*Variable]bool{},
	}
	values := map[*Variable][]*Expr{} // that each is given
	var pending []*Expr
	for _, code := range p.Codes {
		pending = append(pending, f.addCode(code, values)...)
	}
	for len(pending) > 0 {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, v := range e.Variables() {
			if !f.matters[v] {
				f.matters[v] = true
				pending = append(pending, values[v]...)
			}
		}
	}
	for target, given := range values {
		for _, e := range given {
			if source := e.unbracketed(); f.matters[target] && source.Form == Read {
				f.copies[source.Variable] = append(f.copies[source.Variable], target)
			} else if f.matters[target] {
				f.noteUses(e)
			}
		}
	}
	return f
}

// addCode adds what an event gives to variables and fields, and returns what it tests.
func (f *Influence) addCode(code *Code, values map[*Variable][]*Expr) (tested []*Expr) {
	for _, e := range code.Expressions() {
		if e == code.Guard || e.MayFail() || slices.Contains(code.Assertions, e) {
			tested = append(tested, e)
		}
	}
	for _, a := range code.Assignments {
		if a.Value != nil {
			values[a.Variable] = append(values[a.Variable], a.Value)
		}
	}
	for _, a := range code.Arguments {
		field := &Expr{Form: Read, Variable: a.Field, Type: a.Field.Type}
		switch {
		case a.Store != nil:
			values[a.Store] = append(values[a.Store], field)
		case a.Value != nil && code.isSend:
			values[a.Field] = append(values[a.Field], a.Value)
		case a.Value != nil:
			tested = append(tested, &Expr{Form: Binary, Operator: token.EQL, Operands: []*Expr{field, a.Value}})
		}
	}
	for _, e := range tested {
		f.noteUses(e)
	}
	return tested
}

// noteUses sorts the variables of an expression into those that are compared with a constant, and the others.
func (f *Influence) noteUses(e *Expr) {
	if e.Form == Read {
		f.hasUse[e.Variable] = true
	}
	if e.compares() && !e.IsConstant {
		for i, operand := range e.Operands {
			compared := operand.unbracketed()
			other := e.Operands[1-i]
			isLength := compared.Form == Len
			if isLength {
				compared = compared.Operands[0].unbracketed()
			}
			ordersText := other.Type.Kind == String && e.Operator != token.EQL && e.Operator != token.NEQ
			if compared.Form == Read && other.IsConstant && !ordersText {
				f.comparands[compared.Variable] = append(f.comparands[compared.Variable], other.Value)
				return
			}
		}
	}
	for _, operand := range e.Operands {
		f.noteUses(operand)
	}
}

// Matters reports whether the value of a variable or a field can change what a machine does.
func (f *Influence) Matters(v *Variable) bool { return f.matters[v] }

const (
	// smallType is the most bits of a type whose values are all tried.
	smallType = 8
	// mostSamples keeps a document with many constants from multiplying the states by them.
	mostSamples = 64
	// LongestSample is the most bytes of a string that a search keeps.
	LongestSample = 4096
)

// Samples returns the values to try for a variable or a field that can get any, the plainest first.
// It also reports whether they stand for all, so that what holds for them is proved.
func (f *Influence) Samples(v *Variable) (values []Value, standForAll bool) {
	if !f.matters[v] {
		return []Value{{}}, true
	}
	if v.Type.Kind == Bool {
		return []Value{Truth(false), Truth(true)}, true
	}
	if constants, isIndependent := f.comparandsOf(v); isIndependent {
		if values, hasAll := v.Type.Around(constants); hasAll {
			return values, true
		}
	}
	if v.Type.Kind == Integer && v.Type.Bits <= smallType {
		for bits := range int64(1) << v.Type.Bits {
			values = append(values, v.Type.Wrap(bits))
		}
		return values, true
	}
	values, _ = v.Type.Around(f.constants())
	values = values[:min(len(values), mostSamples)]
	if v.Type.Kind == Integer {
		least, greatest := v.Type.Ends()
		values = append(values, least, greatest)
	}
	return plainestFirst(values), false
}

// comparandsOf returns the constants that a value is compared with, wherever it is copied to,
// and reports whether that is all that happens to it.
func (f *Influence) comparandsOf(v *Variable) (constants []Value, isAll bool) {
	isSeen := map[*Variable]bool{v: true}
	for pending := []*Variable{v}; len(pending) > 0; pending = pending[1:] {
		if f.hasUse[pending[0]] {
			return nil, false
		}
		constants = append(constants, f.comparands[pending[0]]...)
		for _, target := range f.copies[pending[0]] {
			if !isSeen[target] {
				isSeen[target] = true
				pending = append(pending, target)
			}
		}
	}
	return constants, true
}

// constants returns the values of all the constant expressions of the program, and of their parts.
func (f *Influence) constants() (values []Value) {
	var all []*Expr
	for _, c := range f.program.Constants {
		all = append(all, c.Value)
	}
	for _, code := range f.program.Codes {
		all = append(all, code.Expressions()...)
	}
	for _, e := range all {
		for part := range e.Walk {
			if part.IsConstant {
				values = append(values, part.Value)
			}
		}
	}
	return values
}

// Around returns zero, some constants and their neighbours, as values of a type. The constants
// are numbers, or for a String texts and lengths. Each range between two of them then has one of the values.
// That fails only for a string that would be too long, and hasAll is then false.
func (t *Type) Around(constants []Value) (values []Value, hasAll bool) {
	hasAll = true
	isConstant := map[string]bool{}
	for _, c := range constants {
		isConstant[c.Text] = true
	}
	for _, c := range append([]Value{{}}, constants...) {
		if t.Kind == String {
			values = append(values, Value{Text: c.Text})
		}
		for _, number := range []int64{c.Number - 1, c.Number, c.Number + 1} {
			switch {
			case t.Kind == Integer:
				values = append(values, t.Wrap(number))
			case t.Kind == Bool:
				values = append(values, Truth(number&1 != 0))
			case number < 0:
			case t.Kind == Bytes:
				values = append(values, Value{Number: number})
			default:
				text, exists := otherText(number, isConstant)
				values = append(values, Value{Text: text})
				hasAll = hasAll && exists
			}
		}
	}
	return plainestFirst(values), hasAll
}

// otherText returns a text of some length that is no constant, unless the length is zero.
func otherText(length int64, isConstant map[string]bool) (text string, exists bool) {
	if length == 0 || length > LongestSample {
		return "", length == 0
	}
	for letter := 'a'; letter <= 'z'; letter++ {
		if text := strings.Repeat(string(letter), int(length)); !isConstant[text] {
			return text, true
		}
	}
	return "", false
}

// plainestFirst sorts values by their size, and removes repeats.
func plainestFirst(values []Value) []Value {
	size := func(v Value) uint64 { return uint64(max(v.Number, -v.Number)) + uint64(len(v.Text)) }
	slices.SortFunc(values, func(a, b Value) int {
		return cmp.Or(cmp.Compare(size(a), size(b)), cmp.Compare(b.Number, a.Number), cmp.Compare(a.Text, b.Text))
	})
	return slices.Compact(values)
}
