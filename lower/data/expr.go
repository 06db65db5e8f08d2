package data

import (
	"go/token"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// An Expr is a checked expression. It never changes.
type Expr struct {
	Form     Form
	Operator token.Token // of a Unary or a Binary
	Operands []*Expr
	// Type is nil only inside a constant expression, where a part may be a fraction or too large for any type.
	Type *Type
	Span source.Span

	// IsConstant says that Value is the result. Nothing below such a node needs to be evaluated.
	IsConstant bool
	Value      Value

	// Variable is that of a Read, and Constant that of a Name.
	Variable *Variable
	Constant *Constant
	// literal is the spelling of a Literal.
	literal string
	// atom is what has to be assumed if a value is unknown: of a comparison or a bool variable that it is true,
	// of a division that the divisor is zero, and of a shift that the count is negative.
	atom      *Atom
	isNegated bool // the comparison is true if the atom is false
}

// A Form is a kind of expression.
type Form uint8

// The forms.
const (
	Literal Form = iota // or true, false, or a constant of package time
	Name                // of a constant
	Read                // of a variable
	Brackets
	Unary
	Binary
	Conversion // to its Type
	Min
	Max
	Len
)

// Names says how to spell the names of a document in Go.
type Names struct {
	Variable func(*Variable) string
	Constant func(*Constant) string
	// Type is asked only about the types that the document declares.
	Type func(*Type) string
}

// Of returns the spelling of any type but an Opaque one.
func (n Names) Of(t *Type) string {
	if t.Underlying != "" {
		return n.Type(t)
	}
	return t.Name
}

var writtenNames = Names{
	Variable: func(v *Variable) string { return v.Name },
	Constant: func(c *Constant) string { return c.Name },
	Type:     func(t *Type) string { return t.Name },
}

// String returns the expression as it was written, but on one line and with regular blanks.
func (e *Expr) String() string { return e.Go(writtenNames) }

// Go returns the expression as Go source on one line. It may refer to package time, and to the predeclared names.
// A string in it may hold anything, so it must not be put into a comment as it is.
func (e *Expr) Go(names Names) string {
	var b strings.Builder
	e.write(&b, names)
	return b.String()
}

func (e *Expr) write(b *strings.Builder, names Names) {
	call := func(function string) {
		b.WriteString(function + "(")
		for i, operand := range e.Operands {
			if i > 0 {
				b.WriteString(", ")
			}
			operand.write(b, names)
		}
		b.WriteString(")")
	}
	switch e.Form {
	case Literal:
		b.WriteString(e.literal)
	case Name:
		b.WriteString(names.Constant(e.Constant))
	case Read:
		b.WriteString(names.Variable(e.Variable))
	case Brackets:
		call("")
	case Unary:
		b.WriteString(e.Operator.String())
		if e.Operands[0].Form == Unary {
			b.WriteString(" ") // or - -n would become a decrement
		}
		e.Operands[0].write(b, names)
	case Binary:
		e.Operands[0].write(b, names)
		b.WriteString(" " + e.Operator.String() + " ")
		e.Operands[1].write(b, names)
	case Conversion:
		call(names.Of(e.Type))
	case Min:
		call("min")
	case Max:
		call("max")
	case Len:
		call("len")
	}
}

// Walk yields the expression and all below it, outer before inner.
func (e *Expr) Walk(yield func(*Expr) bool) { e.walk(yield) }

func (e *Expr) walk(yield func(*Expr) bool) bool {
	if !yield(e) {
		return false
	}
	for _, operand := range e.Operands {
		if !operand.walk(yield) {
			return false
		}
	}
	return true
}

// Variables returns those that the expression reads, each once, in written order.
func (e *Expr) Variables() (variables []*Variable) {
	for part := range e.Walk {
		if part.Form == Read && !slices.Contains(variables, part.Variable) {
			variables = append(variables, part.Variable)
		}
	}
	return variables
}

// MayFail reports whether the expression divides by something that
// is not constant, or shifts by something that could be negative. In Go either would panic.
func (e *Expr) MayFail() bool {
	for part := range e.Walk {
		if part.mayFailItself() {
			return true
		}
	}
	return false
}

func (e *Expr) mayFailItself() bool {
	if e.Form != Binary || e.Operands[1].IsConstant || e.IsConstant {
		return false
	}
	return e.divides() || e.shifts() && e.Operands[1].Type.IsSigned
}

func (e *Expr) divides() bool { return e.Operator == token.QUO || e.Operator == token.REM }

func (e *Expr) shifts() bool { return e.Operator == token.SHL || e.Operator == token.SHR }

func (e *Expr) compares() bool {
	return e.Form == Binary && e.Operator.Precedence() == token.EQL.Precedence()
}

// unbracketed returns the expression without the brackets around it.
func (e *Expr) unbracketed() *Expr {
	for e.Form == Brackets {
		e = e.Operands[0]
	}
	return e
}

// noneOf returns an expression that is true if all of some others are false.
func noneOf(guards []*Expr, span source.Span) *Expr {
	var none *Expr
	for _, guard := range guards {
		inner := &Expr{Form: Brackets, Operands: []*Expr{guard.unbracketed()}, Type: boolType, Span: guard.Span}
		not := &Expr{Form: Unary, Operator: token.NOT, Operands: []*Expr{inner}, Type: boolType, Span: span}
		if none == nil {
			none = not
		} else {
			none = &Expr{Form: Binary, Operator: token.LAND, Operands: []*Expr{none, not}, Type: boolType, Span: span}
		}
	}
	return none
}
