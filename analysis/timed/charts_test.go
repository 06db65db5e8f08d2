package timed_test

// This file has what the tests use to write small specifications.

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// named writes a chart whose instances p, q and r have the given lifelines.
func named(name string, lifelines ...string) string {
	text := "msc " + name + ";\n"
	for i, lifeline := range lifelines {
		text += fmt.Sprintf("%c: instance; %s endinstance;\n", 'p'+i, lifeline)
	}
	return text + "endmsc;\n"
}

func chart(lifelines ...string) string { return named("M", lifelines...) }

// graph writes a high-level chart that starts at the node a, and may end at z. It can refer to the charts A, B and C,
// in each of which p does two actions: a1 and a2, and so on.
func graph(nodes string) string {
	text := "msc Top; initial connect a; " + nodes + " z: final; endmsc;\n"
	for _, name := range []string{"A", "B", "C"} {
		if strings.Contains(nodes, "reference "+name) {
			lower := strings.ToLower(name)
			text += named(name, do(lower+"1")+do(lower+"2"))
		}
	}
	return text
}

// do writes an action, with its name as a label, and any time constraints.
func do(name string, constraints ...string) string {
	text := fmt.Sprintf(" label %s; action '%[1]s';", name)
	if len(constraints) > 0 {
		text += " time " + strings.Join(constraints, ", ") + ";"
	}
	return text
}

func loop(body string) string { return " loop <0,inf> begin shared all; " + body + " loop end;" }

func alt(one, other string) string {
	return " alt begin shared all; " + one + " alt; " + other + " alt end;"
}

func coregion(events string) string { return " concurrent; " + events + " endconcurrent;" }

func modelOf(t *testing.T, text string, limits source.Limits) *timed.Model {
	t.Helper()
	return timed.New(msgtest.Lower(t, text), limits)
}

// A textCase is a specification, and some answer about it in words.
type textCase struct{ name, text, want string }

func runCases(t *testing.T, cases []textCase, answer func(*timed.Model) string) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if got := answer(modelOf(t, c.text, source.Limits{})); got != c.want {
				t.Errorf("got  %s\nwant %s\n%s", got, c.want, c.text)
			}
		})
	}
}
