package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A sample is a row of one of the corpus's tables.
type sample map[string]string

func readTable(t testing.TB, name string) []sample {
	t.Helper()
	return readTableIn(t, "Z120_CORPUS", name)
}

func readTableIn(t testing.TB, variable, name string) (samples []sample) {
	t.Helper()
	root := os.Getenv(variable)
	if root == "" {
		t.Skip(variable, "does not name a folder")
	}
	table := csv.NewReader(strings.NewReader(readFile(t, filepath.Join(root, name))))
	table.Comma = '\t'
	rows, err := table.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		s := sample{"root": root}
		for i, column := range rows[0] {
			s[column] = row[i]
		}
		samples = append(samples, s)
	}
	return samples
}

func corpus(t testing.TB, state string) []sample {
	t.Helper()
	samples := slices.DeleteFunc(readTable(t, "expected.tsv"), func(s sample) bool { return s["state"] != state })
	if len(samples) == 0 {
		t.Fatalf("the corpus has no file that is %s", state)
	}
	return samples
}

func (s sample) path() string { return filepath.Join(s["root"], s["file"]) }

// command gives the entry only where the file has several, which is when a user would have to.
func (s sample) command(name string, flags ...string) []string {
	arguments := append([]string{name, s.path()}, flags...)
	if o := invoke("", "lower", s.path()); o.status == exitUsage && s["entry"] != "-" {
		return append(arguments, "--entry", s["entry"])
	} else if o.status == exitUsage {
		return append(arguments, "--entry", strings.FieldsFunc(strings.TrimPrefix(o.stderr, "z120c: error: nothing refers to "), func(r rune) bool { return r == ',' || r == ' ' })[0])
	}
	return arguments
}

type output struct {
	Charts []listedChart
	Graphs []struct {
		Class          string
		Choices        []struct{ Kind string }
		Properties     map[string]string
		Counterexample []json.RawMessage
	}
	Diagnostics []diagnostic
}

type diagnostic struct {
	Severity, Code, Message, Hint string
	Line                          int
	Related                       []struct {
		Message string
		Line    int
	}
}

func TestCorpusCounts(t *testing.T) {
	for _, s := range corpus(t, "good") {
		sends, receives := 0, 0
		charts := decode[output](t, succeed(t, "", "list", s.path(), "--format", "json")).Charts
		for _, chart := range charts {
			sends, receives = sends+chart.Sends, receives+chart.Receives
		}
		if got, want := fmt.Sprint(len(charts), sends, receives), s["charts"]+" "+s["sends"]+" "+s["receives"]; got != want {
			t.Errorf("%s has the counts %s, want %s", s["file"], got, want)
		}
	}
}

func TestCorpusFaultsAreLocated(t *testing.T) {
	for _, s := range slices.Concat(corpus(t, "broken"), corpus(t, "doubtful")) {
		o := invoke("", "check", s.path(), "--format", "json")
		diagnostics := decode[output](t, o.stdout).Diagnostics
		if _, sound := soundDoubtful[s["file"]]; sound != (len(diagnostics) == 0) || !sound && diagnostics[0].Line == 0 || s["state"] == "broken" && o.status != exitFault {
			t.Errorf("%s: status %d, %v", s["file"], o.status, diagnostics)
		}
	}
}

func TestCorpusVerdicts(t *testing.T) {
	for _, s := range corpus(t, "good") {
		if s["entry"] == "-" {
			continue
		}
		graphs := decode[output](t, invoke("", s.command("check", "--format", "json", "--property", "all")...).stdout).Graphs
		got := map[string]string{}
		if len(graphs) == 1 {
			got = graphs[0].Properties
			got["class"] = graphs[0].Class
		}
		for _, column := range strings.Fields("class acyclic fifo deadlock-free livelock-free bounded race-free") {
			want, published := strings.CutSuffix(s[column], "!")
			_, excused := differences[s["file"]+" "+column]
			if want != "-" && (got[column] != want) != (excused && !published && column != "class") {
				t.Errorf("%s %s: %q, and the table has %s", s["file"], column, got[column], s[column])
			}
		}
	}
}

func TestCorpusConformance(t *testing.T) {
	for _, s := range readTable(t, "conformance.tsv") {
		o := invoke("", "conform", filepath.Join(s["root"], s["specification"]), "--trace", filepath.Join(s["root"], s["trace"]))
		if want := map[string]int{"yes": exitDone, "no": exitFault}[s["conforms"]]; o.status != want || want == exitFault && !strings.Contains(o.stderr, "[nonconforming]") {
			t.Errorf("%s on %s: status %d\n%s", s["trace"], s["specification"], o.status, o.stderr)
		}
	}
}

func TestCorpusRunsConformAndVerify(t *testing.T) {
	t.Parallel()
	for _, s := range corpus(t, "good") {
		o := invoke("", s.command("run", "--coordinate", "--shuffle", "--runs", "3", "--max-events", "200", "--format", "json")...)
		code, refused := notRunnable[s["file"]]
		if strings.Contains(o.stdout, `"cyclic-chart"`) && s["class"] == "-" || refused && o.status == exitFault && strings.Contains(o.stdout, code) {
			continue
		}
		if o.status != exitDone || refused {
			t.Errorf("%s: status %d: %.400s", s["file"], o.status, o.stdout)
			continue
		}
		succeed(t, o.stdout, s.command("conform", "--trace", "-")...)
		if s["class"] != "-" {
			succeed(t, "", s.command("verify", "--coordinate", "--max-states", "200000")...)
		}
	}
}

// TestCorpusGenerates builds all the packages in one go, and runs those that have a choice.
func TestCorpusGenerates(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	module, programs := newModule(t), map[string]sample{}
	for i, s := range corpus(t, "good") {
		if invoke("", s.command("run", "--coordinate")...).status != exitDone {
			continue
		}
		name, flags := fmt.Sprint("libraries/p", i), []string{"--coordinate"}
		if strings.Contains(invoke("", s.command("check")...).stdout, ": choice ") {
			name, flags = fmt.Sprint("programs/p", i), append(flags, "--main")
			programs[filepath.Base(name)] = s
		}
		succeed(t, "", s.command("gen", append(flags, "-o", filepath.Join(module, name))...)...)
	}
	if unformatted := tool(t, module, "gofmt", "-l", "."); unformatted != "" {
		t.Errorf("gofmt would change\n%s", unformatted)
	}
	tool(t, module, "go", "vet", "./...")
	tool(t, module, "go", "build", "./libraries/...")
	tool(t, module, "go", "build", "-ldflags=-s -w", "-o", "bin/", "./programs/...")
	for name, s := range programs {
		flags := []string{"-seed", "7", "-runs", "3", "-shuffle", "-max-events", "100"}
		if tool(t, module, filepath.Join(module, "bin", name), flags...) != succeed(t, "", s.command("run", append(flags, "--coordinate", "--format", "json")...)...) {
			t.Errorf("%s: the program and z120c run print different traces", s["file"])
		}
	}
	t.Logf("%d programs", len(programs))
}
