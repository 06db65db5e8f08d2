package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// unpackReleased writes the files of one of the release's archives into a folder.
func unpackReleased(t *testing.T, name, folder string) *txtar.Archive {
	t.Helper()
	archive := txtar.Parse([]byte(readFile(t, released+name+".txtar")))
	for _, file := range archive.Files {
		writeFile(t, filepath.Join(folder, file.Name), string(file.Data))
	}
	return archive
}

const (
	// ownExportedNames are those that a program could declare beside the code of the release.
	ownExportedNames = `
type (
	Machine       struct{}
	Sessions      struct{}
	SessionConfig struct{}
	ServerMachine struct{}
	ServerBase    struct{}
	CalleeMachine struct{}
	CalleeBase    struct{}
)

func NewServer()         {}
func NewServerMachine()  {}
func NewServerSessions() {}
func NewCalleeMachine()  {}
func NewCalleeSessions() {}
func RestartTimer()      {}
func ServePackets()      {}
func ServeGracefully()   {}
func WithoutWaiting()    {}
func WithSendTimeout()   {}
func WithQueueLimit()    {}
`
	// ownPredeclaredNames hide what Go declares, and what generated code imports.
	ownPredeclaredNames = "\nvar close, delete, new, min, max, clear, copy, cap, panic, time, context, json int\n"
)

// A releasedExample has the arguments of its go:generate line.
type releasedExample struct{ name, packageName, chart, flags string }

var releasedExamples = []releasedExample{
	{"call", "call", "cancel.mpr", ""},
	{"smtp", "main", "smtp.mpr", "--instance server --cover --no-warn implied-scenario"},
	{"tftp", "main", "tftp.mpr", "--instance server --no-warn implied-scenario"},
}

func TestReleasedExamplesPassTheirTestsOnNewCode(t *testing.T) {
	msgtest.Long(t)
	for _, test := range []struct{ name, declarations, flags string }{
		{"as released", "", ""},
		{"own names", ownExportedNames, ""},
		{"own names and sessions", ownExportedNames, "--sessions"},
	} {
		t.Run(test.name, func(t *testing.T) {
			module := t.TempDir() // a copy of this one, for the import paths and the libraries of the tests
			for _, name := range []string{"go.mod", "go.sum"} {
				writeFile(t, filepath.Join(module, name), readFile(t, filepath.Join(checkout, name)))
			}
			for _, example := range releasedExamples {
				folder := filepath.Join(module, "examples", example.name)
				unpackReleased(t, example.name, folder)
				own := "package " + example.packageName + "\n" + test.declarations
				if test.declarations != "" && example.name == "call" {
					own += ownPredeclaredNames // the other examples use those themselves
				}
				writeFile(t, filepath.Join(folder, "own.go"), own)
				generatePlain(t, filepath.Join(folder, example.chart), folder, example.flags+" "+test.flags)
			}
			output := tool(t, module, "go", "test", "-count=1", "-p=1", "-vet=all", "./examples/...")
			if strings.Count(output, "ok  \t") != len(releasedExamples) || strings.Contains(output, "no tests") {
				t.Error(output)
			}
		})
	}
}

// generatePlain returns the warnings.
func generatePlain(t *testing.T, chart, folder, flags string) string {
	t.Helper()
	o := invoke("", append([]string{"gen", "--plain", chart, "-o", folder}, strings.Fields(flags)...)...)
	if o.status != exitDone {
		t.Fatalf("gen %s %s: status %d\n%s", chart, flags, o.status, o.stderr)
	}
	return o.stderr
}

func TestPlainCodeBuildsBesideTheUsersNames(t *testing.T) {
	t.Parallel()
	module := newModule(t)
	for i, flags := range []string{"", "--sessions --cover"} {
		folder := filepath.Join(module, fmt.Sprint("p", i))
		writeFile(t, filepath.Join(folder, "own.go"), "package p\n"+ownExportedNames+ownPredeclaredNames)
		generatePlain(t, protocol("smtp"), folder, flags)
	}
	tool(t, module, "go", "vet", "./...")
}

func TestStatesKeepTheirReleasedNames(t *testing.T) {
	t.Parallel()
	module := newModule(t)
	writeFile(t, filepath.Join(module, "use.go"), `package p

var (
	_ = []ServerState{ServerMachine, ServerBase}
	_ = []SessionState{SessionConfig}
	_ *Z120ServerMachine = NewServerMachine(Z120ServerBase{}, nil)
)
`)
	server := writeFile(t, filepath.Join(module, "server.mpr"), `msc Named;
		server: instance; out a to env; condition Machine; out b to env; condition Base; out c to env; endinstance;
		session: instance; out a to env; condition Config; out b to env; endinstance;
		endmsc;`)
	generatePlain(t, server, module, "--sessions")
	// Another protocol writes the shared runtime again, whose names must still give way.
	generatePlain(t, protocol("close"), module, "--sessions --prefix Close")
	tool(t, module, "go", "vet", ".")
}

func TestProtocolFromTheReleaseIsNamedUntilItIsGeneratedAgain(t *testing.T) {
	t.Parallel()
	module := newModule(t)
	unpackReleased(t, "prefixed", module)
	chart := filepath.Join(module, "two.mpr")
	const warning = "old.protocol.z120.go is from an earlier release"
	if got := generatePlain(t, chart, module, "--prefix New"); !strings.Contains(got, warning) {
		t.Errorf("no warning in %q", got)
	}
	for _, prefix := range []string{"Old", "New"} {
		if got := generatePlain(t, chart, module, "--prefix "+prefix); strings.Contains(got, "warning") {
			t.Errorf("%s: %s", prefix, got)
		}
	}
	tool(t, module, "go", "vet", ".")
}

// statePrinter prints a type's states until one has only a number for a name. Each text must also be read back.
const statePrinter = `package main

import "fmt"

func show[S interface {
	~int
	MarshalText() ([]byte, error)
	String() string
}](name string, read func(*S, []byte) error) {
	fmt.Print(name)
	for s := S(0); s.String() != fmt.Sprint(int(s)); s++ {
		text, _ := s.MarshalText()
		back := S(-1)
		if err := read(&back, text); err != nil || back != s {
			panic(fmt.Sprint(s, back, err))
		}
		fmt.Print(" ", string(text))
	}
	fmt.Println()
}

func main() {
`

func TestStatesHaveTheTextOfTheRelease(t *testing.T) {
	t.Parallel()
	module := newModule(t)
	program := statePrinter
	want := ""
	for i, file := range unpackReleased(t, "states", module).Files {
		name, listsStates := strings.CutSuffix(file.Name, ".states")
		if !listsStates {
			continue
		}
		prefix := fmt.Sprint("P", i)
		generatePlain(t, filepath.Join(module, name+".mpr"), module, "--package main --prefix "+prefix)
		for line := range strings.Lines(string(file.Data)) {
			program += fmt.Sprintf("show(%q, (*%s%[1]s).UnmarshalText)\n", strings.Fields(line)[0], prefix)
			want += line
		}
	}
	writeFile(t, filepath.Join(module, "main.go"), program+"}\n")
	if got := tool(t, module, "go", "run", "-gcflags=-N -l", "."); got != want || want == "" {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
