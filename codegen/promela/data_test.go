package promela_test

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/promela"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// withData returns a document whose chart begins in its second line.
func withData(head, body string) string {
	return "mscdocument D; language go; " + head + " " + chart(body)
}

func alt(branches ...string) string {
	return "all: alt begin;\n" + strings.Join(branches, "\nalt;\n") + "\nalt end;\n"
}

var faultPattern = regexp.MustCompile(`(?m)^(hole: .*|(failure|limit) of \w+ in line \d+)`)

// faults returns the sorted holes, failures and limits that a whole search prints. It needs a verifier with -DPRINTF.
func (v verifier) faults() []string {
	v.t.Helper()
	lines := map[string]bool{}
	for line := range strings.Lines(v.search("-E", "-A")) {
		if line[0] == 'h' || line[0] == 'f' || line[0] == 'l' {
			lines[faultPattern.FindString(line)] = true
		}
	}
	delete(lines, "")
	return slices.Sorted(maps.Keys(lines))
}

func failureLine(instance string, line int) string {
	return fmt.Sprintf("failure of %s in line %d", instance, line)
}

func TestSpinsVerdictsOnBitAndCredit(t *testing.T) {
	variants := plaintest.Variants()
	for _, variant := range variants[msgtest.Trials(len(variants)-1, 0):] {
		t.Run(variant.Name, func(t *testing.T) {
			t.Parallel()
			v := compile(t, modelOf(t, plaintest.Machines(t, variant.Text(t)), 4), "-DSAFETY")
			output := v.search("-E", "-c0")
			if fails := strings.Contains(output, "assertion violated no_failure"); fails != variant.HasFailure {
				t.Errorf("an assertion of the chart fails: %v", fails)
			}
			hasHole := strings.Contains(output, "assertion violated no_hole")
			if !variant.HasFailure && hasHole != (variant.Hole != "") || strings.Contains(output, "within_32_bits") {
				t.Error(output)
			}
		})
	}
}

func TestSpinReplaysTheRunToAFailureWithItsValues(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	text := withData("inst a variables n: int8; inst b variables got: int8; msg v: (x: int8);",
		"a: action def n; a: out v(n - 1) to b; b: in v(_ =: got) from a;\nb: action assert(got * 3 != 1);")
	v := compile(t, modelOf(t, plaintest.Machines(t, text), 1), "-DSAFETY")
	if !v.fails("-E") {
		t.Fatal("no assertion fails")
	}
	run := v.run("spin", "-t", "model.pml")
	for _, line := range []string{
		"a: def n, n = -84", "a sends v to b, x = -85", "b receives v from a, x = -85",
		"failure of b in line 3: the assertion got * 3 != 1 is false, got = -85",
	} {
		if !strings.Contains(run, line) {
			t.Errorf("no %q in\n%s", line, run)
		}
	}
}

// Each case is one line, and a branch of one alt, so that one verifier serves them all.
func TestSmallCasesWithData(t *testing.T) {
	t.Parallel()
	const head = `inst a variables n, k, wide, big: int; small: uint8; s: string; blob: []byte; wait: time.Duration;
		msg v: (x: int); msg w: (x: int, y: int);`
	cases := []struct{ body, want string }{
		{"action n := 1, k := 2; action n := k, k := n; action assert(n == 2 && k == 1);", ""},
		{"action assert(n == 0 || 1 / n > 0);", ""},
		{"action assert(n != 0 || 1 / n > 0);", "failure"},
		{"action big := 1 << 40 + 1 / n;", "failure"},
		{"action n := -1; action big := 1 << n;", "failure"},
		{"action n := 1; starttimer t [time.Duration(7 / n) * time.Hour]; action wait := time.Hour;", ""},
		{"out v(1 / n) to env;", "failure"},
		{"action n := 1 << 30; action n := n + n; action assert(n > 0);", "limit"},
		{"action def wide; action assert(wide != 1000003);", "failure"},
		{"action def small; action assert(small * small != 113);", "failure"},
		{"action def small; action assert(small * small != 2);", ""},
		{`action s := "*/ %s\x22"; action assert(s != "*/ %d\x22" && s == "*/ %s\x22" && len(s) == 6);`, ""},
		{`action def s; action assert(len(s) != 4 || s == "quit");`, "failure"},
		{"action def blob; action assert(len(blob) != 512);", "failure"},
		{"action n := 12345; in v(n * 2) from env; action assert(false);", "failure"},
		{"in w(1, 1 / n) from env;", "failure"},
		{"loop <0,inf> begin; condition when (small < 255); action small := small + 1; loop end;", ""},
		{"loop <inf> begin; action small := small + 1; action assert(small <= 255); loop end;", ""},
	}
	var branches, want []string
	for i, c := range cases {
		branches = append(branches, fmt.Sprintf("a: in case%d from env; %s", i, c.body))
		if c.want != "" {
			want = append(want, fmt.Sprintf("%s of a in line %d", c.want, 4+2*i))
		}
	}
	slices.Sort(want)
	v := compile(t, modelOf(t, plaintest.Machines(t, withData(head, alt(branches...))), 1), "-DSAFETY", "-DPRINTF")
	if got := v.faults(); !slices.Equal(got, want) {
		t.Errorf("got\n%q, want\n%q", got, want)
	}
}

func TestWhatPromelaCannotHoldIsRefusedAtItsPlace(t *testing.T) {
	const head = "inst a variables n: int; u: uint64; s: string; wait: time.Duration;"
	nest := strings.Repeat("min(n, ", 40) + "1" + strings.Repeat(")", 40)
	for assertion, want := range map[string]string{
		"n < 1 << 31":            "1 << 31",
		"n > -1 << 31":           "-1 << 31",
		"u < 1 << 63":            "1 << 63",
		"wait < 5 * time.Second": "5 * time.Second",
		`s < "b"`:                `s < "b"`,
		`s + "a" == "b"`:         `s + "a"`,
		`max(s, "a") == "b"`:     `max(s, "a")`,
		nest + " > 0":            "min(n, min(n, ",
	} {
		machines := plaintest.Machines(t, withData(head, "a: action assert("+assertion+");"))
		model, faults := promela.Model("M", machines, 1)
		if model != "" || len(faults) != 1 || !faults.HasErrors() || !strings.HasPrefix(faults[0].Span.Text(), want) {
			t.Errorf("%s: got %v", assertion, faults)
		}
	}
}

func TestSamplesGetAWarningUnlessTheyStandForAll(t *testing.T) {
	const head = "inst a variables n, k: int; u: uint32; small: int8; msg v: (x: int);"
	for body, isSampled := range map[string]bool{
		"action def n; action assert(n * n != 49);":                   true,
		"action def n; action assert(n <= 2147483647);":               true,
		"in v(k) from env; in v(_ =: n) from env; out v(1/n) to env;": true,
		"action def n; action k := n * n;":                            false,
		"action def n; action assert(n < 49);":                        false,
		"action def u; action assert(u < 49);":                        false,
		"action def small; action assert(small * small != 49);":       false,
		"in v(n + k) from env;":                                       false,
	} {
		model, faults := promela.Model("M", plaintest.Machines(t, withData(head, "a: "+body)), 1)
		hasComment := strings.Contains(model, "only samples")
		if model == "" || faults.HasErrors() || (len(faults) == 1) != isSampled || hasComment != isSampled {
			t.Errorf("%s: got %v, and a comment: %v", body, faults, hasComment)
		}
	}
}

// longestQueue returns the most messages that one queue holds during a run. It counts those that nobody takes.
func longestQueue(w plain.Witness) (longest int) {
	lengths := map[[2]string]int{}
	for _, e := range w.Events {
		if e.Kind.Sends() {
			lengths[[2]string{e.Instance, e.Peer}]++
			longest = max(longest, lengths[[2]string{e.Instance, e.Peer}])
		} else if e.Kind.Receives() {
			lengths[[2]string{e.Peer, e.Instance}]--
		}
	}
	return longest
}

// faultsOf returns the lines that Spin is to print, and a length of queue with which it can come to them all.
func faultsOf(safety plain.Safety) (lines []string, maxQueue int) {
	maxQueue = 2
	for _, h := range safety.Holes {
		lines = append(lines, holeLine(h.Instance, h.Message, h.Peer))
		maxQueue = max(maxQueue, longestQueue(h.Witness))
	}
	for _, f := range safety.Failures {
		lines = append(lines, failureLine(f.Instance, f.Span.Position().Line))
		maxQueue = max(maxQueue, longestQueue(f.Witness))
	}
	slices.Sort(lines)
	return slices.Compact(lines), maxQueue
}

// Spin must find just the holes and the failures that Safety lists. A protocol is passed over if one of the two cannot
// know them all: Safety does not finish, the model has only samples, or the states are too many for a quick test.
func TestSpinAgreesOnRandomProtocolsWithData(t *testing.T) {
	needSpin(t)
	limits := source.Limits{States: 10_000}
	const spare = 2 // for the protocols in which a value goes beyond 32 bits
	var beyond atomic.Int32
	compared := 0
	for seed := 0; compared < msgtest.Trials(1, 100+spare); seed++ {
		p := plaintest.RandomWithData(seed)
		checker := plain.NewChecker(analysis.New(msgtest.LowerPlain(t, p.Text), limits), limits)
		machines, err := checker.Machines()
		if err != nil {
			t.Fatal(err)
		}
		safety := checker.Safety(nil)
		want, maxQueue := faultsOf(safety)
		// Most protocols have no fault, and the others say more.
		if !safety.Receptive.Complete || !safety.Assertions.Complete || want == nil && seed%3 != 0 {
			continue
		}
		model, warnings := promela.Model("M", machines, maxQueue)
		if warnings != nil || !p.Search(machines, plaintest.FewValues(seed), maxQueue, 1500).Finished {
			continue
		}
		compared++
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			t.Parallel()
			got := compile(t, model, "-DSAFETY", "-DPRINTF").faults()
			isLimit := func(line string) bool { return strings.HasPrefix(line, "limit") }
			if p.HasWideTypes && slices.ContainsFunc(got, isLimit) && beyond.Add(1) <= spare {
				// The search was not whole, and says so. What it has found must still be true.
				got = slices.Compact(slices.Sorted(slices.Values(append(slices.DeleteFunc(got, isLimit), want...))))
			}
			if !slices.Equal(got, want) {
				t.Errorf("Spin finds\n%q, and Safety\n%q", got, want)
			}
		})
	}
}
