package conform

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestTheExampleOfThePackageComment(t *testing.T) {
	g := msgtest.Lower(t, "msc Main; reference (loop <0,inf> A) seq B; endmsc;"+
		msgtest.Chart("A", "p q a")+msgtest.Chart("B", "r q b"))
	run := New(g, source.Limits{}).Start()
	sendA := Event{Kind: msg.Send, Instance: "p", Peer: "q", Name: "a"}
	for _, step := range []struct {
		event Event
		want  string
	}{
		{Event{Kind: msg.Send, Instance: "r", Peer: "q", Name: "b"}, "gap b gap"},
		{sendA, "a gap b gap"},
		{Event{Kind: msg.Receive, Instance: "q", Peer: "p", Name: "a"}, "gap b gap"},
		{Event{Kind: msg.Receive, Instance: "q", Peer: "r", Name: "b"}, "gap"},
	} {
		if err := run.Step(step.event); err != nil || len(run.readings) != 1 {
			t.Fatalf("%v: %v, with %d readings", step.event, err, len(run.readings))
		}
		var cells []string
		for at := run.readings[0].first; at != nil; at = at.next {
			if at.isGap() {
				cells = append(cells, "gap")
			} else {
				cells = append(cells, g.Nodes[at.node].Events()[at.ready[0]].Name)
			}
		}
		if got := strings.Join(cells, " "); got != step.want {
			t.Errorf("after %v: %s, want %s", step.event, got, step.want)
		}
	}
	if run.Step(sendA) == nil {
		t.Error("p can send again")
	}
}
