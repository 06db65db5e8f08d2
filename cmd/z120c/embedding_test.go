package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// The program of the manual runs in a module of its own, and the code that it writes builds there.
func TestEmbeddingProgramRuns(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	root, err := filepath.Abs(checkout)
	if err != nil {
		t.Fatal(err)
	}
	module := newModule(t)
	shown := fencesOf(t, "docs/embedding.md")
	writeFile(t, filepath.Join(module, "ping.mpr"), shown[0].text)
	writeFile(t, filepath.Join(module, "main.go"), shown[1].text)
	writeFile(t, filepath.Join(module, "go.sum"), readFile(t, filepath.Join(root, "go.sum")))
	const path = "github.com/z120c/z120c"
	tool(t, module, "go", "mod", "edit", "-go=1.26.0", "-replace="+path+"="+root, "-require="+path+"@v0.0.0")
	if output := tool(t, module, "go", "run", "-mod=mod", "."); !strings.Contains(output, "deadlock-free: holds\n") {
		t.Errorf("the program prints %q", output)
	}
	tool(t, module, "go", "vet", "./ping")
}
