package promela

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/z120c/z120c/lower/data"
)

// This file translates expressions. No text that it writes overflows in C, provided that its hazards have been tested.

// arithmeticMacros are those that the terms use. MOST is mostWide.
const arithmeticMacros = `#define MOST 2147483647
#define UINT8(x) ((x) & 255)
#define UINT16(x) ((x) & 65535)
#define INT8(x) ((UINT8(x) ^ 128) - 128)
#define INT16(x) ((UINT16(x) ^ 32768) - 32768)
#define MIN(x, y) ((x) < (y) -> (x) : (y))
#define MAX(x, y) ((x) > (y) -> (x) : (y))
#define ABS(x) MAX(x, -(x))
`

// A term is an expression in Promela.
type term struct {
	// text can be an operand as it stands.
	text string
	// hazards must be tested in their order, and all be false, before the text is evaluated.
	hazards []hazard
	// size is the number of operands and operators when the macros have been expanded, or a little more.
	size      int
	isRefused bool
}

// largestTerm limits the size. MIN repeats its operands, so a nest of them grows exponentially.
const largestTerm = 1000

func (t term) condition() condition { return condition(t.text) }

// A hazard is a way in which an expression can have no value.
type hazard struct {
	when condition
	// what is a phrase for the user, who knows the expression as it is written.
	what string
	// isOfModel says that Go has a value, and only Promela has none.
	isOfModel bool
	expr      *data.Expr
}

func failure(when condition, e *data.Expr, format string) hazard {
	return hazard{when: when, what: fmt.Sprintf(format, e), expr: e}
}

func overflow(e *data.Expr, format string, operands ...any) hazard {
	when := condition("(" + fmt.Sprintf(format, operands...) + ")")
	return hazard{when: when, what: e.String() + " is too large for Promela", isOfModel: true, expr: e}
}

// onlyWhen returns the hazards of something that is evaluated only under a condition.
func onlyWhen(c condition, hazards []hazard) []hazard {
	hazards = slices.Clone(hazards)
	for i := range hazards {
		hazards[i].when = allOf(c, hazards[i].when)
	}
	return hazards
}

// translate returns the term of an expression whose variables all matter.
func (v *values) translate(e *data.Expr) term {
	t, isKnown := v.terms[e]
	if !isKnown {
		t = v.newTerm(e)
		v.terms[e] = t
	}
	return t
}

func (v *values) newTerm(e *data.Expr) term {
	if e.IsConstant {
		literal, fits := v.literal(e.Type, e.Value)
		if !fits {
			return v.refuse(e, "does not fit into the 32 bits of Promela",
				"export a copy of the chart with smaller numbers")
		}
		return term{text: literal, size: 1}
	}
	if e.Form == data.Read {
		return term{text: v.idOfVariable[e.Variable], size: 1}
	}
	if e.Operands[0].Type != nil && e.Operands[0].Type.Kind == data.String && !isOpenToStrings(e) {
		return v.refuse(e, "needs the letters of a string, and Promela has no strings",
			"use only ==, != and len on a string that reaches a guard, a match or an assertion")
	}

	var t term
	var operands []string
	for i, operand := range e.Operands {
		inner := v.translate(operand)
		if inner.isRefused {
			return inner
		}
		if i == 1 {
			inner.hazards = onlyWhen(needsSecond(e, operands[0]), inner.hazards)
		}
		t.hazards = slices.Concat(t.hazards, inner.hazards)
		t.size = sizeWith(e, t.size, inner.size)
		if t.size > largestTerm {
			return v.refuse(e, "is too long for Spin", "compute its parts in actions of their own")
		}
		operands = append(operands, inner.text)
	}
	text, own := operate(e, operands)
	t.text = text
	t.hazards = append(t.hazards, own...)
	return t
}

func isOpenToStrings(e *data.Expr) bool {
	isCopy := e.Form == data.Brackets || e.Form == data.Conversion
	return isCopy || e.Form == data.Len || e.Operator == token.EQL || e.Operator == token.NEQ
}

// sizeWith returns the size of a term that has got one more operand.
func sizeWith(e *data.Expr, size, operand int) int {
	switch {
	case e.Form == data.Brackets:
		return operand
	case e.Form == data.Min || e.Form == data.Max:
		return 2 * (size + operand)
	case e.Operator == token.SHL || e.Operator == token.SHR:
		return size + 3*operand + 1
	}
	return size + operand + 1
}

// needsSecond returns the condition that the second operand of an expression is evaluated, given the first.
func needsSecond(e *data.Expr, first string) condition {
	switch e.Operator {
	case token.LAND:
		return condition(first)
	case token.LOR:
		return not(condition(first))
	}
	return always
}

// failuresOf returns the hazards of an expression whose value does not matter. It translates only what they depend on.
func (v *values) failuresOf(e *data.Expr) (hazards []hazard) {
	if e.IsConstant || !e.MayFail() {
		return nil
	}
	if e.Form == data.Binary {
		first := e.Operands[0]
		second := e.Operands[1]
		if needsSecond(e, "") != always && second.MayFail() {
			t := v.translate(first)
			return slices.Concat(t.hazards, onlyWhen(needsSecond(e, t.text), v.failuresOf(second)))
		}
		if operandFailures(e, "") != nil {
			t := v.translate(second)
			return slices.Concat(v.failuresOf(first), t.hazards, operandFailures(e, t.text))
		}
	}
	for _, operand := range e.Operands {
		hazards = append(hazards, v.failuresOf(operand)...)
	}
	return hazards
}

// operandFailures returns the hazard of a divisor or of the count of a shift, if a binary expression has one.
func operandFailures(e *data.Expr, y string) []hazard {
	switch operand := e.Operands[1]; {
	case operand.IsConstant:
		return nil
	case e.Operator == token.QUO || e.Operator == token.REM:
		return []hazard{failure(condition(y+" == 0"), e, "%s divides by zero")}
	case (e.Operator == token.SHL || e.Operator == token.SHR) && operand.Type.IsSigned:
		return []hazard{failure(condition(y+" < 0"), e, "%s shifts by a negative count")}
	}
	return nil
}

// operate returns the text of an expression, given those of its operands, and the hazards of the operation itself.
func operate(e *data.Expr, operands []string) (string, []hazard) {
	x := operands[0]
	switch {
	case e.Form == data.Binary:
		text, overflows := calculate(e, x, operands[1])
		return text, slices.Concat(operandFailures(e, operands[1]), overflows)
	case e.Form == data.Min || e.Form == data.Max:
		macro := map[data.Form]string{data.Min: "MIN", data.Max: "MAX"}[e.Form]
		for _, y := range operands[1:] {
			x = fmt.Sprintf("%s(%s, %s)", macro, x, y)
		}
		return x, nil
	case e.Form == data.Len && e.Operands[0].Type.Kind == data.String:
		return fmt.Sprintf("(%s / %d)", x, textsOfALength), nil
	case e.Operator == token.NOT:
		return "(!" + x + ")", nil
	case e.Operator == token.SUB:
		return fitted(e, "(-"+x+")")
	case e.Operator == token.XOR:
		return fitted(e, "(~"+x+")")
	case e.Form == data.Conversion && e.Type.Kind == data.Integer:
		return fitted(e, x)
	}
	return x, nil
}

// fitted returns a number that C can compute as a value of an expression's type.
func fitted(e *data.Expr, number string) (string, []hazard) {
	switch {
	case isNarrow(e.Type):
		return wrapped(e.Type, number), nil
	case e.Type.IsSigned:
		return number, []hazard{overflow(e, "%s < -MOST", number)}
	}
	return number, []hazard{overflow(e, "%s < 0", number)}
}

// wrapped returns the low bits of a number, as a value of a narrow type.
func wrapped(t *data.Type, number string) string {
	macro := fmt.Sprint("UINT", t.Bits)
	if t.IsSigned {
		macro = strings.TrimPrefix(macro, "U")
	}
	return macro + "(" + number + ")"
}

// calculate is operate for a binary expression, without the hazards of its operands.
func calculate(e *data.Expr, x, y string) (string, []hazard) {
	text := fmt.Sprintf("(%s %s %s)", x, e.Operator, y)
	switch {
	case e.Type.Kind == data.Bool || e.Operator == token.REM:
		return text, nil
	case e.Operator == token.SHR:
		return fmt.Sprintf("(%s >> MIN(%s, 31))", x, y), nil
	case e.Operator == token.AND_NOT:
		return fitted(e, fmt.Sprintf("(%s & ~%s)", x, y))
	case !isNarrow(e.Type):
		return calculateWide(e, x, y, text)
	case e.Operator == token.SHL:
		// C does not shift a negative number. The factor is 0 once all bits are shifted out.
		text = fmt.Sprintf("%s * UINT16(1 << MIN(%s, 16))", x, y)
	case e.Operator == token.MUL && e.Type.Bits == narrowBits:
		// The low bits are the same, and the product of two uint16 would overflow.
		text = fmt.Sprintf("INT16(%s) * INT16(%s)", x, y)
	}
	return wrapped(e.Type, text), nil
}

// calculateWide is calculate for a type that is not narrow. The text is the operation as it is written.
func calculateWide(e *data.Expr, x, y, text string) (string, []hazard) {
	switch e.Operator {
	case token.ADD:
		return text, []hazard{overflow(e, "(%[2]s > 0 -> %[1]s > MOST - %[2]s : %[1]s < -MOST - %[2]s)", x, y)}
	case token.SUB:
		if !e.Type.IsSigned {
			return fitted(e, text)
		}
		return text, []hazard{overflow(e, "(%[2]s < 0 -> %[1]s > MOST + %[2]s : %[1]s < -MOST + %[2]s)", x, y)}
	case token.MUL:
		return text, []hazard{overflow(e, "ABS(%s) > MOST / MAX(ABS(%s), 1)", x, y)}
	case token.SHL:
		text = fmt.Sprintf("(%s * (1 << MIN(%s, 30)))", x, y)
		return text, []hazard{overflow(e, "ABS(%s) > (MOST >> MIN(%s, 31))", x, y)}
	case token.QUO:
		return text, nil
	}
	return fitted(e, text)
}
