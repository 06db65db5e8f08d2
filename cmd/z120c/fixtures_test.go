package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// A fixture is a section NAME.mpr of an archive in testdata/z120. It marks each diagnostic
// on its line, as "// error code: some words". Unless it has errors, NAME.graph is what lower prints.
type fixture struct {
	name, text string
	flags      []string
}

var (
	markPattern  = regexp.MustCompile(`// (error|warning) ([a-z0-9-]+)(?:: ([^/\n]*[^/\s]))?`)
	flagsPattern = regexp.MustCompile(`// flags: (.*)`)
)

func newFixture(name, text string) fixture {
	f := fixture{name: name, text: text}
	if flags := flagsPattern.FindStringSubmatch(text); flags != nil {
		f.flags = strings.Fields(flags[1])
	}
	return f
}

func readArchives(t testing.TB) map[string]*txtar.Archive {
	t.Helper()
	paths, _ := filepath.Glob("../../testdata/z120/*.txtar")
	archives := map[string]*txtar.Archive{}
	for _, path := range paths {
		archives[path] = txtar.Parse([]byte(readFile(t, path)))
	}
	if len(archives) == 0 {
		t.Fatal("no fixtures")
	}
	return archives
}

func fixturesOf(archive *txtar.Archive) (fixtures []fixture) {
	for _, file := range archive.Files {
		if name, ok := strings.CutSuffix(file.Name, ".mpr"); ok {
			fixtures = append(fixtures, newFixture(name, string(file.Data)))
		}
	}
	return fixtures
}

func allFixtures(t testing.TB) (fixtures []fixture) {
	t.Helper()
	for _, archive := range readArchives(t) {
		fixtures = append(fixtures, fixturesOf(archive)...)
	}
	return fixtures
}

func (f fixture) faulty() bool { return strings.Contains(f.text, "// error ") }

func (f fixture) lower(text string) outcome {
	arguments := []string{"lower", "-"}
	if slices.Contains(f.flags, "--compose") {
		arguments = append(arguments, "--compose")
	}
	return invoke(text, arguments...)
}

func TestFixtures(t *testing.T) {
	for path, archive := range readArchives(t) {
		var fresh []txtar.File
		for _, f := range fixturesOf(archive) {
			t.Run(f.name, f.checkMarks)
			if fresh = append(fresh, txtar.File{Name: f.name + ".mpr", Data: []byte(f.text)}); !f.faulty() {
				fresh = append(fresh, txtar.File{Name: f.name + ".graph", Data: []byte(f.lower(f.text).stdout)})
			}
		}
		keepCurrent(t, path, string(txtar.Format(&txtar.Archive{Comment: archive.Comment, Files: fresh})))
	}
}

func (f fixture) checkMarks(t *testing.T) {
	diagnostics := decode[output](t, invoke(f.text, append([]string{"check", "-", "--format", "json"}, f.flags...)...).stdout).Diagnostics
	for i, line := range strings.Split(f.text, "\n") {
		for _, mark := range markPattern.FindAllStringSubmatch(line, -1) {
			at := slices.IndexFunc(diagnostics, func(d diagnostic) bool {
				return d.Line == i+1 && d.Severity == mark[1] && d.Code == mark[2] && strings.Contains(fmt.Sprint(d), mark[3])
			})
			if at < 0 {
				t.Errorf("line %d lacks %s", i+1, mark[0])
			} else {
				diagnostics = slices.Delete(diagnostics, at, at+1)
			}
		}
	}
	for _, d := range diagnostics {
		t.Errorf("unexpected %+v", d)
	}
}
