package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// BenchmarkRealFiles lists 3 MB of each producer's files, beside as much of the synthetic one.
func BenchmarkRealFiles(tb *testing.B) {
	const size = 3 << 20
	b := newBench(tb)
	byProducer := map[string][]string{}
	for _, s := range corpus(b, "good") {
		producer, _, _ := strings.Cut(s["file"], "/")
		byProducer[producer] = append(byProducer[producer], readFile(b, s.path()))
	}
	synthetic := b.file("synthetic.mpr", msgtest.ManyCharts(size*1000/len(msgtest.ManyCharts(1000))))
	// Each copy of a file gets other numbers and names, so that no cache of whole statements could gain by the copying.
	varied := regexp.MustCompile(`\w*[0-9]\w*|\b[A-Z][a-z]+_\w+`)
	for _, producer := range slices.Sorted(maps.Keys(byProducer)) {
		texts := byProducer[producer]
		written := 0
		for n := 0; written < size; n++ {
			text := varied.ReplaceAllString(texts[n%len(texts)], fmt.Sprint("${0}", n/len(texts)))
			b.file(filepath.Join(producer, fmt.Sprint(n, ".mpr")), text)
			written += len(text)
		}
		b.compare(producer, "synthetic", []string{b.z120c, "list", producer}, []string{b.z120c, "list", synthetic})
	}
}

// newShapes writes a chart in which no two statements have the same keywords and signs.
// The form says where those go.
func newShapes(form, keywords string) string {
	r := rand.New(rand.NewPCG(1, 1))
	signs := strings.Fields("+ * = < > & % x 'y' " + keywords)
	var text strings.Builder
	for range 50_000 {
		var words string
		for range 12 {
			words += signs[r.IntN(len(signs))] + " "
		}
		fmt.Fprintf(&text, form, words)
	}
	return "msc A; a: instance;\n" + text.String() + "endinstance; endmsc;"
}

// BenchmarkAgainstAnEarlierBuild needs Z120_EARLIER to name that program.
func BenchmarkAgainstAnEarlierBuild(tb *testing.B) {
	earlier := os.Getenv("Z120_EARLIER")
	if earlier == "" {
		tb.Skip("Z120_EARLIER names no program")
	}
	b := newBench(tb)
	for name, text := range map[string]string{
		"100-messages":   msgtest.LongChart(100),
		"10000-charts":   msgtest.ManyCharts(10_000),
		"new-shapes":     newShapes("action x := %s;\n", "from to"),
		"new-parameters": newShapes("out m(%s) to env;\n", "in to"),
		// Each `in` might begin a statement that a missing semicolon has left there.
		"new-shapes-with-keywords": newShapes("action x := %s;\n", "in to"),
	} {
		path := b.file("a.mpr", text)
		b.compare(name, "earlier", []string{b.z120c, "check", path}, []string{earlier, "check", path})
	}
	b.compare("start", "earlier", []string{b.z120c, "--version"}, []string{earlier, "--version"})
}

// BenchmarkMemory is for inputs that are large, but within the limits.
func BenchmarkMemory(tb *testing.B) {
	b := newBench(tb)
	var relay []string
	for i := range 20_000 {
		relay = append(relay, fmt.Sprintf("p%d p%d token", i, i+1))
	}
	b.file("relay.mpr", msgtest.Chart("Relay", relay...))
	b.file("long.mpr", msgtest.LongChart(500_000))
	b.file("loop.mpr", `msc A; a: instance; b: instance;
		a, b: loop <800000> begin; a: out m to b; b: in m from a; a, b: loop end;
		all: endinstance; endmsc;`)
	b.file("endless.mpr", "msc A; reference loop <inf> M; endmsc;"+msgtest.Chart("M", "a b m", "b a r"))
	for _, c := range [][2]string{
		{"run-2-million-events", "run endless.mpr --max-events 2000000 --format json >trace"},
		{"conform-2-million-events", "conform endless.mpr --trace trace"},
		{"run-20000-instances", "run relay.mpr --max-events 0"},
		{"check-800000-nodes", "check loop.mpr"},
		{"svg-500000-messages", "diagram long.mpr --format svg"},
		{"dot-500000-messages", "diagram long.mpr --format dot"},
	} {
		b.Run(c[0], func(inner *testing.B) {
			for inner.Loop() {
				inner.ReportMetric(b.megabytes([]string{"sh", "-c", `exec "$0" ` + c[1], b.z120c}), "MB")
			}
		})
	}
}
