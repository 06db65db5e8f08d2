package golang

import (
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// declaredNames returns the names that the user and the other protocols have declared in the package.
func (f *Folder) declaredNames(prefix string) map[string]bool {
	declared := f.usersNames()
	for name, text := range f.earlier {
		if strings.HasSuffix(name, "protocol"+Suffix) && name != filePrefix(prefix)+"protocol"+Suffix {
			maps.Copy(declared, topLevelNames(text))
		}
	}
	return declared
}

// clashes warns of the names that the generated files need, and that the package has declared already.
func clashes(generated []File, declared map[string]bool) source.Diagnostics {
	if len(declared) == 0 {
		return nil
	}

	var warnings source.Diagnostics
	own := topLevelNames(generated[0].Text)
	for _, name := range slices.Sorted(maps.Keys(declared)) {
		switch {
		case own[name]:
			warnings.Warnf(source.Span{}, source.NameClash,
				"the package has a %s already, so it will not build", name).
				Hintf("rename that, or give the protocol's names a --prefix")
		case runtimeNeeds(generated, name):
			warnings.Warnf(source.Span{}, source.NameClash,
				"the package has a %s of its own, which the runtime needs, so it will not build", name).
				Hintf("rename that, or generate into a package of its own with -o")
		}
	}
	return warnings
}

// indispensable holds the predeclared names for which the runtime has no stand-ins.
var indispensable = gocode.SetOf("append bool byte error false int len make nil recover string true uint64")

// runtimeNeeds reports whether the runtime among some files exports a name, or cannot do without it.
func runtimeNeeds(generated []File, name string) bool {
	if indispensable[name] {
		return true
	}
	if !slices.Contains(bundle.EngineNames, name) && !slices.Contains(bundle.DriverNames, name) {
		return false // which nearly always saves parsing the runtime
	}
	declares := func(file File) bool { return isShared(file.Name) && topLevelNames(file.Text)[name] }
	return slices.ContainsFunc(generated, declares)
}

// topLevelNames returns the names that a file declares. It reads what it can of a file that has errors.
func topLevelNames(text []byte) map[string]bool {
	names := map[string]bool{}
	file, _ := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	for _, name := range bundle.Declared(file) {
		if name.Name != "_" {
			names[name.Name] = true
		}
	}
	return names
}
