package gocode

import (
	"cmp"
	"maps"
	"strconv"
	"strings"
	"unicode"

	z120 "github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A Message is the payload type of all the messages with one name.
type Message struct {
	Name, Word, Identifier string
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
	types  map[string]string
	byName map[string]*Message
}

// NewMessages returns no messages yet. With moreNumbers, the names that C and its kin have for numbers are known too.
func NewMessages(g *msg.Graph, moreNumbers bool) *Messages {
	m := &Messages{Imports: Imports{}, graph: g, types: goTypes, byName: map[string]*Message{}}
	if moreNumbers {
		m.types = maps.Clone(numberTypes)
		maps.Copy(m.types, goTypes)
	}
	return m
}

// A parameter is what the declaration and the uses show of one field. Any part may be empty.
type parameter struct{ name, chartType, goType, example string }

// Of returns the message of an event, and learns what the event shows of its fields.
func (m *Messages) Of(e *msg.Event) *Message {
	if m.byName[e.Name] == nil {
		fresh := &Message{Name: e.Name, declaration: m.graph.Declarations[e.Name], first: e}
		for _, declared := range fresh.declaration.Types {
			p := parameter{chartType: declared}
			if name, chartType, named := strings.Cut(declared, ":"); named {
				p.name, p.chartType = strings.TrimSpace(name), strings.TrimSpace(chartType)
			}
			fresh.parameters = append(fresh.parameters, p)
		}
		m.byName[e.Name], m.All = fresh, append(m.All, fresh)
	}
	m.byName[e.Name].observe(e)
	return m.byName[e.Name]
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

func (m *Message) observe(e *msg.Event) {
	for i, argument := range z120.SplitList(e.Arguments, ',') {
		if i == len(m.parameters) {
			m.parameters = append(m.parameters, parameter{})
		}
		m.parameters[i].merge(parseArgument(argument))
	}
}

func (p *parameter) merge(use parameter) {
	p.name, p.chartType, p.example = cmp.Or(p.name, use.name), cmp.Or(p.chartType, use.chartType), cmp.Or(p.example, use.example)
	switch kinds := p.goType + " " + use.goType; {
	case p.goType == "" || use.goType == "" || p.goType == use.goType:
		p.goType = cmp.Or(p.goType, use.goType)
	case kinds == "int float64" || kinds == "float64 int":
		p.goType = "float64"
	default:
		p.goType = "string"
	}
}

// parseArgument knows name, value, name := value, value =: name, name = value and name: Type.
func parseArgument(text string) parameter {
	p := parameter{example: text, goType: typeOfLiteral(text)}
	if p.goType == "" && isWord(text) {
		p.name = text
	}
	for _, separator := range []string{":=", "=:", "=", ":"} {
		name, value, found := strings.Cut(text, separator)
		if separator == "=:" {
			name, value = value, name
		}
		if name, value = strings.TrimSpace(name), strings.TrimSpace(value); found && isWord(name) {
			if p.name, p.goType = name, typeOfLiteral(value); separator == ":" && p.goType == "" {
				p.chartType = value
			}
			break
		}
	}
	return p
}

func isWord(text string) bool {
	return strings.IndexFunc(text, unicode.IsLetter) == 0 && !strings.ContainsAny(text, " \t\n'\"({[:=,")
}

func typeOfLiteral(text string) string {
	digits := strings.TrimPrefix(text, "-")
	switch rest := strings.Trim(digits, "0123456789"); {
	case digits == "" || digits == ".":
		return ""
	case rest == "":
		return "int"
	case rest == ".":
		return "float64"
	case strings.EqualFold(text, "true"), strings.EqualFold(text, "false"):
		return "bool"
	case text[0] == '\'' || text[0] == '"':
		return "string"
	}
	return ""
}

// goTypes knows the predefined sorts of SDL and ASN.1, and Go's own names.
var goTypes = map[string]string{
	"integer": "int", "natural": "int", "int": "int", "boolean": "bool", "bool": "bool",
	"real": "float64", "float": "float64", "double": "float64", "duration": "float64", "time": "float64",
	"octet": "byte", "byte": "byte", "octetstring": "[]byte", "bytes": "[]byte",
	"int8": "int8", "int16": "int16", "int32": "int32", "int64": "int64", "float32": "float32", "float64": "float64",
	"uint": "uint", "uint8": "uint8", "uint16": "uint16", "uint32": "uint32", "uint64": "uint64",
}

// numberTypes came after goTypes, and the fields of released code must keep their types.
var numberTypes = map[string]string{
	"long": "int64", "longlong": "int64", "longint": "int64", "short": "int16", "shortint": "int16", "longdouble": "float64",
	"unsigned": "uint", "unsignedint": "uint", "unsignedlong": "uint64", "unsignedlonglong": "uint64", "unsignedshort": "uint16",
	"unsignedchar": "uint8", "ulong": "uint64", "ushort": "uint16", "sizet": "uint64", "number": "float64", "decimal": "float64",
	"int8t": "int8", "int16t": "int16", "int32t": "int32", "int64t": "int64", "uint8t": "uint8", "uint16t": "uint16", "uint32t": "uint32", "uint64t": "uint64",
	"i8": "int8", "i16": "int16", "i32": "int32", "i64": "int64", "u8": "uint8", "u16": "uint16", "u32": "uint32", "u64": "uint64", "f32": "float32", "f64": "float64",
}

var textTypes = SetOf("charstring character char string text ia5string utf8string visiblestring printablestring numericstring universalcharstring")

func typeKey(chartType string) string {
	return strings.ToLower(strings.Join(naming.Words(chartType), ""))
}

func (m *Messages) fieldType(p parameter) string {
	if p.chartType != "" {
		return cmp.Or(m.types[typeKey(p.chartType)], "string")
	}
	return cmp.Or(p.goType, "string")
}

// Warnings names the types that are not known, and so become strings.
func (m *Messages) Warnings() (warnings source.Diagnostics) {
	for _, message := range m.All {
		for _, p := range message.parameters {
			key := typeKey(p.chartType)
			if message.UsersType != "" || p.chartType == "" || m.types[key] != "" || textTypes[key] {
				continue
			}
			d := warnings.Warnf(cmp.Or(message.declaration.Span, message.first.Span), source.UnknownType, "the type %s in message %s is not known, so its field is a string", source.Quote(p.chartType), source.Quote(message.Name)).
				Hintf("write a type such as Integer, Real, Boolean, Charstring or int64, or give the message a Go type with --payload %s=TYPE", message.Name)
			if near, ok := source.Nearest(p.chartType, strings.Fields("Integer Natural Boolean Real Charstring Octetstring Duration")); ok {
				d.Hint = "did you mean " + source.Quote(near) + "? Otherwise " + d.Hint
			}
		}
	}
	return warnings
}

// Write declares a message's type. No field is given one of the names in taken.
func (m *Messages) Write(w *Writer, message *Message, taken map[string]bool) {
	if message.UsersType == message.Identifier {
		return
	}
	w.Line("")
	w.Doc("", message.Identifier+" is the payload of "+message.Name+".", Sentence("The chart says: ", message.declaration.Comment))
	if message.UsersType != "" {
		w.Line("type %s = %s", message.Identifier, message.UsersType)
		return
	}
	fields, names := make([]Field, len(message.parameters)), Scope{Taken: taken}
	for i, p := range message.parameters {
		names.Claim(&fields[i].Name, naming.Exported(cmp.Or(naming.Camel(p.name), "Arg"+strconv.Itoa(i+1))), strconv.Itoa(i))
	}
	names.Settle()
	for i, p := range message.parameters {
		if fields[i].Type = m.fieldType(p); p.chartType != "" {
			fields[i].Doc = Sentence(fields[i].Name+" has the chart's type ", p.chartType)
		} else if p.example != p.name {
			fields[i].Doc = Sentence(fields[i].Name+" is written in the chart as ", p.example)
		}
	}
	w.Struct(message.Identifier, fields)
}

// HasComment reports whether the message's declaration says something about it.
func (m *Message) HasComment() bool { return m.declaration.Comment != "" }
