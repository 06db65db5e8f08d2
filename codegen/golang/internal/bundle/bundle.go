// Package bundle joins the source files of a runtime into the files that generated packages carry.
//
// Those share a package with the user's code, so every top-level name that is not part of the
// generated API gets the prefix z120, and so do the imports.
package bundle

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"slices"
	"strings"
)

// EngineNames and DriverNames are the names of the two runtimes that generated packages export as they are.
var (
	EngineNames = strings.Fields(`Transport Link Endpoint Packet MemoryTransport TCPTransport NATSTransport
	RunOption WithObserver Observer LogObserver TraceEvent TraceWriter NewTraceWriter
	InstanceError ErrProtocol ErrVersion Timer`)
	DriverNames = strings.Fields(`Message Port Pipe Serve Inbox Hooks WithClock Coverage
	RunOption WithObserver Observer LogObserver TraceEvent TraceWriter NewTraceWriter
	InstanceError ErrProtocol ErrIgnore`)
)

// A Recipe says how to bundle a runtime.
type Recipe struct {
	// Parts gives the sources of each bundled file, without their extension.
	Parts  map[string]string
	Read   func(name string) ([]byte, error)
	Public []string
}

// Engine returns the recipe for package machine and those below it.
func Engine(read func(name string) ([]byte, error)) Recipe {
	return Recipe{Read: read, Public: EngineNames, Parts: map[string]string{
		"runtime":     "protocol kind plan machine inbox table flow packet wire payload/payload transport loan actor run crew trace timer dice bind",
		"tcp":         "socket/transport socket/frame socket/connect socket/secure socket/peer socket/read",
		"nats":        "broker/transport broker/request broker/receive",
		"simulator":   "simulate standalone/main",
		"distributed": "standalone/distributed",
	}}
}

const ownImports = "github.com/z120c/z120c/"

type sourceFile struct {
	*ast.File
	text []byte
}

type bundler struct {
	Recipe
	positions *token.FileSet
	renamed   map[string]string
	embedded  map[string]bool // types that are also the names of fields
}

// Build returns the text of each bundled file, from its imports on, by its name.
func (r Recipe) Build() (map[string][]byte, error) {
	b := bundler{r, token.NewFileSet(), map[string]string{}, map[string]bool{}}
	sources := map[string][]sourceFile{}
	for part, names := range r.Parts {
		for name := range strings.FieldsSeq(names) {
			file, err := b.read(name + ".go")
			if err != nil {
				return nil, err
			}
			sources[part] = append(sources[part], file)
		}
	}
	bundled := map[string][]byte{}
	for part, files := range sources {
		text, err := b.join(files)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", part, err)
		}
		bundled[part] = text
	}
	return bundled, nil
}

func (b bundler) read(name string) (sourceFile, error) {
	text, err := b.Read(name)
	if err != nil {
		return sourceFile{}, err
	}
	file, err := parser.ParseFile(b.positions, name, text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return sourceFile{}, err
	}
	for _, name := range Declared(file) {
		switch {
		case slices.Contains(b.Public, name.Name):
		case strings.HasPrefix(strings.ToLower(name.Name), "err"): // linters want these to begin with err
			b.renamed[name.Name] = "errZ120" + name.Name[len("err"):]
		case name.IsExported():
			b.renamed[name.Name] = "z120" + name.Name
		default:
			b.renamed[name.Name] = "z120_" + name.Name
		}
	}
	b.noteEmbedded(file)
	return sourceFile{file, text}, nil
}

func (b bundler) noteEmbedded(file *ast.File) {
	for node := range ast.Preorder(file) {
		if structure, ok := node.(*ast.StructType); ok {
			for _, field := range structure.Fields.List {
				if field.Names == nil {
					b.embedded[typeName(field.Type)] = true
				}
			}
		}
	}
}

// Declared returns the names that a file declares at its top level.
func Declared(file *ast.File) (names []*ast.Ident) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			if node.Recv == nil {
				names = append(names, node.Name)
			}
		case *ast.TypeSpec:
			names = append(names, node.Name)
		case *ast.ValueSpec:
			names = append(names, node.Names...)
		}
		return false
	})
	return names
}

func (b bundler) join(files []sourceFile) ([]byte, error) {
	imports := map[string]bool{}
	var body bytes.Buffer
	for _, file := range files {
		own := map[string]bool{}
		for _, spec := range file.Imports {
			if imported := strings.Trim(spec.Path.Value, `"`); strings.HasPrefix(imported, ownImports) {
				own[path.Base(imported)] = true
			} else {
				imports[spec.Path.Value] = true
			}
		}
		body.Write(b.rewrite(file, own))
	}
	text := fmt.Appendf(nil, "import (\n%s\n)\n%s", strings.Join(slices.Sorted(maps.Keys(imports)), "\n"), &body)
	return Avoid(text, AlwaysAvoided)
}

// rewrite returns a file's declarations with the new names. A local variable
// that hides a top-level name is renamed with it, which does no harm.
func (b bundler) rewrite(file sourceFile, ownPackages map[string]bool) []byte {
	offset := func(pos token.Pos) int { return b.positions.Position(pos).Offset }
	copied, members := offset(file.Name.End()), memberNames(file.File)
	var out []byte
	replace := func(node ast.Node, text string) {
		out, copied = append(append(out, file.text[copied:offset(node.Pos())]...), text...), offset(node.End())
	}
	dropComment := func(doc *ast.CommentGroup) { // it would speak of names that are no longer there
		if doc != nil && offset(doc.Pos()) >= copied {
			replace(doc, "")
			copied++
		}
	}
	ast.Inspect(file.File, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.GenDecl:
			if node.Tok == token.IMPORT {
				replace(node, "")
				return false
			}
			if names := Declared(&ast.File{Name: file.Name, Decls: []ast.Decl{node}}); len(names) == 1 && b.renamed[names[0].Name] != "" {
				dropComment(node.Doc)
			}
		case *ast.FuncDecl:
			if !b.isPublic(node) {
				dropComment(node.Doc)
			}
		case *ast.SelectorExpr:
			if qualifier, ok := node.X.(*ast.Ident); ok && ownPackages[qualifier.Name] {
				replace(node, b.name(node.Sel.Name))
				return false
			}
		case *ast.Ident:
			if (!members[node] || b.embedded[node.Name]) && node != file.Name {
				replace(node, b.name(node.Name))
			}
		}
		return true
	})
	return append(out, file.text[copied:]...)
}

func (b bundler) isPublic(f *ast.FuncDecl) bool {
	if f.Recv == nil {
		return b.renamed[f.Name.Name] == ""
	}
	return f.Name.IsExported() && b.renamed[typeName(f.Recv.List[0].Type)] == ""
}

// typeName returns the first name in a type. Package go/types would slow every start.
func typeName(t ast.Expr) string {
	for node := range ast.Preorder(t) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}

func (b bundler) name(old string) string {
	if renamed, ok := b.renamed[old]; ok {
		return renamed
	}
	return old
}

// memberNames finds the names of fields and methods, which keep their spelling.
func memberNames(file *ast.File) map[*ast.Ident]bool {
	members := map[*ast.Ident]bool{}
	fields := func(list *ast.FieldList) {
		for _, field := range list.List {
			for _, name := range field.Names {
				members[name] = true
			}
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			members[node.Sel] = true
		case *ast.FuncDecl:
			members[node.Name] = node.Recv != nil
		case *ast.StructType:
			fields(node.Fields)
		case *ast.InterfaceType:
			fields(node.Methods)
		case *ast.KeyValueExpr:
			if key, ok := node.Key.(*ast.Ident); ok {
				members[key] = true
			}
		}
		return true
	})
	return members
}
