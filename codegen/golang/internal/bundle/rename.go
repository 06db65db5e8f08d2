package bundle

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"
	"unicode"
)

// A renamer knows the top-level names of a runtime, and rewrites its files to use the new ones.
type renamer struct {
	public   []string
	spelt    map[string]string
	renamed  map[qualifiedName]string // the new name of each that is not public
	embedded map[qualifiedName]bool   // the types that are also the names of fields
}

type qualifiedName struct{ pkg, name string }

func newRenamer(public []string, spelt map[string]string) *renamer {
	return &renamer{
		public:   public,
		spelt:    spelt,
		renamed:  map[qualifiedName]string{},
		embedded: map[qualifiedName]bool{},
	}
}

// declare takes note of a file's top-level names and embedded types.
func (r *renamer) declare(file *ast.File) {
	pkg := file.Name.Name
	for _, ident := range Declared(file) {
		if ident.Name != "_" && !slices.Contains(r.public, ident.Name) {
			r.renamed[qualifiedName{pkg, ident.Name}] = cmp.Or(r.spelt[ident.Name], prefixed(ident.Name))
		}
	}
	for node := range ast.Preorder(file) {
		structure, ok := node.(*ast.StructType)
		if !ok {
			continue
		}
		for _, field := range structure.Fields.List {
			if field.Names == nil {
				r.embedded[qualifiedName{pkg, firstName(field.Type)}] = true
			}
		}
	}
}

// prefixed returns the name that a private declaration has in the bundle. The
// underscore keeps apart two names that differ only in the case of their first letter.
func prefixed(name string) string {
	switch {
	case strings.HasPrefix(strings.ToLower(name), "err"): // linters want errors to begin with err
		return "errZ120" + name[len("err"):]
	case token.IsExported(name):
		return "z120" + name
	}
	return "z120_" + name
}

// newName returns what a name of a package is called in the bundle.
func (r *renamer) newName(pkg, name string) string {
	if renamed, ok := r.renamed[qualifiedName{pkg, name}]; ok {
		return renamed
	}
	return name
}

// rewrite returns a file with the new names, and without its package clause and imports.
func (r *renamer) rewrite(file sourceFile) []byte {
	pkg := file.Name.Name
	p := &patch{text: file.text, start: file.FileStart}

	// The head goes up to the end of the imports.
	headEnd := file.Name.End()
	decls := file.Decls
	for len(decls) > 0 && isImport(decls[0]) {
		headEnd = decls[0].End()
		decls = decls[1:]
	}
	p.replace(file.FileStart, headEnd, r.keptPackageComment(file.File))

	ownPackages := map[string]bool{}
	for _, spec := range file.Imports {
		ownPackages[importedName(spec)] = isOwnImport(spec)
	}
	members := memberNames(file.File)
	renameInCode := func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			if qualifier, ok := node.X.(*ast.Ident); ok && ownPackages[qualifier.Name] {
				p.replace(node.Pos(), node.End(), r.newName(qualifier.Name, node.Sel.Name))
				return false
			}
		case *ast.Ident:
			if !members[node] || r.embedded[qualifiedName{pkg, node.Name}] {
				p.replace(node.Pos(), node.End(), r.newName(pkg, node.Name))
			}
		}
		return true
	}
	for _, decl := range decls {
		ast.Inspect(decl, renameInCode)
	}

	subjects := docSubjects(decls)
	for _, group := range file.Comments {
		if group.Pos() < headEnd {
			continue
		}
		for _, comment := range group.List {
			p.replace(comment.Pos(), comment.End(), r.renameInComment(pkg, comment.Text, subjects[comment]))
		}
	}
	return p.apply()
}

func isImport(decl ast.Decl) bool {
	general, ok := decl.(*ast.GenDecl)
	return ok && general.Tok == token.IMPORT
}

// keptPackageComment returns a package comment from its first heading on, as a comment
// that stands alone. What comes before speaks of a package that the bundle does not have.
func (r *renamer) keptPackageComment(file *ast.File) string {
	if file.Doc == nil {
		return ""
	}
	isHeading := func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "// # ") }
	first := slices.IndexFunc(file.Doc.List, isHeading)
	if first < 0 {
		return ""
	}
	var kept strings.Builder
	for _, comment := range file.Doc.List[first:] {
		kept.WriteString("\n" + r.renameInComment(file.Name.Name, comment.Text, ""))
	}
	return kept.String() + "\n"
}

// docSubjects returns, for the first line of each top-level doc comment, the name that it is about.
func docSubjects(decls []ast.Decl) map[*ast.Comment]string {
	subjects := map[*ast.Comment]string{}
	add := func(doc *ast.CommentGroup, names ...*ast.Ident) {
		if doc != nil && len(names) > 0 {
			subjects[doc.List[0]] = names[0].Name
		}
	}
	for _, decl := range decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				add(decl.Doc, decl.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if !decl.Lparen.IsValid() {
					add(decl.Doc, specNames(spec)...)
				} else if value, ok := spec.(*ast.ValueSpec); ok {
					add(value.Doc, value.Names...)
				}
			}
		}
	}
	return subjects
}

// renameInComment changes the words of a comment's line that are surely names.
// The subject is the name that the line begins the doc comment of, if any.
func (r *renamer) renameInComment(pkg, line, subject string) string {
	var out strings.Builder
	for {
		start := strings.IndexFunc(line, isWordRune)
		if start < 0 {
			return articleFixer.Replace(out.String() + line)
		}
		out.WriteString(line[:start])
		word, rest := cutWord(line[start:])
		before := out.String()

		isLink := strings.HasSuffix(before, "[")
		if isLink && strings.HasPrefix(rest, ".") {
			// A link such as "[machine.Window]" loses its qualifier.
			name, afterName := cutWord(rest[1:])
			if renamed, ok := r.renamed[qualifiedName{word, name}]; ok {
				out.WriteString(renamed)
				line = afterName
				continue
			}
		}
		isSubject := word == subject && slices.Contains([]string{"// ", "// A ", "// An ", "// The "}, before)
		isMember := strings.HasSuffix(before, ".")
		if isSubject || isLink || isCamelCase(word) && !isMember {
			word = r.newName(pkg, word)
		}
		out.WriteString(word)
		line = rest
	}
}

// articleFixer mends "An actor" once it has become "An z120_actor".
var articleFixer = strings.NewReplacer(
	" An z120", " A z120",
	" an z120", " a z120",
	" An [z120", " A [z120",
	" an [z120", " a [z120",
)

func isWordRune(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }

// cutWord splits a text after the word that it begins with, which may be empty.
func cutWord(text string) (word, rest string) {
	rest = strings.TrimLeftFunc(text, isWordRune)
	return text[:len(text)-len(rest)], rest
}

func isCamelCase(word string) bool { return strings.ContainsFunc(word[1:], unicode.IsUpper) }
