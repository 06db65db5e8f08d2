package data

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// Each method here checks one kind of event. It returns nil if there is an error, or nothing to evaluate.

// A codeKey tells apart the events that do different things.
type codeKey struct{ instance, event, meaning string }

// intern returns the one Code of an instance that does the same in the same kind of event.
func (c *Checker) intern(in *scope, event string, code *Code) *Code {
	key := codeKey{in.instance, event, code.Meaning()}
	if c.codes[key] == nil {
		c.codes[key] = code
		c.Program.Codes = append(c.Program.Codes, code)
	}
	return c.codes[key]
}

func (c *Checker) noteUse(v *Variable, at source.Span) {
	// After a substitution the name is not written here. A guard is checked again for the otherwise beside it.
	if at.Text() == v.Name && !c.isNoted[Use{v, at}] {
		c.isNoted[Use{v, at}] = true
		c.Program.Uses = append(c.Program.Uses, Use{v, at})
	}
}

// Guard checks a `when` or an `otherwise`.
func (c *Checker) Guard(instance string, s Source) *Code {
	in := c.scopeOf(instance)
	if s.Guards == nil {
		guard := c.expression(in, s, boolType, "a guard")
		if guard == nil {
			return nil
		}
		return c.intern(in, "guard", &Code{Text: "when (" + guard.String() + ")", Span: s.Span, Guard: guard})
	}
	others := make([]*Expr, len(s.Guards))
	for i, other := range s.Guards {
		others[i] = c.expression(in, other, boolType, "a guard")
		if others[i] == nil {
			return nil
		}
	}
	code := &Code{Text: "otherwise", Span: s.Span, Guard: noneOf(others, s.Span), IsOtherwise: true}
	return c.intern(in, "guard", code)
}

// Action checks the statements of an action without quotes.
func (c *Checker) Action(instance string, s Source) *Code {
	in := c.scopeOf(instance)
	code := &Code{Span: s.Span}
	faults := len(c.Diagnostics)
	isInDef := false // `def a, b` names two variables
	for _, statement := range s.List() {
		target, value, isBinding := statement.binding()
		asserted, isAssertion := statement.cutWord("assert")
		defined, isDef := statement.cutWord("def")
		isInDef = !isBinding && (isDef || isInDef && token.IsIdentifier(statement.Text))
		switch {
		case isBinding:
			c.addAssignment(in, code, target, value)
		case isAssertion:
			if assertion := c.expression(in, asserted, boolType, "an assertion"); assertion != nil {
				code.Assertions = append(code.Assertions, assertion.unbracketed())
			}
		case isDef:
			c.addAssignment(in, code, defined, Source{Text: "_"})
		case isInDef:
			c.addAssignment(in, code, statement, Source{Text: "_"})
		default:
			c.errorf(statement.Span, "%s is no statement that a chart can compute", source.Quote(statement.Text)).
				Hintf("write `n := n + 1`, `def n` or `assert(n > 0)`; an action in quotes is a call of the handler")
		}
	}
	if len(c.Diagnostics) > faults {
		return nil
	}
	code.Text = actionText(code.Assertions, code.Assignments)
	return c.intern(in, "action", code)
}

// addAssignment leaves a blank value to the handler.
func (c *Checker) addAssignment(in *scope, code *Code, target, value Source) {
	a := Assignment{Variable: c.variable(in, target)}
	if a.Variable == nil {
		return
	}
	if slices.ContainsFunc(code.Assignments, func(earlier Assignment) bool { return earlier.Variable == a.Variable }) {
		c.reportAssignedTwice(target)
	}
	if value.Text != "_" {
		a.Value = c.expression(in, value, a.Variable.Type, "variable "+source.Quote(a.Variable.Name))
	}
	code.Assignments = append(code.Assignments, a)
}

func (c *Checker) reportAssignedTwice(target Source) {
	c.errorf(target.Span, "%s gets two values at once", source.Quote(target.Text)).
		Hintf("the assignments of one event are made together; write two actions to make one after the other")
}

// variable returns the one that is assigned to, or nil with an error.
func (c *Checker) variable(in *scope, name Source) *Variable {
	v := in.variables[name.Text]
	switch {
	case v != nil:
		c.noteUse(v, name.Span)
	case !token.IsIdentifier(name.Text) || c.shared.Scope().Lookup(name.Text) != nil:
		c.errorf(name.Span, "%s is no variable, so it cannot get a value", source.Quote(name.Text)).
			Hintf("give each variable its own binding, as in `a := 1, b := 2`")
	default:
		c.reportUnknownName(in, name)
	}
	return v
}

// Duration checks that of a timer.
func (c *Checker) Duration(instance string, s Source) *Code {
	in := c.scopeOf(instance)
	duration := c.expression(in, s, durationType, "the duration of a timer")
	if duration == nil {
		return nil
	}
	hasUnit := false
	for part := range duration.Walk {
		hasUnit = hasUnit || part.hasUnit()
	}
	if !hasUnit {
		c.errorf(s.Span, "%s is a number without a unit, which Go would take for nanoseconds", source.Quote(s.Text)).
			Hintf("multiply it, as in `[%s * time.Second]`", source.Printable(s.Text))
		return nil
	}
	return c.intern(in, "timer", &Code{Text: duration.String(), Span: s.Span, Duration: duration})
}

// hasUnit reports whether a part of an expression is a duration by itself, and not by what it is assigned to.
func (e *Expr) hasUnit() bool {
	switch e.Form {
	case Read, Conversion:
		return e.Type.IsDuration()
	case Literal:
		return strings.HasPrefix(e.literal, "time.")
	case Name:
		return e.Constant.isDuration
	}
	return false
}

// Send checks the arguments of a message that leaves.
func (c *Checker) Send(instance, message string, s Source) *Code {
	in := c.scopeOf(instance)
	code := c.arguments(in, "out "+message, message, s, s.List(), func(a *Argument, written Source) {
		_, value, _ := written.binding() // a target is the receiver's
		if value.Text != "_" && c.computesWith(a.Field, value) {
			a.Value = c.expression(in, value, a.Field.Type, "field "+source.Quote(a.Field.Name))
		}
	})
	if code != nil {
		code.isSend = true
	}
	return code
}

// Receive checks the arguments of a message that arrives. Sent are those of its send, if that is drawn and has any.
// A field that the receive leaves blank is stored as the send says, so that `out m(n =: k)` needs no repeating.
func (c *Checker) Receive(instance, message string, s Source, sent []Source) *Code {
	in := c.scopeOf(instance)
	written := s.List()
	if written == nil && sent != nil {
		written = slices.Repeat([]Source{{Text: "_"}}, len(c.Program.Fields[message]))
	}
	var stored []*Variable
	return c.arguments(in, "in "+message, message, s, written, func(a *Argument, written Source) {
		if len(sent) == len(c.Program.Fields[message]) {
			written = c.withBindingOf(sent[a.Field.Index], written)
		}
		target, value, isBinding := written.binding() // with a target, the value is the sender's
		if !isBinding {
			if value.Text != "_" && c.computesWith(a.Field, value) {
				a.Value = c.match(in, a.Field, value)
			}
			return
		}
		if target.Text == "_" || !c.computesWith(a.Field, written) {
			return
		}
		a.Store = c.variable(in, target)
		switch {
		case a.Store == nil:
		case a.Store.Type != a.Field.Type:
			c.errorf(target.Span, "field %s has the type %s, and variable %s has %s",
				source.Quote(a.Field.Name), a.Field.Type.Name, source.Quote(a.Store.Name), a.Store.Type.Name).
				Hintf("declare both with one type")
		case slices.Contains(stored, a.Store):
			c.reportAssignedTwice(target)
		}
		stored = append(stored, a.Store)
	})
}

// withBindingOf returns what counts for one field of a receive. It warns where the two ends disagree.
func (c *Checker) withBindingOf(sent, received Source) Source {
	sentTarget, sentValue, sendBinds := sent.binding()
	target, value, receiveBinds := received.binding()
	switch {
	case sendBinds && received.Text == "_":
		return sent
	case sendBinds && sentTarget.Text != "_" && sentTarget.Text != target.Text:
		c.Diagnostics.Warnf(sentTarget.Span, source.BadData,
			"the receive does not store this field in %s", source.Quote(sentTarget.Text)).
			Relatef(received.Span, "it says this").
			Hintf("write the same binding at both ends, or only at one")
	case receiveBinds && value.Text != "_" && !value.hasTokensOf(sentValue):
		c.Diagnostics.Warnf(value.Span, source.BadData, "this has no effect, since the send says what the field is").
			Relatef(sent.Span, "it says this").
			Hintf("write `_ =: %s`", source.Printable(target.Text))
	}
	return received
}

func (c *Checker) match(in *scope, field *Variable, value Source) *Expr {
	if field.Type.Kind == Bytes {
		c.errorf(value.Span, "field %s is bytes, which cannot be compared", source.Quote(field.Name)).
			Hintf("store it with `_ =: NAME`, and test its `len`")
		return nil
	}
	return c.expression(in, value, field.Type, "field "+source.Quote(field.Name))
}

func (c *Checker) computesWith(field *Variable, s Source) bool {
	if field.Type.Kind == Opaque {
		c.errorf(s.Span, "field %s has the type %s, which is carried but not computed with",
			source.Quote(field.Name), source.Quote(field.Type.Name)).
			Relatef(field.Span, "it is declared here").
			Hintf("write `_`, and the handler deals with it; the types of expressions are " + knownTypes)
		return false
	}
	field.IsComputed = true
	return true
}

// arguments is given them whole, and one by one.
func (c *Checker) arguments(
	in *scope, event, message string, s Source, written []Source, check func(*Argument, Source),
) *Code {
	fields := c.Program.Fields[message]
	if len(written) == 0 {
		return nil
	}
	if len(written) != len(fields) {
		d := c.errorf(s.Span, "message %s has %s, but %s here",
			source.Quote(message), counted(len(fields), "field"), counted(len(written), "argument")).
			Hintf("write one for each field, and `_` for one that is left to the handler")
		if len(fields) == 0 {
			d.Hintf("declare its fields in the document's head, as in `msg %s: (n: int);`", source.Printable(message))
		} else {
			d.Relatef(fields[0].Span, "it is declared here")
		}
		return nil
	}

	faults := len(c.Diagnostics)
	arguments := make([]Argument, len(fields))
	for i := range arguments {
		arguments[i].Field = fields[i]
		check(&arguments[i], written[i])
	}
	isUsed := func(a Argument) bool { return a.Value != nil || a.Store != nil }
	if len(c.Diagnostics) > faults || !slices.ContainsFunc(arguments, isUsed) {
		return nil
	}
	return c.intern(in, event, &Code{Text: argumentsText(arguments), Span: s.Span, Arguments: arguments})
}

func counted(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun
	case 1:
		return "one " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
