package report_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var update = flag.Bool("update", false, "rewrite the expected reports")

// TestReports compares whole reports. In each archive of testdata, a file NAME.mpr is followed by its report.
// The words after the file's name are the options.
func TestReports(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatal("no archives", err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; i < len(archive.Files); i += 2 {
			input := archive.Files[i]
			want := &archive.Files[i+1]
			words := strings.Fields(input.Name)
			got := wholeReport(t, string(input.Data), words[1:])
			if *update {
				want.Data = []byte(got)
			} else if got != string(want.Data) {
				t.Errorf("%s, %s: got\n%swant\n%s", path, input.Name, got, want.Data)
			}
		}
		if *update {
			if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// optionsOf reads options from words. One that it does not know is a required property.
func optionsOf(words []string) (options report.Options) {
	for _, word := range words {
		name, value, _ := strings.Cut(word, "=")
		number, _ := strconv.Atoi(value)
		switch name {
		case "plain":
			options.Plain = true
		case "coordinate":
			options.Coordinate = true
		case "realize":
			options.Realize = true
		case "all":
			options = options.RequireAll()
		case "states":
			options.Limits.States = number
		case "errors":
			options.Limits.Errors = number
		default:
			options.Required = append(options.Required, analysis.Property(name))
		}
	}
	return options
}

func wholeReport(t *testing.T, text string, words []string) string {
	t.Helper()
	g, diagnostics := msgtest.Compile(text)
	if g == nil {
		t.Fatalf("%v in\n%s", diagnostics, text)
	}
	r := report.Check(g, optionsOf(words))
	var b strings.Builder
	b.WriteString(r.String())
	for _, d := range r.Diagnostics {
		fmt.Fprintf(&b, "%s\n  hint: %s\n", d, d.Hint)
		for _, related := range d.Related {
			fmt.Fprintf(&b, "  %s: %s\n", related.Span.Position(), related.Message)
		}
	}
	for _, example := range r.Counterexamples {
		fmt.Fprintf(&b, "counterexample: %q, %d nodes, %d events\n",
			example.Property, len(example.Path), len(example.Events))
	}
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return b.String() + string(data) + "\n"
}
