package bundle

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strings"
)

// Declared returns the names that a file declares at its top level.
func Declared(file *ast.File) []*ast.Ident {
	var names []*ast.Ident
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				names = append(names, decl.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				names = append(names, specNames(spec)...)
			}
		}
	}
	return names
}

func specNames(spec ast.Spec) []*ast.Ident {
	switch spec := spec.(type) {
	case *ast.TypeSpec:
		return []*ast.Ident{spec.Name}
	case *ast.ValueSpec:
		return spec.Names
	}
	return nil
}

// memberNames finds the identifiers that name fields and methods. It takes each key
// of a composite literal for a field, so a runtime must not use a constant as one.
func memberNames(file *ast.File) map[*ast.Ident]bool {
	members := map[*ast.Ident]bool{}
	addFields := func(list *ast.FieldList) {
		for _, field := range list.List {
			for _, name := range field.Names {
				members[name] = true
			}
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			members[node.Sel] = true
		case *ast.FuncDecl:
			members[node.Name] = node.Recv != nil
		case *ast.StructType:
			addFields(node.Fields)
		case *ast.InterfaceType:
			addFields(node.Methods)
		case *ast.KeyValueExpr:
			if key, ok := node.Key.(*ast.Ident); ok {
				members[key] = true
			}
		}
	}
	return members
}

// firstName returns the first name in a type, such as T in *T or T[int].
func firstName(t ast.Expr) string {
	for node := range ast.Preorder(t) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}

// isOwnImport reports whether an import is of another package of the runtime.
func isOwnImport(spec *ast.ImportSpec) bool {
	return strings.HasPrefix(spec.Path.Value, `"github.com/z120c/z120c/`)
}

// importedName returns the name of an imported package: rand for math/rand/v2, and nats for nats.go.
func importedName(spec *ast.ImportSpec) string {
	importPath := strings.Trim(spec.Path.Value, `"`)
	base := path.Base(strings.TrimSuffix(importPath, "/v2"))
	return strings.TrimSuffix(base, ".go")
}

// A patch collects changes to a text, by their positions in its syntax tree. They must not overlap.
type patch struct {
	text  []byte
	start token.Pos // the position of text[0]
	edits []edit
}

type edit struct {
	from, to token.Pos
	text     string
}

func (p *patch) replace(from, to token.Pos, text string) {
	p.edits = append(p.edits, edit{from: from, to: to, text: text})
}

func (p *patch) insert(at token.Pos, text string) { p.replace(at, at, text) }

// apply returns the changed text.
func (p *patch) apply() []byte {
	slices.SortStableFunc(p.edits, func(a, b edit) int { return int(a.from - b.from) })
	var out []byte
	copied := 0
	for _, e := range p.edits {
		out = append(out, p.text[copied:e.from-p.start]...)
		out = append(out, e.text...)
		copied = int(e.to - p.start)
	}
	return append(out, p.text[copied:]...)
}
