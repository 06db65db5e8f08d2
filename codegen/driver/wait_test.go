package driver

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// drivesSlowly has the action "work" outlast every timer.
func drivesSlowly(t *testing.T, m *machine, port Port, options ...RunOption) {
	t.Helper()
	m.on["#work"] = sleeps(60 * time.Millisecond)
	must(t, m.drive(t.Context(), []Port{port}[:len(m.table.Peers)], options...))
}

const slow = "Start +1ms Work, Work #work Wait, Wait a?x End., Wait *1ms End."

func TestMessageAtItsPortGoesBeforeATimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, options := range [][]RunOption{nil, {WithClock(time.After)}} {
			m := newMachine(slow)
			drivesSlowly(t, m, endless(500*time.Microsecond), options...)
			want(t, m.log(), "+1ms #work a?x@60.5ms")
		}
	})
}

func TestReadThatBeginsLateIsGivenItsWholeTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine(slow)
		drivesSlowly(t, m, endless(5*time.Millisecond))
		want(t, m.log(), "+1ms #work a?x@65ms")
	})
}

func TestLateTimeoutWaitsOnlyBrieflyForAnEmptyPort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine(slow)
		drivesSlowly(t, m, fakePort{})
		want(t, m.log(), "+1ms #work *1ms@70ms")
	})
}

func TestShortTimerIsNotPutOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Wait a?x End., Wait *1ms End.")
		must(t, m.run(t).result())
		want(t, m.log(), "*1ms@1ms")
	})
}

func TestEachStartOfATimerHasItsOwnPatience(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start +1ms Work, Work #work Wait, Wait a?x Start, Wait *1ms End.")
		m.on["#work"] = sleeps(60 * time.Millisecond)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		wantIs(t, m.drive(ctx, []Port{endless(4 * time.Millisecond)}), context.DeadlineExceeded)
	})
}

func TestTrickleDoesNotPutOffATimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start +1ms Work, Work #work Wait, Wait a?x Wait, Wait *1ms End.")
		drivesSlowly(t, m, endless(4*time.Millisecond))
		want(t, m.log(), "+1ms #work a?x@64ms a?x@68ms *1ms@70ms")
	})
}

func TestFloodDoesNotPutOffATimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Start +1ms Work, Work #work Wait, Wait a?x Wait, Wait *1ms End.")
		drivesSlowly(t, m, endless(0))
		want(t, strings.Count(m.log(), "a?x"), "1000")
	})
}

func TestOverdueTimersFireInTheOrderOfTheirDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, options := range [][]RunOption{nil, {WithClock(time.After)}} {
			m := newMachine("S +40ms A, A +10ms B, B +20ms C, C #work W, W *40ms End., W *10ms End., W *20ms End.")
			drivesSlowly(t, m, nil, options...)
			want(t, m.log(), "+40ms +10ms +20ms #work *10ms@60ms")
		}
	})
}

// bells is a clock that rings only when a test says so.
type bells []chan time.Time

func (b *bells) after(time.Duration) <-chan time.Time {
	*b = append(*b, make(chan time.Time, 1))
	return (*b)[len(*b)-1]
}

func TestAlarmsGoByTheirTimesAndThenTheirDurations(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for lead, wanted := range map[time.Duration]string{0: "*1s", 1: "*2s"} {
			var clock bells
			m := newMachine("S +2s A, A +1s B, B +3s C, C #ring W, W *2s End., W *1s End., W *3s End.")
			m.on["#ring"] = func(context.Context) error {
				clock[0] <- epoch.Add(-lead)
				clock[1] <- epoch
				clock[2] <- epoch
				return nil
			}
			must(t, m.drive(t.Context(), nil, WithClock(clock.after)))
			want(t, m.log(), "+2s +1s +3s #ring "+wanted)
		}
	})
}

func TestOnlyTheLatestAlarmCountsAndAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var clock bells
		m := newMachine(patient)
		r := m.run(t, WithClock(clock.after))
		r.give("a?x a?x")
		clock[0] <- epoch
		synctest.Wait()
		want(t, m.log(), "+t a?x -t a?x")
		clock[1] <- epoch
		must(t, r.result())
		want(t, m.log(), "+t a?x -t a?x *t")
	})
}

func TestStoppedTimerDoesNotFire(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine(patient)
		r := m.run(t)
		r.give("a?x")
		time.Sleep(time.Minute)
		r.give("a?x")
		must(t, r.result())
		want(t, m.log(), "+t a?x -t a?x@1m0s *t@1m1s")
	})
}

func TestPortMayRestartATimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, options := range [][]RunOption{nil, {WithClock(time.After)}} {
			m := newMachine(patient)
			uploading := fakePort{receive: func(ctx context.Context) (Message, error) {
				for range 3 {
					time.Sleep(900 * time.Millisecond)
					RestartTimer(ctx, m.table.event("*t"))
				}
				return fakePort{}.Receive(ctx)
			}}
			must(t, m.drive(t.Context(), []Port{uploading}, options...))
			want(t, m.log(), "+t *t@3.7s")
		}
	})
}

func TestMessagesDoNotStarveAnInput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Idle a?x Idle, Idle ?go End.")
		m.on["a?x"] = sleeps(time.Second)
		inbox := m.inbox("?go")
		time.AfterFunc(2500*time.Millisecond, func() { inbox.Put(say("go")) })
		must(t, m.drive(t.Context(), []Port{endless(0)}))
		if waited := time.Since(m.began); waited > 4*time.Second {
			t.Errorf("the input is taken after %v", waited)
		}
	})
}

func TestInputsDoNotStarveAMessage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMachine("Idle a?x End., Idle ?go Idle")
		m.on["?go"] = sleeps(time.Second)
		inbox := m.inbox("?go")
		for range 10 {
			inbox.Put(say("go"))
		}
		must(t, m.drive(t.Context(), []Port{endless(time.Second / 2)}))
		wantText(t, m.log(), "a?x@1s")
	})
}

func TestMessageDoesNotOvertakeAnAlarmThatWasHandedOver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		bell := make(chan time.Time)
		port := fakePort{receive: func(context.Context) (Message, error) {
			bell <- epoch
			return endless(0).Receive(t.Context())
		}}
		m := newMachine("Start +1s Wait, Wait a?x End., Wait *1s End.")
		must(t, m.drive(t.Context(), []Port{port}, WithClock(func(time.Duration) <-chan time.Time { return bell })))
		want(t, m.log(), "+1s *1s")
	})
}
