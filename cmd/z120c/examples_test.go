package main

import (
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

const examples = checkout + "/examples/"

func TestExamplesAreCurrent(t *testing.T) {
	paths, _ := filepath.Glob(examples + "*/*.go")
	for _, path := range paths {
		if _, command, found := strings.Cut(readFile(t, path), "//go:generate go tool z120c "); found {
			command, _, _ = strings.Cut(command, "\n")
			arguments := append(strings.Fields(command), "--check", "-o", filepath.Dir(path))
			at := slices.IndexFunc(arguments, func(word string) bool { return strings.HasSuffix(word, ".mpr") })
			arguments[at] = filepath.Join(filepath.Dir(path), arguments[at])
			succeed(t, "", arguments...)
		}
	}
}

func TestExamplesHaveTheirClassAndVerify(t *testing.T) {
	for path, class := range map[string]string{
		"login/login": "local-choice", "commit/commit": "local-choice", "heartbeat/heartbeat": "controllable-choice",
		"glare/glare": "uncontrollable", "glare/repaired": "controllable-choice",
	} {
		path = examples + path + ".mpr"
		if got := decode[output](t, z120c("", "check", path, "--format", "json").stdout).Graphs[0].Class; got != class {
			t.Errorf("%s is %s", path, got)
		}
		succeed(t, "", "verify", path, "--coordinate")
		if changed := succeed(t, "", "fmt", "-d", path); changed != "" {
			t.Error(changed)
		}
	}
}

func freeAddress(t *testing.T) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

// together runs a process for each list of arguments, and returns what they print.
func together(t *testing.T, program string, arguments ...string) []string {
	t.Helper()
	outputs := make([]string, len(arguments))
	var running sync.WaitGroup
	for i, words := range arguments {
		running.Go(func() {
			output, err := exec.CommandContext(t.Context(), program, strings.Fields(words)...).CombinedOutput()
			if outputs[i] = string(output); err != nil {
				t.Errorf("%s: %v\n%s", words, err, output)
			}
		})
	}
	running.Wait()
	return outputs
}

func TestCommitInThreeProcesses(t *testing.T) {
	msgtest.Long(t)
	program := filepath.Join(t.TempDir(), "commit.exe")
	tool(t, examples+"commit", "go", "build", "-o", program)
	for amount, want := range map[int]string{
		30:  "payee has 130\ncoordinator committed: true\npayer has 70\n",
		300: "payee has 100\ncoordinator committed: false\npayer has 100\n",
	} {
		flags := fmt.Sprintf("-amount %d -coordinator %s -payer %s -payee %s ", amount, freeAddress(t), freeAddress(t), freeAddress(t))
		if got := strings.Join(together(t, program, flags+"payee", flags+"coordinator", flags+"payer"), ""); got != want {
			t.Error(got)
		}
	}
}

func TestGeneratedProgramAsADistributedSystem(t *testing.T) {
	msgtest.Long(t)
	endless := strings.Replace(readFile(t, examples+"heartbeat/heartbeat.mpr"), "connect round, done", "connect round", 1)
	for text, ending := range map[string]string{readFile(t, examples+"heartbeat/heartbeat.mpr"): `"end"`, endless: `"cut"`} {
		module := newModule(t)
		succeed(t, text, "gen", "-", "--main", "--transport", "tcp", "-o", module)
		tool(t, module, "go", "build", "-o", "program.exe")
		flags := fmt.Sprintf("-runs 20 -max-events 60 -peers east=%s,west=%s -instance ", freeAddress(t), freeAddress(t))
		traces := together(t, filepath.Join(module, "program.exe"), flags+"east", flags+"west")
		east, west := writeFile(t, filepath.Join(module, "east"), traces[0]), writeFile(t, filepath.Join(module, "west"), traces[1])
		if verdict := succeed(t, text, "conform", "-", "--trace", east, "--trace", west); !strings.Contains(verdict, "runs: 20") || strings.Count(traces[0], ending) != 20 {
			t.Error(verdict, traces)
		}
	}
}
