package plain_test

import (
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
)

func TestProofWithoutQueues(t *testing.T) {
	const crossed = "a: out x to b; b: out y to a; a: in y from b; b: in x from a;"
	const work = "c: action 'work';"
	for _, test := range []struct {
		name, body string
		want       analysis.Status
	}{
		{"one path", crossed, analysis.Holds},
		{"all are told", alt(messages("abx bcx"), messages("aby bcy")), analysis.Holds},
		{"local events", alt("a: action 'p';"+messages("abx"), "a: action 'q';"+messages("aby")), analysis.Holds},

		{"1: c sends the same untold", alt(messages("abx cdz"), messages("aby cdz")), analysis.Holds},
		{"1: c would have to guess", alt(messages("abx cdx"), messages("aby cdy")), analysis.Fails},
		{"2: c sends or waits", alt(messages("abx cdx"), messages("aby bcy cdx")), analysis.Fails},
		{"3: a later message is early", alt(messages("abx bcx acy"), messages("aby acy")), analysis.Fails},
		{"3: its sender waits for c", alt(messages("abx bcx caz acy"), messages("aby acy")), analysis.Holds},
		{"3: by way of another", alt(messages("abx bcx cdz daz acy"), messages("aby acy")), analysis.Holds},
		{"3: it is behind another", alt(messages("abx bcx acz acy"), messages("aby acy")), analysis.Holds},
		{"3: after a third's message", alt(messages("abx bcx adz dbz acy"), messages("aby acy")), analysis.Fails},
		{"3: after a local event", alt(messages("abx bcx")+work+messages("acy"), messages("aby acy")), analysis.Fails},

		{"two senders", crossing, analysis.Unknown},
		{"the end is a branch", loop("<0,inf>", messages("abx")), analysis.Unknown},
		{"messages cross", alt(crossed, messages("abz")), analysis.Unknown},
		{"overtaking", overtaking, analysis.Unknown},
		{"a loss", "a: out x to lost b;", analysis.Unknown},
		{"a coregion", "a: concurrent; out x to env; out y to env; endconcurrent;", analysis.Unknown},
	} {
		checker := checkerOf(t, test.body, source.Limits{})
		if got := plain.Prove(checker); got != test.want {
			t.Errorf("%s: the proof says %s, want %s", test.name, got, test.want)
		}
		if searched := checker.Explore(16).Status; test.want != analysis.Unknown && searched != test.want {
			t.Errorf("%s: the search says %s, want %s", test.name, searched, test.want)
		}
	}
}
