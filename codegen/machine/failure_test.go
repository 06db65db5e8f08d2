package machine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var ping = msgtest.Chart("Ping", "p q ping")

// A stubTransport delivers nothing, and counts what is sent.
type stubTransport struct {
	joinErr, sendErr, closeErr, trouble error
	sent                                int
}

func (s *stubTransport) Join(context.Context, *machine.Endpoint) (machine.Link, error) {
	return s, s.joinErr
}

func (s *stubTransport) Send(context.Context, *machine.Packet) error {
	s.sent++
	return s.sendErr
}

func (s *stubTransport) Close(context.Context) error { return s.closeErr }
func (s *stubTransport) Trouble() error              { return s.trouble }

func TestRunInstanceExplainsItsFailure(t *testing.T) {
	const atSend = "test.mpr:4:4: instance p: "
	down := errors.New("down")
	late := errors.New("late")
	tests := []struct {
		name      string
		transport stubTransport
		behaviour machine.Behaviour
		want      string
		sent      int // the message, and an abort
	}{
		{"no failure", stubTransport{trouble: down}, idle, "<nil>", 1},
		{"joining", stubTransport{joinErr: down}, idle, "instance p: down", 0},
		{"sending", stubTransport{sendErr: down}, idle, "instance p: down", 2},
		{"closing", stubTransport{closeErr: down}, idle, "instance p: down", 1},
		{"a handler", stubTransport{trouble: down}, failing, atSend + "EOF", 1},
		{"a panic", stubTransport{}, performing(func(context.Context) error { panic("oh") }), atSend + "panic: oh", 1},
		{"a deadline", stubTransport{}, blocked, atSend + "late", 1},
		{"trouble that is the cause", stubTransport{trouble: late}, blocked, atSend + "late", 1},
		{"trouble", stubTransport{trouble: down}, blocked, atSend + "late, and the last attempt to connect failed: down", 1},
	}
	p := trial.New(t, ping).Protocol
	for _, test := range tests {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeoutCause(t.Context(), time.Hour, late)
			defer cancel()
			err := machine.RunInstance(ctx, p, 0, &test.transport, test.behaviour, nil)
			firstLine, _, _ := strings.Cut(fmt.Sprint(err), "\n")
			if firstLine != test.want || test.transport.sent != test.sent {
				t.Errorf("%s: %s, after %d packets", test.name, firstLine, test.transport.sent)
			}
		})
	}
}

func TestCancelledHandlerKeepsItsOwnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancelling := performing(func(context.Context) error {
		cancel()
		return io.EOF
	})
	err := machine.RunInstance(ctx, trial.New(t, ping).Protocol, 0, new(stubTransport), cancelling, nil)
	if !errors.Is(err, io.EOF) {
		t.Error(err)
	}
}

func TestBranchMustExist(t *testing.T) {
	p := trial.New(t, workOrQuit).Protocol
	for _, branch := range []int{-1, 2} {
		decider := machine.Behaviour{Decide: func(context.Context, int) (int, error) { return branch, nil }}
		err := machine.RunAll(t.Context(), p, []machine.Behaviour{decider, decider, decider}, nil)
		if !strings.HasPrefix(fmt.Sprint(err), "test.mpr:1:") || !strings.Contains(err.Error(), "none of the branches") {
			t.Errorf("branch %d: %v", branch, err)
		}
	}
}

func TestMemoryTransportServesOneRun(t *testing.T) {
	p := trial.New(t, ping)
	transport := new(machine.MemoryTransport)
	first := p.Play(t.Context(), 0, 0, transport)
	second := p.Play(t.Context(), 0, 0, transport)
	if first != nil || !strings.Contains(fmt.Sprint(second), "has joined this transport before") {
		t.Error(first, second)
	}
}

func TestWaitingForTheEnvironmentComesLast(t *testing.T) {
	text := "msc M; p: instance; concurrent; in poke from env; out news to env; endconcurrent; endinstance; endmsc;"
	var kinds []string
	observer := machine.WithObserver(func(e machine.TraceEvent) { kinds = append(kinds, e.Kind) })
	err := trial.New(t, text).Play(t.Context(), 0, 0, new(machine.MemoryTransport), observer)
	if err != nil || fmt.Sprint(kinds) != "[output input]" {
		t.Error(kinds, err)
	}
}

func TestTimerTakesItsOwnDurationFirst(t *testing.T) {
	tests := []struct{ own, inChart, want time.Duration }{
		{own: time.Second, inChart: time.Hour, want: time.Second},
		{inChart: time.Hour, want: time.Hour},
		{}, // an error
	}
	for _, test := range tests {
		synctest.Test(t, func(t *testing.T) {
			began := time.Now()
			err := machine.AwaitTimer(t.Context(), &machine.Timer{Duration: test.own}, "t", test.inChart)
			if time.Since(began) != test.want || (err != nil) != (test.want == 0) {
				t.Errorf("%+v: waited %v, %v", test, time.Since(began), err)
			}
		})
	}
}

func TestTraceWriterNumbersRunsAndGivesTimes(t *testing.T) {
	var lines strings.Builder
	trace := machine.NewTraceWriter(&lines)
	trace.Observe(machine.TraceEvent{Run: 9, Instance: "p", Kind: "action", Text: "a<b"})
	err := trace.End()
	trace.Now = func() time.Time { return time.Unix(1, 5).UTC() }
	trace.Observe(machine.TraceEvent{Kind: "cut"})
	const want = `{"run":0,"instance":"p","kind":"action","text":"a<b"}
{"run":0,"kind":"end"}
{"run":1,"kind":"cut","time":"1970-01-01T00:00:01.000000005Z"}
`
	if err != nil || lines.String() != want {
		t.Error(lines.String(), err)
	}
}
