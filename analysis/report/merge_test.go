package report_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// diagnosticsWith checks a text, and returns the diagnostics that have a code.
func diagnosticsWith(t *testing.T, code source.Code, text string, options report.Options) (found source.Diagnostics) {
	t.Helper()
	for _, d := range report.Check(msgtest.Lower(t, text), options).Diagnostics {
		if d.Code == code {
			found = append(found, d)
		}
	}
	return found
}

// alternatives writes a chart of the instances a, b and c that is one `alt`.
func alternatives(branches ...string) string {
	return "msc M; a: instance; b: instance; c: instance; all: alt begin;\n" +
		strings.Join(branches, "\nalt;\n") + "\nalt end; all: endinstance; endmsc;"
}

func message(from, to, name string) string {
	return fmt.Sprintf("%[1]s: out %[3]s to %[2]s; %[2]s: in %[3]s from %[1]s; ", from, to, name)
}

func TestMergedMessages(t *testing.T) {
	const commit, undo = "a: out commit to env;", "a: out undo to env;"
	ack0, ack1 := message("b", "a", "ack(0)"), message("b", "a", "ack(1)")
	long := strings.Repeat(message("b", "a", "data"), 2000)
	for _, test := range []struct {
		name     string
		branches []string
		warned   []string // instances
	}{
		{"quoted", []string{message("b", "a", "'s(OK)'") + commit, message("b", "a", "'s(NO)'") + undo}, []string{"a"}},
		{"numbers", []string{ack0 + commit, ack1 + undo}, []string{"a"}},
		{"one without parameters", []string{message("b", "a", "ack") + commit, ack1 + undo}, []string{"a"}},
		{"one ends", []string{ack0 + commit, ack1}, []string{"a"}},
		{"late difference", []string{ack0 + long + commit, ack1 + long + undo}, []string{"a"}},
		{"late parameters", []string{long + ack0 + commit, long + ack1 + undo}, []string{"a"}},
		{"third branch", []string{ack0 + commit, ack1 + commit, message("b", "a", "ack(2)") + undo}, []string{"a"}},
		{"inputs", []string{"a: in key(1) from env;" + commit, "a: in key(2) from env;" + undo}, []string{"a"}},
		{"outputs", []string{"a: out key(1) to env;" + commit, "a: out key(2) to env;" + undo}, []string{"a"}},
		{"gates", []string{"a: in k from env via g;" + commit, "a: in k from env via h;" + undo}, []string{"a"}},
		{"timers", []string{"a: timeout T(1);" + commit, "a: timeout T(2);" + undo}, []string{"a"}},
		{"durations", []string{"a: starttimer T [1];" + commit, "a: starttimer T [2];" + undo}, []string{"a"}},
		{"in parallel", []string{"all: par begin; a: in k(0) from env;" + commit +
			"par; a: in k(1) from env;" + undo + "par end;"}, []string{"a"}},
		{"both ends", []string{ack0 + message("a", "b", "x"), ack1}, []string{"a", "b"}},
		// The next message tells a the branch, but nothing binds b to the one that it has announced.
		{"told later", []string{ack0 + message("b", "a", "x"), ack1 + message("b", "a", "y")}, []string{"b"}},
		{"whom to hear", []string{ack0 + message("b", "a", "x"), ack1 + message("c", "a", "x")}, []string{"a", "b"}},

		{"go on alike", []string{ack0 + commit, ack1 + commit}, nil},
		{"only another differs", []string{ack0 + message("b", "c", "x"), message("b", "c", "y") + ack1}, nil},
		{"echo", []string{ack0 + "a: out log(0) to env;", ack1 + "a: out log(1) to env;"}, nil},
		{"told before", []string{message("b", "a", "x") + ack0 + commit, message("b", "a", "y") + ack1 + undo}, nil},
		{"same parameters", []string{message("b", "a", "m(1,2)") + commit, message("b", "a", "m(1, 2)") + undo}, nil},
		{"in a row", []string{ack0 + commit + ack1 + undo, message("b", "a", "x")}, nil},
		{"coregion", []string{"a: concurrent; in k(0) from env; in k(1) from env; endconcurrent;", commit}, nil},
	} {
		t.Run(test.name, func(t *testing.T) {
			text := alternatives(test.branches...)
			var warned []string
			for _, d := range diagnosticsWith(t, "merged-messages", text, report.Options{Plain: true}) {
				warned = append(warned, strings.Split(d.Message, "`")[1])
				if len(d.Related) != 1 || d.Related[0].Span == d.Span || d.Hint == "" {
					t.Errorf("two places and a hint are needed: %+v", d)
				}
			}
			if !slices.Equal(warned, test.warned) {
				t.Errorf("warned of %v, want %v", warned, test.warned)
			}
			if found := diagnosticsWith(t, "merged-messages", text, report.Options{}); found != nil {
				t.Errorf("the default realization merges nothing: %v", found)
			}
		})
	}
}

func TestMergedMessagesEndALoop(t *testing.T) {
	text := "msc M; a: instance; b: instance; all: loop <0,inf> begin;" +
		message("a", "b", "data") + message("b", "a", "ack(0)") + "loop end;" +
		message("a", "b", "data") + message("b", "a", "ack(1)") + "all: endinstance; endmsc;"
	found := diagnosticsWith(t, "merged-messages", text, report.Options{Plain: true, Realize: true})
	if len(found) != 2 {
		t.Errorf("want a warning for each instance: %v", found)
	}
}

func TestBranchesWithOtherParametersDoNotBeginAlike(t *testing.T) {
	text := alternatives(message("b", "a", "ack(0)")+"a: out x to env;", message("b", "a", "ack(1)")+"a: out y to env;")
	if found := diagnosticsWith(t, source.BlindDecision, text, report.Options{}); found != nil {
		t.Error(found)
	}
}
