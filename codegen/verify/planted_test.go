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
	for _, c := range []struct{ name, file, sound, faulty, tests, symptom string }{
		{"no turn check", "inbox.go", turnCheck, noTurnCheck, "../machine", "deadlock or breach|is no run of"},
		{"no turn check", "inbox.go", turnCheck, noTurnCheck, ".", "Failure:(deadlock|a machine refuses)"},
		{"no release", "machine.go", "range s.shutOut", "range s.shutOut[:0]", ".", "Failure:deadlock"},
		{"no wait in a coregion", "machine.go", "if m.allDone(m.events[next].After) {", "if !m.done[m.order.rank[next]] && !slices.Contains(m.ready, next) {", ".", "does not allow"},
		{"one order only", "machine.go", "range m.ready {\n\t\tstep", "range m.ready[:min(1, len(m.ready))] {\n\t\tstep", ".", "never do that"},
	} {
		t.Run(c.name, func(t *testing.T) {
			command := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-overlay", plant(t, c.file, c.sound, c.faulty), "-run", "TestRandomGraphs", c.tests)
			if output, err := command.CombinedOutput(); err == nil || !regexp.MustCompile(c.symptom).Match(output) {
				t.Errorf("%v\n%.1000s", err, output)
			}
		})
	}
}

func plant(t *testing.T, file, sound, faulty string) (overlay string) {
	t.Helper()
	path, _ := filepath.Abs(filepath.Join("../machine", file))
	text, err := os.ReadFile(path)
	if err != nil || strings.Count(string(text), sound) != 1 {
		t.Fatalf("%s does not have %q just once: %v", file, sound, err)
	}
	changed, overlay := filepath.Join(t.TempDir(), file), filepath.Join(t.TempDir(), "overlay.json")
	description, _ := json.Marshal(map[string]map[string]string{"Replace": {path: changed}})
	for name, data := range map[string]string{changed: strings.Replace(string(text), sound, faulty, 1), overlay: string(description)} {
		if err := os.WriteFile(name, []byte(data), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return overlay
}
