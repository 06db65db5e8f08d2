package driver

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
)

func closedChannel(context.Context) (<-chan note, error) {
	channel := make(chan note)
	close(channel)
	return channel, nil
}

func TestInboxIsAQueue(t *testing.T) {
	var inbox Inbox[int]
	var got []int
	for n := range 4 {
		inbox.Put(n)
	}
	for range 4 {
		channel, err := inbox.Await(background)
		must(t, err)
		got = append(got, <-channel)
	}
	want(t, got, "[0 1 2 3]")
}

func TestInboxesAreTakenInTheOrderOfPut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, isPutFirst := range []bool{true, false} {
			m := newMachine("Idle ?a Idle, Idle ?b Idle, Idle ?quit End., Idle ?never End.")
			m.inputs["?never"] = func(context.Context) (<-chan note, error) { return nil, nil }
			inboxes := map[string]*Inbox[note]{"?a": m.inbox("?a"), "?b": m.inbox("?b"), "?quit": m.inbox("?quit")}
			order := strings.Repeat("?a ?a ?b ?a ?b ?b ?b ", 20) + "?quit"
			put := inBackground(func() error {
				for event := range strings.FieldsSeq(order) {
					inboxes[event].Put(say(event[1:]))
				}
				return nil
			})
			if isPutFirst {
				must(t, put())
			}
			must(t, m.drive(t.Context(), nil))
			want(t, m.log(), order)
		}
	})
}

func TestInboxThatTheStateDoesNotTakeHoldsUpNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start ?a Next, Next ?b End.")
		m.inbox("?b").Put(say("b"))
		m.inbox("?a").Put(say("a"))
		must(t, m.drive(t.Context(), nil))
		want(t, m.log(), "?a ?b")
	})
}

func TestClosedInputEndsARunThatCanBeOver(t *testing.T) {
	m := newMachine("Idle. ?go Idle.")
	m.inputs["?go"] = closedChannel
	must(t, m.drive(t.Context(), nil))
}

func TestClosedInputFailsAnyOtherRun(t *testing.T) {
	m := newMachine("Idle ?go End.")
	m.inputs["?go"] = closedChannel
	wantText(t, m.drive(t.Context(), nil), "it in Idle: the channel of", "is closed")
}

func TestErrorOfAwaitEndsTheRun(t *testing.T) {
	m := newMachine("Idle. ?a Idle., Idle. ?b Idle.")
	m.inputs["?a"] = func(context.Context) (<-chan note, error) { return nil, errTest }
	m.inputs["?b"] = closedChannel
	wantIs(t, m.drive(t.Context(), nil), errTest)
}

func TestDecisionComesWhileTheMachineWaits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine(undecided)
		var decisions Inbox[int]
		m.decisions = decisions.Await
		m.table.HasChannels = true
		r := m.run(t)
		decisions.Put(2)
		must(t, r.result())
		want(t, m.log(), "a!two")
	})
}
