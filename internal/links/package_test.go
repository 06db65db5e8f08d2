package links

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
)

// A goPackage is the Go files of one folder, with its tests, and whatever their build constraints.
type goPackage struct {
	name     string
	files    map[string]*ast.File
	declared map[string]bool   // each name, and each member as "Type.Member"
	imports  map[string]string // import paths, by the names that the files use
	literals []string
}

// goPackage parses a package of the project or of the standard library, once. It has no files if there is none.
func (p *project) goPackage(importPath string) *goPackage {
	if known := p.packages[importPath]; known != nil {
		return known
	}
	pkg := &goPackage{files: map[string]*ast.File{}, declared: map[string]bool{}, imports: map[string]string{}}
	p.packages[importPath] = pkg

	tree := os.DirFS(build.Default.GOROOT)
	folder := path.Join("src", importPath)
	if rest, isOwn := strings.CutPrefix(importPath, modulePath); isOwn {
		tree = p.files
		folder = path.Clean("." + rest)
	}
	names, _ := fs.Glob(tree, path.Join(folder, "*.go"))
	for _, name := range names {
		isStandardTest := !strings.HasPrefix(importPath, modulePath) && strings.HasSuffix(name, "_test.go")
		if isStandardTest {
			continue
		}
		source, err := fs.ReadFile(tree, name)
		if err != nil {
			p.t.Fatal(err)
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			p.t.Fatal(err)
		}
		pkg.add(name, file)
	}
	return pkg
}

func (pkg *goPackage) add(name string, file *ast.File) {
	pkg.name = strings.TrimSuffix(file.Name.Name, "_test")
	pkg.files[name] = file
	pkg.literals = append(pkg.literals, literalsOf(file)...)
	for _, declaration := range file.Decls {
		switch declaration := declaration.(type) {
		case *ast.FuncDecl:
			prefix := ""
			if declaration.Recv != nil {
				prefix = typeName(declaration.Recv.List[0].Type) + "."
			}
			pkg.declared[prefix+declaration.Name.Name] = true
		case *ast.GenDecl:
			for _, spec := range declaration.Specs {
				pkg.addSpec(spec)
			}
		}
	}
}

func (pkg *goPackage) addSpec(spec ast.Spec) {
	switch spec := spec.(type) {
	case *ast.ImportSpec:
		importPath, _ := strconv.Unquote(spec.Path.Value)
		name := path.Base(strings.TrimSuffix(importPath, "/v2"))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		pkg.imports[name] = importPath
	case *ast.ValueSpec:
		for _, name := range spec.Names {
			pkg.declared[name.Name] = true
		}
	case *ast.TypeSpec:
		pkg.declared[spec.Name.Name] = true
		for _, member := range membersOf(spec.Type) {
			for _, name := range member.Names {
				pkg.declared[spec.Name.Name+"."+name.Name] = true
			}
		}
	}
}

// membersOf returns the fields of a struct, or the methods of an interface.
func membersOf(typ ast.Expr) []*ast.Field {
	switch typ := typ.(type) {
	case *ast.StructType:
		return typ.Fields.List
	case *ast.InterfaceType:
		return typ.Methods.List
	}
	return nil
}

// typeName returns the name of a receiver's type, without its star and its type parameters.
func typeName(receiver ast.Expr) string {
	for node := range ast.Preorder(receiver) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}

// literalsOf returns the values of a file's strings, apart from the paths that it imports.
func literalsOf(file *ast.File) []string {
	var values []string
	ast.Inspect(file, func(node ast.Node) bool {
		if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
			value, _ := strconv.Unquote(literal.Value)
			values = append(values, value)
		}
		_, isImport := node.(*ast.ImportSpec)
		return !isImport
	})
	return values
}
