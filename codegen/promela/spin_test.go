package promela_test

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/promela"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// needSpin skips a test without Spin and a C compiler. In CI, where all is installed, it fails.
func needSpin(t *testing.T) {
	t.Helper()
	for _, program := range []string{"spin", "gcc"} {
		_, err := exec.LookPath(program)
		if err != nil && os.Getenv("Z120_ALL_TOOLS") != "" {
			t.Fatal(err)
		}
		if err != nil {
			t.Skip(err)
		}
	}
}

func modelOf(t *testing.T, machines []plain.Machine, maxQueue int) string {
	t.Helper()
	model, faults := promela.Model("M", machines, maxQueue)
	if faults != nil {
		t.Fatal(faults)
	}
	return model
}

// A verifier is a folder with a model, and the program that Spin has made of it.
type verifier struct {
	t   *testing.T
	dir string
}

func compile(t *testing.T, model string, options ...string) verifier {
	t.Helper()
	needSpin(t)
	v := verifier{t, t.TempDir()}
	if err := os.WriteFile(filepath.Join(v.dir, "model.pml"), []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	v.run("spin", "-a", "model.pml")
	v.run("gcc", append(options, "-O0", "-w", "-o", "pan", "pan.c")...)
	return v
}

func (v verifier) run(program string, arguments ...string) string {
	v.t.Helper()
	command := exec.CommandContext(v.t.Context(), program, arguments...)
	command.Dir = v.dir
	output, err := command.CombinedOutput()
	if err != nil {
		v.t.Fatalf("%s: %v\n%s", program, err, output)
	}
	return string(output)
}

// search returns the output of a search that was not cut short.
func (v verifier) search(options ...string) string {
	v.t.Helper()
	output := v.run("./pan", append(options, "-n", "-w18", "-m300000")...)
	if strings.Contains(output, "too small") {
		v.t.Fatal(output)
	}
	return output
}

// figure returns the number that a pattern finds in the output of a search.
func figure(t *testing.T, output, pattern string) int {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(output)
	if match == nil {
		t.Fatalf("no %s in\n%s", pattern, output)
	}
	n, _ := strconv.Atoi(match[1])
	return n
}

func (v verifier) fails(options ...string) bool {
	v.t.Helper()
	return figure(v.t, v.search(options...), `errors: (\d+)`) > 0
}

// holes returns the sorted lines that a whole search prints for holes. It needs a verifier with -DPRINTF.
func (v verifier) holes() []string {
	v.t.Helper()
	lines := map[string]bool{}
	for line := range strings.Lines(v.search("-E", "-A")) {
		if strings.HasPrefix(line, "hole: ") {
			lines[strings.TrimSpace(line)] = true
		}
	}
	return slices.Sorted(maps.Keys(lines))
}

func holeLine(instance, message, peer string) string {
	return fmt.Sprintf("hole: %s has no transition for %s from %s", instance, message, peer)
}

// agree compares Spin with the brute force, which must have searched all runs within the same bound.
func agree(t *testing.T, machines []plain.Machine, maxQueue int, want plaintest.Findings) verifier {
	t.Helper()
	lines := map[string]bool{}
	for fault := range want.Faults {
		if fault.IsHole() {
			lines[holeLine(fault.Instance, fault.Message, fault.Peer)] = true
		}
	}
	v := compile(t, modelOf(t, machines, maxQueue), "-DSAFETY", "-DPRINTF")
	if got, want := v.holes(), slices.Sorted(maps.Keys(lines)); !slices.Equal(got, want) {
		t.Errorf("Spin finds\n%q, and the brute force\n%q", got, want)
	}
	if got := v.fails("-E"); got != want.HasHole() {
		t.Errorf("an assertion fails: %v; there is a hole: %v", got, want.HasHole())
	}
	if want.Exhaustive && !want.HasStall() && v.fails("-A") {
		t.Error("Spin finds an invalid end state, and there is no stall")
	}
	return v
}

func TestSpinAgreesOnRandomProtocols(t *testing.T) {
	needSpin(t)
	for seed := range msgtest.Trials(2, 200) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			t.Parallel()
			text := plaintest.Random(seed).Text
			machines := plaintest.Machines(t, text)
			maxQueue, findings := searchAsFarAsPossible(t, machines)
			v := agree(t, machines, maxQueue, findings)

			var limits source.Limits
			checker := plain.NewChecker(analysis.New(msgtest.LowerPlain(t, text), limits), limits)
			safety := checker.Safety(nil)
			if safety.Receptive.Status == analysis.Unknown {
				t.Fatal("Safety has no answer")
			}
			// Spin finds a hole only if its queues have room for a run to it.
			if len(safety.Holes) > 0 && !findings.HasHole() {
				room := len(safety.Holes[0].Events)
				v = compile(t, modelOf(t, machines, room), "-DSAFETY", "-DBFS")
			}
			if fails := v.fails("-E"); fails != (safety.Receptive.Status == analysis.Fails) {
				t.Errorf("an assertion fails: %v; receptive: %v", fails, safety.Receptive.Status)
			}
		})
	}
}

// searchAsFarAsPossible returns a bound on the queues with which the brute force ends soon, and what it finds.
func searchAsFarAsPossible(t *testing.T, machines []plain.Machine) (maxQueue int, findings plaintest.Findings) {
	t.Helper()
	for _, try := range []struct{ maxQueue, maxStates int }{{4, 5000}, {2, 20_000}, {1, 1_000_000}} {
		if findings := plaintest.Search(machines, try.maxQueue, try.maxStates); findings.Finished {
			return try.maxQueue, findings
		}
	}
	t.Fatal("the protocol is too large for the brute force")
	return 0, findings
}

func TestSpinAgreesOnShadowsAndOnDiscardsInALaterPar(t *testing.T) {
	needSpin(t)
	const shadowed = `msc M; a: instance; b: instance;
		all: par begin; a: loop <0,inf> begin; a: in go from env; loop end;
		par; all: loop <0,inf> begin; b: in w from env; b: out m to a; a: in go from env; a: in m from b; loop end;
		par end; all: endinstance; endmsc;`
	const stale = `msc M; a: instance; b: instance;
		all: reference S; a: out mid to b; b: in mid from a; all: reference S subst msg m by m2, msg r by r2;
		all: endinstance; endmsc;
		msc S; a: instance; b: instance; all: par begin;
		all: loop <inf> begin; a: in go from env; a: out m to b; b: in m from a;
		b: out r to a; a: in r from b; loop end;
		par; all: exc begin; a: in shut from env; a: out q to b; b: in q from a; exc end;
		par end; all: endinstance; endmsc;`
	for text, hasHole := range map[string]bool{shadowed: true, stale: false} {
		machines := plaintest.Machines(t, text)
		maxQueue, findings := searchAsFarAsPossible(t, machines)
		if findings.HasHole() != hasHole {
			t.Errorf("the brute force finds %v in\n%s", findings.Faults, text)
		}
		agree(t, machines, maxQueue, findings)
	}
}
