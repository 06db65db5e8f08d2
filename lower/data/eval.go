package data

import (
	"cmp"
	"fmt"
	"go/token"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A Failure ends the run of a machine: an assertion is false, or an expression has no value.
type Failure struct {
	// Expr is the assertion, or the operation that failed.
	Expr  *Expr
	Cause Cause
	// Values are those of the variables in Expr.
	Values []Binding
}

// A Cause is a kind of Failure.
type Cause uint8

// The causes. TooLong is no fault of the chart: generated code would go on until its memory ends.
const (
	FalseAssertion Cause = iota
	DivisionByZero
	NegativeShift
	TooLong
)

// LongestString is the most bytes that an expression can give.
const LongestString = 1 << 20

// Reason says what has failed, without the place and the values.
func (f *Failure) Reason() string {
	what := [...]string{
		FalseAssertion: "the assertion %s is false",
		DivisionByZero: "%s divides by zero",
		NegativeShift:  "%s shifts by a negative count",
		TooLong:        "%s gives a string of more than a megabyte",
	}
	return fmt.Sprintf(what[f.Cause], source.Quote(f.Expr.String()))
}

func (f *Failure) Error() string {
	if len(f.Values) == 0 {
		return f.Reason()
	}
	values := make([]string, len(f.Values))
	for i, binding := range f.Values {
		values[i] = binding.String()
	}
	return f.Reason() + ", with " + strings.Join(values, ", ")
}

func (m Memory) failure(e *Expr, cause Cause) *Failure {
	f := &Failure{Expr: e, Cause: cause}
	for _, v := range e.Variables() {
		f.Values = append(f.Values, Binding{v, m.Values[v.Index]})
	}
	return f
}

// Eval returns the value of an expression. A bool is never unknown. The error is a *Failure or an *Undecided.
func (m Memory) Eval(e *Expr) (Value, error) {
	if e.IsConstant {
		return e.Value, nil
	}
	switch e.Form {
	case Read:
		v := m.Values[e.Variable.Index]
		if v.IsUnknown && e.Type.Kind == Bool {
			return m.assumed(e)
		}
		return v, nil
	case Binary:
		return m.binary(e)
	case Min, Max:
		return m.extreme(e)
	}

	v, err := m.Eval(e.Operands[0])
	switch {
	case err != nil || v.IsUnknown:
		return v, err
	case e.Form == Len:
		return Value{Number: v.Number + int64(len(v.Text))}, nil // one of the two is zero
	case e.Operator == token.NOT:
		return Truth(v.Number == 0), nil
	case e.Operator == token.SUB:
		return e.Type.Wrap(-v.Number), nil
	case e.Operator == token.XOR:
		return e.Type.Wrap(^v.Number), nil
	case e.Form == Conversion && e.Type.Kind == Integer:
		return e.Type.Wrap(v.Number), nil
	}
	return v, nil
}

// IsTrue is Eval for a bool.
func (m Memory) IsTrue(e *Expr) (bool, error) {
	v, err := m.Eval(e)
	return v.Number != 0, err
}

func (m Memory) binary(e *Expr) (Value, error) {
	x, err := m.Eval(e.Operands[0])
	isSettled := e.Operator == token.LAND && x.Number == 0 || e.Operator == token.LOR && x.Number != 0
	if err != nil || isSettled {
		return x, err
	}
	y, err := m.Eval(e.Operands[1])
	if err != nil || e.Operator == token.LAND || e.Operator == token.LOR {
		return y, err
	}
	if err := m.checkOperand(e, y); err != nil {
		return Value{}, err
	}
	isUnknown := x.IsUnknown || y.IsUnknown
	switch {
	case isUnknown && e.compares():
		return m.assumed(e)
	case isUnknown:
		return Unknown, nil
	case e.compares():
		return Truth(holds(e.Operator, e.Operands[0].Type.compare(x, y))), nil
	case e.Type.Kind != String:
		return e.Type.Wrap(e.Type.calculate(e.Operator, x.Number, y.Number)), nil
	case len(x.Text)+len(y.Text) > LongestString:
		return Value{}, m.failure(e, TooLong)
	}
	return Value{Text: x.Text + y.Text}, nil
}

// checkOperand fails if a divisor is zero, or the count of a shift is negative.
func (m Memory) checkOperand(e *Expr, y Value) error {
	if !e.mayFailItself() {
		return nil
	}
	cause := NegativeShift
	fails := y.Number < 0
	if e.divides() {
		cause = DivisionByZero
		fails = y.Number == 0
	}
	if y.IsUnknown {
		assumed, err := m.assumed(e)
		if err != nil {
			return err
		}
		fails = assumed.Number != 0
	}
	if fails {
		return m.failure(e, cause)
	}
	return nil
}

// calculate returns a number whose low bits are the result.
func (t *Type) calculate(operator token.Token, x, y int64) int64 {
	switch {
	case operator == token.QUO && !t.IsSigned:
		return int64(uint64(x) / uint64(y))
	case operator == token.REM && !t.IsSigned:
		return int64(uint64(x) % uint64(y))
	case operator == token.SHR && !t.IsSigned:
		return int64(uint64(x) >> uint64(y))
	}
	switch operator {
	case token.ADD:
		return x + y
	case token.SUB:
		return x - y
	case token.MUL:
		return x * y
	case token.QUO:
		return x / y
	case token.REM:
		return x % y
	case token.AND:
		return x & y
	case token.OR:
		return x | y
	case token.XOR:
		return x ^ y
	case token.AND_NOT:
		return x &^ y
	case token.SHL:
		return x << uint64(y)
	default:
		return x >> uint64(y)
	}
}

func (t *Type) compare(x, y Value) int {
	switch {
	case t.Kind == String:
		return cmp.Compare(x.Text, y.Text)
	case t.IsSigned:
		return cmp.Compare(x.Number, y.Number)
	}
	return cmp.Compare(uint64(x.Number), uint64(y.Number))
}

// holds reports whether a comparison is true of operands that are in some order.
func holds(operator token.Token, order int) bool {
	switch operator {
	case token.EQL:
		return order == 0
	case token.NEQ:
		return order != 0
	case token.LSS:
		return order < 0
	case token.LEQ:
		return order <= 0
	case token.GTR:
		return order > 0
	default:
		return order >= 0
	}
}

func (m Memory) extreme(e *Expr) (best Value, err error) {
	better := token.LSS
	if e.Form == Max {
		better = token.GTR
	}
	for i, operand := range e.Operands {
		v, err := m.Eval(operand)
		if err != nil {
			return Value{}, err
		}
		if i == 0 || v.IsUnknown || !best.IsUnknown && holds(better, e.Type.compare(v, best)) {
			best = v
		}
	}
	return best, nil
}
