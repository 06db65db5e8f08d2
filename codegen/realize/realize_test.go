package realize_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var charts = msgtest.Chart("Left", "p q left") + msgtest.Chart("Right", "q p right")

func tables(t *testing.T, text string) *machine.Protocol {
	t.Helper()
	return realize.Tables(analysis.New(msgtest.Lower(t, text), source.Limits{}))
}

func TestWherePlansEnd(t *testing.T) {
	tests := map[string]map[machine.Rule]int{
		"Left seq Right":              {},
		"Left alt (Left seq Left)":    {machine.AlwaysStop: 1},
		"Left seq (Left alt Right)":   {machine.StopIfResolved: 1},
		"Left alt Right":              {machine.Coordinated: 1},
		"loop <inf> (Left seq Right)": {machine.AlwaysStop: 1},
	}
	for expression, want := range tests {
		got := map[machine.Rule]int{}
		for _, node := range tables(t, "msc M; reference "+expression+"; endmsc;"+charts).Nodes {
			if len(node.Triggers) == 0 {
				if node.Rule != machine.AlwaysStop {
					t.Errorf("%s: plans go on after %s, where nothing can happen", expression, node.Name)
				}
			} else if node.Rule != machine.PassThrough {
				got[node.Rule]++
			}
			if isChoice := len(node.Next) > 1; isChoice != strings.HasPrefix(node.Position, "test.mpr:") {
				t.Errorf("%s: %s has the position %q", expression, node.Name, node.Position)
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s: the rules are %v", expression, got)
		}
	}
}

func TestFingerprintCoversWhatPeersMustAgreeOn(t *testing.T) {
	text := "mscdocument D; msg left: (Integer); msc M; reference Left alt Right; endmsc;" + charts
	original := tables(t, text).Fingerprint
	tests := []struct {
		from, to string
		changes  bool
	}{
		{"msc M;", "\n/* a note */ msc M;", false},
		{"Left", "West", false},
		{"right", "other", true},
		{"Integer", "Boolean", true},
		{" alt ", " seq ", true},
	}
	for _, test := range tests {
		edited := tables(t, strings.ReplaceAll(text, test.from, test.to)).Fingerprint
		if changed := edited != original; changed != test.changes {
			t.Errorf("with %q for %q, it has changed: %v", test.to, test.from, changed)
		}
	}
}
