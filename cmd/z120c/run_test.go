package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestRunWarnsOnceOfARestThatIsNoEnd(t *testing.T) {
	// Each instance can choose to wait for the other.
	stall := writeFile(t, filepath.Join(t.TempDir(), "stall.mpr"), `msc M; a: instance; b: instance;
		all: alt begin; a: action 'speak'; b: action 'listen'; a: out x to b; b: in x from a;
		alt; a: action 'listen'; b: action 'speak'; b: out x to a; a: in x from b; alt end;
		all: endinstance; endmsc;`)
	for path, want := range map[string]string{
		examples + "socket/socket-forgotten.mpr": "ends at a hole",
		stall:                                    "ends in a stall",
		examples + "socket/socket.mpr":           "",
	} {
		got := invoke("", "run", "--plain", path, "--runs", "50")
		warnings := strings.Count(got.stderr, "warning: run ")
		if got.status != exitDone || warnings != min(len(want), 1) || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: status %d, and\n%s", path, got.status, got.stderr)
		}
	}
}
