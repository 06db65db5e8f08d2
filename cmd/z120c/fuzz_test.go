package main

import (
	"go/format"
	"slices"
	"strings"
	"testing"
)

// FuzzCommands takes whatever compiles through every back end.
func FuzzCommands(f *testing.F) {
	for _, fixture := range allFixtures(f) {
		f.Add(fixture.text)
	}
	small := strings.Fields("- --max-depth 20 --max-nodes 100 --max-graph-events 500 --max-states 20000 --max-errors 3")
	f.Fuzz(func(t *testing.T, text string) {
		try := func(command string, more ...string) outcome {
			return invoke(text, slices.Concat(strings.Fields(command), more, small)...)
		}
		if try("list").status != exitDone {
			return
		}
		try("check --property all --format sarif")
		for _, view := range []string{"--format dot", "--format mermaid", "--view graph", "--view witness --property all", "--view machine --instance a"} {
			try("diagram " + view)
		}
		trace := try("run --coordinate --shuffle --runs 2 --max-events 40 --format json")
		if trace.status != exitDone {
			if strings.Contains(trace.stderr, "[io]") {
				t.Fatal(trace.stderr)
			}
			return
		}
		folder := t.TempDir()
		if o := try("gen --coordinate -o", folder); o.status != exitDone {
			t.Fatal(o.stderr)
		}
		for name, code := range readTree(t, folder) {
			if name == "runtime.z120.go" {
				continue
			}
			if formatted, err := format.Source([]byte(code)); string(formatted) != code {
				t.Fatalf("%s is not as gofmt leaves it: %v\n%s", name, err, code)
			}
		}
		if o := try("conform --trace", writeFile(t, folder+"/trace", trace.stdout)); o.status != exitDone && !strings.Contains(o.stderr, "[limit]") {
			t.Fatal(o.stderr)
		}
		if o := try("verify --coordinate"); strings.Contains(o.stderr, "[nonconforming]") {
			t.Fatal(o.stdout, o.stderr)
		}
	})
}
