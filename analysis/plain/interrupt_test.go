package plain_test

import (
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

func TestStaleMessageInALaterPar(t *testing.T) {
	first := "msc First; a: instance; b: instance;" + par(asking, exc("a: in shut from env;"+messages("abx"))) +
		"all: endinstance; endmsc;"
	other := loop("<0,inf>", "a: in go from env;"+messages("abs bat"))
	stale := plain.Letter{Kind: msg.Receive, Peer: "b", Name: "r"}
	idle := loop("<0,inf>", "a: in tick from env;")
	wantsItLater := loop("<0,inf>", messages("bat")+"a: in go from env;"+messages("bar"))
	const end = "a: in end from env;"
	for name, test := range map[string]struct {
		later, events string
		want          plain.Fate
	}{
		"it does not have it":         {par(other, idle), "", plain.Discarded},
		"it has it nowhere yet":       {par(other, idle), "go s", plain.Discarded},
		"behind it":                   {par(other, idle) + end + "a: in gone from env;", "end", plain.Discarded},
		"an activity has it":          {par(asking, idle), "", plain.Waits},
		"an activity has it later":    {par(wantsItLater, idle), "t", plain.Waits},
		"what follows it may want it": {par(messages("bat"), idle) + end + messages("bar"), "t", plain.Waits},
	} {
		m := machineOf(t, chartOfTwo("all: reference First; a: in next from env;"+messages("aby")+test.later)+first, 0)
		if got := m.FateOf(positionAfter(t, m, "shut x next y "+test.events), stale); got != test.want {
			t.Errorf("%s: got the fate %d, want %d", name, got, test.want)
		}
	}
}
