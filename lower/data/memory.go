package data

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A Memory is the variables of one instance. It never changes, so memories may share their slices.
type Memory struct {
	// Values are by the Index of the variables.
	Values []Value
	// assumptions are sorted by the numbers of their atoms. There are none unless a value is unknown.
	assumptions []assumption
}

// An Atom is a comparison or a bool variable of one instance. Those that are written in other ways, such as
// a < b and b > a, are one atom, and a >= b is its negation.
type Atom struct {
	number    int
	variables []*Variable
}

type assumption struct {
	*Atom
	isTrue bool
}

// Undecided is the error for an expression whose value depends on an atom that has an unknown value in it.
type Undecided struct{ Atom *Atom }

func (*Undecided) Error() string { return "it depends on a value that is not known" }

// Assuming returns the two memories in which the atom is false, and in which it is true.
func (m Memory) Assuming(u *Undecided) [2]Memory {
	with := func(isTrue bool) Memory {
		assumptions := append(slices.Clone(m.assumptions), assumption{u.Atom, isTrue})
		slices.SortFunc(assumptions, func(a, b assumption) int { return cmp.Compare(a.number, b.number) })
		return Memory{Values: m.Values, assumptions: assumptions}
	}
	return [2]Memory{with(false), with(true)}
}

func (m Memory) assumed(e *Expr) (Value, error) {
	for _, a := range m.assumptions {
		if a.Atom == e.atom {
			return Truth(a.isTrue != e.isNegated), nil
		}
	}
	return Value{}, &Undecided{e.atom}
}

// With returns the memory after some assignments. It forgets what was assumed of their variables.
func (m Memory) With(assigned []Binding) Memory {
	if len(assigned) == 0 {
		return m
	}
	m.Values = slices.Clone(m.Values)
	for _, b := range assigned {
		m.Values[b.Index] = b.Value
	}
	isOutdated := func(a assumption) bool {
		return slices.ContainsFunc(assigned, func(b Binding) bool { return slices.Contains(a.variables, b.Variable) })
	}
	m.assumptions = slices.DeleteFunc(slices.Clone(m.assumptions), isOutdated)
	return m
}

// AppendKey appends bytes that no other memory of the same instance has, or begins with.
func (m Memory) AppendKey(key []byte) []byte {
	for _, v := range m.Values {
		key = v.AppendKey(key)
	}
	for _, a := range m.assumptions {
		key = binary.AppendUvarint(key, uint64(1+2*a.number)+uint64(Truth(a.isTrue).Number))
	}
	return append(key, 0)
}

// Act returns the assignments of an action, once its assertions have passed.
// It asks supply for the value of each def. The error is that of Eval.
func (m Memory) Act(c *Code, supply func(*Variable) Value) (assigned []Binding, err error) {
	for _, assertion := range c.Assertions {
		isTrue, err := m.IsTrue(assertion)
		if err != nil {
			return nil, err
		}
		if !isTrue {
			return nil, m.failure(assertion, FalseAssertion)
		}
	}
	for _, a := range c.Assignments {
		v, err := m.evalOr(a.Value, a.Variable, supply)
		if err != nil {
			return nil, err
		}
		assigned = append(assigned, Binding{a.Variable, v})
	}
	return assigned, nil
}

// Give returns the values of the fields of a message that is sent. It asks supply for those that the chart leaves
// to the handler, which are all if the Code is nil. The error is that of Eval.
func (m Memory) Give(c *Code, fields []*Variable, supply func(*Variable) Value) (values []Value, err error) {
	values = make([]Value, len(fields))
	for i, field := range fields {
		var given *Expr
		if c != nil {
			given = c.Arguments[i].Value
		}
		values[i], err = m.evalOr(given, field, supply)
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (m Memory) evalOr(e *Expr, target *Variable, supply func(*Variable) Value) (Value, error) {
	if e == nil {
		return supply(target), nil
	}
	return m.Eval(e)
}

// A Fit says whether a receive takes a message.
type Fit uint8

// The answers. It MayFit only if a value is unknown.
const (
	Misfits Fit = iota
	MayFit
	Fits
)

// Match compares the fields of a message with the arguments of a receive, from left to right until one differs.
// The Code may be nil. The error is that of Eval.
func (m Memory) Match(c *Code, fields []Value) (Fit, error) {
	fit := Fits
	if c == nil {
		return fit, nil
	}
	for i, a := range c.Arguments {
		if a.Value == nil {
			continue
		}
		wanted, err := m.Eval(a.Value)
		switch {
		case err != nil:
			return Misfits, err
		case wanted.IsUnknown || fields[i].IsUnknown:
			fit = MayFit
		case wanted != fields[i]:
			return Misfits, nil
		}
	}
	return fit, nil
}

// Stores returns the assignments that a receive makes from the fields of its message. The Code may be nil.
func (c *Code) Stores(fields []Value) (assigned []Binding) {
	if c == nil {
		return nil
	}
	for i, a := range c.Arguments {
		if a.Store != nil {
			assigned = append(assigned, Binding{a.Store, fields[i]})
		}
	}
	return assigned
}
