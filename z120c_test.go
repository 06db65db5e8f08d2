package z120c_test

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const unpaired = "msc Bad; a: instance; out m to b; endinstance; b: instance; endinstance; endmsc;"

func ping(name string) string { return msgtest.Chart(name, "client server ping") }

func load(t *testing.T, options z120c.Options, text string) *z120c.Spec {
	t.Helper()
	options.Stdin = strings.NewReader(text)
	spec, _, err := z120c.Load(t.Context(), options, "-")
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func example(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile("examples/" + path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestLoadFSTakesFoldersAndPatternsAndReadsEachFileOnce(t *testing.T) {
	fsys := fstest.MapFS{
		"a/one.mpr":        {Data: []byte(ping("One"))},
		"a/deep/two.MSC":   {Data: []byte(ping("Two"))},
		"a/.hidden.mpr":    {Data: []byte("hidden")},
		"a/.git/other.mpr": {Data: []byte("hidden")},
		"a/notes.txt":      {Data: []byte("no chart")},
		"b/three.txt":      {Data: []byte(ping("Three"))},
	}
	spec, _, err := z120c.LoadFS(t.Context(), fsys, z120c.Options{}, "a", "b/*.txt", "a/one.mpr")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, file := range spec.Files {
		names = append(names, file.Source.Name)
	}
	if want := []string{"a/deep/two.MSC", "a/one.mpr", "b/three.txt"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

func TestAMissingFileIsNoFaultOfTheSpecification(t *testing.T) {
	trees, _, err := z120c.Parse(t.Context(), z120c.Options{}, "examples/login/login.mpr", "missing.mpr")
	if !errors.Is(err, os.ErrNotExist) || errors.Is(err, z120c.ErrFault) || len(trees) != 1 {
		t.Errorf("got %d trees and %v", len(trees), err)
	}
}

func TestASyntaxErrorIsAnErrorWithItsPlace(t *testing.T) {
	spec, _, err := z120c.Load(t.Context(), z120c.Options{Stdin: strings.NewReader("msc A;\nnonsense;\nendmsc;")}, "-")
	if spec != nil || !errors.Is(err, z120c.ErrFault) || !strings.HasPrefix(err.Error(), "<stdin>:2:") {
		t.Errorf("got %v and %v", spec, err)
	}
}

func TestCheckReportsOnTheEntriesThatHaveNoError(t *testing.T) {
	reports, diagnostics, err := load(t, z120c.Options{}, unpaired+ping("Good")).Check(t.Context())
	if len(reports) != 1 || len(diagnostics) != 1 || !errors.Is(err, z120c.ErrFault) {
		t.Errorf("got %d reports, %v and %v", len(reports), diagnostics, err)
	}
}

func TestANamedEntryIsCheckedAlone(t *testing.T) {
	reports, diagnostics, err := load(t, z120c.Options{Entry: "Good"}, unpaired+ping("Good")).Check(t.Context())
	if len(reports) != 1 || len(diagnostics) != 0 || err != nil {
		t.Errorf("got %d reports, %v and %v", len(reports), diagnostics, err)
	}
}

func TestErrorsNameNoFlag(t *testing.T) {
	two := ping("Login") + ping("Logout")
	for _, c := range []struct {
		options    z120c.Options
		generating golang.Options
		want       string
	}{
		{want: "nothing refers to Login or Logout: choose one"},
		{options: z120c.Options{Entry: "Logi"}, want: `no chart is called "Logi"; did you mean Login?`},
		{options: z120c.Options{Entry: "Zebra"}, want: `no chart is called "Zebra"`},
		{options: z120c.Options{Plain: true, Coordinate: true}, want: "cannot be coordinated"},
		{options: z120c.Options{Properties: []analysis.Property{"pretty"}}, want: `there is no property "pretty"`},
		{options: z120c.Options{Entry: "Login"}, generating: golang.Options{Cover: true}, want: "plain"},
	} {
		_, _, err := load(t, c.options, two).Generate(t.Context(), c.generating)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "--") {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestGenerateRefusesWhatCannotBeRealized(t *testing.T) {
	glare := example(t, "glare/glare.mpr")
	files, _, err := load(t, z120c.Options{}, glare).Generate(t.Context(), golang.Options{})
	if files != nil || !errors.Is(err, z120c.ErrFault) {
		t.Errorf("got %d files and %v", len(files), err)
	}
	files, warnings, err := load(t, z120c.Options{Coordinate: true}, glare).Generate(t.Context(), golang.Options{})
	if files == nil || warnings == nil || err != nil {
		t.Errorf("with a leader: got %d files, %v and %v", len(files), warnings, err)
	}
}

func TestEitherOptionChoosesPlainMachines(t *testing.T) {
	for _, inSpec := range []bool{false, true} {
		spec := load(t, z120c.Options{Plain: inSpec}, ping("Ping"))
		files, _, err := spec.Generate(t.Context(), golang.Options{Plain: !inSpec})
		hasDriver := slices.ContainsFunc(files, func(f golang.File) bool { return f.Name == "driver.z120.go" })
		if err != nil || !hasDriver {
			t.Errorf("in the Spec %v: %v", inSpec, err)
		}
	}
}

func TestDrawGoesOnInSpiteOfFaults(t *testing.T) {
	spec := load(t, z120c.Options{}, unpaired+ping("Good"))
	pictures, warnings, err := spec.Draw(t.Context(), z120c.Drawing{})
	if len(pictures) != 2 || len(warnings) != 1 || err != nil {
		t.Errorf("got %d pictures, %v and %v", len(pictures), warnings, err)
	}
	if _, _, err := spec.Draw(t.Context(), z120c.Drawing{View: "graph"}); !errors.Is(err, z120c.ErrFault) {
		t.Errorf("of a graph that cannot be made: got %v", err)
	}
}

func TestDrawLeavesOutTheEntriesWithoutAWitness(t *testing.T) {
	witnesses := z120c.Drawing{View: "witness"}
	pictures, _, err := load(t, z120c.Options{}, ping("Good")+example(t, "glare/glare.mpr")).Draw(t.Context(), witnesses)
	if len(pictures) == 0 || err != nil {
		t.Errorf("got %d pictures and %v", len(pictures), err)
	}
	_, _, err = load(t, z120c.Options{}, ping("Good")).Draw(t.Context(), witnesses)
	if !errors.Is(err, diagram.ErrNoCounterexample) {
		t.Errorf("without any: got %v", err)
	}
}

// A startedContext is cancelled as soon as a call begins to watch it, which is when its searches start.
type startedContext struct {
	context.Context
	cancel context.CancelFunc
}

func (c startedContext) Done() <-chan struct{} {
	c.cancel()
	return c.Context.Done()
}

func TestACancelledContextStopsASearch(t *testing.T) {
	// The machine of b has 2^40 states, and the limit allows them all.
	var sends, receives string
	for _, name := range strings.Split("abcdefghijklmnopqrstuvwxyz0123456789ABCD", "") {
		sends += "out m" + name + "x to b;"
		receives += "in m" + name + "x from a;"
	}
	text := "msc Wide; a: instance;" + sends + "endinstance;" +
		"b: instance; concurrent;" + receives + "endconcurrent; endinstance; endmsc;"
	spec := load(t, z120c.Options{Plain: true, Limits: source.Limits{States: 1 << 30}}, text)
	for name, call := range map[string]func(context.Context) error{
		"Check": func(ctx context.Context) error {
			_, _, err := spec.Check(ctx)
			return err
		},
		"Draw": func(ctx context.Context) error {
			_, _, err := spec.Draw(ctx, z120c.Drawing{View: "machine"})
			return err
		},
		"Realize": func(ctx context.Context) error {
			_, _, err := spec.Realize(ctx)
			return err
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		if err := call(startedContext{ctx, cancel}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAReportOutlivesItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	reports, _, err := load(t, z120c.Options{}, ping("Ping")).Check(ctx)
	cancel()
	if err != nil {
		t.Fatal(err)
	}
	if machines, faults := reports[0].Machines(); len(machines) != 2 {
		t.Errorf("got %v", faults)
	}
}

func TestASpecCanBeUsedConcurrently(t *testing.T) {
	spec := load(t, z120c.Options{}, example(t, "heartbeat/heartbeat.mpr"))
	var users sync.WaitGroup
	for range 4 {
		users.Go(func() {
			_, _, checkErr := spec.Check(t.Context())
			_, _, drawErr := spec.Draw(t.Context(), z120c.Drawing{})
			_, _, generateErr := spec.Generate(t.Context(), golang.Options{})
			if err := errors.Join(checkErr, drawErr, generateErr); err != nil {
				t.Error(err)
			}
		})
	}
	users.Wait()
}

func TestAFileIsReadOnceUnderAllItsNames(t *testing.T) {
	const login = "examples/login/login.mpr"
	trees, _, err := z120c.Parse(t.Context(), z120c.Options{}, login, "examples/glare/glare.mpr", "./"+login, login)
	if err != nil || len(trees) != 2 || trees[0].Source.Name != login {
		t.Errorf("got %d trees and %v", len(trees), err)
	}
}

func TestHolesOfSomeInstances(t *testing.T) {
	options := z120c.Options{Plain: true, Instances: []string{"server"}}
	spec, _, err := z120c.Load(t.Context(), options, "testdata/protocols/socket-forgotten.mpr")
	if err != nil {
		t.Fatal(err)
	}
	reports, _, err := spec.Check(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if holes := reports[0].Holes; len(holes) != 1 || holes[0].Instance != "server" || holes[0].Message != "close" {
		t.Errorf("got %v", holes)
	}

	_, warnings, err := spec.Generate(t.Context(), golang.Options{Package: "p", Instances: []string{"client"}})
	if err != nil || len(warnings) == 0 || !strings.Contains(warnings[0].Message, "can reach `client`") {
		t.Errorf("generating the client gave %v and %v", warnings, err)
	}

	spec.Options.Instances = []string{"sever"}
	if _, _, err := spec.Check(t.Context()); !errors.As(err, new(*z120c.InstanceError)) {
		t.Errorf("got %v", err)
	}
}
