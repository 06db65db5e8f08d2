package lower_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/parser"
)

var update = flag.Bool("update", false, "rewrite the .want sections in testdata")

// forEachCase runs a subtest for each section NAME.mpr of some archives. It passes the section NAME+suffix, or nil.
func forEachCase(t *testing.T, pattern, suffix string, test func(t *testing.T, text string, want *txtar.File)) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatal("nothing matches", pattern)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for i, file := range archive.Files {
			name, isCase := strings.CutSuffix(file.Name, ".mpr")
			if !isCase {
				continue
			}
			var want *txtar.File
			if i+1 < len(archive.Files) && archive.Files[i+1].Name == name+suffix {
				want = &archive.Files[i+1]
			}
			t.Run(name, func(t *testing.T) { test(t, string(file.Data), want) })
		}
		if *update && suffix == ".want" {
			if err := os.WriteFile(path, txtar.Format(archive), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func compare(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s", diff.Diff("want", []byte(want), "got", []byte(got)))
	}
}

// lowerAll parses a text, and lowers each of its entries. It returns nothing if there is a syntax error.
func lowerAll(text string, options lower.Options) (graphs []*msg.Graph, diagnostics source.Diagnostics) {
	file, diagnostics := parser.Parse("m.mpr", []byte(text), parser.Options{})
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	spec, faults := lower.NewSpec([]*ast.File{file}, options)
	diagnostics = append(diagnostics, faults...)
	for _, entry := range spec.Entries() {
		g, faults := spec.Lower(entry)
		diagnostics = append(diagnostics, faults...)
		if g != nil {
			graphs = append(graphs, g)
		}
	}
	return graphs, diagnostics
}

// TestSharedFixtures checks the graphs of the fixtures that also test the parser and the analyses.
func TestSharedFixtures(t *testing.T) {
	forEachCase(t, "../testdata/z120/*.txtar", ".graph", func(t *testing.T, text string, want *txtar.File) {
		t.Helper()
		if want == nil {
			return // it has errors, which may be those of any phase
		}
		graphs, _ := lowerAll(text, lower.Options{Compose: strings.Contains(text, "--compose")})
		var got strings.Builder
		for _, g := range graphs {
			got.WriteString(g.String())
		}
		compare(t, got.String(), string(want.Data))
	})
}

var optionsPattern = regexp.MustCompile(`// options: (.*)`)

// TestCases compares all that lowering says of each case in testdata. A case may give lower.Options, as JSON.
func TestCases(t *testing.T) {
	forEachCase(t, "testdata/*.txtar", ".want", func(t *testing.T, text string, want *txtar.File) {
		t.Helper()
		if want == nil {
			t.Fatal("add an empty .want section, and run the test with -update")
		}
		var options lower.Options
		if match := optionsPattern.FindStringSubmatch(text); match != nil {
			if err := json.Unmarshal([]byte(match[1]), &options); err != nil {
				t.Fatal(err)
			}
		}
		graphs, diagnostics := lowerAll(text, options)
		var got strings.Builder
		for _, d := range diagnostics {
			writeDiagnostic(&got, d)
		}
		for _, g := range graphs {
			writeGraph(&got, g)
		}
		if *update {
			want.Data = []byte(got.String())
		}
		compare(t, got.String(), string(want.Data))
	})
}

func place(span source.Span) string {
	at := span.Position()
	return fmt.Sprintf("%d:%d", at.Line, at.Column)
}

func writeDiagnostic(b *strings.Builder, d *source.Diagnostic) {
	fmt.Fprintf(b, "%s %s %s: %s\n", place(d.Span), d.Severity, d.Code, d.Message)
	for _, related := range d.Related {
		fmt.Fprintf(b, "  %s %s\n", place(related.Span), related.Message)
	}
	fmt.Fprintf(b, "  hint: %s\n", d.Hint)
}

// writeGraph writes a graph's text, and then what that leaves out.
func writeGraph(b *strings.Builder, g *msg.Graph) {
	b.WriteString(g.String())
	writeIfSet(b, "comment", g.Comment)
	for _, node := range g.Nodes {
		var labels []string
		for _, edge := range node.Next {
			labels = append(labels, edge.Label)
		}
		writeIfSet(b, "branches of "+node.Name, strings.Join(labels, ", "))
		writeIfSet(b, "state at "+node.Name, node.Condition)
		for i, e := range node.Events() {
			writeIfSet(b, fmt.Sprintf("%s.%d", node.Name, i), describeDetails(&e))
		}
		if node.Chart != nil {
			for _, order := range node.Chart.Orders {
				fmt.Fprintf(b, "  order in %s: %d before %d\n", node.Name, order.Before, order.After)
			}
		}
	}
	if g.Timing != nil {
		writeTiming(b, g.Timing)
	}
}

func writeIfSet(b *strings.Builder, name, value string) {
	if value != "" {
		fmt.Fprintf(b, "  %s: %s\n", name, value)
	}
}

func describeDetails(e *msg.Event) string {
	d := e.Details()
	parts := []string{
		"remark=" + e.Remark, "intended=" + d.Intended, "text=" + d.Text, "duration=" + d.Duration, "gate=" + d.Gate,
		"above=" + d.ConditionBefore, "below=" + d.ConditionAfter, "anchors=" + describeAnchors(d.Anchors),
	}
	isUnset := func(part string) bool { return strings.HasSuffix(part, "=") }
	return strings.Join(slices.DeleteFunc(parts, isUnset), " ")
}

func describeAnchors(anchors []msg.Anchor) (text string) {
	for _, a := range anchors {
		text += fmt.Sprintf("{%s second:%t bottom:%t}", a.Written, a.Second, a.Bottom)
	}
	return text
}

func writeTiming(b *strings.Builder, timing *msg.Timing) {
	for _, c := range timing.Constraints {
		fmt.Fprintln(b, strings.TrimRight(fmt.Sprintf("  %s is of form %s %s", c.Written, c.Form, c.Skipped), " "))
	}
	for i, node := range timing.Graph.Nodes {
		for _, border := range timing.Borders[i] {
			fmt.Fprintf(b, "  border in %s: %s leaves:%t %s\n",
				node.Name, border.Name, border.Leaves, describeAnchors(border.Anchors))
		}
		for j, e := range node.Events() {
			if phase := e.Details().Phase; phase > 0 {
				fmt.Fprintf(b, "  %s.%d comes after %d borders\n", node.Name, j, phase)
			}
		}
	}
}
