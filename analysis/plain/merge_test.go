package plain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// chart writes a basic chart of the instances a, b, c and d.
func chart(body string) string {
	return "msc M; a: instance; b: instance; c: instance; d: instance;\n" + body + "\nall: endinstance; endmsc;"
}

func alt(branches ...string) string {
	return "all: alt begin;\n" + strings.Join(branches, "\nalt;\n") + "\nalt end;"
}

// mergesIn words each merge in the body of a chart.
func mergesIn(t *testing.T, body string) (found []string) {
	t.Helper()
	g := msgtest.Lower(t, chart(body))
	merges, _, finished := plain.Merges(g, source.Limits{})
	if !finished {
		t.Fatal("the search was cut short")
	}
	for _, merge := range merges {
		difference := "ends"
		if merge.Only != nil {
			difference = merge.Only.String()
		}
		with, without := merge.Events[merge.After], merge.Events[1-merge.After]
		found = append(found, fmt.Sprintf("%s %s after %s, not %s", g.Instances[with.Instance], difference,
			with.Name+plain.Parameters(with), without.Name+plain.Parameters(without)))
	}
	return found
}

func TestAReceiveHasTheParametersOfItsSend(t *testing.T) {
	const commit, undo = "a: action 'commit';", "a: action 'undo';"
	status := func(sent, received string) string {
		return "b: out st" + sent + " to a; a: in st" + received + " from b;"
	}
	merged := []string{"a does commit after st(OK), not st(ERR)"}
	for _, test := range []struct {
		name, first, second string
		want                []string
	}{
		{"one variable", status("(OK)", "(r)") + commit, status("(ERR)", "(r)") + undo, merged},
		{"two variables", status("(OK)", "(r)") + commit, status("(ERR)", "(s)") + undo, merged},
		{"bare receives", status("(OK)", "") + commit, status("(ERR)", "") + undo, merged},
		{"bare sends", status("", "(OK)") + commit, status("", "(ERR)") + undo, merged},
		{"a variable is sent", status("(v)", "(OK)") + commit, status("(v)", "(ERR)") + undo, merged},
		{"one value", status("(OK)", "(r)") + commit, status("(OK)", "(r)") + undo, nil},
		{"going on alike", status("(OK)", "(r)") + commit, status("(ERR)", "(r)") + commit, nil},
	} {
		if got := mergesIn(t, alt(test.first, test.second)); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}
