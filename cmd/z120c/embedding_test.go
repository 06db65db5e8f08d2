package main

import (
	"path/filepath"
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
	writeFile(t, filepath.Join(module, "main.go"), fencesOf(t, "docs/embedding.md")[0].text)
	writeFile(t, filepath.Join(module, "login.mpr"), readFile(t, examples+"login/login.mpr"))
	writeFile(t, filepath.Join(module, "go.sum"), readFile(t, filepath.Join(root, "go.sum")))
	const path = "github.com/z120c/z120c"
	tool(t, module, "go", "mod", "edit", "-go=1.26.0", "-replace="+path+"="+root, "-require="+path+"@v0.0.0")
	tool(t, module, "go", "run", "-mod=mod", ".")
	readFile(t, filepath.Join(module, "protocol.z120.go"))
	tool(t, module, "go", "vet", ".")
}
