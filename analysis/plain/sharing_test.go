package plain_test

import (
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func chartOfTwo(body string) string {
	return "msc M; a: instance; b: instance;\n" + body + "\nall: endinstance; endmsc;"
}

func TestMergesBetweenOperands(t *testing.T) {
	const one, two = "a: out m(1) to b; b: in m from a;", "a: out m(2) to b; b: in m from a;"
	often := func(body string) string { return loop("<0,inf>", body) }
	for name, test := range map[string]struct {
		body string
		want int
	}{
		"two activities":                {par(often(one), often(two)), 1},
		"an activity and an interrupt":  {par(often(one), exc(messages("abx")+two)), 1},
		"an activity and what follows":  {par(often(one), asking) + two, 1},
		"two interrupts":                {par(asking, exc(one), exc(two)), 1},
		"an interrupt and what follows": {par(asking, exc(one)) + two, 1},
		"the same parameters":           {par(often(one), often(one)), 0},
		"a loop that ignores it":        {par(often(one), often("b: in m from found a;")), 0},
		"interrupts that have begun":    {par(asking, exc(messages("abx")+one), exc(messages("aby")+two)), 0},
	} {
		merges, _, _ := plain.Merges(msgtest.LowerPlain(t, chartOfTwo(test.body)), source.Limits{})
		if len(merges) != test.want || test.want > 0 && !merges[0].IsBetweenOperands {
			t.Errorf("%s: got %+v", name, merges)
		}
	}
}
