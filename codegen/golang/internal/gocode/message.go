package gocode

import (
	"cmp"
	"maps"
	"strconv"
	"strings"

	z120 "github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A Message is the payload type of all the messages with one name.
type Message struct {
	Name       string // in the charts
	Word       string // stands for it in identifiers
	Identifier string // of its type
	// UsersType, if set, takes the place of a generated struct.
	UsersType string

	declaration msg.Declaration
	first       *msg.Event
	parameters  []parameter
}

// Messages are those of one protocol, in the order of their first use.
type Messages struct {
	All     []*Message
	Imports Imports

	graph  *msg.Graph
	types  map[string]string // Go's for those of charts, by typeKey
	byName map[string]*Message
}

// NewMessages returns no messages yet.
// With moreNumbers, the names that C and its kin have for numbers are known too.
func NewMessages(g *msg.Graph, moreNumbers bool) *Messages {
	m := &Messages{Imports: Imports{}, graph: g, types: goTypes, byName: map[string]*Message{}}
	if moreNumbers {
		m.types = maps.Clone(numberTypes)
		maps.Copy(m.types, goTypes)
	}
	return m
}

// Of returns the message of an event, and learns what the event shows of its fields.
func (m *Messages) Of(e *msg.Event) *Message {
	message := m.byName[e.Name]
	if message == nil {
		message = &Message{Name: e.Name, declaration: m.graph.Declarations[e.Name], first: e}
		for _, declared := range message.declaration.Types {
			message.parameters = append(message.parameters, parseDeclared(declared))
		}
		m.byName[e.Name] = message
		m.All = append(m.All, message)
	}
	if m.checkedFields(message) == nil {
		message.observe(e)
	}
	return message
}

// checkedFields returns the fields of a message that is declared in a protocol with data, and otherwise nil.
func (m *Messages) checkedFields(message *Message) []*data.Variable {
	if m.graph.Data == nil {
		return nil
	}
	return m.graph.Data.Fields[message.Name]
}

// SetFieldTypes gives the fields of a protocol with data the types that its expressions were checked with.
// It leaves those that can only be carried.
func (m *Messages) SetFieldTypes(spell func(*data.Type) string) {
	for _, message := range m.All {
		for i, field := range m.checkedFields(message) {
			if field.Type.Kind != data.Opaque {
				message.parameters[i].checkedType = spell(field.Type)
			}
		}
	}
}

// NameWords sets each message's Word.
func (m *Messages) NameWords() {
	var s Scope
	for _, message := range m.All {
		s.Claim(&message.Word, Word(message.Name), message.Name)
	}
	s.Settle()
}

// HasPayload reports whether the message can carry anything.
func (m *Message) HasPayload() bool { return m.UsersType != "" || len(m.parameters) > 0 }

// HasComment reports whether the message's declaration says something about it.
func (m *Message) HasComment() bool { return m.declaration.Comment != "" }

func (m *Message) observe(e *msg.Event) {
	for i, argument := range z120.SplitList(e.Arguments, ',') {
		if i == len(m.parameters) {
			m.parameters = append(m.parameters, parameter{})
		}
		m.parameters[i].merge(parseArgument(argument))
	}
}

// fieldType prefers a declared type to one that is inferred from literals.
func (m *Messages) fieldType(p parameter) string {
	if p.checkedType != "" {
		return p.checkedType
	}
	if p.chartType != "" {
		return cmp.Or(m.types[typeKey(p.chartType)], "string")
	}
	return cmp.Or(p.goType, "string")
}

// Warnings names the types that are not known, and so become strings.
func (m *Messages) Warnings() (warnings source.Diagnostics) {
	for _, message := range m.All {
		if message.UsersType != "" {
			continue
		}
		for _, p := range message.parameters {
			key := typeKey(p.chartType)
			isKnown := m.types[key] != "" || textTypes[key] || p.checkedType != ""
			if p.chartType != "" && !isKnown {
				message.warnOfType(&warnings, p.chartType)
			}
		}
	}
	return warnings
}

func (m *Message) warnOfType(warnings *source.Diagnostics, chartType string) {
	d := warnings.Warnf(cmp.Or(m.declaration.Span, m.first.Span), source.UnknownType,
		"the type %s in message %s is not known, so its field is a string",
		source.Quote(chartType), source.Quote(m.Name)).
		Hintf("write a type such as Integer, Real, Boolean, Charstring or int64, "+
			"or give the message a Go type with --payload %s=TYPE", m.Name)
	usual := strings.Fields("Integer Natural Boolean Real Charstring Octetstring Duration")
	if near, ok := source.Nearest(chartType, usual); ok {
		d.Hint = "did you mean " + source.Quote(near) + "? Otherwise " + d.Hint
	}
}

// Write declares a message's type. No field is given one of the names in taken.
func (m *Messages) Write(w *Writer, message *Message, taken map[string]bool) {
	if message.UsersType == message.Identifier {
		return // the user has declared it
	}
	w.Line("")
	w.Doc("",
		message.Identifier+" is the payload of "+message.Name+".",
		Sentence("The chart says: ", message.declaration.Comment))
	if message.UsersType != "" {
		w.Line("type %s = %s", message.Identifier, message.UsersType)
		return
	}
	w.Struct(message.Identifier, m.fields(message, taken))
}

// FieldNames returns those that Write gives.
func (m *Message) FieldNames(taken map[string]bool) []string {
	names := make([]string, len(m.parameters))
	scope := Scope{Taken: taken}
	for i, p := range m.parameters {
		word := cmp.Or(naming.Camel(p.name), "Arg"+strconv.Itoa(i+1))
		scope.Claim(&names[i], naming.Exported(word), strconv.Itoa(i))
	}
	scope.Settle()
	return names
}

func (m *Messages) fields(message *Message, taken map[string]bool) []Field {
	fields := make([]Field, len(message.parameters))
	names := message.FieldNames(taken)
	for i, p := range message.parameters {
		field := &fields[i]
		field.Name = names[i]
		field.Type = m.fieldType(p)
		if p.checkedType != "" {
			continue // the type says it all
		}
		if p.chartType != "" {
			field.Doc = Sentence(field.Name+" has the chart's type ", p.chartType)
		} else if p.example != p.name {
			field.Doc = Sentence(field.Name+" is written in the chart as ", p.example)
		}
	}
	return fields
}
