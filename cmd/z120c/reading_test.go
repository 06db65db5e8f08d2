package main

import (
	"path/filepath"
	"strings"
	"testing"
)

// faultsBeyondSyntax are bodies of charts that parse and cannot be compiled, with the code of their fault.
var faultsBeyondSyntax = map[string]struct{ body, code string }{
	"an instance written twice": {
		"instance a; in go from env; endinstance; condition Up shared all; instance a; out done to env; endinstance;",
		"duplicate-name",
	},
	"an event after the end": {"instance a; endinstance; a: out m to env;", "misplaced"},
	"an event after a stop":  {"instance a; stop; out m to env; endinstance;", "misplaced"},
	"a coregion in another": {
		"instance a; concurrent; concurrent; out m to env; endconcurrent; endconcurrent; endinstance;",
		"misplaced",
	},
	"a stray end of a coregion": {"instance a; out m to env; endconcurrent; endinstance;", "misplaced"},
	"an empty name":             {"'': instance; out m to env; endinstance;", "nameless"},
}

func TestOnlyFaultsOfSyntaxStopListingFormattingAndDrawing(t *testing.T) {
	for name, fault := range faultsBeyondSyntax {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			chart := writeFile(t, filepath.Join(folder, "t.mpr"), "msc T; "+fault.body+" endmsc;")
			for _, command := range [][]string{
				{"list"}, {"fmt"}, {"diagram"}, {"diagram", "--format", "svg"}, {"diagram", "--format", "mermaid"},
				{"doc", "-o", filepath.Join(folder, "site")},
			} {
				o := invoke("", append(command, chart)...)
				if o.status != 0 || strings.Count(o.stderr, "["+fault.code+"]") != 1 {
					t.Errorf("%v exits with %d and says:\n%s", command, o.status, o.stderr)
				}
			}
			for _, command := range [][]string{{"check"}, {"lower"}, {"run"}, {"diagram", "--view", "graph"}} {
				o := invoke("", append(command, chart)...)
				if o.status != 1 || !strings.Contains(o.stderr, "["+fault.code+"]") {
					t.Errorf("%v exits with %d and says:\n%s", command, o.status, o.stderr)
				}
			}
		})
	}
}

func TestAChartWithAFaultIsNoTrace(t *testing.T) {
	chart := writeFile(t, filepath.Join(t.TempDir(), "t.mpr"), "msc T; instance a; out m to env; endinstance; endmsc;")
	o := invoke("msc T; instance a; endinstance; a: out m to env; endmsc;", "conform", chart, "--trace", "-")
	if o.status != 1 || !strings.Contains(o.stderr, "[misplaced]") {
		t.Errorf("conform exits with %d and says:\n%s", o.status, o.stderr)
	}
}

func TestPicturesKeepTheBlanksOfExpressions(t *testing.T) {
	const text = `msc T; instance a;
		loop <1, k / 2> begin; action s := s // t; time [n mod 3, 9]; loop end;
		endinstance; endmsc;`
	picture := succeed(t, text, "diagram", "-", "--format", "svg")
	for _, want := range []string{"k / 2", "s := s // t", "[n mod 3, 9]"} {
		if !strings.Contains(picture, want) {
			t.Errorf("the picture lacks %q", want)
		}
	}
}

func TestADivisionIsShownAsItIsWritten(t *testing.T) {
	const text = "msc T; instance a; action n := n / 2; endinstance; endmsc;"
	for _, command := range []string{"lower", "diagram --format svg", "diagram --format mermaid", "diagram --view machine"} {
		shown := succeed(t, text, append(strings.Fields(command), "-")...)
		if !strings.Contains(shown, "= n / 2") {
			t.Errorf("%s shows\n%s", command, shown)
		}
	}
	// The name is also in fingerprints and stored traces, so it has one spelling for good.
	if graph := succeed(t, text, "lower", "-", "--format", "json"); !strings.Contains(graph, `"n := n /2"`) {
		t.Errorf("the action has another name in %s", graph)
	}
}
