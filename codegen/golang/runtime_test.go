package golang

import (
	"bytes"
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/z120c/z120c/codegen/golang/internal/bundle"
)

var update = flag.Bool("update", false, "rewrite the bundled runtime")

func TestEnginesKindsAreCurrent(t *testing.T) {
	const path, header = "../machine/kind.go", "// Code generated from lower/msg/kind.go. DO NOT EDIT.\n\npackage machine\n\n"
	definition, err := os.ReadFile("../../lower/msg/kind.go")
	if err != nil {
		t.Fatal(err)
	}
	const first = "// A Kind"
	_, rest, _ := bytes.Cut(definition, []byte(first))
	want := append([]byte(header+first), rest...)
	if *update {
		err = os.WriteFile(path, want, 0o644)
	}
	if got, _ := os.ReadFile(path); !bytes.Equal(got, want) {
		t.Errorf("%s is stale: run go generate ./codegen/golang (%v)", path, err)
	}
}

func TestRuntimeIsCurrent(t *testing.T) {
	if _, err := os.Stat("../machine/broker"); errors.Is(err, fs.ErrNotExist) {
		t.Skip("a module download leaves out the broker's module")
	}
	files, err := bundle.Engine(func(name string) ([]byte, error) { return os.ReadFile("../machine/" + name) }).Build()
	if err == nil {
		files["builtin"], err = bundle.StandIns(bundle.AlwaysAvoided)
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if *update {
			if err := os.WriteFile(filepath.Join("runtime", name+".go.txt"), want, 0o644); err != nil {
				t.Fatal(err)
			}
		} else if runtime[name] != string(want) {
			t.Errorf("runtime/%s.go.txt is stale: run go generate ./codegen/golang", name)
		}
	}
}

// BenchmarkBundling gives what every gen would pay if the engine's source were embedded in place of its bundle.
func BenchmarkBundling(b *testing.B) {
	recipe := bundle.Engine(func(name string) ([]byte, error) { return os.ReadFile("../machine/" + name) })
	recipe.Parts = map[string]string{"runtime": recipe.Parts["runtime"]}
	for b.Loop() {
		if _, err := recipe.Build(); err != nil {
			b.Fatal(err)
		}
	}
}
