package golang

import (
	"cmp"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"strings"
)

// A userFile is one of the user's Go files that some build includes.
type userFile struct {
	text        []byte
	packageName string // without _test, for an external test
	external    bool   // it is a test in a package of its own
	needsTags   bool   // it is built only with some tag
}

// userFiles yields them in the order of their names.
func (f *Folder) userFiles(yield func(userFile) bool) {
	for _, name := range f.others {
		text, _ := os.ReadFile(filepath.Join(f.path, name))
		syntax, err := parser.ParseFile(token.NewFileSet(), "", text, parser.PackageClauseOnly|parser.ParseComments)
		if err != nil || syntax.Name.Name == "documentation" { // the go command ignores that package
			continue
		}
		needsTags, ignored := readConstraint(syntax)
		if ignored {
			continue
		}
		file := userFile{text: text, packageName: syntax.Name.Name, needsTags: needsTags}
		if strings.HasSuffix(name, "_test.go") {
			file.packageName, file.external = strings.CutSuffix(file.packageName, "_test")
		}
		if !yield(file) {
			return
		}
	}
}

// readConstraint tells whether a file is built only with some tag, and whether that is one such as `ignore`.
func readConstraint(syntax *ast.File) (needsTags, ignored bool) {
	for _, group := range syntax.Comments {
		for _, comment := range group.List {
			if !constraint.IsGoBuild(comment.Text) {
				continue
			}
			expression, err := constraint.Parse(comment.Text)
			if err != nil {
				return true, true
			}
			withoutTags := expression.Eval(func(string) bool { return false })
			withOtherTags := expression.Eval(func(tag string) bool { return !strings.Contains(tag, "ignore") })
			return !withoutTags, !withoutTags && !withOtherTags && strings.Contains(comment.Text, "ignore")
		}
	}
	return false, false
}

// usersPackage returns the name of the package that the user's files belong to, or test.
// A file with a tag comes last, since one such as tools.go often has a package name of its own.
func (f *Folder) usersPackage() string {
	var tested, tagged string
	for file := range f.userFiles {
		switch {
		case file.external:
			tested = cmp.Or(tested, file.packageName)
		case file.needsTags:
			tagged = cmp.Or(tagged, file.packageName)
		default:
			return file.packageName
		}
	}
	return cmp.Or(tested, tagged)
}

// usersNames returns the names that the user has declared in the package.
func (f *Folder) usersNames() map[string]bool {
	names := map[string]bool{}
	for file := range f.userFiles {
		if !file.external {
			maps.Copy(names, topLevelNames(file.text))
		}
	}
	return names
}
