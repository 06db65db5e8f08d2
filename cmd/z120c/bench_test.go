package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// These benchmarks time whole processes, turn about with their yardstick, and report ratios of medians.

type bench struct {
	*testing.B
	dir, z120c string
}

func newBench(b *testing.B) bench {
	b.Helper()
	need(b, "time")
	refuseHugePages(b)
	dir := b.TempDir()
	tool(b, ".", "go", "build", "-o", dir, ".")
	return bench{b, dir, filepath.Join(dir, "z120c")}
}

func (b bench) file(name, text string) string { return writeFile(b, filepath.Join(b.dir, name), text) }

func (b bench) gofmt() []string {
	root := strings.TrimSpace(tool(b, ".", "go", "env", "GOROOT"))
	return []string{filepath.Join(root, "bin", "gofmt"), "-l", filepath.Join(root, "src/cmd/compile/internal/ssa/opGen.go")}
}

// once runs a command that may find faults, from a clean slate.
func (b bench) once(arguments []string) time.Duration {
	_ = os.RemoveAll(filepath.Join(b.dir, "out"))
	command := exec.CommandContext(b.Context(), arguments[0], arguments[1:]...)
	command.Dir = b.dir
	start := time.Now()
	if err := command.Run(); err != nil && command.ProcessState.ExitCode() != exitFault {
		b.Fatal(arguments, err)
	}
	return time.Since(start)
}

func (b bench) megabytes(arguments []string) float64 {
	b.once(append([]string{"time", "-q", "-f", "%M", "-o", "peak"}, arguments...))
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(readFile(b, filepath.Join(b.dir, "peak"))), 64)
	if err != nil {
		b.Fatal(err)
	}
	return kilobytes / 1000
}

// compare reports the first command's time and memory, and its time over the second's.
func (b bench) compare(name, unit string, ours, theirs []string) {
	b.Run(name, func(inner *testing.B) {
		var times [2][]time.Duration
		for inner.Loop() {
			times[0], times[1] = append(times[0], b.once(ours)), append(times[1], b.once(theirs))
		}
		median := func(d []time.Duration) float64 { return slices.Sorted(slices.Values(d))[len(d)/2].Seconds() }
		inner.ReportMetric(0, "ns/op")
		inner.ReportMetric(1000*median(times[0]), "ms")
		inner.ReportMetric(median(times[0])/median(times[1]), "time/"+unit)
		if inner.ReportMetric(b.megabytes(ours), "MB"); ours[0] == theirs[0] {
			inner.ReportMetric(b.megabytes(ours)/b.megabytes(theirs), "memory/"+unit)
		}
	})
}

func BenchmarkCheck(tb *testing.B) {
	b := newBench(tb)
	b.compare("10000-charts", "gofmt", []string{b.z120c, "check", b.file("a.mpr", msgtest.ManyCharts(10_000))}, b.gofmt())
	commented := regexp.MustCompile(`((to|from) p\d);`).ReplaceAllString(msgtest.ManyCharts(10_000), "$1 comment 'x';")
	b.compare("10000-charts-with-comments", "without", []string{b.z120c, "check", b.file("b.mpr", commented)}, []string{b.z120c, "check", "a.mpr"})
	for name, text := range map[string]string{"1000-messages": msgtest.LongChart(1000), "100-charts": msgtest.ManyCharts(100)} {
		if verdict := invoke(text, "check", "-", "--property", "all"); strings.Contains(verdict.stdout, "unknown") {
			b.Fatal("no definite answer for", name)
		}
		b.compare("all-properties-"+name, "gofmt", []string{b.z120c, "check", "--property", "all", b.file("a.mpr", text)}, b.gofmt())
	}
}

func BenchmarkCheckWithData(tb *testing.B) {
	b := newBench(tb)
	bit := b.file("bit.mpr", readFile(b, checkout+"/testdata/protocols/bit.mpr"))
	if verdict := succeed(b, "", "check", "--plain", bit); !strings.Contains(verdict, "assertions holds") {
		b.Fatal("no proof:", verdict)
	}
	b.compare("bit", "gofmt", []string{b.z120c, "check", "--plain", bit}, b.gofmt())
}

func mscgenText(messages []string) string {
	lines := []string{"msc { p0, p1, p2, p3, p4, p5, p6, p7;"}
	for _, message := range messages {
		words := strings.Fields(message)
		lines = append(lines, fmt.Sprintf("%s -> %s [label=%q];", words[0], words[1], words[2]))
	}
	return strings.Join(append(lines, "}"), "\n")
}

func BenchmarkAgainstMscgen(tb *testing.B) {
	need(tb, "mscgen")
	b := newBench(tb)
	for _, size := range []int{100, 10_000} {
		messages := msgtest.RandomMessages(rand.New(rand.NewPCG(1, 1)), size)
		chart := b.file("a.mpr", msgtest.Chart("Long", messages...))
		mscgen := []string{"mscgen", "-T", "svg", "-o", "out", b.file("a.msc", mscgenText(messages))}
		b.compare(fmt.Sprint("diagram-", size), "mscgen", []string{b.z120c, "diagram", chart, "--format", "svg", "-o", "out"}, mscgen)
		if size == 100 {
			b.compare("check-100", "mscgen", []string{b.z120c, "check", chart}, mscgen)
			b.compare("gen-100", "mscgen", []string{b.z120c, "gen", chart, "-o", "out"}, mscgen)
		}
	}
}

func BenchmarkTenTimesTheSize(tb *testing.B) {
	b := newBench(tb)
	for _, shape := range []struct {
		name string
		text func(size int) string
	}{
		{"charts", msgtest.ManyCharts},
		{"messages", func(size int) string { return msgtest.LongChart(10 * size) }},
		{"choices", func(size int) string { return msgtest.ChoiceRow(size, false) }},
	} {
		small, large := b.file("small.mpr", shape.text(1000)), b.file("large.mpr", shape.text(10_000))
		for _, command := range []string{"check --coordinate", "gen --coordinate -o out", "diagram -o out/", "fmt"} {
			words := append([]string{b.z120c}, strings.Fields(command)...)
			b.compare(shape.name+"-"+words[1], "tenth", append(slices.Clip(words), large), append(slices.Clip(words), small))
		}
	}
}

// BenchmarkLimits runs each input under a cap of 2 GB on its address space.
func BenchmarkLimits(tb *testing.B) {
	b := newBench(tb)
	for _, input := range extremeInputs() {
		capped := []string{"sh", "-c", `ulimit -v 2097152; exec "$@"`, "sh", b.z120c, "check", b.file("a.mpr", input.text)}
		b.compare(input.name, "gofmt", capped, b.gofmt())
	}
}

// BenchmarkTransports sets a generated request-reply loop beside the same loop written by hand.
func BenchmarkTransports(b *testing.B) {
	module := filepath.Dir(writeFile(b, filepath.Join(b.TempDir(), "go.mod"), "module echo\n\ngo 1.26\n"))
	writeFile(b, filepath.Join(module, "echo_test.go"), readFile(b, "testdata/echo/echo_test.go"))
	succeed(b, "", "gen", "testdata/echo/echo.mpr", "--transport", "tcp", "--package", "echo", "-o", module)
	relay(b, module, "MemoryRun", "MemoryByInstance", "TCPBetweenProcesses", "TCPInOneProcess")
}

// relay reports the benchmarks of a generated package as its own.
func relay(b *testing.B, module string, names ...string) {
	b.Helper()
	for _, name := range names {
		b.Run(name, func(b *testing.B) {
			var words []string
			for b.Loop() {
				words = strings.Fields(tool(b, module, "go", "test", "-run", "^$", "-bench", name, "-benchtime", "7x"))
			}
			b.ReportMetric(0, "ns/op")
			for _, unit := range []string{"ns/message", "time/by-hand"} {
				value, _ := strconv.ParseFloat(words[slices.Index(words, unit)-1], 64)
				b.ReportMetric(value, unit)
			}
		})
	}
}

func BenchmarkExact(tb *testing.B) {
	b := newBench(tb)
	for _, charts := range []int{100, 1000} {
		text := msgtest.SenderDriven(charts)
		if verdict := invoke(text, "check", "--plain", "-"); !strings.Contains(verdict.stdout, "exact holds") {
			b.Fatal(verdict.stderr)
		}
		b.compare(fmt.Sprint("sender-driven-", charts), "gofmt", []string{b.z120c, "check", "--plain", b.file("a.mpr", text)}, b.gofmt())
	}
	var slowest string
	var longest time.Duration
	for _, s := range readTable(b, "expected.tsv") {
		if taken := b.once([]string{b.z120c, "check", "--plain", s.path()}); taken > longest {
			slowest, longest = s.path(), taken
		}
	}
	b.compare("slowest-of-the-corpus", "gofmt", []string{b.z120c, "check", "--plain", slowest}, b.gofmt())
}
