package data

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A Program is the declarations of a specification, and all the code that uses them.
type Program struct {
	// Types and Constants are those of the data clauses, in written order.
	Types     []*Type
	Constants []*Constant
	// Variables are by instance, in written order.
	Variables map[string][]*Variable
	// Fields are by message.
	Fields map[string][]*Variable
	// Codes holds each once.
	Codes []*Code
	// Uses are the places at which an expression or a binding names a variable.
	Uses []Use
}

// A Variable belongs to an instance, or is a field of a message. Its Name is an identifier of Go if it is no field.
type Variable struct {
	Name string
	Type *Type
	// Owner is the instance or the message, and Index the place among its variables or fields.
	Owner string
	Index int
	Span  source.Span
	// IsComputed says that the charts give, match or store this field somewhere. Traces have the values of those.
	IsComputed bool
}

// A Use is one place at which a variable is named.
type Use struct {
	*Variable
	Span source.Span
}

// A Constant is one of a data clause.
type Constant struct {
	Name string
	Span source.Span
	// Type is nil if the constant is untyped, or has the type of its Value.
	Type *Type
	// Value is as it is written, or else a literal, as for one that depends on iota.
	Value *Expr

	isDuration bool
}

// A Code is what one event does with data. Which of its parts it has depends on the kind of event.
// Within a Program, events of one instance that do the same have the same pointer.
type Code struct {
	// Text is what is shown: a guard or an action whole, the arguments of a message, or a duration.
	Text string
	// Span is that of the first event which has it.
	Span source.Span

	// Guard makes the event a move with no handler, which can be made while it is true.
	Guard *Expr
	// IsOtherwise says that the Guard is true just if the others of its choice are false.
	IsOtherwise bool

	// An action first checks its Assertions in order. Then it evaluates all its Assignments, and then makes them.
	Assertions  []*Expr
	Assignments []Assignment

	// Arguments has one for each field of a message, and at least one that is not blank.
	Arguments []Argument

	// Duration is that of the start of a timer.
	Duration *Expr

	// Source is all that is set in a Code that has not been checked yet. Only lowering sees such a one.
	Source *Source

	isSend bool
}

// An Assignment has no Value if the handler supplies it.
type Assignment struct {
	Variable *Variable
	Value    *Expr
}

// An Argument says what an event does with one field. It has at most one of Value and Store.
//
// For a send, Value gives the field, and without it the handler does. For a receive or an input, the field must equal
// Value, or is put into Store. All the values are compared before anything is stored.
type Argument struct {
	Field *Variable
	Value *Expr
	Store *Variable
}

// IsSilent reports whether the event is a guard or an action. Those are no events of a trace. The Code may be nil.
func (c *Code) IsSilent() bool { return c != nil && c.Arguments == nil && c.Duration == nil }

// IsGuard reports whether the event is one. The Code may be nil.
func (c *Code) IsGuard() bool { return c != nil && c.Guard != nil }

// HasValues reports whether the event gives a field, or matches one. The Code may be nil.
func (c *Code) HasValues() bool {
	return c != nil && slices.ContainsFunc(c.Arguments, func(a Argument) bool { return a.Value != nil })
}

// MayFail reports whether the event has an assertion, or an expression that may fail. The Code may be nil.
func (c *Code) MayFail() bool {
	return c != nil && (c.Assertions != nil || slices.ContainsFunc(c.Expressions(), (*Expr).MayFail))
}

// Expressions returns all those of the event, in the order in which they are evaluated.
func (c *Code) Expressions() []*Expr {
	all := slices.Concat([]*Expr{c.Guard}, c.Assertions, []*Expr{c.Duration})
	for _, a := range c.Assignments {
		all = append(all, a.Value)
	}
	for _, a := range c.Arguments {
		all = append(all, a.Value)
	}
	return slices.DeleteFunc(all, func(e *Expr) bool { return e == nil })
}

// Meaning returns a text that two codes of one instance and one kind of event share only if they do the same.
func (c *Code) Meaning() string {
	if c.IsOtherwise {
		return c.Text + " (" + c.Guard.String() + ")"
	}
	return c.Text
}

func actionText(assertions []*Expr, assignments []Assignment) string {
	var parts []string
	for _, assertion := range assertions {
		parts = append(parts, "assert("+assertion.String()+")")
	}
	for _, a := range assignments {
		if a.Value == nil {
			parts = append(parts, "def "+a.Variable.Name)
		} else {
			parts = append(parts, a.Variable.Name+" := "+a.Value.String())
		}
	}
	return strings.Join(parts, ", ")
}

func argumentsText(arguments []Argument) string {
	parts := make([]string, len(arguments))
	for i, a := range arguments {
		switch {
		case a.Value != nil:
			parts[i] = a.Value.String()
		case a.Store != nil:
			parts[i] = "_ =: " + a.Store.Name
		default:
			parts[i] = "_"
		}
	}
	return strings.Join(parts, ", ")
}
