package machine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "p q ping"))
	p := realize.Tables(analysis.New(g, source.Limits{}))
	behaviours := []machine.Behaviour{machine.RandomBehaviour(p, 1), machine.RandomBehaviour(p, 2)}
	trace := machine.NewTraceWriter(os.Stdout)
	options := []machine.RunOption{machine.WithObserver(trace.Observe)}
	fmt.Println(machine.RunAll(context.Background(), p, behaviours, options))
	// Output:
	// {"run":0,"instance":"p","kind":"send","peer":"q","message":"ping"}
	// {"run":0,"instance":"q","kind":"receive","peer":"p","message":"ping"}
	// <nil>
}

func ExampleLogObserver() {
	withoutTime := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}
	logger := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: withoutTime}))
	observe := machine.LogObserver(logger, slog.LevelInfo)
	observe(machine.TraceEvent{Instance: "p", Kind: "timeout", Timer: "t", Position: "m.mpr:3:1"})
	// Output: level=INFO msg=timeout instance=p timer=t position=m.mpr:3:1
}

func performing(perform func(context.Context) error) machine.Behaviour {
	return machine.Behaviour{
		Perform: func(ctx context.Context, _ int, _ *machine.Packet) (any, error) { return nil, perform(ctx) },
	}
}

var (
	idle    = performing(func(context.Context) error { return nil })
	failing = performing(func(context.Context) error { return io.EOF })
	blocked = performing(func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	})
)

var relay = msgtest.Chart("Relay", "p q one", "q r two", "s p three")

func TestHandlerErrorReachesEveryInstance(t *testing.T) {
	p := trial.New(t, relay)
	transport := new(machine.MemoryTransport)
	outcomes := make(chan error)
	for instance, behaviour := range []machine.Behaviour{idle, failing, idle, blocked} {
		go func() { outcomes <- machine.RunInstance(t.Context(), p.Protocol, instance, transport, behaviour, nil) }()
	}
	for range p.Instances {
		if err := <-outcomes; !errors.Is(err, io.EOF) || err.Error() != "test.mpr:7:4: instance q: EOF" {
			t.Error(err)
		}
	}
}

func TestContextCancelsEverything(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithTimeout(t.Context(), time.Hour)
		defer stop()
		err := machine.RunAll(ctx, trial.New(t, relay).Protocol, []machine.Behaviour{blocked, idle, idle, idle}, nil)
		if !errors.Is(err, context.DeadlineExceeded) || !errors.As(err, new(*machine.InstanceError)) {
			t.Error(err)
		}
	})
}

func TestTimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		timer, began := machine.Timer{Duration: time.Minute}, time.Now()
		timer.Start()
		time.Sleep(time.Second)
		if early := timer.Expired(); early || timer.Wait(t.Context()) != nil || time.Since(began) != time.Minute {
			t.Errorf("expired early: %v; waited %v", early, time.Since(began))
		}
		timer.Start()
		time.Sleep(time.Hour)
		late := timer.Expired()
		timer.Stop()
		if !late || timer.Expired() {
			t.Error("Expired does not follow Start and Stop")
		}
	})
}

func TestSlowConsumerHoldsMemoryConstant(t *testing.T) {
	messages := int64(msgtest.Trials(200_000, 10_000_000))
	p := trial.New(t, "msc M; reference loop <inf> Item; endmsc;"+msgtest.Chart("Item", "p q item"))
	var sent atomic.Int64
	var received, ahead, early, grown int64
	producer := performing(func(context.Context) error {
		sent.Add(1)
		return nil
	})
	consumer := performing(func(context.Context) error {
		received++
		if received%(messages/20) == 0 {
			time.Sleep(time.Millisecond)
			ahead = max(ahead, sent.Load()-received)
			if early == 0 {
				early = msgtest.LiveBytes()
			}
			grown = max(grown, msgtest.LiveBytes()-early)
		}
		if received == messages {
			return io.EOF
		}
		return nil
	})
	err := machine.RunAll(t.Context(), p.Protocol, []machine.Behaviour{producer, consumer}, nil)
	t.Logf("at most %d ahead; the heap grew by %d bytes", ahead, grown)
	if !errors.Is(err, io.EOF) || ahead > machine.Window || grown > 200_000 {
		t.Error(err)
	}
}

func TestRunAllOnRandomGraphs(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(200, 1000) {
		g := msgtest.Random(seed)
		p := realize.Tables(analysis.New(g, source.Limits{}))
		trace := make(chan msgtest.Label, 1000)
		var behaviours []machine.Behaviour
		for instance := range g.Instances {
			behaviours = append(behaviours, machine.RandomBehaviour(p, uint64(seed+instance)))
		}
		ctx, stop := context.WithCancel(t.Context())
		err := machine.RunAll(ctx, p, behaviours, []machine.RunOption{machine.WithObserver(func(e machine.TraceEvent) {
			kind, _ := msg.KindNamed(e.Kind)
			trace <- msgtest.Label{Kind: kind, Instance: e.Instance, Peer: e.Peer, Name: e.Message + e.Text + e.Timer}
			if len(trace) >= 20 {
				stop()
			}
		})})
		stop()
		var labels []msgtest.Label
		for len(trace) > 0 {
			labels = append(labels, <-trace)
		}
		prefix, whole := msgtest.Allows(g, labels)
		endedWell := err == nil && whole || errors.Is(err, context.Canceled)
		if !prefix || !endedWell {
			t.Fatalf("%v after %v in\n%s", err, labels, g)
		}
	}
}

func TestHandlerThatExitsItsGoroutine(t *testing.T) {
	exits := performing(func(context.Context) error {
		runtime.Goexit()
		return nil
	})
	err := machine.RunAll(t.Context(), trial.New(t, relay).Protocol, []machine.Behaviour{idle, exits, idle, blocked}, nil)
	if fmt.Sprint(err) != "test.mpr:7:4: instance q: a handler did not return" {
		t.Error(err)
	}
}
