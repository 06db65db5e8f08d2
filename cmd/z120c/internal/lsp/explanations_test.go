package lsp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
)

// useCache makes a path the user's cache folder, or a folder above it, on every system.
func useCache(t *testing.T, path string) {
	t.Helper()
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, path)
	}
}

func TestADamagedExplanationIsWrittenAgain(t *testing.T) {
	useCache(t, t.TempDir())
	path := pathOf(string(new(explanations).addressOf(source.Race)))
	if err := os.WriteFile(path, []byte("cut short"), 0o666); err != nil {
		t.Fatal(err)
	}
	expectEqual(t, "the path", pathOf(string(new(explanations).addressOf(source.Race))), path)
	if text, err := os.ReadFile(path); !strings.HasPrefix(string(text), "# race\n") {
		t.Errorf("the file has %q, %v", text, err)
	}
}

func TestWithoutACacheACodeLinksToTheManual(t *testing.T) {
	notAFolder := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(notAFolder, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	useCache(t, notAFolder)
	expectEqual(t, "the address", string(new(explanations).addressOf(source.Race)),
		"https://github.com/z120c/z120c/blob/main/docs/diagnostics.md#race")
}
