package term

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// newOperation reads an operator and its bounds, in whichever syntax they are written.
func (r *resolver) newOperation(operator ast.Operator, bounds ast.Bounds, label ast.Name, in scope) *Operation {
	op := &Operation{Operator: operator, Label: label}
	if operator == ast.Loop {
		op.Least, op.Most = r.passes(bounds, label.Span, in)
		op.LacksBounds = bounds.Lower == ""
	}
	return op
}

// withOperands completes an operation. It does not look into a loop that never happens.
func (r *resolver) withOperands(op *Operation, count int, operand func(i int) Term) *Operation {
	if op.Operator == ast.Loop && op.Most == 0 {
		return op
	}
	op.Operands = make([]Term, count)
	for i := range op.Operands {
		op.Operands[i] = operand(i)
	}
	return r.measure(op)
}

// measure sets and checks the size of an operation that has its operands.
func (r *resolver) measure(op *Operation) *Operation {
	size := Sequence(op.Operands).size()
	if op.Operator == ast.Loop {
		perPass := int64(size + 1) // even an empty body takes a node
		copies := int64(max(1, op.Unrolled()))
		size = int(min(perPass*copies, math.MaxInt32))
	}
	op.flowNodes = r.checkSize(size, op.Label.Span)
	return op
}

// Unrolled returns how many passes of a loop are counted, and so need a copy of its body each.
func (o *Operation) Unrolled() int {
	switch {
	case o.Least == Infinity:
		return 0
	case o.Most == Infinity:
		return o.Least
	}
	return o.Most
}

// passes reads the bounds of a loop. None means <1,inf>, and <n> means <n,n>.
func (r *resolver) passes(bounds ast.Bounds, at source.Span, in scope) (least, most int) {
	if bounds.Lower == "" {
		return 1, Infinity
	}
	least = r.bound(in.renaming.Apply(ast.DataName, bounds.Lower), at, 0)
	most = r.bound(in.renaming.Apply(ast.DataName, cmp.Or(bounds.Upper, bounds.Lower)), at, Infinity)
	if least > most {
		r.WarnOnce(at, source.LoopBounds, "the lower bound of this loop is above the upper, so its body never happens").
			Hintf("write the bounds as `<least,most>`")
		return 0, 0
	}
	return least, most
}

// bound reads one bound. For one that is no number, it warns and returns the loosest.
func (r *resolver) bound(text string, at source.Span, loosest int) int {
	if text == "inf" {
		return Infinity
	}
	n, err := strconv.ParseUint(text, 10, 31)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		// A number out of range becomes 2^31-1. That many passes are an error, for no graph has room for them.
		return int(n)
	}
	d := r.WarnOnce(at, source.LoopBounds, "a bound of this loop is not a number, so nothing enforces it").
		Hintf("the handler that decides the loop must count its passes")
	if r.dataDocuments != nil {
		d.Hintf("count the passes in a variable, and begin the loop with a guard")
	}
	return loosest
}
