package golang

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	z120 "github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A message is the payload type of all the messages with one name.
type message struct {
	name, word, identifier string
	declaration            msg.Declaration
	first                  *msg.Event
	parameters             []parameter
	usersType              string
}

// A parameter is what the declaration and the uses show of one field. Any part may be empty.
type parameter struct{ name, chartType, goType, example string }

func (m *model) message(name string) *message {
	if m.byName[name] == nil {
		fresh := &message{name: name, declaration: m.graph.Declarations[name]}
		for _, declared := range fresh.declaration.Types {
			p := parameter{chartType: declared}
			if name, chartType, named := strings.Cut(declared, ":"); named {
				p.name, p.chartType = strings.TrimSpace(name), strings.TrimSpace(chartType)
			}
			fresh.parameters = append(fresh.parameters, p)
		}
		m.byName[name], m.messages = fresh, append(m.messages, fresh)
	}
	return m.byName[name]
}

func (m *message) observe(e *msg.Event) {
	m.first = cmp.Or(m.first, e)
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

func (p *parameter) fieldType() string {
	if p.chartType != "" {
		return cmp.Or(goTypes[strings.ToLower(strings.Join(words(p.chartType), ""))], "string")
	}
	return cmp.Or(p.goType, "string")
}

func (m *message) fieldNames() []string {
	var s scope
	names := make([]string, len(m.parameters))
	for i, p := range m.parameters {
		s.claim(&names[i], exported(cmp.Or(camel(p.name), "Arg"+strconv.Itoa(i+1))), strconv.Itoa(i))
	}
	s.settle()
	return names
}

// needed holds the names that an import must not hide.
var needed = setOf("context error string bool byte int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 float32 float64 any rune iota make nil")

// imports gives each package of a payload type its local name, by its path.
type imports map[string]string

func (m *model) assignPayloads(payloads map[string]string) error {
	m.imports = imports{}
	for _, name := range slices.Sorted(maps.Keys(payloads)) {
		if m.byName[name] == nil {
			hint := ""
			if near, ok := source.Nearest(name, slices.Sorted(maps.Keys(m.byName))); ok {
				hint = fmt.Sprintf("; did you mean %q?", near)
			}
			return fmt.Errorf("no message between instances is called %q%s", name, hint)
		}
		qualified := m.imports.qualify(payloads[name])
		expression, err := parser.ParseExpr(qualified)
		if err != nil || !isNamedType(expression) || strings.Contains(qualified, "/") { // which could begin a comment
			return fmt.Errorf("%q is not a type such as Order, []byte or *example.com/shop.Order", payloads[name])
		}
		m.byName[name].usersType = strings.Join(strings.Fields(qualified), "")
	}
	return nil
}

func isNamedType(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident:
		return true
	case *ast.SelectorExpr:
		return isNamedType(e.X)
	case *ast.StarExpr:
		return isNamedType(e.X)
	case *ast.ArrayType:
		return isNamedType(e.Elt)
	case *ast.MapType:
		return isNamedType(e.Key) && isNamedType(e.Value)
	case *ast.IndexExpr:
		return isNamedType(e.X) && isNamedType(e.Index)
	}
	return false
}

// qualify replaces each import path in a type by its local name.
func (im imports) qualify(text string) string {
	var b strings.Builder
	for text != "" {
		end := strings.IndexAny(text+"*", "*[] ")
		name := text[:end]
		if dot := strings.LastIndexByte(name, '.'); dot > 0 {
			name = im.localName(name[:dot]) + name[dot:]
		}
		next := min(end+1, len(text))
		b.WriteString(name + text[end:next])
		text = text[next:]
	}
	return b.String()
}

func (im imports) localName(path string) string {
	if path == "context" {
		return path
	}
	if im[path] == "" {
		im[path] = "z120import" + strconv.Itoa(len(im)+1)
		if name := packageName(baseName(path)); !slices.Contains(slices.Collect(maps.Values(im)), name) && !needed[name] {
			im[path] = name
		}
	}
	return im[path]
}
