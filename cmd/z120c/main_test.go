package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

var update = flag.Bool("update", false, "rewrite the expected output of scripts and fixtures, and the gallery")

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"z120c": main}) }

func TestScripts(t *testing.T) {
	goEnvironment := decode[map[string]string](t, tool(t, ".", "go", "env", "-json", "GOCACHE", "GOMODCACHE", "GOPROXY", "GOSUMDB", "GONOSUMDB", "GOFLAGS"))
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"), UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			for name, value := range goEnvironment {
				env.Setenv(name, value)
			}
			examples, err := filepath.Abs("../../examples")
			env.Setenv("EXAMPLES", examples)
			env.Setenv("PROTOCOLS", filepath.Join(examples, "..", "testdata", "protocols"))
			env.Setenv("Z120C", filepath.SplitList(env.Getenv("PATH"))[0]) // the folder that holds only z120c
			return err
		},
		Condition: func(name string) (bool, error) {
			if name != "long" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return msgtest.IsLong(), nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand},
	})
}

// statusCommand is "status N ARGS...": z120c must exit with just that status.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec("z120c", args[1:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", got, args[0])
	}
}

// An outcome is that of one command, run in this process.
type outcome struct {
	status         int
	stdout, stderr string
}

func invoke(stdin string, arguments ...string) outcome {
	var stdout, stderr strings.Builder
	status := runInProcess(arguments, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func succeed(t testing.TB, stdin string, arguments ...string) string {
	t.Helper()
	o := invoke(stdin, arguments...)
	if o.status != 0 {
		t.Fatalf("z120c %v: status %d\n%s", arguments, o.status, o.stderr)
	}
	return o.stdout
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return value
}

// tool runs another program, which must succeed, and returns all that it prints.
func tool(t testing.TB, dir, name string, arguments ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), name, arguments...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, arguments, err, output)
	}
	return string(output)
}

func need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		lack(t, err)
	}
}

// lack skips a test for want of something that is not installed. In CI, where all is, it fails.
func lack(t testing.TB, err error) {
	t.Helper()
	if os.Getenv("Z120_ALL_TOOLS") != "" {
		t.Fatal(err)
	}
	t.Skip(err)
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t testing.TB, path, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// keepCurrent compares a checked-in file with what it should hold, or rewrites it under -update.
func keepCurrent(t *testing.T, path, want string) {
	t.Helper()
	if *update {
		writeFile(t, path, want)
	} else if got := readFile(t, path); got != want {
		t.Errorf("%s is stale; if the change is right, run the test with -update\n%.4000s", path, diff.Diff("stored", []byte(got), "current", []byte(want)))
	}
}

func newModule(t testing.TB) string {
	t.Helper()
	return filepath.Dir(writeFile(t, filepath.Join(t.TempDir(), "go.mod"), "module example.com/user\n\ngo 1.22\n"))
}
