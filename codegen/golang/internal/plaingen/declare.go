package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/data"
)

// This file writes the declarations of a protocol with data, and what its tables have besides.

// writeDeclarations writes the types and the constants of the data clauses.
func (m *model) writeDeclarations(w *gocode.Writer) {
	program := m.graph.Data
	if program == nil || len(m.instances) == 0 {
		return
	}
	for _, t := range program.Types {
		w.Line("\n// %s is the chart's type %s.", m.spelling.Of(t), t.Name)
		w.Line("type %s %s", m.spelling.Of(t), t.Underlying)
	}
	if len(program.Constants) > 0 {
		w.Line("\n// The chart's constants.\nconst (")
		for _, c := range program.Constants {
			goType := ""
			if c.Type != nil {
				goType = m.spelling.Of(c.Type)
			}
			w.Line("%s %s = %s", m.spelling.Constant(c), goType, m.expression(c.Value))
		}
		w.Line(")")
	}
	if slices.ContainsFunc(m.instances, (*instance).dependsOnSizeOfInt) {
		w.Line("\n// The chart was checked with an int of 64 bits. To build for 32, give it types such as int32.")
		w.Line("const _ int = 1 << 62")
	}
}

// dependsOnSizeOfInt reports whether an instance calculates a value that would overflow sooner in 32 bits.
func (in *instance) dependsOnSizeOfInt() bool {
	for _, e := range in.expressions() {
		for part := range e.Walk {
			calculates := part.Form == data.Binary || part.Form == data.Unary || part.Form == data.Conversion
			if !calculates || part.IsConstant || part.Type == nil {
				continue
			}
			if name := underlyingName(part.Type); name == "int" || name == "uint" {
				return true
			}
		}
	}
	return false
}

func underlyingName(t *data.Type) string {
	if t.Underlying != "" {
		return t.Underlying
	}
	return t.Name
}

func (m *model) namesOfVariables(in *instance) string { return m.own + "VariablesOf" + in.word }

func (m *model) writeVariables(w *gocode.Writer, in *instance) {
	if !in.hasVariables() {
		return
	}
	fields := make([]gocode.Field, len(in.Variables))
	names := make([]string, len(in.Variables))
	for i, v := range in.Variables {
		names[i] = fmt.Sprintf("%q", v.Name)
		fields[i] = gocode.Field{Name: *m.spelling.fields[v], Type: m.spelling.Of(v.Type)}
		if v.Type.Kind == data.Bytes {
			fields[i].Type = "string"
			fields[i].Doc = fields[i].Name + " is bytes in the chart. As a string, it shares them with no buffer."
		}
	}
	w.Line("\n// %s are those of the instance. They start at zero, and only the chart changes them.", in.variablesType)
	w.Struct(in.variablesType, fields)
	w.Line("\nvar %s = []string{%s}", m.namesOfVariables(in), rows(names))
}

// view returns a format with the type of the instance's variables, or nothing if it has none.
func (in *instance) view(format string) string {
	if !in.hasVariables() {
		return ""
	}
	return fmt.Sprintf(format, in.variablesType)
}

// writeValues writes the field of a Coding that gives the values for traces.
func (m *model) writeValues(w *gocode.Writer) {
	if !m.hasData() {
		return
	}
	cases := new(gocode.Writer)
	for _, message := range m.messages.All {
		var bindings []string
		names := message.FieldNames(takenByMessages)
		for i, field := range m.graph.Data.Fields[message.Name] {
			if field.IsComputed {
				bindings = append(bindings, binding(field, tracedValue(field.Type, "m."+names[i])))
			}
		}
		if bindings != nil {
			cases.Line("case %s:\nreturn z120ValuesOf(%s)", message.Identifier, rows(bindings))
		}
	}
	if cases.Len() > 0 {
		w.Line("Values: func(m Message) z120TraceValues {")
		writeSwitch(w, "m := m.(type)", cases)
		w.Line("return \"\"\n},")
	}
}

func binding(v *data.Variable, value string) string {
	return fmt.Sprintf("z120Binding{%q, %s}", v.Name, value)
}

// tracedValue converts a named type, since the user may give that a JSON of its own.
func tracedValue(t *data.Type, field string) string {
	switch {
	case t.Kind == data.Bytes:
		return "len(" + field + ")"
	case t.Underlying != "":
		return t.Underlying + "(" + field + ")"
	}
	return field
}

func (m *model) writeCodedEvents(w *gocode.Writer, in *instance) {
	if len(in.coded) == 0 {
		return
	}
	w.Line("\n// The instance's guards and computed actions, and its events with their data.\nconst (")
	w.Line("%s %s = iota + %d", in.coded[0].constant, m.eventType, len(m.events)+1)
	for _, e := range in.coded[1:] {
		w.Line("%s", e.constant)
	}
	w.Line(")")
}

// writeEdges writes the fields that the table of an instance with data has.
func (m *model) writeEdges(w *gocode.Writer, in *instance) {
	var coded []string
	for _, e := range in.coded {
		coded = append(coded, codedEntry(e))
	}
	writeField(w, "Coded", "[]z120CodedEvent", coded)

	w.Line("Edges: map[int][]z120Edge{")
	for _, s := range in.states {
		var edges []string
		for _, t := range slices.Concat(s.awaited, s.moves, s.guards) {
			place := ""
			if t.code.MayFail() {
				place = fmt.Sprintf(", Place: %q", placeOf(t.span))
			}
			edges = append(edges, fmt.Sprintf("{Event: int(%s), To: %s%s}", t.constant, m.numberOf(t.to), place))
		}
		if edges != nil {
			w.Line("%s: {\n%s,\n},", m.numberOf(s), strings.Join(edges, ",\n"))
		}
	}
	w.Line("},")
}

func codedEntry(e *event) string {
	var fields []string
	if e.of != nil {
		fields = append(fields, "Of: int("+e.of.constant+")")
	}
	if e.code != nil {
		fields = append(fields, fmt.Sprintf("Text: %q", e.code.Text))
	}
	if e.code.IsGuard() {
		fields = append(fields, "IsGuard: true")
	}
	isVariable := func(value *data.Expr) bool { return !value.IsConstant }
	if e.isInput() && e.code != nil && slices.ContainsFunc(e.code.Expressions(), isVariable) {
		fields = append(fields, "MatchesVariable: true")
	}
	return "{" + strings.Join(fields, ", ") + "}"
}

// placeOf leaves out the file's folder, which belongs to the machine that gen has run on.
func placeOf(span source.Span) string {
	at := span.Position()
	at.File = gocode.BaseName(at.File)
	return at.String()
}
