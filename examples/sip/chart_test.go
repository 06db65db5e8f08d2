package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func safetyOf(t *testing.T, chart string, limits source.Limits) plain.Safety {
	t.Helper()
	return plain.NewChecker(analysis.New(msgtest.LowerPlain(t, chart), limits), limits).Safety([]string{"uas"})
}

func TestTheServerIsReceptive(t *testing.T) {
	safety := safetyOf(t, chartText(t), source.Limits{})
	if safety.Receptive.Status != analysis.Holds || safety.StallFree.Status != analysis.Holds {
		t.Errorf("receptive is %s and stall-free is %s", safety.Receptive.Status, safety.StallFree.Status)
	}
}

func TestEachRuleForADuplicateIsNeeded(t *testing.T) {
	// A CSeq is only compared for equality, so two values show the same holes, and much sooner.
	chart := strings.ReplaceAll(chartText(t), "uint32", "bool")
	rules := regexp.MustCompile(`uas: in (\w+)\S* from found uac;`).FindAllStringSubmatchIndex(chart, -1)
	if len(rules) != 5 {
		t.Fatalf("the chart has %d rules, want one for each message of the caller", len(rules))
	}
	for _, at := range rules {
		message := chart[at[2]:at[3]]
		holes := safetyOf(t, chart[:at[0]]+chart[at[1]:], source.Limits{States: 100_000}).Holes
		if len(holes) == 0 {
			t.Errorf("no hole without the rule for %s", message)
		}
		for _, hole := range holes {
			want(t, hole.Message, message)
		}
	}
}
