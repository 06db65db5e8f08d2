package plain_test

import (
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestMessagesMayCrossFromAParOnAndNotBefore(t *testing.T) {
	machines, err := plain.Build(msgtest.LowerPlain(t, `msc M; p: instance; q: instance;
		p: out hello to q; q: in hello from p; out welcome to p; p: in welcome from q;
		all: par begin;
			all: loop <0,inf> begin; p: out a to q; q: in a from p; loop end;
		par;
			all: loop <0,inf> begin; q: out b to p; p: in b from q; loop end;
		par end;
		p: out bye to q; q: in bye from p; all: endinstance; endmsc;`), source.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	// The states of p are the start, after hello, the par, before bye, and the end.
	if got := plain.MayBeSentTo(&machines[0], &machines[1]); !slices.Equal(got, []bool{false, true, true, true, true}) {
		t.Error(got)
	}
}
