package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

func protocol(name string) string {
	if name == "cancel" || name == "forgotten" {
		return examples + "call/" + name + ".mpr"
	}
	return checkout + "/testdata/protocols/" + name + ".mpr"
}

func TestVerdictsOnRealProtocols(t *testing.T) {
	for name, want := range map[string]string{
		"smtp": "local-choice holds holds", "close": "uncontrollable holds holds", "cancel": "controllable-choice holds holds",
		"forgotten": "controllable-choice fails fails", "deadline": "controllable-choice holds holds", "retry": "local-choice fails holds",
	} {
		g := decode[output](t, succeed(t, "", "check", "--plain", protocol(name), "--format", "json")).Graphs[0]
		if got := fmt.Sprint(g.Class, " ", g.Properties["exact"], " ", g.Properties["exact-if-patient"]); got != want {
			t.Errorf("%s: %s", name, got)
		}
		if failed := invoke("", "verify", "--plain", protocol(name)).status == exitFault; failed != (g.Counterexample != nil) || failed != (g.Properties["exact"] == "fails") {
			t.Errorf("%s: verify fails: %v, and the counterexample is %s", name, failed, g.Counterexample)
		}
		if g.Counterexample == nil {
			succeed(t, succeed(t, "", "run", "--plain", protocol(name), "--runs", "50", "--format", "json"), "conform", protocol(name), "--trace", "-")
		}
	}
}

func TestVerdictsOfOtherTools(t *testing.T) {
	for _, s := range readTableIn(t, "Z120_IMPLEMENTABLE", "expected.tsv") {
		g := decode[output](t, succeed(t, "", "check", "--plain", s.path(), "--format", "json")).Graphs[0]
		if g.Properties["exact"] != s["exact"] {
			t.Errorf("%s: %s", s["file"], g.Properties["exact"])
		}
		trace := ""
		for _, line := range g.Counterexample {
			trace += string(line) + "\n"
		}
		if s["exact"] == "fails" && invoke(trace, "conform", s.path(), "--trace", "-").status != exitFault {
			t.Errorf("%s: the counterexample conforms", s["file"])
		}
	}
}

// plainModule has several protocols in one package, with tests for them.
func plainModule(t testing.TB) string {
	t.Helper()
	module := filepath.Dir(writeFile(t, filepath.Join(t.TempDir(), "go.mod"), "module protocols\n\ngo 1.26\n"))
	if err := os.CopyFS(module, os.DirFS("testdata/plain")); err != nil {
		t.Fatal(err)
	}
	paths := map[string]string{"": module + "/work.mpr"}
	for _, prefix := range []string{"Gather", "Timers", "Cross", "Fetch", "Queue"} {
		paths[prefix] = filepath.Join(module, strings.ToLower(prefix)+".mpr")
	}
	for _, prefix := range []string{"Close", "Cancel", "Deadline"} {
		paths[prefix] = protocol(strings.ToLower(prefix))
	}
	for prefix, path := range paths {
		succeed(t, "", "gen", "--plain", "--cover", "--prefix", prefix, path, "-o", module)
	}
	return module
}

func TestPlainMachinesInUse(t *testing.T) {
	t.Parallel()
	module, runs, arguments := plainModule(t), msgtest.Trials(1000, 10_000), []string{"test"}
	if runs == 10_000 {
		arguments = append(arguments, "-race")
	}
	test := exec.CommandContext(t.Context(), "go", arguments...)
	test.Dir, test.Env = module, append(os.Environ(), fmt.Sprint("RUNS=", runs))
	if output, err := test.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for name, charts := range map[string]int{"close": 3, "cancel": 3, "deadline": 2} {
		trace := filepath.Join(module, name+".jsonl")
		if verdict := succeed(t, "", "conform", protocol(name), "--trace", trace); !strings.Contains(verdict, fmt.Sprint("runs: ", runs, ",")) {
			t.Error(verdict)
		}
		if got := chartsIn(t, readFile(t, trace)); got != charts {
			t.Errorf("%d of the %d charts of %s occur", got, charts, name)
		}
	}
}

// chartsIn counts the runs of a trace that differ in what some instance did.
func chartsIn(t *testing.T, trace string) int {
	t.Helper()
	type event struct{ Instance, Kind, Message string }
	charts, run := map[string]bool{}, []event{}
	for line := range strings.Lines(trace) {
		if run = append(run, decode[event](t, line)); run[len(run)-1].Instance == "" {
			slices.SortStableFunc(run, func(a, b event) int { return strings.Compare(a.Instance, b.Instance) })
			charts[fmt.Sprint(run)], run = true, run[:0]
		}
	}
	return len(charts)
}

func TestCorpusGeneratesPlainCode(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	samples := corpus(t, "good")
	need(t, "staticcheck")
	module, programs, packages := newModule(t), map[string]sample{}, 0
	for i, s := range samples {
		if invoke("", s.command("run", "--coordinate")...).status != exitDone {
			continue
		}
		name, flag := fmt.Sprint("libraries/p", i), "--cover"
		if packages++; packages%10 == 0 {
			name, flag = fmt.Sprint("programs/p", i), "--main"
			programs[filepath.Base(name)] = s
		}
		succeed(t, "", s.command("gen", "--plain", flag, "-o", filepath.Join(module, name))...)
		succeed(t, succeed(t, "", s.command("run", "--plain", "--cover", "--format", "json")...), s.command("conform", "--trace", "-")...)
	}
	if unformatted := tool(t, module, "gofmt", "-l", "."); unformatted != "" {
		t.Errorf("gofmt would change\n%s", unformatted)
	}
	tool(t, module, "go", "vet", "./...")
	tool(t, module, "staticcheck", "./...")
	tool(t, module, "go", "build", "-ldflags=-s -w", "-o", "bin/", "./programs/...")
	for name, s := range programs {
		flags := []string{"-seed", "7", "-runs", "3", "-max-events", "100"}
		if tool(t, module, filepath.Join(module, "bin", name), flags...) != succeed(t, "", s.command("run", append(flags, "--plain", "--format", "json")...)...) {
			t.Errorf("%s: the program and z120c run print different traces", s["file"])
		}
	}
	t.Logf("%d packages, of which %d are programs", packages, len(programs))
}
