package bundle_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/z120c/z120c/codegen/golang/internal/bundle"
)

const core = `// Package core is left out.
//
// # Method
//
// An [actor] is kept.
package core

import (
	"context"
	"errors"
	"math/rand/v2"
)

// An actor is an actor: see newActor, x.newActor and [Timer].
type actor struct{ newActor int }

// A Timer is public.
type Timer struct{ actor }

const (
	// Limit is a Limit.
	Limit = 3
)

var errLate = errors.New("late actor")

// newActor makes one.
func newActor(context.Context) Timer { return Timer{actor: actor{newActor: min(Limit, rand.Int())}} }

// Limit is a method.
func (t Timer) Limit() int { return t.actor.newActor }
`

const outer = `// Package outer has no heading.
package outer

import "github.com/z120c/z120c/core"

// twice doubles [core.Limit].
func twice(actor core.Timer) int { return 2 * core.Limit }
`

const bundled = `import (
	"context"
	z120errors "errors"
	z120rand "math/rand/v2"
)

// # Method
//
// A [z120_actor] is kept.

// A z120_actor is an actor: see z120_newActor, x.newActor and [Timer].
type z120_actor struct{ newActor int }

// A Timer is public.
type Timer struct{ z120_actor }

const (
	// z120Limit is a Limit.
	z120Limit = 3
)

var errZ120Late = z120errors.New("late actor")

// z120_newActor makes one.
func z120_newActor(context.Context) Timer {
	return Timer{z120_actor: z120_actor{newActor: z120_min(z120Limit, z120rand.Int())}}
}

// Limit is a method.
func (t Timer) Limit() int { return t.z120_actor.newActor }

// z120_twice doubles [z120Limit].
func z120_twice(actor Timer) int { return 2 * z120Limit }
`

func TestBuild(t *testing.T) {
	files := fstest.MapFS{"core.go": {Data: []byte(core)}, "outer.go": {Data: []byte(outer)}}
	recipe := bundle.Recipe{Parts: map[string]string{"all": "core outer"}, Read: files.ReadFile, Public: []string{"Timer"}}
	parts, err := recipe.Build()
	if got := string(parts["all"]); err != nil || got != bundled {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestBuildNamesASourceThatItCannotRead(t *testing.T) {
	files := fstest.MapFS{"broken.go": {Data: []byte("package p; func")}}
	for _, name := range []string{"broken", "missing"} {
		_, err := bundle.Recipe{Parts: map[string]string{"all": name}, Read: files.ReadFile}.Build()
		if err == nil || !strings.Contains(err.Error(), name+".go") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAvoidChangesOnlyWhatIsUnwanted(t *testing.T) {
	const text = "import \"io\"\nimport o \"os\"\n\nvar x any = f(new(T), io.EOF, o.Args, y.new, T{new: 1})\n"
	for unwanted, want := range map[string]string{
		"os":  text,
		"f":   text,
		"io":  strings.NewReplacer(`"io"`, `z120io "io"`, "io.EOF", "z120io.EOF").Replace(text),
		"any": strings.Replace(text, "any", "z120_any", 1),
		"new": strings.Replace(text, "new(T)", "z120_new[T]()", 1),
	} {
		got, err := bundle.Avoid([]byte(text), func(name string) bool { return name == unwanted })
		if err != nil || string(got) != want {
			t.Errorf("without %s: %v\n%s", unwanted, err, got)
		}
	}
}

func TestStandInsImportWhatTheyUse(t *testing.T) {
	for unwanted, want := range map[string]string{
		"any":   "type z120_any",
		"min":   "import z120cmp \"cmp\"\n\nfunc z120_min",
		"close": "import z120reflect \"reflect\"\n\nfunc z120_close",
	} {
		got, err := bundle.StandIns(func(name string) bool { return name == unwanted })
		if err != nil || !strings.HasPrefix(strings.TrimSpace(string(got)), want) {
			t.Errorf("for %s: %v\n%s", unwanted, err, got)
		}
	}
}
