package verify_test

import (
	"fmt"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/verify"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "p q ping", "q p pong"))
	result := verify.Check(analysis.New(g, source.Limits{}), verify.Options{})
	fmt.Println(result.Status, result.Exhaustive, result.States)
	// Output: holds true 7
}

func TestRandomGraphs(t *testing.T) {
	for seed := range msgtest.Trials(40, 400) {
		g := msgtest.Random(seed)
		result := verify.Check(analysis.New(g, source.Limits{}), verify.Options{Limits: source.Limits{States: 50_000}})
		if result.Status != analysis.Holds {
			t.Fatalf("%+v in\n%s", result, g)
		}
	}
}

func TestBoundThatIsNotReachedIsUnknown(t *testing.T) {
	a := analysis.New(msgtest.Lower(t, "msc M; reference loop A; endmsc;"+msgtest.Chart("A", "p q m")), source.Limits{})
	if result := verify.Check(a, verify.Options{MaxEvents: 100, Limits: source.Limits{States: 500}}); result.Status != analysis.Unknown || result.Bound >= 100 {
		t.Errorf("%+v", result)
	}
}
