package driver

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestSourceHasEveryFileOfTheRuntime(t *testing.T) {
	names, err := filepath.Glob("*.go")
	must(t, err)
	names = slices.DeleteFunc(names, func(name string) bool {
		return name == "source.go" || strings.HasSuffix(name, "_test.go")
	})
	embedded, err := fs.Glob(Source, "*")
	must(t, err)
	want(t, embedded, fmt.Sprint(names))
}
