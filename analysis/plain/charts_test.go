package plain_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// chart writes a basic chart of the instances a, b, c and d.
func chart(body string) string {
	return "msc M; a: instance; b: instance; c: instance; d: instance;\n" + body + "\nall: endinstance; endmsc;"
}

func alt(branches ...string) string {
	return "all: alt begin;\n" + strings.Join(branches, "\nalt;\n") + "\nalt end;"
}

func loop(bounds, body string) string {
	return "all: loop " + bounds + " begin;\n" + body + "\nloop end;"
}

// messages writes each word, such as "abx", as a sender, a receiver and a name.
func messages(words string) (text string) {
	for _, w := range strings.Fields(words) {
		text += fmt.Sprintf("%[1]c: out %[3]c to %[2]c; %[2]c: in %[3]c from %[1]c; ", w[0], w[1], w[2])
	}
	return text
}

func build(t *testing.T, g *msg.Graph) []plain.Machine {
	t.Helper()
	machines, err := plain.Build(g, source.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return machines
}

// checkerOf returns a checker for the body of a chart. The limits do not apply to the check of fifo.
func checkerOf(t *testing.T, body string, limits source.Limits) *plain.Checker {
	t.Helper()
	return plain.NewChecker(analysis.New(msgtest.Lower(t, chart(body)), source.Limits{}), limits)
}

// brief writes events as in "a!x b?x", with the kind for those that are no send or receive.
func brief(events []conform.Event) string {
	var words []string
	for _, e := range events {
		switch e.Kind {
		case msg.Send:
			words = append(words, e.Instance+"!"+e.Name)
		case msg.Receive:
			words = append(words, e.Instance+"?"+e.Name)
		default:
			words = append(words, fmt.Sprintf("%s:%s:%s", e.Instance, e.Kind, e.Name))
		}
	}
	return strings.Join(words, " ")
}
