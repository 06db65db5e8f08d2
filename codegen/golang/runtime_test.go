package golang

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/z120c/z120c/codegen/golang/internal/bundle"
)

var update = flag.Bool("update", false, "rewrite the bundled runtime")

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
