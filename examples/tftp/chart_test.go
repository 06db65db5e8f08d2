package main

import (
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// chartWith returns the chart, in which each of some texts is replaced by the one after it.
func chartWith(t *testing.T, replacements ...string) string {
	t.Helper()
	text, err := os.ReadFile("tftp.mpr")
	check(t, err)
	chart := string(text)
	for i := 0; i < len(replacements); i += 2 {
		if !strings.Contains(chart, replacements[i]) {
			t.Fatalf("the chart has no %q", replacements[i])
		}
		chart = strings.ReplaceAll(chart, replacements[i], replacements[i+1])
	}
	return chart
}

func safetyOf(t *testing.T, chart string, states int, instances ...string) plain.Safety {
	t.Helper()
	limits := source.Limits{States: states}
	return plain.NewChecker(analysis.New(msgtest.LowerPlain(t, chart), limits), limits).Safety(instances)
}

func TestTheServerIsReceptive(t *testing.T) {
	safety := safetyOf(t, chartWith(t), 0, "server")
	if safety.Receptive.Status != analysis.Holds || safety.StallFree.Status != analysis.Holds {
		t.Errorf("receptive is %s and stall-free is %s", safety.Receptive.Status, safety.StallFree.Status)
	}
	if len(safety.Failures) > 0 {
		t.Error(safety.Failures[0].Reason())
	}
}

// The assertions relate numbers to each other, so only a search of all their values proves them. The chart itself
// has too many: 65,536 blocks, and any number of tries. These copies have 256 blocks, which wrap in the same way.
func TestAssertionsHoldWithSmallerNumbers(t *testing.T) {
	for _, tries := range []string{"0", "1", "3"} {
		chart := chartWith(t, "uint16", "uint8", "def tries", "tries := "+tries)
		safety := safetyOf(t, chart, 0)
		if safety.Assertions.Status != analysis.Holds {
			t.Errorf("with %s tries, assertions is %s", tries, safety.Assertions.Status)
		}
		// A client with a hole would drop the packets that its assertions are about.
		if safety.Receptive.Status != analysis.Holds {
			t.Errorf("with %s tries, receptive is %s for both sides", tries, safety.Receptive.Status)
		}
	}
}

// Each fault is planted in the chart itself, with blocks of 16 bits and the tries that the handler defines.
// No constant is changed. The search samples the tries, and a fault that it finds so is true.
func TestPlantedFaultsAreFound(t *testing.T) {
	const allTries = "copies == max(promised, 1)"
	for _, fault := range []struct{ name, right, wrong, assertion string }{
		{"an ack of any block is taken", "in ack(block)", "in ack(_)", "!owesAck"},
		{"the count of tries is not reset", "sent := 0, ", "", allTries},
		{"there is a try too many", "sent := 0", "sent := -1", allTries},
		{"a number is left out", "block + 1", "block + 2", "got == latest + 1"},
	} {
		t.Run(fault.name, func(t *testing.T) {
			safety := safetyOf(t, chartWith(t, fault.right, fault.wrong), 100_000, "server")
			if safety.Assertions.Status != analysis.Fails {
				t.Fatal("assertions is", safety.Assertions.Status)
			}
			if reason := safety.Failures[0].Reason(); !strings.Contains(reason, "`"+fault.assertion+"`") {
				t.Error(reason)
			}
		})
	}
}
