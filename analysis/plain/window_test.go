package plain_test

import (
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestGoBackNDeliversInOrderOnlyIfItsWindowIsBelowTheModulus(t *testing.T) {
	content, err := os.ReadFile("../../testdata/protocols/window.mpr")
	if err != nil {
		t.Fatal(err)
	}
	for window, want := range map[string]analysis.Status{"modulus - 1": analysis.Holds, "modulus": analysis.Fails} {
		text := strings.Replace(string(content), "window = 2", "window = "+window, 1)
		limits := source.Limits{States: 1_000_000}
		safety := plain.NewChecker(analysis.New(msgtest.LowerPlain(t, text), limits), limits).Safety(nil)
		if safety.Assertions.Status != want {
			t.Errorf("with a window of %s: got %+v, want %s", window, safety.Assertions, want)
		}
	}
}
