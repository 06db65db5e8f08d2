package benchmarks

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// The figures are about the runtime as it is, so the copy here must not be stale.
func TestGeneratedCodeIsCurrent(t *testing.T) {
	doc, err := os.ReadFile("doc.go")
	must(t, err)
	checked := 0
	for line := range strings.Lines(string(doc)) {
		command, isDirective := strings.CutPrefix(line, "//go:generate go ")
		if !isDirective {
			continue
		}
		checked++
		arguments := append(strings.Fields(command), "--check")
		if output, err := exec.CommandContext(t.Context(), "go", arguments...).CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	}
	if checked == 0 {
		t.Error("doc.go has no go:generate line")
	}
}
