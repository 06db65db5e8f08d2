package ast

import "strings"

// String returns the bounds in their angle brackets, or nothing if there are none.
func (b Bounds) String() string {
	switch {
	case b.Lower == "":
		return ""
	case b.Upper == "":
		return "<" + b.Lower + ">"
	}
	return "<" + b.Lower + "," + b.Upper + ">"
}

// String returns the expression in one spelling, whatever blanks and keyword case it was written with.
func (e *Expr) String() string {
	var b strings.Builder
	e.write(&b)
	return b.String()
}

func (e *Expr) write(b *strings.Builder) {
	switch e.Operator {
	case "":
		e.writeReference(b)
	case Alt, Par, Seq:
		for i, operand := range e.Operands {
			if i > 0 {
				b.WriteString(" " + string(e.Operator) + " ")
			}
			operand.writeOperand(b)
		}
	default:
		b.WriteString(string(e.Operator) + e.Bounds.String())
		for _, operand := range e.Operands {
			b.WriteByte(' ')
			operand.writeOperand(b)
		}
	}
}

func (e *Expr) writeOperand(b *strings.Builder) {
	if len(e.Operands) < 2 {
		e.write(b)
		return
	}
	b.WriteByte('(')
	e.write(b)
	b.WriteByte(')')
}

func (e *Expr) writeReference(b *strings.Builder) {
	if e.Inherited {
		b.WriteByte('#')
	}
	b.WriteString(e.Chart.Text)
	separator := "("
	for _, argument := range e.Arguments {
		b.WriteString(separator + argument.Text)
		separator = ", "
	}
	if len(e.Arguments) > 0 {
		b.WriteByte(')')
	}
	separator = " subst "
	for _, s := range e.Substitutions {
		b.WriteString(separator + strings.TrimSpace(string(s.Kind)+" "+s.Old.Text) + " by " + s.New.Text)
		separator = ", "
	}
}
