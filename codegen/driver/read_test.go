package driver

import (
	"context"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// counting returns a port that always has a message, and the number of its reads.
func counting(name string) (fakePort, *atomic.Int32) {
	reads := new(atomic.Int32)
	return fakePort{receive: func(context.Context) (Message, error) {
		reads.Add(1)
		return say(name), nil
	}}, reads
}

func blocks(ctx context.Context, _ Message) error {
	<-ctx.Done()
	return ctx.Err()
}

func crosser() *machine {
	m := newMachine("Start a!x Sent, Sent a?x End.")
	m.table.Crossing = map[int][]string{0: {"a"}}
	return m
}

// readsInAMinute runs a machine that waits in vain, and returns how often its last port was read.
func readsInAMinute(t *testing.T, m *machine, options ...RunOption) int32 {
	t.Helper()
	port, reads := counting("y")
	ports := []Port{fakePort{}, port}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	wantIs(t, m.drive(ctx, ports[2-len(m.table.Peers):], options...), context.DeadlineExceeded)
	return reads.Load()
}

func TestSendsThatCrossDoNotDeadlock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		coding := crosser().table.Coding
		other := inBackground(func() error { return crosser().drive(t.Context(), []Port{coding.Lines(far, 100)}) })
		must(t, crosser().drive(t.Context(), []Port{coding.Lines(near, 100)}))
		must(t, other())
	})
}

func TestBacklogIsTakenInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("S a!x A, A a!x B, B a?one C, C a?two D, D a?three End.")
		m.table.Crossing = map[int][]string{0: {"a"}, 1: {"a"}}
		r := m.run(t)
		r.give("a?one a?two a?three")
		_, err := r.far["a"].Receive(background)
		must(t, err)
		must(t, r.result())
		want(t, m.log(), "a!x a!x a?one@2ms a?two@2ms a?three@2ms")
	})
}

func TestBacklogDoesNotPutOffATimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start +1ms Send, Send a!x Wait, Wait a?x Wait, Wait *1ms End.")
		m.table.Crossing = map[int][]string{1: {"a"}}
		port, _ := counting("x")
		port.send = func(ctx context.Context, _ Message) error { return sleeps(time.Second / 2)(ctx) }
		must(t, m.drive(t.Context(), []Port{port}, WithQueueLimit(1500)))
		want(t, strings.Count(m.log(), "a?x"), "1000")
	})
}

func TestBlockedSendReadsUpToTheLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, reads := counting("x")
		port.send = blocks
		err := crosser().drive(t.Context(), []Port{port}, WithQueueLimit(5))
		wantText(t, err, `sending "x"`, "the 5 messages", "limit")
		want(t, reads.Load(), "5")
	})
}

func TestSendTimeoutEndsABlockedSendThatNothingCrosses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port, reads := counting("x")
		port.send = blocks
		m := newMachine("Start a!x End.")
		wantIs(t, m.drive(t.Context(), []Port{port}, WithSendTimeout(time.Minute)), os.ErrDeadlineExceeded)
		want(t, time.Since(m.began), "1m0s")
		want(t, reads.Load(), "0")
	})
}

func TestSendTimeoutHoldsForTheEnvironment(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start !x End.")
		d := NewDriver(m.table, []RunOption{WithSendTimeout(time.Minute)}, blocks)
		wantIs(t, d.Run(t.Context(), m.in(d.Host()), 0), os.ErrDeadlineExceeded)
	})
}

func TestPeerIsReadOnWhileTheMachineWaitsForAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		want(t, readsInAMinute(t, newMachine("Start a?x Loop., Loop. b?y Loop."), WithQueueLimit(10)), "9")
	})
}

func TestPeerThatNeedsAnAnswerIsNotReadAhead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		want(t, readsInAMinute(t, newMachine("Start a?x Loop., Loop. b?y Busy, Busy b!z Loop.")), "1")
	})
}

func TestPeerWhoseMessageMayCrossTheAnswerIsReadAhead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start a?x Loop., Loop. b?y Busy, Busy b!z Loop.")
		m.table.Crossing = map[int][]string{m.table.state("Busy"): {"b"}}
		want(t, readsInAMinute(t, m, WithQueueLimit(10)), "9")
	})
}

func TestPeerIsNotReadBehindItsLastMessage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		want(t, readsInAMinute(t, newMachine("Start a?x Next, Next b?y Last, Last a?x End.")), "1")
	})
}

func TestPeerHasToWaitWhileTheMachineWaitsForAnInput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		want(t, readsInAMinute(t, newMachine("Start ?go Loop., Loop. b?y Loop.")), "1")
	})
}

func TestStrayMessageIsNoticedInAnyState(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newMachine("Start a!x Wait, Wait ?go End.").run(t)
		r.give("a?what")
		wantIs(t, r.result(), ErrProtocol)
	})
}

func TestSlowReceiverThatDoesNotSendHoldsTheOthersBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start a!x Sent, Sent b?x End.")
		m.table.Crossing = map[int][]string{0: {"b"}}
		sender, reads := counting("x")
		receiver := fakePort{send: func(ctx context.Context, _ Message) error {
			time.Sleep(time.Minute)
			want(t, reads.Load(), "5")
			return ctx.Err()
		}}
		must(t, m.drive(t.Context(), []Port{receiver, sender}, WithQueueLimit(5)))
	})
}
