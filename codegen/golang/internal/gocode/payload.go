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

// needed holds the names that an import must not hide.
var needed = SetOf("context time io json ctx h d m a e s ok err ports options error string bool byte int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 float32 float64 any rune iota make nil")

// Imports gives each package of a payload type its local name, by its path.
type Imports map[string]string

// AssignPayloads gives messages the user's types.
func (m *Messages) AssignPayloads(target Target) error {
	payloads := target.Payloads
	for _, name := range slices.Sorted(maps.Keys(payloads)) {
		if m.byName[name] == nil {
			hint := ""
			if near, ok := source.Nearest(name, slices.Sorted(maps.Keys(m.byName))); ok {
				hint = fmt.Sprintf("; did you mean %q?", near)
			}
			return fmt.Errorf("no message that carries a payload is called %q%s", name, hint)
		}
		qualified := m.Imports.qualify(payloads[name], target)
		expression, err := parser.ParseExpr(qualified)
		if err != nil || !isNamedType(expression) || strings.Contains(qualified, "/") { // which could begin a comment
			return fmt.Errorf("%q is not a type such as Order, []byte or *example.com/shop.Order", payloads[name])
		}
		var text strings.Builder
		if err := format.Node(&text, token.NewFileSet(), expression); err != nil {
			return err
		}
		m.byName[name].UsersType = text.String()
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
	case *ast.IndexListExpr:
		return isNamedType(e.X) && !slices.ContainsFunc(e.Indices, func(index ast.Expr) bool { return !isNamedType(index) })
	}
	return false
}

// qualify replaces each import path in a type by its local name.
func (im Imports) qualify(text string, target Target) string {
	var b strings.Builder
	for text != "" {
		end := strings.IndexAny(text+"*", "*[], ")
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

func (im Imports) localName(path string, declared map[string]bool) string {
	if path == "context" {
		return path
	}
	if im[path] == "" {
		im[path] = "z120import" + strconv.Itoa(len(im)+1)
		if name := PackageName(BaseName(path)); !slices.Contains(slices.Collect(maps.Values(im)), name) && !needed[name] && !declared[name] {
			im[path] = name
		}
	}
	return im[path]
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
