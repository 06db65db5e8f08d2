package statetable_test

import (
	"bytes"
	"fmt"
	"html"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower/msg"
)

func step(kind msg.Kind, name string, to int) plain.Transition {
	return plain.Transition{Letter: plain.Letter{Kind: kind, Peer: "q", Name: name}, To: to}
}

func state(name string, next ...plain.Transition) plain.State {
	return plain.State{Name: name, Final: name == "Done", Next: next}
}

func machine(states ...plain.State) plain.Machine {
	return plain.Machine{Instance: "p", States: states}
}

func TestMarkdown(t *testing.T) {
	for _, test := range []struct {
		name    string
		machine plain.Machine
		want    string
	}{
		{"no state", machine(), "has no state.\n"},
		{"one state", machine(state("Done")), "starts: → **Done**\n\n| state |\n| --- |\n| Done (final) |\n"},
		{
			"it never waits",
			machine(state("A", step(msg.Send, "x", 1)), state("B", step(msg.Send, "y", 0))),
			"starts: → **A**\n\n| state | at once |\n| --- | --- |\n| A (does not wait) | send x, y → **A** |\n",
		},
		{
			"more events than states",
			machine(
				state("Start", step(msg.StartTimer, "T", 1)),
				state("Idle", step(msg.Receive, "ask", 2), step(msg.Timeout, "T", 3)),
				state("Asked", step(msg.Send, "no", 0), step(msg.Send, "yes", 3)),
				state("Done", step(msg.Send, "again", 0)),
			),
			"starts: start T → **Idle**\n\n| event | Idle | Done (final) |\n| --- | --- | --- |\n" +
				"| rcv ask | send no; start T → **Idle** <br/>or send yes → **Done** |  |\n" +
				"| timeout T | → **Done** |  |\n" +
				"| send again |  | start T → **Idle** |\n",
		},
	} {
		got := string(statetable.Of(test.machine).Markdown())
		if got != "The machine of p "+test.want {
			t.Errorf("%s: got\n%s", test.name, got)
		}
		if !statetable.IsMarkdown(got) || statetable.IsMarkdown(got+"\nMy notes.\n") {
			t.Errorf("%s: the table is not told from a page with prose", test.name)
		}
	}
}

func TestATableThatIsWideBothWaysBecomesAList(t *testing.T) {
	const length = 9
	var states []plain.State
	for i := range length {
		states = append(states, state(fmt.Sprint("S", i), step(msg.Receive, fmt.Sprint("m", i), i+1)))
	}
	text := string(statetable.Of(machine(append(states, state("Done"))...)).Markdown())
	rows := []string{"| state | event | reaction |", "| S3 | rcv m3 | → **S4** |", "| Done (final) |  |  |"}
	for _, want := range rows {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestTextStaysTextInMarkdown(t *testing.T) {
	for _, text := range []string{
		"a|b", `a\|b\`, "`code`", "[x](y) ![x](y) [^1]", "<b>x</b> <!--", "&amp; &#35;", "*a* _b_ ~~c~~",
		"www.example.org http://example.org a@example.org", "größe 字",
	} {
		m := machine(state("A", step(msg.Receive, text, 1)), state("B", step(msg.Action, text, 0)))
		m.Instance = text
		var page bytes.Buffer
		parser := goldmark.New(goldmark.WithExtensions(extension.GFM))
		if err := parser.Convert(statetable.Of(m).Markdown(), &page); err != nil {
			t.Fatal(err)
		}
		escaped := html.EscapeString(text)
		places := []string{"of " + escaped + " starts", "<th>rcv " + escaped + "</th>", "<td>do " + escaped + " →"}
		for _, want := range places {
			if !strings.Contains(page.String(), want) {
				t.Errorf("no %q in\n%s", want, &page)
			}
		}
	}
}

func TestPeersAreNamedOnlyIfThereAreSeveral(t *testing.T) {
	toQ := step(msg.Send, "x", 0)
	toR := toQ
	toR.Peer = "r"
	labels := []plain.Label{{Letter: toQ.Letter}, {Letter: toR.Letter}}
	if got := statetable.WordingOf(machine(state("A", toQ))).Phrase(labels[0], labels[0]); got != "send x, x" {
		t.Errorf("with one peer: %q", got)
	}
	got := statetable.WordingOf(machine(state("A", toQ, toR))).AnyOf(labels)
	if !slices.Equal(got, []string{"send x to q", "or send x to r"}) {
		t.Errorf("with two peers: %q", got)
	}
}

func TestEachKindOfEventHasItsOwnWords(t *testing.T) {
	kinds := map[string]msg.Kind{}
	for kind := msg.Send; kind <= msg.SelfReceive; kind++ {
		phrase := statetable.Wording{}.Phrase(plain.Label{Letter: step(kind, "x", 0).Letter})
		if other, isTaken := kinds[phrase]; isTaken {
			t.Errorf("%v and %v are both %q", kind, other, phrase)
		}
		kinds[phrase] = kind
	}
}
