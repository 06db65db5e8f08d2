package plaintest

import (
	"runtime"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
)

// This file says what an event does with data.

// An outcome is the variables after an event, and the fields of its message.
type outcome struct {
	memory, fields []value
	// fails says that an assertion is false, or that Go has panicked. There is no memory then.
	fails bool
}

// attempt evaluates some expressions, and reports false if one divides by zero or shifts by a negative count.
func attempt(evaluate func()) (succeeds bool) {
	defer func() {
		if succeeds {
			return
		}
		reason := recover()
		err, isOfGo := reason.(runtime.Error)
		if !isOfGo || !strings.HasSuffix(err.Error(), "by zero") && !strings.HasSuffix(err.Error(), "shift amount") {
			panic(reason)
		}
	}()
	evaluate()
	return true
}

func (c *code) hasFailingGuard(memory []value) bool {
	return c.isGuard() && !attempt(func() { c.guard.evaluate(memory) })
}

// supplied returns the types of the values that the handler gives to a move, whose message has some fields.
func (c *code) supplied(fields []*valueType) (types []*valueType) {
	if c == nil {
		return fields
	}
	for _, a := range c.assignments {
		if a.value == nil {
			types = append(types, a.target.typ)
		}
	}
	for i, a := range c.arguments {
		if a.value == nil {
			types = append(types, fields[i])
		}
	}
	return types
}

// move returns the outcome of a move, given a value for each of the types that it is supplied with.
func (c *code) move(memory, supplied []value) outcome {
	if c == nil {
		return outcome{memory: memory, fields: supplied}
	}
	valueOf := func(e *expression) value {
		if e != nil {
			return e.evaluate(memory)
		}
		first := supplied[0]
		supplied = supplied[1:]
		return first
	}
	result := outcome{memory: slices.Clone(memory)}
	isAsserted := true
	succeeds := attempt(func() {
		isAsserted = c.assertion == nil || c.assertion.isTrue(memory)
		for _, e := range []*expression{c.guard, c.duration} {
			if e != nil {
				e.evaluate(memory)
			}
		}
		for _, a := range c.assignments {
			result.memory[a.target.index] = valueOf(a.value)
		}
		for _, a := range c.arguments {
			result.fields = append(result.fields, valueOf(a.value))
		}
	})
	if !succeeds || !isAsserted {
		return outcome{fails: true}
	}
	return result
}

// takerOf returns the first offer with a letter that fits some fields, or whose match fails.
// If there is none, at is -1.
func takerOf(offers []offer, letter plain.Letter, memory, fields []value) (at int, result outcome) {
	for at, o := range offers {
		if o.letter != letter {
			continue
		}
		var fits bool
		if !attempt(func() { fits = o.code.fits(memory, fields) }) {
			return at, outcome{fields: fields, fails: true}
		}
		if fits {
			return at, outcome{memory: o.code.store(memory, fields), fields: fields}
		}
	}
	return -1, outcome{}
}

func (c *code) fits(memory, fields []value) bool {
	for i, field := range fields {
		if wanted := c.arguments[i].value; wanted != nil && wanted.evaluate(memory) != field {
			return false
		}
	}
	return true
}

func (c *code) store(memory, fields []value) []value {
	memory = slices.Clone(memory)
	for i, field := range fields {
		if target := c.arguments[i].store; target != nil {
			memory[target.index] = field
		}
	}
	return memory
}

// matchedBy returns the values with which the offers of a letter compare a field, by its type.
func matchedBy(offers []offer, letter plain.Letter, memory []value) map[*valueType][]value {
	var matched map[*valueType][]value
	for _, o := range offers {
		if o.letter != letter || !o.code.hasMatches() {
			continue
		}
		if matched == nil {
			matched = map[*valueType][]value{}
		}
		for _, a := range o.code.arguments {
			if a.value != nil {
				attempt(func() { matched[a.value.typ] = append(matched[a.value.typ], a.value.evaluate(memory)) })
			}
		}
	}
	return matched
}
