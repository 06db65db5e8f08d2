package plaingen

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/data"
)

// This file writes the chart's expressions, as the methods of a stepper evaluate them.

// call returns the expression that calls a method of the handler.
func (in *instance) call(method string, arguments ...string) string {
	first := []string{"ctx"}
	if in.hasVariables() {
		first = append(first, "m.vars")
	}
	return "m.handler." + method + "(" + strings.Join(append(first, arguments...), ", ") + ")"
}

func (in *instance) askDuration(method string) string {
	if in.hasVariables() {
		return "m.handler." + method + "(m.vars)"
	}
	return "m.handler." + method + "()"
}

// asker returns a method of the handler that gives a channel, as a function of the context alone.
func (in *instance) asker(method string) string {
	if in.hasVariables() {
		return "z120Seeing(m.vars, m.handler." + method + ")"
	}
	return "m.handler." + method
}

func (m *model) expression(e *data.Expr) string { return e.Go(m.spelling.Names) }

// operand returns an expression so that it can stand beside an operator with some precedence.
func (m *model) operand(e *data.Expr, precedence int) string {
	if e.Form == data.Binary && e.Operator.Precedence() <= precedence {
		return "(" + m.expression(e) + ")"
	}
	return m.expression(e)
}

func (m *model) negation(e *data.Expr) string { return "!" + m.operand(e, token.UnaryPrec) }

// writeChecks writes a test for each division and shift that would panic in some expressions, in the order in which
// they are evaluated. The lead is what comes before the error in a statement that returns it.
func (m *model) writeChecks(w *gocode.Writer, lead string, expressions ...*data.Expr) {
	for _, e := range expressions {
		if e == nil || !e.MayFail() {
			continue
		}
		if e.Operator != token.LAND && e.Operator != token.LOR {
			m.writeChecks(w, lead, e.Operands...)
			m.writeOwnCheck(w, lead, e)
			continue
		}
		left, right := e.Operands[0], e.Operands[1]
		m.writeChecks(w, lead, left)
		if !right.MayFail() {
			continue
		}
		if e.Operator == token.LAND {
			w.Line("if %s {", m.expression(left))
		} else {
			w.Line("if %s {", m.negation(left))
		}
		m.writeChecks(w, lead, right)
		w.Line("}")
	}
}

// writeOwnCheck writes the test for an operation whose operands have values, if it needs one.
func (m *model) writeOwnCheck(w *gocode.Writer, lead string, e *data.Expr) {
	if e.Form != data.Binary || e.Operands[1].IsConstant {
		return
	}
	right := e.Operands[1]
	value := m.expression(right)
	for part := range right.Walk {
		if part.Operator == token.SHL || part.Operator == token.SHR {
			value = m.spelling.Of(right.Type) + "(" + m.expression(right) + ")" // 1 << n has the type of its place
		}
	}
	switch {
	case e.Operator == token.QUO || e.Operator == token.REM:
		w.Line("if %s == 0 {\n%s%s\n}", value, lead, m.failure(e, data.DivisionByZero))
	case (e.Operator == token.SHL || e.Operator == token.SHR) && right.Type.IsSigned:
		w.Line("if %s < 0 {\n%s%s\n}", value, lead, m.failure(e, data.NegativeShift))
	}
}

// failure returns the expression for an error. The runtime adds the place.
func (m *model) failure(e *data.Expr, cause data.Cause) string {
	arguments := []string{fmt.Sprintf("%q", (&data.Failure{Expr: e, Cause: cause}).Reason())}
	for _, v := range e.Variables() {
		value := m.spelling.Variable(v)
		if v.Type.Kind == data.Bytes {
			value = "z120ByteCount(len(" + value + "))"
		}
		arguments = append(arguments, binding(v, value))
	}
	return "z120Failed(" + rows(arguments) + ")"
}

func (m *model) writeGuards(w *gocode.Writer, in *instance) {
	cases := new(gocode.Writer)
	for _, e := range in.coded {
		if e.code.IsGuard() {
			cases.Line("case %s:", e.constant)
			m.writeChecks(cases, "return false, ", e.code.Guard)
			cases.Line("return %s, nil", m.expression(e.code.Guard))
		}
	}
	w.Line("\nfunc (m *%s) holds(guard int) (bool, error) {", in.stepper)
	writeSwitch(w, m.eventType+"(guard)", cases)
	w.Line("return true, nil\n}")
}

func (m *model) writeMatches(w *gocode.Writer, in *instance) {
	cases := new(gocode.Writer)
	for _, e := range in.matchingEvents() {
		cases.Line("case %s:\nfields := message.(%s)", e.constant, e.message.Identifier)
		names := e.message.FieldNames(takenByMessages)
		for i, a := range e.code.Arguments {
			if a.Value != nil {
				m.writeChecks(cases, "return false, ", a.Value)
				wanted := m.operand(a.Value, token.NEQ.Precedence())
				cases.Line("if fields.%s != %s {\nreturn false, nil\n}", names[i], wanted)
			}
		}
	}
	w.Line("\nfunc (m *%s) fits(event int, message Message) (bool, error) {", in.stepper)
	writeSwitch(w, m.eventType+"(event)", cases)
	w.Line("return true, nil\n}")
}

// matchingEvents returns the receives and the inputs that compare a field.
func (in *instance) matchingEvents() []*event {
	return slices.DeleteFunc(slices.Clone(in.coded), func(e *event) bool { return !e.Awaited() || !e.code.HasValues() })
}

// matchesDurations reports whether the method that writeFit writes needs package time.
func (in *instance) matchesDurations() bool {
	for _, e := range in.matchingEvents() {
		for _, value := range slices.DeleteFunc(e.code.Expressions(), (*data.Expr).MayFail) {
			for part := range value.Walk {
				isNamed := part.Form == data.Literal && strings.HasPrefix(part.String(), "time.")
				if isNamed || part.Form == data.Conversion && part.Type != nil && part.Type.IsDuration() {
					return true
				}
			}
		}
	}
	return false
}

// writeFit writes the method by which a test's samples get the values that a state waits for.
// It leaves a field as it is if that value may fail.
func (m *model) writeFit(w *gocode.Writer, in *instance) {
	cases := new(gocode.Writer)
	for _, e := range in.matchingEvents() {
		cases.Line("case %s:\nfields := message.(%s)", e.constant, e.message.Identifier)
		names := e.message.FieldNames(takenByMessages)
		for i, a := range e.code.Arguments {
			if a.Value != nil && !a.Value.MayFail() {
				cases.Line("fields.%s = %s", names[i], m.expression(a.Value))
			}
		}
		cases.Line("return fields")
	}
	if cases.Len() > 0 {
		w.Line("\nfunc (m *%s) fit(event int, message Message) Message {", in.stepper)
		writeSwitch(w, m.eventType+"(event)", cases)
		w.Line("return message\n}")
	}
}

// writeAction changes no variable until it has all the values.
func (m *model) writeAction(w *gocode.Writer, in *instance, code *data.Code) {
	for _, assertion := range code.Assertions {
		m.writeChecks(w, "return ", assertion)
		w.Line("if %s {\nreturn %s\n}", m.negation(assertion), m.failure(assertion, data.FalseAssertion))
	}
	var targets, values []string
	for _, a := range code.Assignments {
		var value string
		if a.Value == nil {
			value = "new" + *m.spelling.fields[a.Variable]
			w.Line("%s, err := %s\nif err != nil {\nreturn err\n}", value, in.call(m.spelling.definer(a.Variable)))
		} else {
			m.writeChecks(w, "return ", a.Value)
			value = m.expression(a.Value)
		}
		if a.Value == nil || a.Value.Form != data.Read {
			value = asVariable(a.Variable.Type, value)
		}
		targets = append(targets, m.spelling.Variable(a.Variable))
		values = append(values, value)
	}
	if !slices.Equal(targets, values) {
		w.Line("%s = %s", strings.Join(targets, ", "), strings.Join(values, ", "))
	}
}

// asVariable copies bytes into the string that a variable keeps them in.
func asVariable(t *data.Type, value string) string {
	if t.Kind == data.Bytes {
		return "string(" + value + ")"
	}
	return value
}

// writeSendWithData writes a send of an instance with data. The chart's fields are set again after the handler.
func (m *model) writeSendWithData(w *gocode.Writer, in *instance, e *event) {
	var given, givenAgain []string
	if e.code != nil {
		m.writeChecks(w, "return ", e.code.Expressions()...)
		names := e.message.FieldNames(takenByMessages)
		for i, a := range e.code.Arguments {
			if a.Value == nil {
				continue
			}
			value := m.expression(a.Value)
			if a.Field.Type.Kind == data.Bytes {
				value = "[]byte(" + value + ")"
			}
			given = append(given, names[i]+": "+value)
			givenAgain = append(givenAgain, "fields."+names[i]+" = "+value)
		}
	}
	literal := e.message.Identifier + "{" + rows(given) + "}"
	if e.leavesFields() {
		call := in.call(e.method)
		if in.givesInPart(e.uncoded()) {
			call = in.call(e.method, literal)
		}
		w.Line("fields, err := %s\nif err != nil {\nreturn err\n}", call)
		for _, assignment := range givenAgain {
			w.Line("%s", assignment)
		}
		literal = "fields"
	}
	if e.hasEnvelope() {
		literal = m.carrier(e) + "{fields}"
	}
	to, _ := m.outgoing(e)
	w.Line("var message Message = %s", literal)
	w.Line("m.core.ObserveMessage(int(%s), message)", e.constant)
	w.Line("if err := m.core.Host.Send(ctx, %s, message); err != nil {\nreturn z120SendFailed(%s, err)\n}",
		to, e.uncoded().constant)
}

// writeLostWithData writes the send of a message that goes nowhere. It has only the values that the chart gives.
func (m *model) writeLostWithData(w *gocode.Writer, in *instance, e *event) {
	m.writeChecks(w, "return ", e.code.Expressions()...)
	if e.leavesFields() {
		w.Line("if err := %s; err != nil {\nreturn err\n}", in.call(e.method))
	}
	var given []string
	for _, a := range e.code.Arguments {
		if a.Value == nil {
			continue
		}
		value := m.spelling.Of(a.Field.Type) + "(" + m.expression(a.Value) + ")"
		given = append(given, binding(a.Field, tracedValue(a.Field.Type, value)))
	}
	w.Line("m.core.ObserveLost(int(%s), func() z120TraceValues {", e.constant)
	w.Line("return z120ValuesOf(%s)\n})", rows(given))
}

// writeTakingWithData stores nothing until the handler has let the message count.
func (m *model) writeTakingWithData(w *gocode.Writer, in *instance, e *event) {
	w.Line("if from == %s && m.activities.Has(int(%s)) {", m.sender(e), e.constant)
	taken := "int(" + e.constant + ")"
	ways := in.waysOf(e)
	if len(ways) > 0 {
		w.Line("event, err := m.activities.Match(%s, message)\nif err != nil {\nreturn err\n}", taken)
		taken = "event"
	}
	call := in.call(e.method)
	if e.hasEnvelope() {
		call = in.call(e.method, "fields.Payload")
	} else if e.message != nil {
		call = in.call(e.method, "fields")
	}
	w.Line("if err := %s; err != nil {\nreturn z120UnlessIgnored(err)\n}", call)

	cases := new(gocode.Writer)
	for _, way := range ways {
		if stores := m.storesOf(way); stores != "" {
			cases.Line("case %s:%s", way.constant, stores)
		}
	}
	writeSwitch(w, m.eventType+"(event)", cases)
	w.Line("return m.activities.TakeMessage(ctx, %s, message)\n}", taken)
}

// storesOf returns the statements that put fields into variables, each after a line break.
func (m *model) storesOf(e *event) (statements string) {
	if e.code == nil {
		return ""
	}
	names := e.message.FieldNames(takenByMessages)
	for i, a := range e.code.Arguments {
		if a.Store != nil {
			statements += "\n" + m.spelling.Variable(a.Store) + " = " + asVariable(a.Store.Type, "fields."+names[i])
		}
	}
	return statements
}
