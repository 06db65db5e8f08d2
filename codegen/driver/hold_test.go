package driver

import (
	"context"
	"fmt"
	"strings"
	"testing"
)

const gather = "Start a?x First, First b?y Second, Second b?z End."

func TestEarlyMessagesWaitInOrder(t *testing.T) {
	m := newMachine(gather)
	s := m.start(t)
	s.give("b?y b?z")
	want(t, m.log(), "")
	s.give("a?x")
	want(t, m.log(), "a?x b?y b?z")
}

func TestMessageThatFitsWaitsBehindOneThatDoesNot(t *testing.T) {
	m := newMachine("Start b?z Start, Start a?x First, First b?y Second, Second b?z End.")
	m.start(t).give("b?y b?z a?x")
	want(t, m.log(), "a?x b?y b?z")
}

func TestMachineForgetsItsQueueOnceThatIsEmpty(t *testing.T) {
	s := newMachine(gather).start(t)
	s.give("b?y a?x")
	want(t, s.rare == nil && s.status == statusWaiting, "true")
}

func TestMessageThatNeedsAnotherFromItsPeerIsUnexpected(t *testing.T) {
	err := newMachine(gather).start(t).try("b?z")
	want(t, err, `it in Start: protocol violation: b sent "z", a driver.note; expected [a?x]`)
}

func TestHeldMessageIsUnexpectedOnceTheMachineGoesAnotherWay(t *testing.T) {
	s := newMachine(gather + ", Start a?w Other, Other a?w End.").start(t)
	s.give("b?y")
	wantText(t, s.try("a?w"), "it in Other", `b sent "y"`)
}

func TestUnexpectedMayReply(t *testing.T) {
	m := newMachine(echo)
	m.handler = lenient{}
	s := m.start(t)
	s.give("a?what a?ask")
	want(t, s.sent, "[a!not-what a!tell]")
}

func TestMessageOfAnotherTypeNeverWaits(t *testing.T) {
	for _, m := range []Message{line{Message: "y"}, &note{Name: "y"}} {
		wantIs(t, newMachine(gather).start(t).Receive(background, epoch, "b", m), ErrProtocol)
	}
}

func TestNilMessageIsRefused(t *testing.T) {
	s := newMachine(echo).start(t)
	wantText(t, s.Receive(background, epoch, "a", nil), "the message is nil")
	wantText(t, s.Input(background, epoch, nil), "the message is nil")
	s.give("a?ask")
}

func TestWithoutWaitingNoMessageWaits(t *testing.T) {
	wantIs(t, newMachine(gather).start(t, WithoutWaiting()).try("b?y"), ErrProtocol)
}

func TestWithoutWaitingAnInputStillWaits(t *testing.T) {
	m := newMachine("Start a?x First, First ?go End.")
	m.start(t, WithoutWaiting()).give("?go a?x")
	want(t, m.log(), "a?x ?go")
}

func TestQueueLimit(t *testing.T) {
	s := newMachine(gather).start(t, WithQueueLimit(2))
	s.give("b?y b?z")
	wantText(t, s.try("b?z"), "more than 2 messages", `"y" waits`)
}

func TestMessageGivenInAReactionIsTakenAfterIt(t *testing.T) {
	m := newMachine("Start a?x First, First a!y Second, Second a?z End.")
	s := m.start(t)
	m.on["a?x"] = func(context.Context) error { return s.try("a?z") }
	s.give("a?x")
	want(t, m.log(), "a?x a!y a?z")
}

const twoInputs = "Start a?x First, First ?one Second, Second ?two End., Start a?w Other, Other a?w End."

func TestInputsWaitInOrder(t *testing.T) {
	m := newMachine(twoInputs)
	m.start(t).give("?one ?two a?x")
	want(t, m.log(), "a?x ?one ?two")
}

func TestUnwantedInputIsRefused(t *testing.T) {
	s := newMachine(twoInputs).start(t)
	wantText(t, s.try("?two"), `the input "two" is not wanted`)
	want(t, s.Done(), "false")
}

func TestUnwantedInputIsRefusedWhileAMessageWaits(t *testing.T) {
	s := newMachine(gather).start(t)
	s.give("b?y")
	wantIs(t, s.try("?go"), ErrProtocol)
}

func TestInputIsDroppedIfTheMachineGoesAnotherWay(t *testing.T) {
	m := newMachine(twoInputs)
	m.start(t).give("?one a?w a?w")
	want(t, m.log(), "a?w a?w")
}

func TestFoundMessagesAndInputsShareAQueue(t *testing.T) {
	m := newMachine("Start a?x First, First ?one Second, Second ~two End., Start ~two End.")
	m.start(t).give("?one ?two a?x")
	want(t, m.log(), "a?x ?one ~two")
}

func TestInputIsPreferredToAFoundMessage(t *testing.T) {
	m := newMachine("Start ~go End., Start ?go End.")
	m.start(t).give("?go")
	want(t, m.log(), "?go")
}

func TestCloses(t *testing.T) {
	const closed = "protocol violation: a has closed: unexpected EOF"
	for name, c := range map[string]struct{ machine, given, outcome string }{
		"final":                  {echo, "a.", "true <nil>"},
		"only the one awaited":   {"Start b!x Idle., Idle. a?x Idle.", "a.", "true <nil>"},
		"one of two":             {"Idle. a?x Idle., Idle. b?x Idle.", "a.", "false <nil>"},
		"all, but an input":      {"Idle. a?x Idle., Idle. ?go Idle.", "a.", "true <nil>"},
		"needed now":             {gather, "a.", "true it in Start: " + closed},
		"needed later":           {"Start b?x First, First a!x End.", "a.", "true it in Start: " + closed},
		"a timeout may end it":   {"Start a?x End., Start *t End.", "a.", "false <nil>"},
		"no end, and not needed": {"Start a!x Idle, Idle b?x Idle", "a.", "false <nil>"},
		"behind its messages":    {gather, "b?y b?z b. a?x", "true <nil>"},
		"judged again":           {"S a?x E., S b?x E., S b?y F, F a?x E.", "a. b?y", "true it in F: " + closed},
	} {
		t.Run(name, func(t *testing.T) {
			s := newMachine(c.machine).start(t)
			var err error
			for what := range strings.FieldsSeq(c.given) {
				must(t, err)
				err = s.try(what)
			}
			want(t, fmt.Sprint(s.Done(), err), c.outcome)
		})
	}
}

func TestCloseOfAStrangerIsRefused(t *testing.T) {
	s := newMachine(echo).start(t)
	wantText(t, s.try("b."), `"b" is no peer`)
	want(t, s.Done(), "false")
}

func TestCloseInAReactionIsToldAfterIt(t *testing.T) {
	m := newMachine(echo)
	var told []string
	m.handler = onClose{closed: func(peer string) error {
		told = append(told, peer+" after "+m.log())
		return nil
	}}
	s := m.start(t)
	m.on["a?ask"] = func(context.Context) error { return s.try("a.") }
	s.give("a?ask")
	want(t, told, "[a after a?ask a!tell]")
	want(t, s.Done(), "true")
}

// failsWith is a handler whose Unexpected returns an error.
type failsWith struct {
	Usual[int]
	err error
}

func (h failsWith) Unexpected(context.Context, int, Message) (Message, error) { return nil, h.err }

func TestUnexpectedMayIgnoreAsAReceiveDoes(t *testing.T) {
	m := newMachine("Start a?x End.")
	m.handler = failsWith{err: ErrIgnore}
	s := m.start(t)
	s.give("a?y a?x")
	want(t, s.Done(), "true")
}
