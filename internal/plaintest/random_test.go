package plaintest_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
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

func TestProtocolsWithoutActivitiesAreLowered(t *testing.T) {
	for seed := range 500 {
		if p := plaintest.Random(seed); !p.HasActivities {
			msgtest.Lower(t, p.Text)
		}
	}
}
