package bundle

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// builtins holds a stand-in for each predeclared name that packages commonly declare for themselves.
var builtins = map[string]string{
	"any":    "type z120_any = interface{}",
	"min":    "func z120_min[T z120cmp.Ordered](a, b T) T {\nif b < a {\nreturn b\n}\nreturn a\n}",
	"max":    "func z120_max[T z120cmp.Ordered](a, b T) T {\nif b > a {\nreturn b\n}\nreturn a\n}",
	"clear":  "func z120_clear(v interface{}) { z120reflect.ValueOf(v).Clear() }",
	"close":  "func z120_close(c interface{}) { z120reflect.ValueOf(c).Close() }",
	"copy":   "func z120_copy[T interface{}](to, from []T) int { return z120reflect.Copy(z120reflect.ValueOf(to), z120reflect.ValueOf(from)) }",
	"delete": "func z120_delete[K comparable, V interface{}](m map[K]V, key K) {\nz120reflect.ValueOf(m).SetMapIndex(z120reflect.ValueOf(key), z120reflect.Value{})\n}",
	"new":    "func z120_new[T interface{}]() *T {\nvar zero T\nreturn &zero\n}",
}

// apiImports are not renamed unless they must be, since they stand in the signatures that people read.
var apiImports = []string{"context", "time", "io", "json", "os"}

// InTheWay returns the names that Avoid can take out of bundled or generated code.
func InTheWay() []string { return slices.AppendSeq(slices.Clone(apiImports), maps.Keys(builtins)) }

// AlwaysAvoided reports whether bundled code does without an import or a predeclared name in any case.
func AlwaysAvoided(name string) bool {
	return name != "context" && name != "time" && (builtins[name] == "" || name == "min" || name == "max")
}

// StandIns returns the part that declares what Avoid puts in the place of predeclared names.
func StandIns(unwanted func(name string) bool) ([]byte, error) {
	var imports, body string
	for _, name := range slices.Sorted(maps.Keys(builtins)) {
		if unwanted(name) {
			body += "\n" + builtins[name] + "\n"
		}
	}
	for _, name := range []string{"cmp", "reflect"} {
		if strings.Contains(body, "z120"+name) {
			imports += fmt.Sprintf("import z120%s %[1]q\n", name)
		}
	}
	return gocode.Format([]byte(imports + body))
}

type edit struct {
	from, to int
	text     string
}

// Avoid returns a part's text, formatted, with the imports and the predeclared names that are unwanted replaced.
func Avoid(text []byte, unwanted func(name string) bool) ([]byte, error) {
	const clause = "package p;"
	file, err := parser.ParseFile(token.NewFileSet(), "", clause+string(text), parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	var edits []edit
	replace := func(from, to token.Pos, text string) {
		edits = append(edits, edit{int(from-file.FileStart) - len(clause), int(to-file.FileStart) - len(clause), text})
	}
	aliased, members := map[string]bool{}, memberNames(file)
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.ImportSpec:
			if name := path.Base(strings.TrimSuffix(strings.Trim(node.Path.Value, `"`), "/v2")); node.Name == nil && unwanted(strings.TrimSuffix(name, ".go")) {
				aliased[strings.TrimSuffix(name, ".go")] = true
				replace(node.Pos(), node.Pos(), "z120"+strings.TrimSuffix(name, ".go")+" ")
			}
		case *ast.SelectorExpr:
			if x, ok := node.X.(*ast.Ident); ok && aliased[x.Name] {
				replace(x.Pos(), x.Pos(), "z120")
			}
		case *ast.CallExpr:
			if f, ok := node.Fun.(*ast.Ident); ok && f.Name == "new" && unwanted(f.Name) {
				replace(node.Lparen, node.Lparen+1, "[")
				replace(node.Rparen, node.Rparen+1, "]()")
			}
		case *ast.Ident:
			if builtins[node.Name] != "" && !members[node] && unwanted(node.Name) {
				replace(node.Pos(), node.Pos(), "z120_")
			}
		}
	}
	slices.SortStableFunc(edits, func(a, b edit) int { return a.from - b.from })
	var out []byte
	copied := 0
	for _, e := range edits {
		out, copied = append(append(out, text[copied:e.from]...), e.text...), e.to
	}
	return gocode.Format(append(out, text[copied:]...))
}
