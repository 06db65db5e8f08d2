package parser_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
)

var update = flag.Bool("update", false, "rewrite the expected results in testdata")

// result shows all that the parser makes of a text.
func result(text string) string {
	file, diagnostics := parser.ParseString("m", text, parser.Options{})
	var shown strings.Builder
	for _, d := range diagnostics {
		shown.WriteString(d.Render(false))
	}
	return shown.String() + dumpTree(file)
}

// In the archives of testdata, each section NAME.mpr is followed by NAME.want, with its diagnostics and its tree.
func TestWholeResults(t *testing.T) {
	for _, path := range []string{"testdata/trees.txtar", "testdata/errors.txtar", "testdata/warnings.txtar"} {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sections := map[string]string{}
		for _, file := range archive.Files {
			sections[file.Name] = string(file.Data)
		}
		updated := &txtar.Archive{Comment: archive.Comment}
		for _, file := range archive.Files {
			name, isInput := strings.CutSuffix(file.Name, ".mpr")
			if !isInput {
				continue
			}
			got := result(string(file.Data))
			updated.Files = append(updated.Files, file, txtar.File{Name: name + ".want", Data: []byte(got)})
			if want := sections[name+".want"]; got != want && !*update {
				t.Errorf("%s in %s gives\n%s\nwant\n%s", name, filepath.Base(path), got, want)
			}
		}
		if *update {
			if err := os.WriteFile(path, txtar.Format(updated), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

var markPattern = regexp.MustCompile(`// (error|warning) ([a-z0-9-]+)(?:: ([^/\n]*[^/\s]))?`)

// parserCodes are given by no later phase.
var parserCodes = []source.Code{source.Syntax, source.Unclosed, source.MissingEnd, source.RunOn, source.NotZ120}

// The shared fixtures mark each diagnostic on its line, as "// error code: some words".
func TestTheMarksOfTheSharedFixtures(t *testing.T) {
	for _, text := range msgtest.Fixtures(t, "../testdata/z120") {
		file, diagnostics := parser.ParseString("m", text, parser.Options{})
		for _, chart := range file.Charts {
			diagnostics = append(diagnostics, chart.Faults...)
		}
		for i, line := range strings.Split(text, "\n") {
			for _, mark := range markPattern.FindAllStringSubmatch(line, -1) {
				at := slices.IndexFunc(diagnostics, func(d *source.Diagnostic) bool { return isMarked(d, i+1, mark) })
				if at >= 0 {
					diagnostics = slices.Delete(diagnostics, at, at+1)
				} else if slices.Contains(parserCodes, source.Code(mark[2])) {
					t.Errorf("the parser is silent about: %s", line)
				}
			}
		}
		for _, d := range diagnostics {
			t.Errorf("no line is marked with\n%s", d.Render(false))
		}
	}
}

func isMarked(d *source.Diagnostic, line int, mark []string) bool {
	said := d.Message + " " + d.Hint
	for _, related := range d.Related {
		said += " " + related.Message
	}
	isOfKind := string(d.Severity) == mark[1] && string(d.Code) == mark[2]
	return isOfKind && d.Span.Position().Line == line && strings.Contains(said, mark[3])
}
