package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/internal/plaintest"
)

// BenchmarkAgainstSpin sets the whole of check --plain beside the search of Spin's compiled verifier alone.
// The models are written for Spin's speed: each reaction is one d_step, and there is no assertion.
func BenchmarkAgainstSpin(tb *testing.B) {
	need(tb, "spin")
	need(tb, "gcc")
	b := newBench(tb)
	b.againstSpin("8-activities", plaintest.RequestsAndReplies(8), spinModel{requestsModel(), 876_809, 500_000})
	b.againstSpin("no-activities", batchChart, spinModel{batchModel, 1_048_555, 10_000})
}

// A spinModel is Promela, with the number of its states and a depth that suffices for its search.
type spinModel struct {
	text          string
	states, depth int
}

// requestsModel is plaintest.RequestsAndReplies(8). Each activity is idle, or has one message in one of the two
// queues, where the order counts. So there are as many states as the sum of (k+1)·8!/(8-k)!, for k from 0 to 8.
func requestsModel() string {
	reactions := map[string]string{}
	for i := range 8 {
		client, server := "a", "b"
		if i%2 == 1 {
			client, server = server, client
		}
		fill := strings.NewReplacer("N", fmt.Sprint(i), "CLIENT", client, "SERVER", server).Replace
		reactions[client] += fill(":: d_step { !waitsN -> to_SERVER!requestN; waitsN = 1 }\n")
		reactions[client] += fill(":: d_step { to_CLIENT?replyN -> waitsN = 0 }\n")
		reactions[server] += fill(":: d_step { to_SERVER?requestN -> to_CLIENT!replyN }\n")
	}
	var declarations string
	for i := range 8 {
		declarations += fmt.Sprintf("mtype = { request%d, reply%[1]d }; bit waits%[1]d;\n", i)
	}
	return declarations + "chan to_a = [8] of { mtype }; chan to_b = [8] of { mtype };\n" +
		"active proctype a() { do\n" + reactions["a"] + "od }\n" +
		"active proctype b() { do\n" + reactions["b"] + "od }\n"
}

// In batchChart, a sends 18 messages of two kinds, and b then acknowledges them all.
const batchChart = `msc Batch;
  a: instance; b: instance;
  all: loop <inf> begin;
    all: loop <18,18> begin;
      all: alt begin;
        a: in set from env; a: out one to b; b: in one from a;
      alt;
        a: in clear from env; a: out zero to b; b: in zero from a;
      alt end;
    loop end;
    b: out ack to a; a: in ack from b;
  loop end;
  all: endinstance;
endmsc;
`

const batchModel = `mtype = { one, zero, ack };
chan to_a = [1] of { mtype }; chan to_b = [18] of { mtype };
byte sent, taken;
active proctype a() { do
:: d_step { sent < 18 -> to_b!one; sent++ }
:: d_step { sent < 18 -> to_b!zero; sent++ }
:: d_step { to_a?ack -> sent = 0 }
od }
active proctype b() { do
:: d_step { to_b?_ -> taken++; if :: taken == 18 -> to_a!ack; taken = 0 :: else fi }
od }
`

func (b bench) againstSpin(name, chart string, model spinModel) {
	ours := []string{b.z120c, "check", "--plain", b.file("a.mpr", chart)}
	verdict := tool(b, b.dir, ours[0], ours[1:]...)
	if !strings.Contains(verdict, "receptive holds, stall-free holds") {
		b.Fatal(verdict)
	}

	b.file("a.pml", model.text)
	tool(b, b.dir, "spin", "-a", "a.pml")
	tool(b, b.dir, "gcc", "-O2", "-DSAFETY", "-o", "pan", "pan.c")
	spin := []string{filepath.Join(b.dir, "pan"), fmt.Sprint("-m", model.depth)}
	report := tool(b, b.dir, spin[0], spin[1:]...)
	isWhole := strings.Contains(report, "errors: 0") && !strings.Contains(report, "too small")
	if !isWhole || !strings.Contains(report, fmt.Sprintf(" %d states, stored", model.states)) {
		b.Fatal(report)
	}

	b.Run(name, func(inner *testing.B) {
		var wall, cpu []float64
		for inner.Loop() {
			ourWall, ourCPU := b.seconds(ours)
			spinWall, spinCPU := b.seconds(spin)
			wall = append(wall, ourWall/spinWall)
			cpu = append(cpu, ourCPU/spinCPU)
		}
		median := func(ratios []float64) float64 { return slices.Sorted(slices.Values(ratios))[len(ratios)/2] }
		megabytes := b.megabytes(ours)
		inner.ReportMetric(0, "ns/op")
		inner.ReportMetric(median(wall), "time/spin")
		inner.ReportMetric(median(cpu), "user-time/spin")
		inner.ReportMetric(megabytes, "MB")
		inner.ReportMetric(megabytes/b.megabytes(spin), "memory/spin")
	})
}

// seconds returns how long a command takes on the clock, and in user mode on all cores together.
func (b bench) seconds(arguments []string) (wall, user float64) {
	command := exec.CommandContext(b.Context(), arguments[0], arguments[1:]...)
	command.Dir = b.dir
	start := time.Now()
	if err := command.Run(); err != nil {
		b.Fatal(arguments, err)
	}
	return time.Since(start).Seconds(), command.ProcessState.UserTime().Seconds()
}
