package bundle

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// standIns holds a replacement for each predeclared name that packages commonly declare
// for themselves. A replacement may use no other such name, and so some need reflection.
var standIns = map[string]string{
	"any": `type z120_any = interface{}`,
	"min": `func z120_min[T z120cmp.Ordered](a, b T) T {
		if b < a {
			return b
		}
		return a
	}`,
	"max": `func z120_max[T z120cmp.Ordered](a, b T) T {
		if b > a {
			return b
		}
		return a
	}`,
	"clear": `func z120_clear(v interface{}) { z120reflect.ValueOf(v).Clear() }`,
	"close": `func z120_close(c interface{}) { z120reflect.ValueOf(c).Close() }`,
	"copy": `func z120_copy[T interface{}](to, from []T) int {
		return z120reflect.Copy(z120reflect.ValueOf(to), z120reflect.ValueOf(from))
	}`,
	"delete": `func z120_delete[K comparable, V interface{}](m map[K]V, key K) {
		z120reflect.ValueOf(m).SetMapIndex(z120reflect.ValueOf(key), z120reflect.Value{})
	}`,
	"new": `func z120_new[T interface{}]() *T {
		var zero T
		return &zero
	}`,
}

// apiImports are not renamed in generated code unless they must be, since they stand in signatures that people read.
var apiImports = []string{"context", "time", "io", "json", "os"}

// InTheWay returns the names for which [Avoid] must be run on generated code if the user's package declares them.
func InTheWay() []string { return slices.AppendSeq(slices.Clone(apiImports), maps.Keys(standIns)) }

// AlwaysAvoided reports whether bundled code does without an import or a predeclared
// name even if the user's package does not declare it.
func AlwaysAvoided(name string) bool {
	switch name {
	case "context", "time":
		return false
	case "min", "max":
		return true // many packages from before Go 1.21 declare them, and their stand-ins cost nothing
	}
	_, isPredeclared := standIns[name]
	return !isPredeclared
}

// StandIns returns the part that declares what [Avoid] puts in the place of predeclared names.
func StandIns(unwanted func(name string) bool) ([]byte, error) {
	var imports, body string
	for _, name := range slices.Sorted(maps.Keys(standIns)) {
		if unwanted(name) {
			body += "\n" + standIns[name] + "\n"
		}
	}
	for _, name := range []string{"cmp", "reflect"} {
		if strings.Contains(body, "z120"+name) {
			imports += fmt.Sprintf("import z120%s %[1]q\n", name)
		}
	}
	return gocode.Format([]byte(imports + body))
}

// Avoid returns a part's text, formatted, so that it does not use the unwanted names.
// An import gets an alias with the prefix z120, and a predeclared name gives way to its stand-in.
func Avoid(text []byte, unwanted func(name string) bool) ([]byte, error) {
	const clause = "package p;" // a part has none, and the parser needs one
	file, err := parser.ParseFile(token.NewFileSet(), "", clause+string(text), parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	p := &patch{text: text, start: file.FileStart + token.Pos(len(clause))}

	aliased := map[string]bool{}
	for _, spec := range file.Imports {
		if name := importedName(spec); spec.Name == nil && unwanted(name) {
			aliased[name] = true
			p.insert(spec.Pos(), "z120"+name+" ")
		}
	}
	members := memberNames(file)
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			if qualifier, ok := node.X.(*ast.Ident); ok && aliased[qualifier.Name] {
				p.insert(qualifier.Pos(), "z120")
			}
		case *ast.CallExpr:
			// A function cannot take a type, so new(T) becomes z120_new[T]().
			if f, ok := node.Fun.(*ast.Ident); ok && f.Name == "new" && unwanted("new") {
				p.replace(node.Lparen, node.Lparen+1, "[")
				p.replace(node.Rparen, node.Rparen+1, "]()")
			}
		case *ast.Ident:
			_, isPredeclared := standIns[node.Name]
			if isPredeclared && !members[node] && unwanted(node.Name) {
				p.insert(node.Pos(), "z120_")
			}
		}
	}
	return gocode.Format(p.apply())
}
