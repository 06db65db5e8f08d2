package verify_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestTooManyReadingsAreNoFault(t *testing.T) {
	text := "msc M; a: instance; alt begin; out m to env; out x to env; alt; out m to env; out y to env; alt end;" +
		"endinstance; endmsc;"
	a := analysis.New(msgtest.Lower(t, text), source.Limits{})
	result := verify.Check(a, verify.Options{MaxEvents: 5, Limits: source.Limits{States: 100}})
	if result.Status != analysis.Unknown {
		t.Errorf("%+v", result)
	}
}

func TestSearchThatHoldsALeaderBackIsNotExhaustive(t *testing.T) {
	const choice = "all: opt begin; all: alt begin; a: out x to env; alt; b: out y to env; alt end; opt end;"
	for count, want := range map[int]bool{1: true, 4: false} {
		text := "msc M; a: instance; b: instance;" + strings.Repeat(choice, count) + "all: endinstance; endmsc;"
		a := analysis.New(msgtest.Lower(t, text), source.Limits{})
		if result := verify.Check(a, verify.Options{}); result.Status != analysis.Holds || result.Exhaustive != want {
			t.Errorf("with %d choices: %+v", count, result)
		}
	}
}
