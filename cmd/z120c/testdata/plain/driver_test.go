package protocols

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

type boss struct {
	BossDefaults
	left, sum int64
}

func (b *boss) DecideStart(context.Context) (BossStartChoice, error) {
	if b.left == 0 {
		return BossStartEnd, nil
	}
	return BossStartSendJob, nil
}

func (b *boss) SendJobToWorker(context.Context) (JobMessage, error) {
	b.left--
	return JobMessage{1000, "hello"}, nil
}

func (b *boss) ReceiveResultFromWorker(_ context.Context, m ResultMessage) error {
	b.sum += m.Number
	return nil
}

type worker struct {
	WorkerDefaults
	job JobMessage
}

func (w *worker) ReceiveJobFromBoss(_ context.Context, m JobMessage) error {
	switch w.job = m; m.Text {
	case "stale":
		return ErrIgnore
	case "panic":
		panic("out of order")
	}
	return nil
}

func (w *worker) SendResultToBoss(context.Context) (ResultMessage, error) {
	return ResultMessage(w.job), nil
}

func wantError(t *testing.T, err error, words ...string) {
	t.Helper()
	var failure *InstanceError
	if !errors.As(err, &failure) || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(err.Error(), word) }) {
		t.Errorf("got %v, want an InstanceError with %q", err, words)
	}
}

// feed runs a worker on some messages, and returns the port that has its answers.
func feed(t *testing.T, h WorkerHandler, messages ...Message) (Port, error) {
	near, far := Pipe(10)
	for _, m := range messages {
		near.Send(t.Context(), m)
	}
	ended := make(chan error)
	go func() { ended <- RunWorker(t.Context(), WorkerPorts{far}, h) }()
	synctest.Wait()
	near.(io.Closer).Close()
	return near, <-ended
}

type lenient struct{ worker }

func (*lenient) Unexpected(context.Context, WorkerState, Message) (Message, error) {
	return ResultMessage{Text: "what?"}, nil
}

func TestMessagesThatDoNotFit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := feed(t, &worker{}, ResultMessage{})
		if wantError(t, err, "worker in Start", `boss sent "result"`, "expected [ReceiveJobFromBoss]"); !errors.Is(err, ErrProtocol) {
			t.Error(err)
		}
		// What was sent before the close is still there to be read.
		answers, err := feed(t, &lenient{}, ResultMessage{}, JobMessage{1, "stale"}, JobMessage{2, "good"})
		first, _ := answers.Receive(t.Context())
		second, _ := answers.Receive(t.Context())
		if _, end := answers.Receive(t.Context()); err != nil || first != (ResultMessage{0, "what?"}) || second != (ResultMessage{2, "good"}) || end != io.EOF {
			t.Error(err, first, second, end)
		}
	})
}

func TestHandlersThatFail(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := feed(t, &worker{}, JobMessage{Text: "panic"})
		wantError(t, err, "out of order", "ReceiveJobFromBoss")
		_, err = feed(t, UnimplementedWorker{}, JobMessage{})
		wantError(t, err, "ReceiveJobFromBoss: unsupported")
		wantError(t, Run(t.Context(), Handlers{&boss{left: 1}, UnimplementedWorker{}}), "worker in Start")
	})
}

func TestCloseInTheWrongStateNamesIt(t *testing.T) {
	near, far := Pipe(1)
	go func() { near.Receive(t.Context()); near.(io.Closer).Close() }()
	wantError(t, DeadlineRunClient(t.Context(), DeadlineClientPorts{Server: far}, asker{}), "client in AfterRequest", "server has closed")
}

type scanned struct{ Port }

func (scanned) Receive(context.Context) (Message, error) { return nil, nil }

func TestNoMessageAndNoErrorIsAClose(t *testing.T) {
	if err := RunWorker(t.Context(), WorkerPorts{scanned{}}, &worker{}); err != nil {
		t.Error(err)
	}
}

func TestCloseWakesABlockedSend(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pipe, pipesEnd := Pipe(1)
		pipe.Send(t.Context(), JobMessage{})
		stream, streamsEnd := net.Pipe()
		for port, end := range map[Port]io.Closer{pipe: pipesEnd.(io.Closer), wrapped{NewLinesPort(stream, 100)}.pointer(): streamsEnd} {
			time.AfterFunc(time.Second, func() { end.Close() })
			wantError(t, RunBoss(t.Context(), BossPorts{port}, &boss{left: 1}), "SendJobToWorker", "closed pipe")
		}
	})
}

type wrapped struct{ Port }

func (w wrapped) pointer() Port { return &w }

func TestCancellingEndsARead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pipe, _ := Pipe(1)
		stream, _ := net.Pipe()
		for _, port := range []Port{pipe, wrapped{pipe}, NewLinesPort(stream, 100)} {
			if _, ok := port.(wrapped); ok {
				fresh, _ := Pipe(1)
				port = wrapped{fresh} // which cannot be closed
			}
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			if err := RunWorker(ctx, WorkerPorts{port}, &worker{}); !errors.Is(err, context.DeadlineExceeded) {
				t.Error(err)
			}
		}
	})
}

type hub struct {
	GatherHubDefaults
	pokes Inbox[GatherPokeMessage]
	start time.Time
	log   []string
}

func (h *hub) note(what string) error {
	h.log = append(h.log, fmt.Sprint(what, " ", time.Since(h.start)))
	return nil
}

func (h *hub) AwaitPokeFromEnv(ctx context.Context) (<-chan GatherPokeMessage, error) {
	return h.pokes.Await(ctx)
}
func (h *hub) ReceivePokeFromEnv(context.Context, GatherPokeMessage) error { return h.note("poke") }
func (h *hub) ReceiveOneFromLeft(context.Context, GatherOneMessage) error  { return h.note("one") }
func (h *hub) ReceiveTwoFromRight(context.Context, GatherTwoMessage) error { return h.note("two") }

// TimeoutT feeds its own machine, and more often than that will ever ask.
func (h *hub) TimeoutT(context.Context) error {
	for range 1000 {
		h.pokes.Put(GatherPokeMessage{})
	}
	return h.note("timeout")
}

func TestEarlyMessagesWaitAndOldTimeoutsNeverCome(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := &hub{start: time.Now()}
		left, toLeft := Pipe(1)
		right, toRight := Pipe(1)
		right.Send(t.Context(), GatherTwoMessage{})
		right.(io.Closer).Close()
		time.AfterFunc(15*time.Second, func() { h.pokes.Put(GatherPokeMessage{}) })
		time.AfterFunc(time.Minute, func() { left.Send(t.Context(), GatherOneMessage{}) })
		err := GatherRunHub(t.Context(), GatherHubPorts{toLeft, toRight}, h)
		if got := strings.Join(h.log, ", "); err != nil || got != "poke 15s, timeout 25s, poke 25s, one 1m0s, two 1m0s" {
			t.Error(got, err)
		}
		h.pokes.Put(GatherPokeMessage{}) // the bubble would report it if this waited for the machine that has ended
	})
}

type duplex struct {
	io.Reader
	io.WriteCloser
}

func TestLinesCarryPayloadsWholeOrFail(t *testing.T) {
	for line, want := range map[string]string{
		`{"message":"job","payload":{"Amount":1,"Text":""}}`: `unknown field "Amount"`,
		`{"message":"job","payload":{"Text":""}}`:            `"Number" is missing`,
		`{"message":"job"}`:                                  `"Number" is missing`,
		`{"message":"jest"}`:                                 `sent "jest"`,
		strings.Repeat(" ", 101):                             "too long",
	} {
		wantError(t, RunWorker(t.Context(), WorkerPorts{NewLinesPort(duplex{strings.NewReader(line), discard{}}, 100)}, &worker{}), want)
	}
	if err := NewLinesPort(duplex{nil, discard{}}, 100).Send(t.Context(), JobMessage{Text: "\xff"}); err == nil || !strings.Contains(err.Error(), "JobMessage.Text is not UTF-8") {
		t.Error(err)
	}
}

type discard struct{}

func (discard) Write(b []byte) (int, error) { return len(b), nil }
func (discard) Close() error                { return nil }

func TestServeLimitsItsSessionsAndOutlivesThem(t *testing.T) {
	listener, _ := net.Listen("tcp", "127.0.0.1:0")
	ctx, stop := context.WithCancel(t.Context())
	served, active := make(chan error), make(chan bool, 1)
	go func() {
		served <- Serve(ctx, listener, 1, func(ctx context.Context, conn net.Conn) error {
			select {
			case active <- true:
				defer func() { <-active }()
			default:
				t.Error("two sessions at once")
			}
			if err := RunWorker(ctx, WorkerPorts{NewLinesPort(conn, 100)}, &worker{}); err != nil {
				panic("a session panics")
			}
			return nil
		})
	}()
	rude, _ := net.Dial("tcp", listener.Addr().String())
	polite, _ := net.Dial("tcp", listener.Addr().String())
	go fmt.Fprintln(rude, "nonsense")
	b := &boss{left: 3}
	if err := RunBoss(ctx, BossPorts{NewLinesPort(polite, 100)}, b); err != nil || b.sum != 3000 {
		t.Error(err, b.sum)
	}
	if stop(); !errors.Is(<-served, context.Canceled) {
		t.Error("Serve ended for another reason")
	}
}

// A storing callee writes each state to a file before it goes on.
type storing struct{ callee }

func (storing) AwaitPickupFromEnv(context.Context) (<-chan CancelPickupMessage, error) {
	return nil, nil
}

func (storing) Entered(_ context.Context, s CancelCalleeState) error {
	text, _ := s.MarshalText()
	err := os.WriteFile(os.Getenv("STATE"), text, 0o666)
	fmt.Fprintln(os.Stderr, s)
	return err
}

func TestMain(m *testing.M) {
	if os.Getenv("STATE") == "" {
		os.Exit(m.Run())
	}
	var state CancelCalleeState
	text, err := os.ReadFile(os.Getenv("STATE"))
	if err == nil {
		err = state.UnmarshalText(text)
	}
	if err == nil || errors.Is(err, os.ErrNotExist) {
		err = CancelResumeCallee(context.Background(), state, CancelCalleePorts{CancelNewLinesPort(duplex{os.Stdin, os.Stdout}, 100)}, storing{})
	}
	fmt.Fprintln(os.Stderr, "ended:", err)
}

func TestKilledMachineResumesInANewProcess(t *testing.T) {
	t.Setenv("STATE", t.TempDir()+"/state")
	first := exec.Command(os.Args[0])
	input, _ := first.StdinPipe()
	log, _ := first.StderrPipe()
	first.Start()
	fmt.Fprintln(input, `{"message":"invite"}`)
	for states := bufio.NewScanner(log); states.Scan() && states.Text() != "Ring"; {
	}
	first.Process.Kill()
	first.Wait()
	second := exec.Command(os.Args[0])
	second.Stdin = strings.NewReader(`{"message":"cancel"}` + "\n" + `{"message":"ack"}` + "\n")
	if output, _ := second.CombinedOutput(); !strings.Contains(string(output), `"terminated"`) || !strings.HasSuffix(string(output), "Done\nended: <nil>\n") {
		t.Errorf("%s", output)
	}
	var state CancelCalleeState
	if text, _ := CancelCallerDone.MarshalText(); state.UnmarshalText(text) == nil || state.UnmarshalText([]byte("Done")) == nil {
		t.Error("the state of another machine is read")
	}
}

func TestNextAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(100, func() { CancelCalleeStart.Next(CancelReceiveInviteFromCaller) }); n != 0 {
		t.Error(n)
	}
}
