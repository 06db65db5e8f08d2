package budget

import (
	"context"
	"testing"

	"github.com/z120c/z120c/ast/source"
)

func TestABudgetCanBeSpentToTheLastUnit(t *testing.T) {
	b := Of(source.Limits{States: 3})
	if !b.SpendState(0) || !b.SpendState(wordsInAState) || b.Exhausted() || b.Left() != 0 {
		t.Fatalf("%d units are left of 3, after a small state and a large one", b.Left())
	}
	if b.Spend(1) || !b.Exhausted() {
		t.Error("a fourth unit was spent")
	}
}

func TestACancelledContextExhaustsABudget(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	b := Of(source.Limits{}.WithContext(ctx).WithDefaults())
	if !b.Spend(1) {
		t.Fatal("it is exhausted from the start")
	}
	cancel()
	for range pollInterval + 1 {
		b.Spend(1)
	}
	if !b.Exhausted() {
		t.Error("the search may go on")
	}
}
