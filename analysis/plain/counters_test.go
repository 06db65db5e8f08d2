package plain_test

import (
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// With many values kept of each counter, the states are more than the limit.
func TestSeveralCountersLeaveHolesDecidable(t *testing.T) {
	count := func(name string) string {
		return "a: in " + name + " from env; a: action " + name + " := " + name + " + 1;"
	}
	counting := alt(count("i"), count("j"), count("k"), count("l"))
	sending := alt("a: condition when (i + j > k + l);"+messages("abx"), "a: condition otherwise;"+messages("aby"))
	text := "mscdocument D; language go; inst a variables i, j, k, l: int; " + chart(loop("<inf>", counting+sending))
	limits := source.Limits{States: 1_000_000}
	safety := plain.NewChecker(analysis.New(msgtest.LowerPlain(t, text), limits), limits).Safety(nil)
	if safety.Receptive.Status != analysis.Holds || safety.StallFree.Status != analysis.Holds {
		t.Errorf("receptive is %s and stall-free is %s", safety.Receptive.Status, safety.StallFree.Status)
	}
}
