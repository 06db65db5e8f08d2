package driver

import (
	"context"
	"fmt"
	"math"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// A board is a table of sessions in a bubble, with a log of what it does.
type board struct {
	*Sessions[string]
	table   *Table
	config  SessionConfig[string, *machine]
	prepare func(key string, m *machine)
	entries []string
	stop    context.CancelFunc
	result  func() error
}

const call = "Start a?open Opened, Opened +t Wait, Wait a?done End., Wait *t Late, Late a!late End., " +
	"Wait ?go Told, Told a!went Wait, Wait a!quit End."

func newBoard(transitions string) *board {
	b := &board{table: tableOf(transitions), prepare: func(string, *machine) {}}
	b.config = SessionConfig[string, *machine]{
		New: func(key string) *machine {
			m := machineOf(b.table)
			b.prepare(key, m)
			return m
		},
		Send: func(_ context.Context, key, to string, m Message) error {
			b.entries = append(b.entries, key+" "+to+"!"+m.MessageName())
			return nil
		},
		Stray: func(_ context.Context, _ string, _ Message, full bool) Message {
			return say(fmt.Sprint("full=", full))
		},
		Ended: func(key string, err error) { b.entries = append(b.entries, fmt.Sprint(key, " ended: ", err)) },
	}
	return b
}

func (b *board) run(t *testing.T) *board {
	t.Helper()
	b.Sessions = NewSessions(b.table, b.config, (*machine).in)
	ctx, cancel := context.WithCancel(t.Context())
	b.stop = cancel
	b.result = inBackground(func() error { return b.Run(ctx) })
	t.Cleanup(func() { _ = b.result() })
	return b
}

// give queues messages such as "key:name".
func (b *board) give(list string) {
	for what := range strings.FieldsSeq(list) {
		key, name, _ := strings.Cut(what, ":")
		_ = b.Receive(background, key, "a", say(name))
	}
	synctest.Wait()
}

func (b *board) log() string {
	synctest.Wait()
	return strings.Join(b.entries, "; ")
}

func TestSessionsBeginAndEndByKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call).run(t)
		b.give("1:open 2:open")
		want(t, b.Len(), "2")
		b.give("2:done 1:done 1:open")
		want(t, b.log(), "2 ended: <nil>; 1 ended: <nil>")
		want(t, b.Len(), "1")
	})
}

func TestMessageThatCannotBeginASessionIsStray(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call).run(t)
		b.give("1:done")
		b.Input("2", say("go"))
		want(t, b.log(), "1 a!full=false")
		want(t, b.Len(), "0")
	})
}

func TestSessionMayBeginWithMoves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard("Start a!hello Idle, Idle a?ask End.").run(t)
		b.give("1:ask")
		want(t, b.log(), "1 a!hello; 1 ended: <nil>")
	})
}

func TestInputOrFoundMessageMayBeginASession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard("Start ?go End., Start ~found End., Start a?x End.").run(t)
		b.Input("1", say("go"))
		b.Input("2", say("found"))
		b.give("3:found")
		want(t, b.log(), "1 ended: <nil>; 2 ended: <nil>; 3 a!full=false")
	})
}

func TestSessionLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		b.config.Limit = 2
		b.run(t).give("1:open 2:open 3:open 1:done 3:open")
		want(t, b.log(), "3 a!full=true; 1 ended: <nil>")
	})
}

func TestSessionsNeedOnlyNew(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logged := captureLog(t)
		b := newBoard(call)
		b.config = SessionConfig[string, *machine]{New: b.config.New}
		b.run(t).give("1:done 2:open 2:what 3:open 4:open 4:done")
		b.Input("3", say("go"))
		synctest.Wait()
		b.stop()
		wantIs(t, b.result(), context.Canceled)
		wantText(t, logged(), "key=2", "protocol violation")
		want(t, strings.Count(logged(), "\n"), "1")
	})
}

func TestTimersOfSessionsFireInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call).run(t)
		for _, what := range []string{"1:open", "2:open", "3:open", "4:open", "2:done"} {
			b.give(what)
			time.Sleep(100 * time.Millisecond)
		}
		time.Sleep(700 * time.Millisecond)
		want(t, b.log(), "2 ended: <nil>; 1 a!late; 1 ended: <nil>; 3 a!late; 3 ended: <nil>")
	})
}

func TestSessionWhoseTimerStopsLeavesTheHeap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard("Start a?open Wait, Wait *t End., Wait a?x Calm, Calm a?x End.").run(t)
		b.give("1:open 1:x")
		time.Sleep(time.Hour)
		want(t, b.log(), "")
	})
}

func TestSlowHandlerDoesNotReorderMessagesAndTimeouts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		b.prepare = func(key string, m *machine) {
			if key == "slow" {
				m.on["a?open"] = sleeps(time.Minute)
			}
		}
		b.run(t).give("early:open late:open slow:open early:done")
		time.Sleep(2 * time.Second)
		b.give("late:done")
		time.Sleep(58 * time.Second)
		want(t, b.log(), "early ended: <nil>; late a!late; late ended: <nil>; late a!full=false")
	})
}

func TestHandlerOfASessionMayRestartItsTimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		b.prepare = func(_ string, m *machine) {
			m.on["?go"] = func(ctx context.Context) error {
				RestartTimer(ctx, m.table.event("*t"))
				return ErrIgnore
			}
		}
		b.run(t).give("1:open")
		time.Sleep(100 * time.Millisecond)
		b.give("2:open")
		time.Sleep(100 * time.Millisecond)
		b.Input("1", say("go"))
		time.Sleep(time.Second)
		want(t, b.log(), "2 a!late; 2 ended: <nil>; 1 a!late; 1 ended: <nil>")
	})
}

func TestPanicsHarmNoOtherSession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logged := captureLog(t)
		b := newBoard(call)
		b.prepare = func(key string, m *machine) {
			switch key {
			case "new":
				panic("in New")
			case "handler":
				m.on["a?open"] = func(context.Context) error { panic("in a handler") }
			}
		}
		b.config.Stray = func(context.Context, string, Message, bool) Message { panic("in Stray") }
		b.run(t)
		must(t, b.Receive(background, "pointer", "a", (*note)(nil)))
		b.give("1:open new:open handler:open 1:done")
		wantText(t, b.log(), "new ended: it in Start: panic: in New")
		wantText(t, b.log(), "handler ended: it in Start: panic", "1 ended: <nil>")
		wantText(t, logged(), "in Stray")
		want(t, b.Len(), "0")
	})
}

func TestChoiceThatComesTooLateIsDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call).run(t)
		b.give("1:open")
		b.Choose("1", pick{b.table, 0, 1})
		b.Choose("1", nil)
		b.Input("1", nil)
		want(t, b.log(), "")
		b.Choose("1", pick{b.table, b.table.state("Wait"), 1})
		want(t, b.log(), "1 a!quit; 1 ended: <nil>")
	})
}

func TestDropIsAnErrorUnlessTheStateIsFinal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard("Start a?x Half, Half a?x Whole., Whole. a?x Half").run(t)
		b.give("1:x 2:x 2:x")
		for _, key := range []string{"1", "2", "3"} {
			b.Drop(key)
		}
		want(t, b.log(), "1 ended: it in Half: the session was dropped; 2 ended: <nil>")
	})
}

func TestReceiveNeedsAPeerAndAMessage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call).run(t)
		wantText(t, b.Receive(background, "1", "a", nil), "is nil")
		wantText(t, b.Receive(background, "1", Environment, say("go")), "is no peer")
	})
}

func TestReceiveWaitsWhileTheQueueIsFull(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		s := NewSessions(b.table, b.config, (*machine).in)
		for range mostQueuedMessages {
			must(t, s.Receive(background, "1", "a", say("done")))
		}
		wantIs(t, s.Receive(briefly(t), "1", "a", say("done")), context.DeadlineExceeded)
		result := inBackground(func() error { return s.Run(briefly(t)) })
		must(t, s.Receive(background, "1", "a", say("done")))
		wantIs(t, result(), context.DeadlineExceeded)
	})
}

func TestSessionsRunOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call).run(t)
		b.stop()
		wantIs(t, b.result(), context.Canceled)
		wantIs(t, b.Receive(background, "1", "a", say("open")), net.ErrClosed)
		wantText(t, b.Run(background), "run before")
	})
}

func TestSessionsSayGoodbyeWithoutAGrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		b.prepare = func(_ string, m *machine) { m.handler = saysGoodbye() }
		b.run(t).give("1:open")
		b.stop()
		want(t, b.log(), "1 a!bye; 1 ended: <nil>")
	})
}

func TestGoodbyeMayBeAnInput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		b.prepare = func(key string, m *machine) {
			m.handler = onShutdown{goodbye: func() (Message, error) {
				b.Input(key, say("go"))
				return nil, nil
			}}
		}
		b.run(t).give("1:open")
		b.stop()
		want(t, b.log(), "1 a!went; 1 ended: it in Wait: context canceled")
	})
}

func TestSessionsGoOnForTheirGrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard("Start a?open Wait, Wait a?done End.")
		b.config.Grace = time.Minute
		b.run(t).give("1:open 2:open")
		began := time.Now()
		b.stop()
		time.Sleep(59 * time.Second)
		b.give("3:open 1:done")
		wantIs(t, b.result(), context.Canceled)
		want(t, time.Since(began), "1m0s")
		want(t, b.log(), "3 a!full=true; 1 ended: <nil>; 2 ended: it in Wait: context canceled")
	})
}

func TestLongestGraceEndsWithTheLastSession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		b.config.Grace = math.MaxInt64
		b.run(t).give("1:open")
		b.stop()
		wantIs(t, b.result(), context.Canceled)
		want(t, b.log(), "1 a!late; 1 ended: <nil>")
	})
}

func TestSessionsAreObservedWithTheirKeys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard("Start a?open Up, Up a?done End.")
		b.config.Observe = func(key string, e TraceEvent) { b.entries = append(b.entries, key+" "+e.Message) }
		b.run(t).give("1:open 2:open 1:done")
		want(t, b.log(), "1 open; 2 open; 1 done; 1 ended: <nil>")
	})
}
