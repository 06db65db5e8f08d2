package plain_test

import (
	"testing"

	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// The brute force that checks Safety reads the tables of Build, so those need a check of their own.
func TestMachinesAgreeWithTheSyntaxTree(t *testing.T) {
	for seed := range msgtest.Trials(100, 2000) {
		p := plaintest.Random(seed)
		for _, m := range plaintest.Machines(t, p.Text) {
			if err := p.CheckMachine(&m); err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, p.Text)
			}
		}
	}
}
