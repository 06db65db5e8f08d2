package msgtest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// Fixtures returns the text of each specification in the archives of a folder.
func Fixtures(t testing.TB, folder string) (texts []string) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(folder, "*.txtar"))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range txtar.Parse(data).Files {
			if strings.HasSuffix(file.Name, ".mpr") {
				texts = append(texts, string(file.Data))
			}
		}
	}
	if texts == nil {
		t.Fatal("no fixtures in", folder)
	}
	return texts
}
