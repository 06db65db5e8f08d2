package protocols

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
)

var epoch = time.Unix(0, 0)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func want(t *testing.T, got any, text string) {
	t.Helper()
	if fmt.Sprint(got) != text {
		t.Errorf("got  %v\nwant %s", got, text)
	}
}

// An outbox keeps what a stepper sends.
type outbox []Message

func (o *outbox) send(_ context.Context, _ string, m Message) error {
	*o = append(*o, m)
	return nil
}

func (o outbox) names() (names []string) {
	for _, m := range o {
		names = append(names, m.MessageName())
	}
	return names
}

type counter struct{ CounterBase }

func (counter) SendTryToEnv(_ context.Context, v CounterVariables, m TryMessage) (TryMessage, error) {
	return TryMessage{Number: -1, Note: fmt.Sprint("try ", m.Number, " waits ", v.Wait)}, nil
}

func TestTriesWithComputedDurations(t *testing.T) {
	var sent outbox
	var trace bytes.Buffer
	m := NewCounterMachine(counter{}, sent.send, WithObserver(NewTraceWriter(&trace).Observe))
	must(t, m.Start(t.Context(), epoch))
	deadline, _ := m.Deadline()
	want(t, deadline.Sub(epoch), "1s")
	must(t, m.Advance(t.Context(), deadline)) // the other two timers run out at once
	want(t, sent, "[{1 try 1 waits 1s} {2 try 2 waits 0s} {3 try 3 waits -1s}]")
	want(t, m.Done(), "true")

	lines := strings.Split(strings.TrimSpace(trace.String()), "\n")
	want(t, len(lines), "10")
	want(t, lines[0],
		`{"run":0,"instance":"counter","kind":"output","message":"try","values":{"number":1,"note":"try 1 waits 1s"}}`)
	var last TraceEvent
	must(t, json.Unmarshal([]byte(lines[9]), &last))
	if last != (TraceEvent{Instance: "counter", Kind: "lost", Message: "try", Values: last.Values}) {
		t.Error(last)
	}
	want(t, last.Values, `{"number":3,"note":"*/ \" \n // %d `+"`"+`"}`)
}

func TestResumingWithVariablesUnderTheDriver(t *testing.T) {
	var sent outbox
	env := func(ctx context.Context, m Message) error { return sent.send(ctx, "", m) }
	v := CounterVariables{Count: Tries - 1}
	must(t, ResumeCounter(t.Context(), v, CounterTestingCount, CounterPorts{Env: env}, counter{}))
	want(t, sent, "[{3 try 3 waits 0s}]")
}

type keeper struct{ KeeperBase }

func (keeper) DefinePhase(context.Context, KeeperVariables) (Phase, error) { return Late, nil }

func (keeper) ReceivePutFromEnv(_ context.Context, _ KeeperVariables, m PutMessage) error {
	if m.Text == "noise" {
		return ErrIgnore
	}
	return nil
}

func startedKeeper(t *testing.T, sent *outbox) *KeeperMachine {
	t.Helper()
	m := NewKeeperMachine(keeper{}, sent.send)
	must(t, m.Start(t.Context(), epoch))
	return m
}

func TestAssignmentsAreSimultaneous(t *testing.T) {
	var sent outbox
	must(t, startedKeeper(t, &sent).Input(t.Context(), epoch, PutMessage{}))
	got := sent[0].(GotMessage)
	if got.Sum != 15-6 || got.Phase != Late || got.Text != "*/ \" \n // %d `" {
		t.Errorf("got %+v", got)
	}
}

func TestBytesAreSharedWithNoBuffer(t *testing.T) {
	var sent outbox
	m := startedKeeper(t, &sent)
	buffer := []byte("abc")
	must(t, m.Input(t.Context(), epoch, PutMessage{Blob: buffer}))
	buffer[0] = 'X'
	want(t, string(sent[0].(GotMessage).Blob), "abc")
	sent[0].(GotMessage).Blob[1] = 'Y'
	want(t, m.Variables().Blob, "abc")
}

func TestAnIgnoredMessageIsNotStored(t *testing.T) {
	m := startedKeeper(t, new(outbox))
	before := m.Variables()
	must(t, m.Input(t.Context(), epoch, PutMessage{Big: 1, Text: "noise"}))
	if m.Variables() != before {
		t.Errorf("got %+v", m.Variables())
	}
}

func TestVariablesAreStoredExactly(t *testing.T) {
	m := startedKeeper(t, new(outbox))
	must(t, m.Input(t.Context(), epoch, PutMessage{Big: math.MaxUint64, Text: "a\xff", Blob: []byte{0, 0x80}}))
	stored, err := m.Store(epoch)
	must(t, err)
	_, variables, _ := strings.Cut(string(stored), `"variables":`)
	want(t, variables,
		`{"X":6,"big":18446744073709551615,"blob":{"bytes":"AIA="},"phase":1,"text":{"bytes":"Yf8="},"x":15}}`)

	restored := NewKeeperMachine(keeper{}, nil)
	state, _ := m.State().MarshalText()
	refused := []string{string(state)}
	for _, edit := range [][2]string{
		{`"X":6`, `"X":128`}, {`"X":6`, `"X":null`}, {`"X":6`, `"Y":6`}, {`"X":6,`, ``}, {`"X":6`, `"X":6,"Y":6`},
		{`"phase":1`, `"phase":-1`}, {`{"bytes":"Yf8="}`, `{}`}, {`{"bytes":"Yf8="}`, `null`}, {`"variables"`, `"v"`},
	} {
		refused = append(refused, strings.Replace(string(stored), edit[0], edit[1], 1))
	}
	for _, text := range refused {
		if restored.Restore(t.Context(), epoch, []byte(text)) == nil || restored.Variables() != (KeeperVariables{}) {
			t.Fatalf("%s gives %+v", text, restored.Variables())
		}
	}
	must(t, restored.Restore(t.Context(), epoch, stored))
	if restored.Variables() != m.Variables() {
		t.Errorf("got %+v", restored.Variables())
	}
}

type chooser struct {
	ChooserBase
	choice ChooserTestingKChoice
	asked  []int32
}

func (h *chooser) DecideTestingK(_ context.Context, v ChooserVariables) (ChooserTestingKChoice, error) {
	h.asked = append(h.asked, v.K)
	return h.choice, nil
}

func TestTheHandlerDecidesOnlyAmongSeveralTrueGuards(t *testing.T) {
	var sent outbox
	h := &chooser{choice: ChooserTestingKSendEvenToEnv}
	m := NewChooserMachine(h, sent.send)
	must(t, m.Start(t.Context(), epoch))
	for _, k := range []int32{1, 2, -1, -2, -3} {
		must(t, m.Input(t.Context(), epoch, ValueMessage{Number: k}))
	}
	want(t, sent.names(), "[positive even minus even other]")
	want(t, h.asked, "[2]")

	h.choice = ChooserTestingKOtherwise
	if err := m.Input(t.Context(), epoch, ValueMessage{Number: 2}); !errors.Is(err, ErrProtocol) || !m.Done() {
		t.Errorf("a false guard gives %v", err)
	}
}

func TestFailures(t *testing.T) {
	for d, reason := range map[int32]string{
		13: "the assertion `d != 13` is false, with d = 13",
		0:  "`100 / d` divides by zero, with d = 0",
		1:  "`100 / d >> (d - 2)` shifts by a negative count, with d = 1",
	} {
		m := NewDividerMachine(DividerBase{}, nil)
		must(t, m.Start(t.Context(), epoch))
		must(t, m.Receive(t.Context(), epoch, PeerInstance, AckMessage{Number: 7}))
		err := m.Input(t.Context(), epoch, ValueMessage{Number: d})
		if !errors.Is(err, ErrAssertion) || !m.Done() || m.Variables().D != d {
			t.Fatalf("got %v", err)
		}
		want(t, errors.Unwrap(err), "forms.mpr:60:16: "+reason)
	}
}

func TestAMessageThatFitsNothingIsUnexpectedAtOnce(t *testing.T) {
	m := NewDividerMachine(DividerBase{}, nil)
	must(t, m.Start(t.Context(), epoch))
	err := m.Receive(t.Context(), epoch, PeerInstance, AckMessage{Number: 8})
	if !errors.Is(err, ErrProtocol) || !strings.Contains(err.Error(), `"ack" with {"number":8}`) ||
		!strings.Contains(err.Error(), "ReceiveAckFromPeer(d + 7)") {
		t.Errorf("got %v", err)
	}
}

type spinner struct {
	SpinnerBase
	turns int
	stop  func()
}

func (*spinner) AwaitSpinFromEnv(context.Context, SpinnerVariables) (<-chan SpinMessage, error) {
	spin := make(chan SpinMessage, 1)
	spin <- SpinMessage{}
	return spin, nil
}

func (h *spinner) Entered(context.Context, SpinnerVariables, SpinnerState) error {
	h.turns++
	if h.turns == 1000 {
		h.stop()
	}
	return nil
}

func TestALoopOfGuardsEndsWithItsContext(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	if err := RunSpinner(ctx, SpinnerPorts{}, &spinner{stop: stop}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestEachSessionHasItsOwnVariables(t *testing.T) {
	sums := make(chan string)
	sessions := NewKeeperSessions(SessionConfig[string, KeeperHandler]{
		New: func(string) KeeperHandler { return keeper{} },
		Send: func(_ context.Context, key, _ string, m Message) error {
			sums <- fmt.Sprint(key, m.(GotMessage).Sum)
			return nil
		},
		Ended: func(string, error) {},
	})
	go func() { _ = sessions.Run(t.Context()) }()
	for _, key := range []string{"a", "b", "a"} {
		sessions.Input(key, PutMessage{})
	}
	want(t, []string{<-sums, <-sums, <-sums}, "[a9 b9 a-9]")
}

func TestCoverMakesSamplesFit(t *testing.T) {
	newHandler := func() DividerHandler { return DividerBase{} }
	coverage, err := CoverDivider(t.Context(), newHandler, ValueMessage{Number: 5}, ValueMessage{Number: 13})
	must(t, err)
	want(t, len(coverage.Taken), "4")
	want(t, coverage.Missed, "[]")
}

func TestCoverEndsALoopOfGuards(t *testing.T) {
	coverage, err := CoverSpinner(t.Context(), func() SpinnerHandler { return SpinnerBase{} })
	must(t, err)
	want(t, coverage.Missed, "[TestingTurns: otherwise]")
}

// step gives a chooser an input that it stores and tests. Its message is boxed before, so only the machine is measured.
func step(t testing.TB) func() {
	m := NewChooserMachine(new(chooser), nil)
	ctx := t.Context()
	must(t, m.Start(ctx, epoch))
	var input Message = ValueMessage{Number: 1001}
	return func() {
		if err := m.Input(ctx, epoch, input); err != nil {
			t.Fatal(err)
		}
	}
}

func TestGuardsAllocateNothing(t *testing.T) { want(t, testing.AllocsPerRun(100, step(t)), "0") }
