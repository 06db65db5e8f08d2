package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// BenchmarkEditor types in a folder of 1,000 charts, each in its own file, with a graph that joins them.
func BenchmarkEditor(tb *testing.B) {
	b, texts := newBench(tb), map[string]string{}
	for i, chart := range strings.SplitAfter(msgtest.ManyCharts(1000), "endmsc;\n")[:1001] {
		name := fmt.Sprintf("charts/%d.mpr", i)
		texts[name] = chart
		b.file(name, chart)
	}
	median := func(d []time.Duration) float64 { return slices.Sorted(slices.Values(d))[len(d)/2].Seconds() }
	for title, name := range map[string]string{"in-a-chart": "charts/7.mpr", "in-the-graph": "charts/0.mpr"} {
		b.Run(title, func(inner *testing.B) {
			c, _ := startServer(inner, b)
			c.open(name, texts[name])
			var edits, checks []time.Duration
			for inner.Loop() {
				for range 20 {
					start := time.Now()
					c.replace(name, texts[name]+";")
					c.expect(name, "syntax")
					edits = append(edits, time.Since(start))
					c.replace(name, texts[name])
					c.expect(name, "")
					c.held = nil
				}
				c.replace(name, ";") // so that the server is idle beside check
				time.Sleep(time.Second / 2)
				checks = append(checks, b.once([]string{b.z120c, "check", "charts"}))
			}
			inner.ReportMetric(0, "ns/op")
			inner.ReportMetric(1000*median(edits), "ms")
			inner.ReportMetric(median(edits)/median(checks), "time/check")
		})
	}
	b.Run("10000-edits", func(inner *testing.B) {
		for inner.Loop() {
			c, pid := startServer(inner, b)
			c.open("charts/7.mpr", "")
			for edit := 1; edit <= 10_000; edit++ {
				c.replace("charts/7.mpr", strings.ReplaceAll(texts["charts/7.mpr"], " m", fmt.Sprint(" m", edit)))
				if c.result("textDocument/definition", "{%s}", c.at("charts/7.mpr", 0, 4)); edit%50 == 0 {
					c.expect("charts/7.mpr", "")
				}
				if c.held = nil; edit == 2000 || edit == 10_000 {
					kilobytes, _ := strconv.ParseFloat(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(readFile(inner, fmt.Sprintf("/proc/%d/status", pid)))[1], 64)
					inner.ReportMetric(kilobytes/1000, fmt.Sprint("MB-by-", edit))
				}
			}
		}
	})
}

func startServer(t testing.TB, b bench) (c *lspClient, pid int) {
	t.Helper()
	server := exec.CommandContext(t.Context(), b.z120c, "lsp")
	out, _ := server.StdinPipe()
	in, _ := server.StdoutPipe()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	return newLSPClient(t, b.dir, in, out).initialize(""), server.Process.Pid
}
