package plain_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const goes = "a: in go from env;"

func TestShadowedTransitions(t *testing.T) {
	eager := loop("<0,inf>", goes+messages("abm"))
	idle := loop("<0,inf>", "a: in tick from env;")
	for name, test := range map[string]struct{ body, warning string }{
		"in an activity":           {par(eager, loop("<0,inf>", goes+messages("abn"))), "`a` never has this event"},
		"in an interrupt":          {par(eager, exc(goes+messages("abn"))), "`a` never has this event"},
		"after the par":            {par(asking, idle) + goes, "`a` never has this event"},
		"after an interrupt":       {par(idle, exc(goes)) + goes, "`a` never has this event"},
		"the first also waits":     {par(asking, loop("<0,inf>", goes+messages("abn"))), ""},
		"the later one is obliged": {par(loop("<0,inf>", messages("abm")), eager), "`b` never has this event"},
		"without an activity": {
			par(idle, exc(goes+messages("abq"))) + "a: in end from env;" + messages("abq"),
			"`b` cannot tell what follows the `par` from an interrupt",
		},
	} {
		var got []string
		for _, m := range build(t, msgtest.LowerPlain(t, chartOfTwo(test.body))) {
			for _, d := range m.Warnings {
				got = append(got, d.Message)
			}
		}
		if len(got) != min(len(test.warning), 1) || !strings.HasPrefix(strings.Join(got, ""), test.warning) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestMessageBehindAShadowedTransitionMeetsAHole(t *testing.T) {
	later := loop("<0,inf>", "b: in w from env; b: out m to a;"+goes+"a: in m from b;")
	message := plain.Letter{Kind: msg.Receive, Peer: "b", Name: "m"}
	for first, want := range map[string]plain.Fate{goes: plain.Unexpected, "a: in other from env;": plain.Waits} {
		m := machineOf(t, chartOfTwo(par(loop("<0,inf>", first), later)), 0)
		if got := m.FateOf(m.Start(), message); got != want {
			t.Errorf("beside %q: got the fate %d, want %d", first, got, want)
		}
	}
}

func TestReceiveThatMatchesAValueShadowsNothing(t *testing.T) {
	const declarations = "mscdocument D; msg m: (int); language go;\n"
	body := par(loop("<0,inf>", "a: in m(1) from env;"), loop("<0,inf>", "a: in m(2) from env;"))
	m := machineOf(t, declarations+chartOfTwo(body), 0)
	if m.Warnings != nil || len(m.Options(m.Start())) != 2 {
		t.Errorf("got %v in\n%v", m.Warnings, m)
	}
}

func TestMeaningsAroundAPar(t *testing.T) {
	body := messages("abx") + "all: condition Open;" +
		par("all: loop <0,inf> begin KeepAlive;"+goes+"loop end;", loop("<0,inf>", messages("ban"))) +
		"a: in end from env;"
	m := machineOf(t, chartOfTwo(body), 0)
	var got []string
	sequel := m.States[m.States[1].Par.Then]
	for _, s := range []plain.State{m.Activities[0].States[0], m.Activities[1].States[0], sequel} {
		got = append(got, s.Name+": "+s.Meaning)
	}
	const want = `KeepAliveStart: at the start, in activity KeepAlive
NStart: at the start, in activity N, which first receives n from b
AfterOpen: after Open`
	if strings.Join(got, "\n") != want {
		t.Errorf("got %q", got)
	}
}
