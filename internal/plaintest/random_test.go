package plaintest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/internal/plaintest"
)

func TestASeedAlwaysGivesTheSameProtocol(t *testing.T) {
	for seed := range 50 {
		first := plaintest.Random(seed)
		if again := plaintest.Random(seed); again.Text != first.Text {
			t.Errorf("seed %d gives\n%s\nand then\n%s", seed, first.Text, again.Text)
		}
	}
}

func TestProtocolsHaveEveryConstruct(t *testing.T) {
	constructs := []string{
		"c: instance", "alt begin", "<0,inf>", "<1,inf>", "<inf>", "par begin", "exc begin",
		"to lost", "from found", "timeout", "stoptimer", "from env", "to env", "action",
	}
	for _, construct := range constructs {
		count := 0
		for seed := range 200 {
			if strings.Contains(plaintest.Random(seed).Text, construct) {
				count++
			}
		}
		if count < 10 {
			t.Errorf("only %d of 200 protocols have %q", count, construct)
		}
	}
}

// Tests that compare two searches mean little unless each kind of answer is common.
func TestProtocolsHaveEveryKindOfAnswer(t *testing.T) {
	const seeds = 100
	counts := map[string]int{}
	for seed := range seeds {
		findings := plaintest.Search(plaintest.Machines(t, plaintest.Random(seed).Text), 3, 1000)
		counts[fmt.Sprint("hole: ", findings.HasHole())]++
		counts[fmt.Sprint("stall: ", findings.HasStall())]++
		counts[fmt.Sprint("exhaustive: ", findings.Exhaustive)]++
	}
	for _, answer := range []string{"hole", "stall", "exhaustive"} {
		if yes := counts[answer+": true"]; yes < seeds/5 || yes > seeds*4/5 {
			t.Errorf("%s: %d of %d", answer, yes, seeds)
		}
	}
}
