package protocols

import (
	"context"
	"errors"
	"testing"
)

type waiter struct {
	WWaiterBase
	choice WWaiterInterruptActiveChoice
}

func (h waiter) DecideInterruptActive(context.Context, WWaiterVariables) (WWaiterInterruptActiveChoice, error) {
	return h.choice, nil
}

func startedWaiter(t *testing.T, h waiter, sent *outbox) *WWaiterMachine {
	t.Helper()
	m := WNewWaiterMachine(h, sent.send)
	must(t, m.Start(t.Context(), epoch))
	return m
}

func TestAnInputWaitsUntilAnotherActivityMakesItFit(t *testing.T) {
	var sent outbox
	m := startedWaiter(t, waiter{}, &sent)
	must(t, m.Input(t.Context(), epoch, WCancelMessage{ID: 1}))
	want(t, sent.names(), "[]")
	must(t, m.Input(t.Context(), epoch, WKeyMessage{Code: 1}))
	want(t, sent.names(), "[cancelled]")
}

func TestAnInputThatCanNeverFitIsRefused(t *testing.T) {
	m := startedWaiter(t, waiter{}, new(outbox))
	if err := m.Input(t.Context(), epoch, WKeyMessage{Code: 2}); !errors.Is(err, ErrProtocol) || m.Done() {
		t.Errorf("got %v", err)
	}
	must(t, m.Input(t.Context(), epoch, WKeyMessage{Code: 1}))
	want(t, m.Variables().ID, "1")
}

func TestAGuardInAWaitingStateIsChosenOnlyWhileItIsTrue(t *testing.T) {
	var sent outbox
	m := startedWaiter(t, waiter{}, &sent)
	for range 2 {
		if err := m.Choose(t.Context(), epoch, WWaiterTwoStartSendTwoToEnv); !errors.Is(err, ErrProtocol) || m.Done() {
			t.Fatalf("got %v", err)
		}
		must(t, m.Input(t.Context(), epoch, WKeyMessage{Code: 1}))
	}
	want(t, sent.names(), "[]")
	must(t, m.Choose(t.Context(), epoch, WWaiterTwoStartSendTwoToEnv))
	want(t, sent.names(), "[two]")
}

func TestAGuardInterruptsAsSoonAsItIsTrue(t *testing.T) {
	var sent outbox
	m := startedWaiter(t, waiter{}, &sent)
	for range WTries + 1 {
		must(t, m.Input(t.Context(), epoch, WKeyMessage{Code: 1}))
	}
	want(t, sent.names(), "[full]")
	want(t, m.Done(), "true")
}

func TestTheHandlerChoosesAmongInterrupts(t *testing.T) {
	for choice, name := range map[WWaiterInterruptActiveChoice]string{
		WWaiterInterruptActiveSendStoppedToEnv: "[stopped]",
		WWaiterInterruptActiveSendFullToEnv:    "[full]",
		0:                                      "[]",
	} {
		var sent outbox
		err := startedWaiter(t, waiter{choice: choice}, &sent).Input(t.Context(), epoch, WHaltMessage{})
		want(t, sent.names(), name)
		if (err != nil) != (choice == 0) {
			t.Errorf("choice %d gives %v", choice, err)
		}
	}
}
