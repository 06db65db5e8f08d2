package verify_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// TestPlantedFaultsAreCaught builds the engine with one line changed, and runs a test that must then fail.
func TestPlantedFaultsAreCaught(t *testing.T) {
	msgtest.Long(t)
	const turnCheck, noTurnCheck = "return turn<<32 | uint64(place)", "return uint64(place)"
	faults := []struct{ name, file, sound, faulty, tests, symptom string }{
		{"no turn check", "inbox.go", turnCheck, noTurnCheck, "../machine", "deadlock or breach|is no run of"},
		{"no turn check", "inbox.go", turnCheck, noTurnCheck, ".", "Failure:(deadlock|a machine refuses)"},
		{"no release", "advance.go", "range path.released", "range path.released[:0]", ".", "Failure:deadlock"},
		{
			name:    "no wait in a coregion",
			file:    "machine.go",
			sound:   "if m.allDone(m.events[successor].After) {",
			faulty:  "if !m.done[m.order.rank[successor]] && !slices.Contains(m.ready, successor) {",
			tests:   ".",
			symptom: "does not allow",
		},
		{"one order only", "machine.go", "range m.ready {", "range m.ready[:min(1, len(m.ready))] {", ".", "never do that"},
	}
	for _, c := range faults {
		t.Run(c.name, func(t *testing.T) {
			overlay := plant(t, c.file, c.sound, c.faulty)
			arguments := []string{"test", "-vet=off", "-overlay", overlay, "-run", "TestRandomGraphs", c.tests}
			output, err := exec.CommandContext(t.Context(), "go", arguments...).CombinedOutput()
			if err == nil || !regexp.MustCompile(c.symptom).Match(output) {
				t.Errorf("%v\n%.1000s", err, output)
			}
		})
	}
}

// plant returns the file for go build -overlay that changes one line of the engine.
func plant(t *testing.T, file, sound, faulty string) (overlay string) {
	t.Helper()
	path, _ := filepath.Abs(filepath.Join("../machine", file))
	text, err := os.ReadFile(path)
	if err != nil || strings.Count(string(text), sound) != 1 {
		t.Fatalf("%s does not have %q just once: %v", file, sound, err)
	}
	changed := filepath.Join(t.TempDir(), file)
	overlay = filepath.Join(t.TempDir(), "overlay.json")
	description, _ := json.Marshal(map[string]map[string]string{"Replace": {path: changed}})
	files := map[string]string{changed: strings.Replace(string(text), sound, faulty, 1), overlay: string(description)}
	for name, data := range files {
		if err := os.WriteFile(name, []byte(data), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return overlay
}
