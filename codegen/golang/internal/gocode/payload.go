package gocode

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A Target is what a generator is told of the package that it writes for.
type Target struct {
	// Prefix begins the names that belong to this protocol.
	Prefix string
	// ImportPath is the package's own, if that is known.
	ImportPath string
	// Payloads gives messages the user's own types.
	Payloads map[string]string
	// Declared holds the user's names in the package.
	Declared map[string]bool
}

// usedNames holds the names in generated code that an import must not hide.
var usedNames = SetOf(`context time io json
	ctx h d m a e s ok err ports options
	error string bool byte rune any iota make nil
	int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 float32 float64`)

// Imports gives each package of a payload type its local name, by its path.
type Imports map[string]string

// AssignPayloads gives messages the user's types.
func (m *Messages) AssignPayloads(target Target) error {
	for _, key := range slices.Sorted(maps.Keys(target.Payloads)) {
		names := []string{key}
		if m.byName[key] == nil { // a message's own name may hold a comma
			names = strings.Split(key, ",")
		}
		for _, name := range names {
			if err := m.assignPayload(name, target.Payloads[key], target); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Messages) assignPayload(name, written string, target Target) error {
	message := m.byName[name]
	if message == nil {
		return m.unknownMessage(name)
	}
	goType, err := m.Imports.parseType(written, target)
	if err != nil {
		return err
	}
	if message.UsersType != "" && message.UsersType != goType {
		return fmt.Errorf("message %q is given two types, %s and %s", name, message.UsersType, goType)
	}
	message.UsersType = goType
	return nil
}

func (m *Messages) unknownMessage(name string) error {
	hint := ""
	if near, ok := source.Nearest(name, slices.Sorted(maps.Keys(m.byName))); ok {
		hint = fmt.Sprintf("; did you mean %q?", near)
	}
	return fmt.Errorf("no message that carries a payload is called %q%s", name, hint)
}

// parseType turns a type such as *example.com/shop.Order into *shop.Order, and adds the import.
func (im Imports) parseType(written string, target Target) (string, error) {
	qualified := im.qualify(written, target)
	expression, err := parser.ParseExpr(qualified)
	mayHoldComment := strings.Contains(qualified, "/")
	if err != nil || !isNamedType(expression) || mayHoldComment {
		return "", fmt.Errorf("%q is not a type such as Order, []byte or *example.com/shop.Order", written)
	}
	var text strings.Builder
	err = format.Node(&text, token.NewFileSet(), expression)
	return text.String(), err
}

// isNamedType reports whether an expression is made only of names, pointers, slices, arrays,
// maps and type arguments.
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
	case *ast.IndexListExpr:
		isOther := func(index ast.Expr) bool { return !isNamedType(index) }
		return isNamedType(e.X) && !slices.ContainsFunc(e.Indices, isOther)
	}
	return false
}

// qualify replaces each import path in a type by its local name.
func (im Imports) qualify(text string, target Target) string {
	var b strings.Builder
	for text != "" {
		// Each round takes a name, which may be empty, and the sign after it.
		end := strings.IndexAny(text, "*[], ")
		if end < 0 {
			end = len(text)
		}
		name := text[:end]
		if dot := strings.LastIndexByte(name, '.'); dot > 0 && name[:dot] == target.ImportPath {
			name = name[dot+1:]
		} else if dot > 0 {
			name = im.localName(name[:dot], target.Declared) + name[dot:]
		}
		next := min(end+1, len(text))
		b.WriteString(name + text[end:next])
		text = text[next:]
	}
	return b.String()
}

// localName returns the name under which a package is imported: the last word of its path, if that is free.
func (im Imports) localName(path string, declared map[string]bool) string {
	if path == "context" {
		return path // generated code imports it anyway
	}
	if im[path] != "" {
		return im[path]
	}
	name := PackageName(BaseName(path))
	isImported := slices.Contains(slices.Collect(maps.Values(im)), name)
	if isImported || usedNames[name] || declared[name] {
		name = "z120import" + strconv.Itoa(len(im)+1)
	}
	im[path] = name
	return name
}

// Write imports the packages of the payloads, after some of the standard library.
func (im Imports) Write(w *Writer, standard ...string) {
	if len(im) == 0 && len(standard) == 1 {
		w.Line("import %q", standard[0])
		return
	}
	w.Line("import (")
	for _, path := range standard {
		w.Line("\t%q", path)
	}
	if len(im) > 0 {
		w.Line("")
	}
	for _, path := range slices.Sorted(maps.Keys(im)) {
		w.Line("\t%s %q", im[path], path)
	}
	w.Line(")")
}
