package main

import (
	"archive/zip"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

const checkout = "../.."

// compileAndRun is what a user does first with an installed z120c.
func compileAndRun(t *testing.T, program, chart string) {
	t.Helper()
	module := newModule(t)
	tool(t, module, program, "gen", chart, "--main")
	if trace := tool(t, module, "go", "run", "."); !strings.Contains(trace, `"message":"probe"`) || !strings.HasSuffix(trace, `"kind":"end"}`+"\n") {
		t.Error(trace)
	}
}

func TestInstallFromAnArchive(t *testing.T) {
	msgtest.Long(t)
	need(t, "tar")
	dist, name := t.TempDir(), "z120c_v1.2.3_"+runtime.GOOS+"_"+runtime.GOARCH
	tool(t, checkout, "go", "run", "./cmd/z120c/internal/release", "-o", dist, "-targets", "windows/amd64,"+runtime.GOOS+"/"+runtime.GOARCH, "v1.2.3")
	windows, err := zip.OpenReader(filepath.Join(dist, "z120c_v1.2.3_windows_amd64.zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = windows.Close() }()
	if program, err := fs.ReadFile(windows, "z120c_v1.2.3_windows_amd64/z120c.exe"); err != nil || string(program[:2]) != "MZ" {
		t.Error("no Windows program:", err)
	}
	archives, _ := filepath.Glob(filepath.Join(dist, name+".*"))
	tool(t, dist, "tar", "-xf", archives[0])
	program := filepath.Join(dist, name, "z120c")
	if version := tool(t, dist, program, "--version"); version != "z120c version v1.2.3\n" {
		t.Error(version)
	}
	compileAndRun(t, program, filepath.Join(dist, name, "examples/heartbeat/heartbeat.mpr"))
}

// publish makes the module's address lead to a local repository of the working tree, with a module cache of its own.
func publish(t *testing.T) (repository string) {
	t.Helper()
	repository = filepath.Join(t.TempDir(), "z120c")
	for _, name := range strings.Fields("analysis ast cmd codegen examples grammar internal lower parser") {
		if err := os.CopyFS(filepath.Join(repository, name), os.DirFS(filepath.Join(checkout, name))); err != nil {
			t.Fatal(err)
		}
	}
	names := []string{"go.mod", "go.sum", ".gitignore"}
	rootPackage, _ := fs.Glob(os.DirFS(checkout), "*.go")
	for _, name := range append(names, rootPackage...) {
		writeFile(t, filepath.Join(repository, name), readFile(t, filepath.Join(checkout, name)))
	}
	known := decode[map[string]string](t, tool(t, ".", "go", "env", "-json", "GOMODCACHE", "GOPROXY"))
	for name, value := range map[string]string{
		"GIT_CONFIG_GLOBAL": writeFile(t, filepath.Join(t.TempDir(), "config"),
			"[user]\nname = test\nemail = test@example.com\n[url \"file://"+filepath.ToSlash(repository)+"\"]\ninsteadOf = https://github.com/z120c/z120c\n"),
		"GOPRIVATE": "github.com/z120c", "GOSUMDB": "off", "GOFLAGS": "-modcacherw", "GOMODCACHE": t.TempDir(), "GOBIN": t.TempDir(),
		"GOPROXY": "file://" + filepath.ToSlash(known["GOMODCACHE"]) + "/cache/download," + known["GOPROXY"],
	} {
		t.Setenv(name, value)
	}
	for _, command := range []string{"init -q", "add .", "commit -q -m release", "tag v1.2.3"} {
		tool(t, repository, "git", strings.Fields(command)...)
	}
	return repository
}

func TestInstallFromGitAndFollowTheReadme(t *testing.T) {
	msgtest.Long(t)
	need(t, "git")
	need(t, "bash")
	repository, elsewhere := publish(t), t.TempDir()
	program := filepath.Join(os.Getenv("GOBIN"), "z120c")
	chart := writeFile(t, filepath.Join(elsewhere, "heartbeat.mpr"), readFile(t, examples+"heartbeat/heartbeat.mpr"))
	tool(t, elsewhere, "go", "install", "github.com/z120c/z120c/cmd/z120c@latest")
	if version := tool(t, elsewhere, program, "--version"); version != "z120c version v1.2.3\n" {
		t.Error(version)
	}
	compileAndRun(t, program, chart)

	t.Setenv("PATH", os.Getenv("GOBIN")+string(os.PathListSeparator)+os.Getenv("PATH"))
	if output := tool(t, repository, "bash", "-c", readmeScript(t)); !strings.Contains(output, "-- run 0: end") || !strings.HasSuffix(output, "the trace conforms to Login (runs: 1, events: 4)\n") {
		t.Error(output)
	}
}

func TestCompletion(t *testing.T) {
	need(t, "bash")
	script := writeFile(t, filepath.Join(t.TempDir(), "script"), succeed(t, "", "completion", "bash"))
	for line, want := range map[string]string{"ch": "check", "gen a.mpr --tr": "--transport", "gen a": ""} {
		words := `COMP_WORDS=(z120c ` + line + `); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))`
		if got := tool(t, ".", "bash", "-c", `source "$0"; `+words+`; _z120c; echo "${COMPREPLY[@]}"`, script); got != want+"\n" {
			t.Errorf("%q is completed by %q", line, got)
		}
	}
}
