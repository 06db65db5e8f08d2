package links

import (
	"go/token"
	"path"
	"regexp"
	"slices"
	"strings"
)

var (
	// docLink matches a name in square brackets that follow no name, and captures a bracket that follows them.
	docLink = regexp.MustCompile(`(?:^|[\s(])\[\*?([A-Za-z][\w./-]*)\]\B(\[?)`)
	// quotation is text that a comment shows as an example, and does not refer to.
	quotation = regexp.MustCompile("(?m)^\t.*$|`[^`]*`|\"[^\"\n]*\"")
	fileName  = regexp.MustCompile(`\w\.(go|md|mpr|txtar|txt|json|html|css|lua|mjs|yml|svg)(#|$)`)
	// placeholder is a name in capitals that stands for any of several files. Those of pages, such as README, are real.
	placeholder = regexp.MustCompile(`\b[A-Z]+\.(mpr|txtar)$`)
)

// foreignNames look like files of the project, but are none. A comment that invents another can put it in quotes.
var foreignNames = []string{
	"nats.go",                           // a library
	"cmd/compile/internal/ssa/opGen.go", // of the Go distribution
	// Files of a user's, in the examples of comments.
	"tools.go", "login.tables.z120.go", "Page.md", "b.svg", "mine.svg",
}

func (p *project) checkGoFile(name string) {
	pkg := p.goPackage(path.Join(modulePath, path.Dir(name)))
	file := pkg.files[name]
	for _, group := range file.Comments {
		text := group.Text()
		if !strings.HasPrefix(text, "Output:") {
			p.checkComment(name, pkg, text)
		}
	}
	// The strings of tests name the files that those tests make.
	if !strings.HasSuffix(name, "_test.go") {
		for _, literal := range literalsOf(file) {
			p.checkString(name, literal)
		}
	}
}

func (p *project) checkString(file, text string) {
	p.checkAddresses(file, text)
	for _, mention := range pathsIn(text) {
		if p.isInManualOrExamples(mention) {
			p.record(file, mention, p.hasFrom(file, mention))
		}
	}
}

func (p *project) isInManualOrExamples(mention string) bool {
	return p.beginsAtRoot(mention) && (strings.HasPrefix(mention, "docs/") || strings.HasPrefix(mention, "examples/"))
}

func (p *project) checkComment(file string, pkg *goPackage, text string) {
	p.checkAddresses(file, text)
	for _, quoted := range quotation.FindAllString(text, -1) {
		for _, mention := range pathsIn(quoted) {
			if p.isInManualOrExamples(mention) {
				p.record(file, mention, p.hasFrom(file, mention))
			}
		}
	}
	prose := quotation.ReplaceAllString(text, " ")
	for _, match := range docLink.FindAllStringSubmatch(prose, -1) {
		isIndex := match[2] != ""
		if !isIndex {
			p.record(file, "["+match[1]+"]", p.resolves(pkg, match[1]))
		}
	}
	for _, mention := range pathsIn(docLink.ReplaceAllString(prose, " ")) {
		switch {
		case p.beginsAtRoot(mention):
			p.record(file, mention, p.hasFrom(file, mention))
		case fileName.MatchString(mention) && !isInvented(pkg, text, mention):
			p.record(file, mention, p.hasFrom(file, mention) || p.hasAnywhere(mention))
		}
	}
}

// isInvented tells whether a name in a comment is a placeholder, or that of a file which the package makes or which the
// comment's own example shows.
func isInvented(pkg *goPackage, comment, name string) bool {
	hasName := func(text string) bool { return strings.Contains(text, name) }
	return placeholder.MatchString(name) ||
		slices.ContainsFunc(pkg.literals, hasName) ||
		slices.ContainsFunc(quotation.FindAllString(comment, -1), hasName)
}

// resolves tells whether a doc link leads somewhere. As for go doc, a package must be imported, be standard, or be
// given by its whole path. An unexported name counts too, since editors follow it.
func (p *project) resolves(from *goPackage, link string) bool {
	if from.declared[link] {
		return true
	}
	folders, last := path.Split(link)
	name, symbol, _ := strings.Cut(last, ".")
	if token.IsExported(name) {
		return false
	}
	importPath := folders + name
	if imported, ok := from.imports[importPath]; ok {
		importPath = imported
	} else if importPath == from.name {
		return symbol == "" || from.declared[symbol]
	}
	host, _, _ := strings.Cut(importPath, "/")
	if strings.Contains(host, ".") && !strings.HasPrefix(importPath, modulePath) {
		return true // another module, whose source need not be at hand
	}
	target := p.goPackage(importPath)
	return len(target.files) > 0 && (symbol == "" || target.declared[symbol])
}
