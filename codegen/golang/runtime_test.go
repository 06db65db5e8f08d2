package golang

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/z120c/z120c/codegen/golang/internal/bundle"
)

var update = flag.Bool("update", false, "rewrite the bundled runtime")

func TestRuntimeIsCurrent(t *testing.T) {
	if _, err := os.Stat("../machine/broker"); errors.Is(err, fs.ErrNotExist) {
		t.Skip("a module download leaves out the broker's module")
	}
	files, err := bundle.Build("../machine")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if *update {
			if err := os.WriteFile(filepath.Join("runtime", name), want, 0o644); err != nil {
				t.Fatal(err)
			}
		} else if runtime[strings.TrimSuffix(name, ".go.txt")] != string(want) {
			t.Errorf("runtime/%s is stale: run go generate ./codegen/golang", name)
		}
	}
}

func TestPublicNamesAreReserved(t *testing.T) {
	for _, name := range bundle.Public {
		if !reserved[name] {
			t.Errorf("a chart could give its own meaning to %s", name)
		}
	}
}
