package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/z120c/z120c/ast/source"
)

var fencePattern = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

type fence struct{ language, text string }

func fencesOf(t *testing.T, page string) (fences []fence) {
	t.Helper()
	for _, match := range fencePattern.FindAllStringSubmatch(readFile(t, filepath.Join(checkout, page)), -1) {
		fences = append(fences, fence{match[1], match[2]})
	}
	return fences
}

func goFencesOf(t *testing.T, page string) []fence {
	t.Helper()
	return slices.DeleteFunc(fencesOf(t, page), func(f fence) bool { return f.language != "go" })
}

// pages lists the README and the pages in and below docs, by their paths from the checkout.
func pages(t *testing.T) []string {
	t.Helper()
	paths, err := doublestar.Glob(os.DirFS(checkout), "docs/**/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatal("the manual has no pages:", err)
	}
	return append(paths, "README.md")
}

func TestChartsInTheDocsGiveWhatTheySay(t *testing.T) {
	for _, page := range pages(t) {
		if strings.HasPrefix(page, "docs/tutorials/") {
			continue // their charts begin with faults, and tutorials_test.go compares all that is said of them
		}
		for _, f := range fencesOf(t, page) {
			if page == "README.md" {
				f.text += "// flags: --plain"
			}
			if f.language == "z120" {
				t.Run(page, newFixture(page, f.text).checkMarks)
			}
		}
	}
}

// oneLine lets texts be compared whatever their layout.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// quotedExamples are the files that the manual quotes, by their paths from the folder of examples.
var quotedExamples = []string{
	"login/login.mpr", "login/doc.go", "login/example_test.go", "heartbeat/main.go", "commit/main.go",
	"call/cancel.mpr", "call/doc.go", "call/example_test.go", "call/stepper_test.go", "call/sessions_test.go",
	"smtp/main.go", "socket/socket.mpr", "tftp/transfer.go", "tftp/protocol.z120.go",
}

// The examples are compiled and run, so what the manual quotes of them is too.
func TestManualQuotesTheExamples(t *testing.T) {
	var sources string
	for _, name := range quotedExamples {
		sources += oneLine(readFile(t, examples+name))
	}
	quotations := slices.Concat(
		fencesOf(t, "docs/generated-code.md"),
		fencesOf(t, "docs/plain-checks.md"),
		goFencesOf(t, "docs/plain-code.md"),
	)
	for _, f := range quotations {
		if f.language == "console" {
			// A later block may quote the diagnostics.
			sources += oneLine(checkConsole(t, f.text))
		} else if !strings.Contains(sources, oneLine(f.text)) {
			t.Errorf("no example has\n%s", f.text)
		}
	}
}

// checkConsole runs the command on the first line of a block, and looks for the other lines in its output.
// It returns the command's diagnostics.
func checkConsole(t *testing.T, block string) string {
	t.Helper()
	command, shown, _ := strings.Cut(block, "\n")
	arguments := strings.TrimPrefix(command, "$ z120c ")
	outcome := invoke("", strings.Fields(strings.Replace(arguments, "examples/", examples, 1))...)
	if !strings.Contains(oneLine(outcome.stdout), oneLine(shown)) {
		t.Errorf("%s prints\n%s", command, outcome.stdout)
	}
	return outcome.stderr
}

func TestEveryCodeAndFlagIsDocumented(t *testing.T) {
	for _, code := range source.Codes() {
		if !strings.Contains(readFile(t, checkout+"/docs/diagnostics.md"), "\n| `"+string(code)+"` |") {
			t.Errorf("the code %s is not", code)
		}
	}
	reference := readFile(t, checkout+"/docs/cli.md") + readFile(t, checkout+"/docs/limits.md")
	for _, command := range newApp(newSession(nil, io.Discard, io.Discard)).Commands {
		if !regexp.MustCompile(`(\n\| .|z120c )` + command.Name + `\b`).MatchString(reference) {
			t.Errorf("the command %s is not", command.Name)
		}
		for _, flag := range command.Flags {
			if !regexp.MustCompile("`--?" + flag.Names()[0] + "[ `]").MatchString(reference) {
				t.Errorf("the flag %s of %s is not", flag.Names()[0], command.Name)
			}
		}
		if !strings.Contains(succeed(t, "", command.Name, "--help"), "Example:") {
			t.Errorf("%s has no example", command.Name)
		}
	}
}

func TestGalleryIsCurrent(t *testing.T) {
	need(t, "dot")
	for name, arguments := range map[string]string{
		"messages":      "testdata/z120/notation.mpr --entry Messages",
		"structure":     "testdata/z120/notation.mpr --entry Structure",
		"witness":       "examples/glare/glare.mpr --view witness",
		"deadline":      "testdata/protocols/deadline.mpr --plain --view machine --instance client",
		"states":        "examples/call/cancel.mpr --plain --view machine --instance callee",
		"smtp":          "testdata/protocols/smtp.mpr --view states --instance server",
		"activities":    "testdata/protocols/socket.mpr --view states --instance client",
		"data":          "testdata/protocols/tries.mpr --view states",
		"assertion":     "testdata/protocols/twice.mpr --plain --view witness --property assertions",
		"hole":          "testdata/protocols/socket-forgotten.mpr --plain --view witness --property receptive",
		"implied":       "examples/call/forgotten.mpr --plain --view witness --property exact",
		"contradiction": "testdata/contradiction.mpr --view witness --property time-consistent",
		"hmsc":          "examples/heartbeat/heartbeat.mpr",
		"graph":         "examples/heartbeat/heartbeat.mpr --view graph",
		"machine":       "examples/heartbeat/heartbeat.mpr --view machine --instance west",
	} {
		path, svg := checkout+"/docs/gallery/"+name+".svg", succeed(t, "", strings.Fields("diagram --format svg "+checkout+"/"+arguments)...)
		if *update || !strings.Contains(svg, `class="graph"`) {
			keepCurrent(t, path, svg)
		} else if !slices.Equal(textsOf(t, name, svg), textsOf(t, name, readFile(t, path))) { // dot's positions depend on its version and fonts
			t.Errorf("%s is stale; run the test with -update", path)
		}
	}
}

func TestTableInTheGalleryIsCurrent(t *testing.T) {
	table := succeed(t, "", "diagram", protocol("deadline"), "--view", "table", "--instance", "client")
	if !strings.Contains(readFile(t, checkout+"/docs/diagrams.md"), table) {
		t.Errorf("docs/diagrams.md should show\n%s", table)
	}
}

// readmeScript is the README's commands and the one file that it has the reader write.
func readmeScript(t *testing.T) string {
	t.Helper()
	script := "set -e -o pipefail\n"
	for _, f := range fencesOf(t, "README.md") {
		switch {
		case f.language == "sh":
			script += strings.Replace(f.text, "go test ./...", ":", 1) // which is running
		case strings.HasPrefix(f.text, "package main"):
			script += "cat > main.go <<'EOF'\n" + f.text + "EOF\n"
		}
	}
	return script
}
