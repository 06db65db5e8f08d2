package plaingen

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/z120c/z120c/lower/data"
)

// This file finds the choices at which no two guards can be true at once, such as `n < 3` and `n >= 3`. A handler has
// no method for those. It goes by the form of the guards, and errs only toward a method that is never called.

// canBeOpenTogether reports whether a machine may have a choice among some moves.
func canBeOpenTogether(moves []transition) bool {
	for i, a := range moves {
		for _, b := range moves[:i] {
			if !a.isGuard() || !b.isGuard() || !excludes(claimOf(a.code.Guard, true), claimOf(b.code.Guard, true)) {
				return true
			}
		}
	}
	return false
}

// A claim says that an expression is true, or that it is false. The expression has no ! or brackets around it.
type claim struct {
	*data.Expr
	isTrue bool
}

func claimOf(e *data.Expr, isTrue bool) claim {
	switch {
	case e.Form == data.Brackets:
		return claimOf(e.Operands[0], isTrue)
	case e.Operator == token.NOT:
		return claimOf(e.Operands[0], !isTrue)
	}
	return claim{e, isTrue}
}

func (c claim) isConjunction() bool {
	return c.Operator == token.LAND && c.isTrue || c.Operator == token.LOR && !c.isTrue
}

func (c claim) isDisjunction() bool { return claim{c.Expr, !c.isTrue}.isConjunction() }

func (c claim) part(i int) claim { return claimOf(c.Operands[i], c.isTrue) }

// denies reports whether a claim, or one of its conjuncts, is just the opposite of another.
func (c claim) denies(other claim) bool {
	if c.isTrue != other.isTrue && isSame(c.Expr, other.Expr) {
		return true
	}
	return c.isConjunction() && (c.part(0).denies(other) || c.part(1).denies(other))
}

// excludes reports whether two claims can be shown never to hold together.
func excludes(a, b claim) bool { return a.denies(b) || b.denies(a) || partsExclude(a, b) }

func partsExclude(a, b claim) bool {
	switch {
	case a.isDisjunction():
		return partsExclude(a.part(0), b) && partsExclude(a.part(1), b)
	case b.isDisjunction():
		return partsExclude(b, a)
	case a.isConjunction():
		return partsExclude(a.part(0), b) || partsExclude(a.part(1), b)
	case b.isConjunction():
		return partsExclude(b, a)
	}
	return a.denies(b) || comparisonsExclude(a, b)
}

// isSame reports whether two expressions of one instance always have the same value.
func isSame(a, b *data.Expr) bool {
	if a.Type != b.Type || a.IsConstant != b.IsConstant {
		return false
	}
	if a.IsConstant {
		return a.Value == b.Value
	}
	return a.Form == b.Form && a.Operator == b.Operator && a.Variable == b.Variable &&
		slices.EqualFunc(a.Operands, b.Operands, isSame)
}

// An orders is the set of the ways in which the left of a comparison may stand to the right.
type orders uint8

const (
	below orders = 1 << iota
	equal
	above
	anyOrder = below | equal | above
)

var ordersOf = map[token.Token]orders{
	token.LSS: below, token.LEQ: below | equal, token.EQL: equal,
	token.NEQ: below | above, token.GEQ: equal | above, token.GTR: above,
}

// A comparison is a claim about two operands.
type comparison struct {
	left, right *data.Expr
	orders      orders
}

func (c comparison) mirrored() comparison {
	return comparison{left: c.right, right: c.left, orders: c.orders&equal | c.orders&below<<2 | c.orders&above>>2}
}

// comparison has a constant on the right, if it has one.
func (c claim) comparison() (_ comparison, isOne bool) {
	allowed, isOne := ordersOf[c.Operator]
	if !isOne || c.IsConstant {
		return comparison{}, false
	}
	if !c.isTrue {
		allowed ^= anyOrder
	}
	written := comparison{left: c.Operands[0], right: c.Operands[1], orders: allowed}
	if written.left.IsConstant {
		return written.mirrored(), true
	}
	return written, true
}

func comparisonsExclude(a, b claim) bool {
	x, isXOne := a.comparison()
	y, isYOne := b.comparison()
	if !isXOne || !isYOne {
		return false
	}
	if !isSame(x.left, y.left) {
		y = y.mirrored()
	}
	switch {
	case !isSame(x.left, y.left):
		return false
	case !x.right.IsConstant || !y.right.IsConstant:
		return isSame(x.right, y.right) && x.orders&y.orders == 0
	}
	order := compareValues(x.left.Type, x.right.Value, y.right.Value)
	if order == 0 {
		return x.orders&y.orders == 0
	}
	if order > 0 {
		x, y = y, x
	}
	// With x's constant the lesser, a value may be up to that, between the two, or from y's on.
	areNeighbours := x.left.Type.Kind != data.String && y.right.Value.Number-x.right.Value.Number == 1
	upToX := x.orders&(below|equal) != 0 && y.orders&below != 0
	between := x.orders&above != 0 && y.orders&below != 0 && !areNeighbours
	fromY := x.orders&above != 0 && y.orders&(equal|above) != 0
	return !upToX && !between && !fromY
}

func compareValues(t *data.Type, a, b data.Value) int {
	switch {
	case t.Kind == data.String:
		return cmp.Compare(a.Text, b.Text)
	case t.IsSigned:
		return cmp.Compare(a.Number, b.Number)
	}
	return cmp.Compare(uint64(a.Number), uint64(b.Number))
}
