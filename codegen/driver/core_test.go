package driver

import (
	"context"
	"errors"
	"testing"
	"time"
)

const echo = "Idle. a?ask Busy, Busy a!tell Idle."

func TestReactionMakesAllMoves(t *testing.T) {
	s := newMachine("Start a!hello Idle, Idle a?ask Busy, Busy a!tell Told, Told !note End.").start(t)
	want(t, s.sent, "[a!hello]")
	want(t, s.Done(), "false")
	s.give("a?ask")
	want(t, s.sent, "[a!hello a!tell !note]")
	want(t, s.Done(), "true")
}

func TestNilSendDropsMessages(t *testing.T) {
	m := newMachine("Start a!hello End.")
	must(t, m.in(NewHost(m.table, nil, nil)).Start(background, epoch, 0))
	want(t, m.core.Done(), "true")
}

func TestMachineMustBeStartedOnce(t *testing.T) {
	s := newMachine(echo).unstarted(t)
	want(t, s.try("a?ask"), "it in Idle.: the machine has not been started")
	must(t, s.Start(background, epoch, 0))
	want(t, s.Start(background, epoch, 0), "it in Idle.: the machine has been started before")
	s.give("a?ask")
}

func TestMessageAfterTheEndIsRefused(t *testing.T) {
	s := newMachine("Start a?ask End.").start(t)
	s.give("a?ask a.")
	wantIs(t, s.try("a?ask"), ErrProtocol)
}

func TestFailureIsReturnedAgain(t *testing.T) {
	m := newMachine(echo)
	m.on["a!tell"] = fails
	s := m.start(t)
	want(t, s.try("a?ask"), "it in Busy: out of order")
	want(t, s.Done(), "true")
	wantIs(t, s.try("a?ask"), errTest)
	wantIs(t, s.try("a."), errTest)
	wantIs(t, s.Advance(background, epoch), errTest)
}

func TestIgnoredMessageLeavesTheState(t *testing.T) {
	m := newMachine(echo)
	m.on["a?ask"] = ignores
	s := m.start(t)
	s.give("a?ask")
	want(t, s.sent, "[]")
}

func TestStepperDoesNotHeedItsContext(t *testing.T) {
	ended, cancel := context.WithCancel(background)
	cancel()
	s := newMachine(echo).start(t)
	must(t, s.Receive(ended, epoch, "a", say("ask")))
	want(t, s.sent, "[a!tell]")
}

func TestObserversAreToldOfEachEvent(t *testing.T) {
	var seen []string
	observe := func(e TraceEvent) { seen = append(seen, e.Instance+" "+e.Kind) }
	newMachine(echo).start(t, WithObserver(observe), WithObserver(observe)).give("a?ask")
	want(t, seen, "[it receive it receive it send it send]")
}

const undecided = "Open a?ask End., Open a!one Other, Open a!two End., Other a?ask End."

func TestChooseMakesAMove(t *testing.T) {
	m := newMachine(undecided)
	s := m.start(t)
	must(t, s.Choose(background, epoch, pick{m.table, 0, 2}))
	want(t, s.sent, "[a!two]")
	wantText(t, s.Choose(background, epoch, pick{m.table, 0, 2}), "the run is over")
}

func TestChoiceOfAnotherStateOrMachineIsRefused(t *testing.T) {
	m := newMachine(undecided)
	s := m.start(t)
	wantText(t, s.Choose(background, epoch, pick{m.table, 2, 1}), "the choice is one of Other")
	wantIs(t, s.Choose(background, epoch, pick{tableOf(undecided), 0, 1}), ErrProtocol)
	wantText(t, s.Choose(background, epoch, nil), "nil")
	want(t, s.Done(), "false")
}

func TestZeroChoiceEndsTheRun(t *testing.T) {
	m := newMachine(undecided)
	s := m.start(t)
	wantIs(t, s.Choose(background, epoch, pick{m.table, 0, 0}), ErrUndecided)
	want(t, s.Done(), "true")
}

func TestChoiceInAReactionIsRefused(t *testing.T) {
	m := newMachine(undecided)
	s := m.start(t)
	m.on["a?ask"] = func(ctx context.Context) error { return s.Choose(ctx, epoch, pick{m.table, 0, 1}) }
	wantText(t, s.try("a?ask"), "in the middle of a reaction")
}

func TestGoodbyeGoesToThePeersThatAreOpen(t *testing.T) {
	m := newMachine("Idle a?x End., Idle b?x End.")
	m.handler = saysGoodbye()
	s := m.start(t)
	s.give("a.")
	must(t, s.shutDown(background, epoch))
	want(t, s.sent, "[b!bye]")
	want(t, s.Done(), "true")
}

func TestErrorOfShuttingDownEndsTheRun(t *testing.T) {
	for _, goodbye := range []Message{nil, say("bye")} {
		m := newMachine(echo)
		m.handler = onShutdown{goodbye: func() (Message, error) { return goodbye, errTest }}
		wantIs(t, m.start(t).shutDown(background, epoch), errTest)
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	wantIs(t, Missing("DoIt"), errors.ErrUnsupported)
	want(t, SendFailed(time.Second, errTest), "1s: out of order")
}
