// TestPlainMachinesInUse generates the protocols into one package, and runs these beside them.
package protocols

import (
	"bufio"
	"context"
	"math/rand/v2"
	"os"
	"runtime"
	"strconv"
	"testing"
	"time"
)

// dawdle gives the other goroutines a random lead. Sleeping would take too long.
func dawdle() {
	for range rand.IntN(40) {
		runtime.Gosched()
	}
}

// sometime returns a channel that has the value after a while, or never.
func sometime[T any](value T, sure bool) (<-chan T, error) {
	channel := make(chan T, 1)
	if sure || rand.IntN(3) > 0 {
		go func() { dawdle(); channel <- value }()
	}
	return channel, nil
}

// record writes the traces of many runs to a file that is named after the protocol.
func record(t *testing.T, name string, run func(...RunOption) error) {
	file, err := os.Create(name + ".jsonl")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	out := bufio.NewWriter(file)
	defer out.Flush()
	trace := NewTraceWriter(out)
	runs, _ := strconv.Atoi(os.Getenv("RUNS"))
	for range runs {
		clock := WithClock(func(time.Duration) <-chan time.Time { c, _ := sometime(time.Time{}, true); return c })
		if err := run(WithObserver(trace.Observe), WithObserver(func(TraceEvent) { dawdle() }), clock); err != nil {
			t.Fatal(err)
		}
		trace.End()
	}
}

type sideA struct{ CloseADefaults }

func (sideA) DecideStart(context.Context) (<-chan CloseAStartChoice, error) {
	return sometime(CloseAStartSendFin, true)
}
func (sideA) SendFinToB(context.Context) (m CloseFinMessage, _ error) { return }
func (sideA) SendAckToB(context.Context) (m CloseAckMessage, _ error) { return }
func (sideA) ReceiveFinFromB(context.Context, CloseFinMessage) error  { return nil }
func (sideA) ReceiveAckFromB(context.Context, CloseAckMessage) error  { return nil }

type sideB struct{ CloseBDefaults }

func (sideB) DecideStart(context.Context) (<-chan CloseBStartChoice, error) {
	return sometime(CloseBStartSendFin, false)
}
func (sideB) SendFinToA(context.Context) (m CloseFinMessage, _ error) { return }
func (sideB) SendAckToA(context.Context) (m CloseAckMessage, _ error) { return }
func (sideB) ReceiveFinFromA(context.Context, CloseFinMessage) error  { return nil }
func (sideB) ReceiveAckFromA(context.Context, CloseAckMessage) error  { return nil }

func TestClose(t *testing.T) {
	record(t, "close", func(options ...RunOption) error {
		return CloseRun(t.Context(), CloseHandlers{sideA{}, sideB{}}, options...)
	})
}

type caller struct{ CancelCallerDefaults }

func (caller) AwaitHangupFromEnv(context.Context) (<-chan CancelHangupMessage, error) {
	return sometime(CancelHangupMessage{}, false)
}
func (caller) ReceiveHangupFromEnv(context.Context, CancelHangupMessage) error            { return nil }
func (caller) ReceiveRingingFromCallee(context.Context, CancelRingingMessage) error       { return nil }
func (caller) ReceiveAnswerFromCallee(context.Context, CancelAnswerMessage) error         { return nil }
func (caller) ReceiveTerminatedFromCallee(context.Context, CancelTerminatedMessage) error { return nil }
func (caller) SendInviteToCallee(context.Context) (m CancelInviteMessage, _ error)        { return }
func (caller) SendCancelToCallee(context.Context) (m CancelCancelMessage, _ error)        { return }
func (caller) SendAckToCallee(context.Context) (m CancelAckMessage, _ error)              { return }
func (caller) SendByeToCallee(context.Context) (m CancelByeMessage, _ error)              { return }

type callee struct{ CancelCalleeDefaults }

func (callee) AwaitPickupFromEnv(context.Context) (<-chan CancelPickupMessage, error) {
	return sometime(CancelPickupMessage{}, true)
}
func (callee) ReceivePickupFromEnv(context.Context, CancelPickupMessage) error             { return nil }
func (callee) ReceiveInviteFromCaller(context.Context, CancelInviteMessage) error          { return nil }
func (callee) ReceiveCancelFromCaller(context.Context, CancelCancelMessage) error          { return nil }
func (callee) ReceiveAckFromCaller(context.Context, CancelAckMessage) error                { return nil }
func (callee) ReceiveByeFromCaller(context.Context, CancelByeMessage) error                { return nil }
func (callee) SendRingingToCaller(context.Context) (m CancelRingingMessage, _ error)       { return }
func (callee) SendAnswerToCaller(context.Context) (m CancelAnswerMessage, _ error)         { return }
func (callee) SendTerminatedToCaller(context.Context) (m CancelTerminatedMessage, _ error) { return }

func TestCancel(t *testing.T) {
	record(t, "cancel", func(options ...RunOption) error {
		return CancelRun(t.Context(), CancelHandlers{caller{}, callee{}}, options...)
	})
}

type asker struct{ DeadlineClientDefaults }

func (asker) SendRequestToServer(context.Context) (m DeadlineRequestMessage, _ error) { return }
func (asker) SendResultToEnv(context.Context) (m DeadlineResultMessage, _ error)      { return }
func (asker) SendFailureToEnv(context.Context) (m DeadlineFailureMessage, _ error)    { return }
func (asker) ReceiveAnswerFromServer(context.Context, DeadlineAnswerMessage) error    { return nil }
func (asker) TimeoutPatience(context.Context) error                                   { return nil }

type answerer struct{ DeadlineServerDefaults }

func (answerer) ReceiveRequestFromClient(context.Context, DeadlineRequestMessage) error { return nil }
func (answerer) SendAnswerToClient(context.Context) (m DeadlineAnswerMessage, _ error)  { return }

func TestDeadline(t *testing.T) {
	record(t, "deadline", func(options ...RunOption) error {
		if rand.IntN(3) == 0 {
			options = options[:2] // the real clock, for which the answer is always in time
		}
		return DeadlineRun(t.Context(), DeadlineHandlers{Client: asker{}, Server: answerer{}}, options...)
	})
}

func TestCoverTakesInputsDecisionsAndTimeouts(t *testing.T) {
	for name, cover := range map[string]func() (Coverage, error){
		"callee": func() (Coverage, error) {
			return CancelCoverCallee(t.Context(), func() CancelCalleeHandler { return callee{} })
		},
		"a": func() (Coverage, error) { return CloseCoverA(t.Context(), func() CloseAHandler { return sideA{} }) },
		"client": func() (Coverage, error) {
			return DeadlineCoverClient(t.Context(), func() DeadlineClientHandler { return asker{} })
		},
	} {
		if coverage, err := cover(); err != nil || coverage.Missed != nil || len(coverage.Taken) < 8 {
			t.Error(name, coverage, err)
		}
	}
}
