package driver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"testing"
	"testing/synctest"
)

type closingPort struct {
	fakePort
	close func() error
}

func (p closingPort) Close() error { return p.close() }

func TestRunEndsWhenItsPeerCloses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine(echo)
		r := m.run(t)
		r.give("a?ask a.")
		must(t, r.result())
		want(t, m.log(), "a?ask a!tell")
	})
}

func TestRunEndsThoughAnotherPeerIsOpen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newMachine("Start b!x Idle., Idle. a?x Idle.").run(t)
		r.give("a.")
		must(t, r.result())
	})
}

func TestNothingAtAllIsAClose(t *testing.T) {
	port := fakePort{receive: func(context.Context) (Message, error) { return nil, nil }}
	must(t, newMachine(echo).drive(t.Context(), []Port{port}))
}

func TestErrorOfAPortEndsTheRun(t *testing.T) {
	port := fakePort{receive: func(context.Context) (Message, error) { return nil, errTest }}
	want(t, newMachine(echo).drive(t.Context(), []Port{port}), "it in Idle.: receiving from a: out of order")
}

func TestPanicOfAPortEndsTheRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port := fakePort{receive: func(context.Context) (Message, error) { panic("no bytes") }}
		err := newMachine(gather).drive(t.Context(), []Port{fakePort{}, port})
		wantText(t, err, "receiving from b: panic: no bytes")
	})
}

func TestFailureIsDescribedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine(echo)
		m.on["a!tell"] = fails
		r := m.run(t)
		r.give("a?ask")
		want(t, r.result(), "it in Busy: out of order")
	})
}

func TestCancellingClosesThePorts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newMachine(gather).run(t)
		r.cancel()
		want(t, r.result(), "it in Start: context canceled")
		_, err := r.far["b"].Receive(background)
		wantIs(t, err, io.EOF)
	})
}

func TestCancellingStopsAReaction(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	m := newMachine("Start #one First, First #two End.")
	m.on["#one"] = func(context.Context) error {
		cancel(errTest)
		return nil
	}
	want(t, m.drive(ctx, nil), "it in First: out of order")
}

func TestCancelledResumeNamesItsState(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := newMachine(echo)
	d := NewDriver(m.table, nil, nil, fakePort{})
	want(t, d.Run(ctx, m.in(d.Host()), m.table.state("Busy")), "it in Busy: context canceled")
}

func TestErrorOfClosingIsReported(t *testing.T) {
	port := closingPort{close: func() error { return errTest }}
	wantIs(t, newMachine("Start a!x End.").drive(t.Context(), []Port{port}), errTest)
}

func TestOutputsGoToTheEnvironmentIfItListens(t *testing.T) {
	const outputs = "Start !x End."
	must(t, newMachine(outputs).drive(t.Context(), nil))
	m := newMachine(outputs)
	d := NewDriver(m.table, nil, func(_ context.Context, m Message) error { return errors.New(m.MessageName()) })
	want(t, d.Run(t.Context(), m.in(d.Host()), 0), "it in Start: x")
}

func TestHandlerLearnsOfACloseAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start a?x End., Start *t End.")
		m.handler = onClose{closed: func(peer string) error { return errors.New(peer + " is gone") }}
		r := m.run(t)
		r.give("a.")
		want(t, r.result(), "it in Start: a is gone")
	})
}

func TestTimeoutMayEndARunAfterAClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start a?x End., Start *t End.")
		r := m.run(t)
		r.give("a.")
		must(t, r.result())
		want(t, m.log(), "*t@1s")
	})
}

func TestFirstFailureStopsAllInstances(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		play := func(ctx context.Context, port Port, m *machine, options ...RunOption) error {
			return m.drive(ctx, []Port{port}, options...)
		}
		failing := newMachine("Start a!x End.")
		failing.on["a!x"] = fails
		near, far := Pipe(1)
		err := RunAll(t.Context(), nil, Playing(play, near, newMachine(echo)), Playing(play, far, failing))
		want(t, err, "it in Start: out of order")
	})
}

func TestShuttingDownIsNotCalledWithoutAServer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine(echo)
		m.handler = saysGoodbye()
		r := m.run(t)
		r.cancel()
		wantIs(t, r.result(), context.Canceled)
		want(t, fmt.Sprint(r.far["a"].Receive(background)), "<nil> EOF")
	})
}

func TestRunFromAStateThatDoesNotExistFails(t *testing.T) {
	for _, state := range []int{-1, 2} {
		m := newMachine("Wait a?x End.")
		d := NewDriver(m.table, nil, nil, fakePort{})
		wantIs(t, d.Run(t.Context(), m.in(d.Host()), state), ErrProtocol)
	}
}
