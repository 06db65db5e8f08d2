package msgtest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/parser"
)

// Compile returns the graph of the first entry of a text, or nil, with all the diagnostics.
func Compile(text string) (*msg.Graph, source.Diagnostics) { return compile(text, (*lower.Spec).Lower) }

// CompilePlain is Compile for plain machines.
func CompilePlain(text string) (*msg.Graph, source.Diagnostics) {
	return compile(text, (*lower.Spec).LowerPlain)
}

type lowering func(*lower.Spec, ast.Definition) (*msg.Graph, source.Diagnostics)

func compile(text string, lowerEntry lowering) (*msg.Graph, source.Diagnostics) {
	file, diagnostics := parser.Parse("test.mpr", []byte(text), parser.Options{})
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	spec, duplicates := lower.NewSpec([]*ast.File{file}, lower.Options{})
	g, faults := lowerEntry(spec, spec.Entries()[0])
	return g, append(append(diagnostics, duplicates...), faults...)
}

// Lower is Compile for a text that must have no error.
func Lower(t testing.TB, text string) *msg.Graph {
	t.Helper()
	g, diagnostics := Compile(text)
	if diagnostics.HasErrors() {
		t.Fatalf("%v\nin\n%s", diagnostics, text)
	}
	return g
}

// LowerPlain is CompilePlain for a text that must have no error.
func LowerPlain(t testing.TB, text string) *msg.Graph {
	t.Helper()
	g, diagnostics := CompilePlain(text)
	if diagnostics.HasErrors() {
		t.Fatalf("%v\nin\n%s", diagnostics, text)
	}
	return g
}

// Chart writes a basic chart of messages, each given as "sender receiver name".
func Chart(name string, messages ...string) string {
	var heads, body, ends strings.Builder
	declared := map[string]bool{}
	for _, message := range messages {
		words := strings.Fields(message)
		for _, instance := range words[:2] {
			if !declared[instance] {
				declared[instance] = true
				fmt.Fprintf(&heads, "%s: instance;\n", instance)
				fmt.Fprintf(&ends, "%s: endinstance;\n", instance)
			}
		}
		fmt.Fprintf(&body, "%[1]s: out %[3]s to %[2]s;\n%[2]s: in %[3]s from %[1]s;\n", words[0], words[1], words[2])
	}
	return "msc " + name + ";\n" + heads.String() + body.String() + ends.String() + "endmsc;\n"
}
