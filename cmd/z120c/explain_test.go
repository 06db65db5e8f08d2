package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/uri"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/explain"
)

var diagnosticLine = regexp.MustCompile(`(?m)^\S+ (error|warning): .* \[([a-z0-9-]+)\]$`)

// runExample runs commands among files, and returns all that they print and the severities of each code in that.
func runExample(t *testing.T, files []explain.File, commands string) (string, map[source.Code][]string, error) {
	t.Helper()
	dir := t.TempDir()
	for _, file := range files {
		writeFile(t, filepath.Join(dir, file.Name), file.Text)
	}
	shell := exec.CommandContext(t.Context(), "sh", "-e", "-c", commands) // TestMain has put z120c on the PATH
	shell.Dir = dir
	output, err := shell.CombinedOutput()
	severities := map[source.Code][]string{}
	for _, match := range diagnosticLine.FindAllStringSubmatch(string(output), -1) {
		code := source.Code(match[2])
		severities[code] = append(severities[code], match[1])
	}
	return string(output), severities, err
}

func TestExamplesOfExplain(t *testing.T) {
	need(t, "sh")
	for _, code := range source.Codes() {
		t.Run(string(code), func(t *testing.T) {
			t.Parallel()
			e, ok := explain.Of(code)
			if !ok {
				t.Fatal("the code has no file in internal/explain/codes")
			}
			if code == source.Shrunk || code == source.NotDrawn {
				need(t, "dot")
			}
			output, found, _ := runExample(t, e.Faulty.Files, e.Faulty.Commands)
			if len(found[code]) == 0 {
				t.Fatalf("the example does not give the code:\n%.2000s", output)
			}
			isRequired := strings.Contains(e.Faulty.Commands, "--property") // which makes an error of a warning
			if !strings.Contains(e.Severity, found[code][0]) && !isRequired {
				t.Errorf("the severity is given as %s:\n%.2000s", e.Severity, output)
			}

			output, found, err := runExample(t, slices.Concat(e.Faulty.Files, e.Mended.Files), e.Mended.Commands)
			if err != nil || len(found) > 0 {
				t.Errorf("the mended example has a diagnostic, or fails (%v):\n%.2000s", err, output)
			}
		})
	}
}

func TestPageOfDiagnosticsIsCurrent(t *testing.T) {
	keepCurrent(t, checkout+"/docs/diagnostics.md", explain.Page())
}

func TestPointerToExplainNamesTheFirstError(t *testing.T) {
	warning := &source.Diagnostic{Code: source.Hole, Severity: source.Warning}
	race := &source.Diagnostic{Code: source.Race, Severity: source.Error}
	syntax := &source.Diagnostic{Code: source.Syntax, Severity: source.Error}
	usage := &source.Diagnostic{Code: source.Usage, Severity: source.Error}
	for want, diagnostics := range map[string]source.Diagnostics{
		"`z120c explain race`": {warning, race, syntax},
		"`z120c explain hole`": {warning, usage},
	} {
		if got := pointerToExplain(diagnostics); !strings.Contains(got, want) {
			t.Errorf("got %q, want %s", got, want)
		}
	}
	if got := pointerToExplain(source.Diagnostics{usage}); got != "" {
		t.Errorf("a fault of usage gets %q", got)
	}
}

// linkOfCode returns the link that an editor with these capabilities gets with the code unpaired-send.
func linkOfCode(t *testing.T, capabilities string) string {
	t.Helper()
	c := connect(t, t.TempDir()).initialize(`,"capabilities":` + capabilities)
	c.open("a.mpr", lacksReceive)
	m := c.await("the diagnostic", func(m rpcMessage) bool {
		return strings.Contains(string(m.Params), "unpaired-send")
	})
	type publication struct {
		Diagnostics []struct{ CodeDescription struct{ Href string } }
	}
	return decode[publication](t, string(m.Params)).Diagnostics[0].CodeDescription.Href
}

func TestAnEditorGetsALinkToTheExplanation(t *testing.T) {
	cache := t.TempDir()
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, cache)
	}
	if link := linkOfCode(t, "{}"); link != "" || len(readTree(t, cache)) > 0 {
		t.Errorf("an editor that shows no links gets %q, and the cache has %v", link, readTree(t, cache))
	}
	link := linkOfCode(t, `{"textDocument":{"publishDiagnostics":{"codeDescriptionSupport":true}}}`)
	text := readFile(t, uri.URI(link).FsPath())
	if !strings.HasPrefix(text, "# unpaired-send\n") || !strings.Contains(text, "msc Ask;") {
		t.Errorf("%s has\n%s", link, text)
	}
}

func TestExplainKnowsEveryProperty(t *testing.T) {
	for _, property := range report.AllProperties() {
		explained := succeed(t, "", "explain", string(codesOfProperties[property]))
		if got := succeed(t, "", "explain", string(property)); !strings.HasSuffix(got, ".\n\n"+explained) {
			t.Errorf("%s is explained as\n%s", property, got)
		}
	}
}
