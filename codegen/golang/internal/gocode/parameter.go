package gocode

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/z120c/z120c/ast/naming"
)

// A parameter is what the declaration and the uses of a message show of one field. Any part may be empty.
type parameter struct {
	name      string
	chartType string // as the chart writes it
	goType    string // inferred from the literals that are passed
	example   string // the first argument, as it is written
	// checkedType is Go's, in a protocol with data. It comes before the others.
	checkedType string
}

// parseDeclared reads Type or name: Type.
func parseDeclared(text string) parameter {
	name, chartType, isNamed := strings.Cut(text, ":")
	if !isNamed {
		return parameter{chartType: text}
	}
	return parameter{name: strings.TrimSpace(name), chartType: strings.TrimSpace(chartType)}
}

// parseArgument reads name, value, name := value, value =: name, name = value or name: Type.
func parseArgument(text string) parameter {
	for _, separator := range []string{":=", "=:", "=", ":"} {
		name, value, found := strings.Cut(text, separator)
		if separator == "=:" {
			name, value = value, name
		}
		name = strings.TrimSpace(name)
		value = strings.TrimSpace(value)
		if !found || !isWord(name) {
			continue
		}
		p := parameter{name: name, goType: typeOfLiteral(value), example: text}
		if separator == ":" && p.goType == "" {
			p.chartType = value
		}
		return p
	}

	p := parameter{goType: typeOfLiteral(text), example: text}
	if p.goType == "" && isWord(text) {
		p.name = text
	}
	return p
}

// merge adds what one more use shows. What is known already comes first.
func (p *parameter) merge(use parameter) {
	p.name = cmp.Or(p.name, use.name)
	p.chartType = cmp.Or(p.chartType, use.chartType)
	p.goType = commonType(p.goType, use.goType)
	p.example = cmp.Or(p.example, use.example)
}

// commonType returns a type that can hold the literals of two types. An empty type is unknown.
func commonType(a, b string) string {
	isNumber := func(goType string) bool { return goType == "int" || goType == "float64" }
	switch {
	case a == "" || b == "" || a == b:
		return cmp.Or(a, b)
	case isNumber(a) && isNumber(b):
		return "float64"
	}
	return "string"
}

func isWord(text string) bool {
	return strings.IndexFunc(text, unicode.IsLetter) == 0 && !strings.ContainsAny(text, " \t\n'\"({[:=,")
}

// typeOfLiteral returns nothing for a text that is no literal.
func typeOfLiteral(text string) string {
	unsigned := strings.TrimPrefix(text, "-")
	betweenDigits := strings.Trim(unsigned, "0123456789")
	switch {
	case unsigned == "" || unsigned == ".":
		return ""
	case betweenDigits == "":
		return "int"
	case betweenDigits == ".":
		return "float64"
	case strings.EqualFold(text, "true"), strings.EqualFold(text, "false"):
		return "bool"
	case text[0] == '\'' || text[0] == '"':
		return "string"
	}
	return ""
}

// typeKey returns the form in which the tables below have the name of a chart's type.
func typeKey(chartType string) string {
	return strings.ToLower(strings.Join(naming.Words(chartType), ""))
}

// goTypes knows the predefined sorts of SDL and ASN.1, and Go's own names.
var goTypes = map[string]string{
	"integer": "int", "natural": "int", "int": "int",
	"boolean": "bool", "bool": "bool",
	"real": "float64", "float": "float64", "double": "float64", "duration": "float64",
	"time": "float64", "float64": "float64",
	"octet": "byte", "byte": "byte",
	"octetstring": "[]byte", "bytes": "[]byte",
	"int8":    "int8",
	"int16":   "int16",
	"int32":   "int32",
	"int64":   "int64",
	"float32": "float32",
	"uint":    "uint",
	"uint8":   "uint8",
	"uint16":  "uint16",
	"uint32":  "uint32",
	"uint64":  "uint64",
}

// numberTypes knows the names of C and its kin. Only plain machines use it: in released
// code with plans such fields are strings, and they must keep their type.
var numberTypes = map[string]string{
	"long": "int64", "longlong": "int64", "longint": "int64", "int64t": "int64",
	"i64":   "int64",
	"short": "int16", "shortint": "int16", "int16t": "int16", "i16": "int16",
	"longdouble": "float64", "number": "float64", "decimal": "float64", "f64": "float64",
	"unsigned": "uint", "unsignedint": "uint",
	"unsignedlong": "uint64", "unsignedlonglong": "uint64", "ulong": "uint64", "sizet": "uint64",
	"uint64t": "uint64", "u64": "uint64",
	"unsignedshort": "uint16", "ushort": "uint16", "uint16t": "uint16", "u16": "uint16",
	"unsignedchar": "uint8", "uint8t": "uint8", "u8": "uint8",
	"int8t": "int8", "i8": "int8",
	"int32t": "int32", "i32": "int32",
	"uint32t": "uint32", "u32": "uint32",
	"f32": "float32",
}

// textTypes become strings like all unknown types, but without a warning.
var textTypes = SetOf(`charstring character char string text
	ia5string utf8string visiblestring printablestring numericstring universalcharstring`)
