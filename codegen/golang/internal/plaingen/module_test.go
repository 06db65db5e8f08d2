package plaingen_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/lower/msg"
)

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func writeFile(t *testing.T, path string, text []byte) {
	t.Helper()
	if err := os.WriteFile(path, text, 0o666); err != nil {
		t.Fatal(err)
	}
}

// newModule returns a module that has the files of a folder, or none for "".
func newModule(t *testing.T, folder string) string {
	t.Helper()
	module := t.TempDir()
	writeFile(t, filepath.Join(module, "go.mod"), []byte("module protocols\n\ngo 1.26\n"))
	if folder == "" {
		return module
	}
	if err := os.CopyFS(module, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	return module
}

// generateInto writes all that can be generated for some instances, or all. It returns the protocol's own file.
func generateInto(t *testing.T, module, prefix string, g *msg.Graph, instances ...string) []byte {
	t.Helper()
	options := golang.Options{Package: "protocols", Prefix: prefix, Plain: true, Sessions: true, Cover: true}
	options.Instances = instances
	files, err := golang.Generate(analysis.New(g, source.Limits{}), options)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		writeFile(t, filepath.Join(module, file.Name), file.Text)
	}
	return files[0].Text
}

// unoptimized is the flag for code that is run only once.
const unoptimized = "-gcflags=-N -l -dwarf=false"

// goTest vets and tests a module.
func goTest(t *testing.T, module string) {
	t.Helper()
	runGo(t, module, "test", "-count=1", "-vet=all", unoptimized)
}

func runGo(t *testing.T, module string, arguments ...string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", arguments...)
	command.Dir = module
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("go %v: %v\n%.6000s", arguments, err, output)
	}
}
