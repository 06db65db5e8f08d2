package golang

import (
	"bytes"
	"errors"
	"flag"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/z120c/z120c/codegen/golang/internal/bundle"
)

var update = flag.Bool("update", false, "rewrite the bundled runtime")

func readEngine(name string) ([]byte, error) { return os.ReadFile("../machine/" + name) }

// The engine may import nothing of the compiler, so it has a copy of the kinds of event.
func TestEnginesKindsAreCurrent(t *testing.T) {
	const path = "../machine/kind.go"
	const header = "// Code generated from lower/msg/kind.go. DO NOT EDIT.\n\npackage machine\n\n"
	definition, err := os.ReadFile("../../lower/msg/kind.go")
	if err != nil {
		t.Fatal(err)
	}
	const first = "// A Kind"
	_, rest, _ := bytes.Cut(definition, []byte(first))
	want := append([]byte(header+first), rest...)
	if *update {
		err = os.WriteFile(path, want, 0o644)
	}
	if got, _ := os.ReadFile(path); !bytes.Equal(got, want) {
		t.Errorf("%s is stale: run go generate ./codegen/golang (%v)", path, err)
	}
}

func TestRuntimeIsCurrent(t *testing.T) {
	if _, err := os.Stat("../machine/broker"); errors.Is(err, fs.ErrNotExist) {
		t.Skip("a module download leaves out the broker's module")
	}
	files, err := bundle.Engine(readEngine).Build()
	if err == nil {
		files["builtin"], err = bundle.StandIns(bundle.AlwaysAvoided)
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if *update {
			if err := os.WriteFile(filepath.Join("runtime", name+".go.txt"), want, 0o644); err != nil {
				t.Fatal(err)
			}
		} else if runtime[name] != string(want) {
			t.Errorf("runtime/%s.go.txt is stale: run go generate ./codegen/golang", name)
		}
	}
}

// A package can hold the files of a protocol from an earlier release beside this runtime. They use these names.
func TestRuntimeKeepsTheNamesOfReleases(t *testing.T) {
	const names = `Protocol Node ChartEvent PassThrough AlwaysStop StopIfResolved Coordinated Locate
		Send Receive Create Created Action StartTimer StopTimer Timeout Output Input Lost Found SelfSend SelfReceive
		Behaviour Bind Decision Take Relay BranchName Unimplemented SetTimer AwaitTimer Dice NewDice
		RunAll RunInstance Simulation Main Distributed`
	parts, err := bundle.Engine(readEngine).Build()
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("a module download leaves out the broker's module")
	}
	declared := map[string]bool{}
	for name, text := range parts {
		file, err := parser.ParseFile(token.NewFileSet(), name, "package p;"+string(text), 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, ident := range bundle.Declared(file) {
			declared[ident.Name] = true
		}
	}
	for name := range strings.FieldsSeq(names) {
		if !declared["z120"+name] {
			t.Errorf("z120%s is not declared (%v)", name, err)
		}
	}
}

// BenchmarkBundling gives what every gen would pay if the engine's source were embedded in place of its bundle.
func BenchmarkBundling(b *testing.B) {
	recipe := bundle.Engine(readEngine)
	recipe.Parts = map[string]string{"runtime": recipe.Parts["runtime"]}
	for b.Loop() {
		if _, err := recipe.Build(); err != nil {
			b.Fatal(err)
		}
	}
}
