package statetable_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower/msg"
)

// withActivity returns a machine that answers pings, until it is told to shut or goes on to say bye.
func withActivity() plain.Machine {
	m := machine(
		state("Open", step(msg.Input, "shut", 1)),
		state("Closing", step(msg.Receive, "closed", 3)),
		state("Leaving", step(msg.Send, "bye", 3)),
		state("Done"),
	)
	m.States[0].Par = &plain.Par{Activities: []int{0}, Then: 2}
	m.States[1].Discards = []plain.Letter{step(msg.Receive, "ping", 0).Letter}
	m.States[3].Discards = m.States[1].Discards
	m.Activities = []plain.Activity{{Name: "Ping", States: []plain.State{
		state("Idle", step(msg.Receive, "ping", 1)),
		state("Pinged", step(msg.Send, "pong", 0)),
	}}}
	return m
}

func hole(instance, state, peer, message string) plain.Hole {
	return plain.Hole{Waiting: plain.Waiting{Instance: instance, State: state}, Peer: peer, Message: message}
}

func TestEachActivityHasATable(t *testing.T) {
	holes := []plain.Hole{hole("p", "Idle", "q", "stray"), hole("another", "Idle", "q", "foreign")}
	table := statetable.Of(withActivity(), holes...)
	const want = `The machine of p starts: → **Open**

| event | Open (activities) | Closing | Leaving (does not wait) | Done (final) |
| --- | --- | --- | --- | --- |
| rcv closed |  | → **Done** |  |  |
| rcv ping |  | *discard* |  |  |
| input shut | → **Closing** |  |  |  |
| all activities final | → **Leaving** |  |  |  |
| at once |  |  | send bye → **Done** |  |

The activity Ping of state Open starts: → **Idle**

| event | Idle |
| --- | --- |
| rcv ping | send pong → **Idle** |
| rcv stray | **⚠ hole** |

A hole is a message that can reach a state which has no transition for it.
`
	got := string(table.Markdown())
	if got != want || table.CountRows() != 7 {
		t.Errorf("%d rows in\n%s", table.CountRows(), got)
	}
	if !statetable.IsMarkdown(got) || statetable.IsMarkdown(got+"\nThe activity that I like starts: here.\n") {
		t.Error("IsMarkdown does not tell the tables from prose")
	}
}

func TestAHoleFromAnotherPeerMakesTheTableNamePeers(t *testing.T) {
	got := string(statetable.Of(withActivity(), hole("p", "Open", "r", "ping")).Markdown())
	for _, want := range []string{"| rcv ping from r | **⚠ hole** |", "| rcv ping from q |  | *discard* |"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}

func TestASecondCreateIsAHoleToo(t *testing.T) {
	got := string(statetable.Of(withActivity(), hole("p", "Closing", "q", "")).Markdown())
	if !strings.Contains(got, "| created by q |  | **⚠ hole** |") {
		t.Error(got)
	}
}
