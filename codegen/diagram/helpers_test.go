package diagram_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

const checkout = "../../"

// need skips a test if a program is not installed.
func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		lack(t, err)
	}
}

// lack skips a test for want of something that is not installed. In CI, where all is, it fails.
func lack(t *testing.T, err error) {
	t.Helper()
	if os.Getenv("Z120_ALL_TOOLS") != "" {
		t.Fatal(err)
	}
	t.Skip(err)
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t *testing.T, folder, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// run returns all that a program prints.
func run(t *testing.T, folder, program string, arguments ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, arguments...)
	command.Dir = folder
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
	return string(output)
}

// parse returns nil for a text with errors of syntax.
func parse(text string) *lower.Spec {
	file, faults := parser.Parse("m.mpr", []byte(text), parser.Options{})
	if faults.HasErrors() {
		return nil
	}
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	return spec
}

// draw returns the pictures of a view, which are none if the subject has nothing to show in it.
func draw(t *testing.T, spec *lower.Spec, subject ast.Definition, view diagram.View) []diagram.Named {
	t.Helper()
	pictures, _, err := view.Draw(spec, subject)
	if err != nil && !errors.Is(err, diagram.ErrNoCounterexample) {
		t.Fatal(err)
	}
	return pictures
}

// written returns the picture of the first definition in a text.
func written(t *testing.T, text string) *diagram.Picture {
	t.Helper()
	spec := parse(text)
	if spec == nil {
		t.Fatal("the text has errors:", text)
	}
	return diagram.Written(spec, spec.Definitions()[0], diagram.Options{})
}

func render(t *testing.T, p *diagram.Picture, format diagram.Format) string {
	t.Helper()
	file, _, err := p.Render(t.Context(), format)
	if err != nil {
		t.Fatal(err)
	}
	return string(file)
}
