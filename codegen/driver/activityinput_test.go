package driver

import (
	"context"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestDriverLetsOthersGoOnWhileAnActivityWaitsForItsDecision(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := newActor(closing, "", pinging, "Undecided. #decided Over.")
		asked := 0
		a.deciders["Undecided."] = func(context.Context) (<-chan int, error) {
			asked++
			decision := make(chan int, 1)
			time.AfterFunc(1500*time.Millisecond, func() { decision <- 1 })
			return decision, nil
		}
		r := a.run(t)
		time.Sleep(1900 * time.Millisecond)
		want(t, a.log(), "+t *t@1s a!ping@1s +t@1s #decided@1.5s")
		r.cancel()
		wantIs(t, r.result(), context.Canceled)
		want(t, asked, "1")
	})
}

func TestDriverAsksAgainForAChannelThatHasYielded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := newActor("Par a?stop End.", "", "A0. #x A1.", "B0. #x B1.")
		a.deciders["B0."] = func(context.Context) (<-chan int, error) {
			once := make(chan int, 1)
			once <- 1
			return once, nil
		}
		r := a.run(t)
		r.give("a?stop")
		must(t, r.result())
		want(t, a.states, "[A1. B1. End.]")
	})
}

func TestDriverTakesAnInterruptWhileInputsWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := newActor(closing, "", writing)
		writes := a.inbox("?write")
		writes.Put(say("write"))
		writes.Put(say("write"))
		a.inbox("?shut").Put(say("shut"))
		r := a.run(t)
		for range 2 {
			_, _ = r.far["a"].Receive(background)
		}
		r.give("a?closed")
		must(t, r.result())
		want(t, a.log(), "?write a!text ?shut a!close a?closed")
	})
}

// always returns an Await method whose input is always there.
func always(name string) func(context.Context) (<-chan note, error) {
	return func(context.Context) (<-chan note, error) {
		ready := make(chan note, 1)
		ready <- say(name)
		return ready, nil
	}
}

func TestBusySourceStarvesNoOtherActivity(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := newActor(opening, "End.", "Busy. ?flood Busy.", "A0 ?poke A1.", "B0 a?x B1.", "C0 *1ms C1.")
		a.inputs["?flood"] = always("flood")
		a.on["?flood"] = sleeps(time.Millisecond)
		a.inbox("?poke").Put(say("poke"))
		r := a.run(t)
		r.give("a?open a?x")
		time.Sleep(2 * time.Second)
		r.cancel()
		wantText(t, r.result(), "Par (Busy., A1., B1., C1.)")
	})
}

func TestFullDuplexDoesNotDeadlockOnAPipeWithoutRoom(t *testing.T) {
	const texts = 500
	synctest.Test(t, func(t *testing.T) {
		side := func(conn net.Conn) (result func() error) {
			a := newActor("Par a?close End.", "", "Ready ?write Writing, Writing a!text Ready", reading)
			writes := a.inbox("?write")
			for range texts {
				writes.Put(say("write"))
			}
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			return inBackground(func() error {
				defer cancel()
				err := a.drive(ctx, []Port{a.table.Coding.Lines(conn, 100)})
				want(t, strings.Count(a.log(), "a?text"), "500")
				return err
			})
		}
		near, far := net.Pipe()
		for _, result := range []func() error{side(near), side(far)} {
			_ = result() // the hour is up, or the other side's is
		}
	})
}

func TestActivitySendsToAPeerThatHasClosed(t *testing.T) {
	drive := func(sendError error, arrivals ...string) error {
		near, far := Pipe(len(arrivals))
		for _, name := range arrivals {
			must(t, far.Send(background, say(name)))
		}
		must(t, far.(io.Closer).Close())
		port := fakePort{receive: near.Receive, send: func(context.Context, Message) error { return sendError }}
		const own = "Par a?quit End., Par a?close Closing, Closing a!closed End."
		return newActor(own, "", "A0 a?ask A1, A1 a!answer A0").drive(t.Context(), []Port{port})
	}
	broken := func(network string, cause error) error { return &net.OpError{Op: "write", Net: network, Err: cause} }
	must(t, drive(io.ErrClosedPipe, "ask", "quit"))
	must(t, drive(broken("tcp", errTest), "ask", "quit"))
	wantIs(t, drive(io.ErrClosedPipe, "ask"), io.ErrUnexpectedEOF)
	wantIs(t, drive(io.ErrClosedPipe, "ask", "close"), io.ErrClosedPipe)
	others := []error{
		errTest, broken("udp", errTest), broken("tcp", net.ErrClosed), broken("tcp", os.ErrDeadlineExceeded),
	}
	for _, err := range others {
		wantIs(t, drive(err, "ask", "quit"), err)
	}
}

func TestRunIsNotResumedFromTheStateOfAParAlone(t *testing.T) {
	a := newActor(closing, "", reading)
	d := NewDriver(a.table, nil, nil, fakePort{})
	core := a.in(d.Host())
	a.activities.Forget()
	wantIs(t, d.Run(t.Context(), core, 0), errActivitiesUnknown)
}

func TestSessionsWithActivities(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBoard(call)
		b.table = parOf(closing, "", reading, writing, pinging)
		b.config.New = func(string) *machine { return actorOf(b.table).machine }
		b.run(t).give("1:text 2:ack")
		for _, input := range []string{"write", "write", "shut"} {
			b.Input("1", say(input))
		}
		b.Input("3", say("write"))
		want(t, b.log(), "2 a!full=false; 1 a!text; 1 a!close; 3 a!text")

		b.entries = nil
		b.give("1:closed")
		time.Sleep(time.Second)
		want(t, b.log(), "1 ended: <nil>; 3 a!ping")
		b.stop()
	})
}
