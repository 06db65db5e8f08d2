package protocols

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// These tests hold generated code to what the checked model can do.

// aMinute ends what would otherwise hang.
func aMinute(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// tcpPair returns the two ends of a connection on loopback.
func tcpPair(t *testing.T) (near, far net.Conn) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	near, err = net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { near.Close() })
	far, err = listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { far.Close() })
	return near, far
}

// A busyClient notes what has ended its run.
type busyClient struct {
	TimersClientDefaults
	busyFor time.Duration
	endedBy string
}

func (c *busyClient) DoWork(context.Context) error {
	time.Sleep(c.busyFor)
	return nil
}

func (c *busyClient) note(cause string) error {
	c.endedBy = cause
	return nil
}

func (c *busyClient) TimeoutShort(context.Context) error { return c.note("short") }
func (c *busyClient) TimeoutLong(context.Context) error  { return c.note("long") }

func (c *busyClient) ReceiveAnswerFromServer(context.Context, TimersAnswerMessage) error {
	return c.note("answer")
}

// wantAfterSlowHandler makes many runs, since a select picks at random.
func wantAfterSlowHandler(t *testing.T, cause string, atThePort ...Message) {
	for run := range 30 {
		near, far := Pipe(1)
		for _, m := range atThePort {
			far.Send(t.Context(), m)
		}
		client := &busyClient{busyFor: 60 * time.Millisecond}
		err := TimersRunClient(t.Context(), TimersClientPorts{Server: near}, client)
		if err != nil || client.endedBy != cause {
			t.Fatalf("run %d is ended by %s, with %v", run, client.endedBy, err)
		}
	}
}

func TestAnswerAtThePortBeatsATimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		wantAfterSlowHandler(t, "answer", TimersAnswerMessage{})
	})
}

func TestOverdueTimersFireInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		wantAfterSlowHandler(t, "short")
	})
}

type crossingSide struct{ body string }

func (s crossingSide) SendTextToWest(context.Context) (CrossTextMessage, error) {
	return CrossTextMessage{Body: s.body}, nil
}

func (s crossingSide) SendTextToEast(ctx context.Context) (CrossTextMessage, error) {
	return s.SendTextToWest(ctx)
}

func (crossingSide) ReceiveTextFromWest(context.Context, CrossTextMessage) error { return nil }
func (crossingSide) ReceiveTextFromEast(context.Context, CrossTextMessage) error { return nil }

type eastSide struct {
	CrossEastDefaults
	crossingSide
}

type westSide struct {
	CrossWestDefaults
	crossingSide
}

func sendBothWays(t *testing.T, near, far net.Conn, size int) {
	ctx := aMinute(t)
	side := crossingSide{strings.Repeat("x", size)}
	ended := make(chan error)
	go func() {
		ended <- CrossRunWest(ctx, CrossWestPorts{East: CrossNewLinesPort(far, size+100)}, westSide{crossingSide: side})
	}()
	err := CrossRunEast(ctx, CrossEastPorts{West: CrossNewLinesPort(near, size+100)}, eastSide{crossingSide: side})
	if err := errors.Join(err, <-ended); err != nil {
		t.Error(err)
	}
}

func TestSendsCrossOnNetPipe(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		sendBothWays(t, near, far, 1)
	})
}

func TestLargeSendsCrossOnTCP(t *testing.T) {
	near, far := tcpPair(t)
	sendBothWays(t, near, far, 8<<20)
}

func TestSendTimeoutEndsARunWhosePeerNeverReads(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _ := net.Pipe()
		ports := CrossEastPorts{West: CrossNewLinesPort(near, 100)}
		err := CrossRunEast(aMinute(t), ports, eastSide{}, WithSendTimeout(time.Second))
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Error(err)
		}
	})
}

func TestCancelledReceiveLeavesAPipeItsRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := Pipe(1)
		near.Send(t.Context(), JobMessage{})
		own, cancel := context.WithCancel(t.Context())
		far.Receive(own)
		cancel()
		synctest.Wait()
		if err := near.Send(aMinute(t), JobMessage{}); err != nil {
			t.Error(err)
		}
	})
}

var errListenerClosed = errors.New("closed")

type closedListener struct{ net.Listener }

func (closedListener) Accept() (net.Conn, error) { return nil, errListenerClosed }
func (closedListener) Close() error              { return nil }

func TestServeReturnsTheErrorOfAClosedListener(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		if err := Serve(aMinute(t), closedListener{}, 0, nil); !errors.Is(err, errListenerClosed) {
			t.Error(err)
		}
	})
}

type watchfulClient struct{ busyClient }

func (*watchfulClient) PeerClosed(_ context.Context, _ TimersClientState, peer string) error {
	return errors.New(peer + " has left")
}

func TestHandlerLearnsOfACloseBeforeATimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := Pipe(1)
		far.(io.Closer).Close()
		began := time.Now()
		err := TimersRunClient(t.Context(), TimersClientPorts{Server: near}, &watchfulClient{})
		if err == nil || !strings.Contains(err.Error(), "server has left") || time.Since(began) > 0 {
			t.Errorf("got %v after %v", err, time.Since(began))
		}
	})
}

type fetchedServer struct {
	FetchServerDefaults
	body string
	// pipeline sends input that the server will never read.
	pipeline func()
}

func (s fetchedServer) ReceiveRequestFromClient(context.Context, FetchRequestMessage) error {
	s.pipeline()
	return nil
}

func (s fetchedServer) SendReplyToClient(context.Context) (FetchReplyMessage, error) {
	return FetchReplyMessage{Body: s.body}, nil
}

// A slowReader keeps a part of a large message in the buffer of its sender.
type slowReader struct{ net.Conn }

func (r slowReader) Read(buffer []byte) (int, error) {
	time.Sleep(time.Millisecond)
	return r.Conn.Read(buffer[:min(len(buffer), 32<<10)])
}

func TestLastMessageArrivesThoughInputIsUnread(t *testing.T) {
	const size = 4 << 20
	near, far := tcpPair(t)
	ctx := aMinute(t)
	client := FetchNewLinesPort(slowReader{near}, size+100)
	request := func() { client.Send(ctx, FetchRequestMessage{}) }
	request()
	server := fetchedServer{body: strings.Repeat("x", size), pipeline: request}
	ended := make(chan error)
	go func() { ended <- FetchRunServer(ctx, FetchServerPorts{Client: FetchNewLinesPort(far, 100)}, server) }()
	m, err := client.Receive(ctx)
	reply, _ := m.(FetchReplyMessage)
	if runErr := <-ended; runErr != nil || len(reply.Body) != size {
		t.Errorf("the run returns %v, and the client gets %d bytes and %v", runErr, len(reply.Body), err)
	}
}

type clerk struct {
	QueueClerkDefaults
	jobs  Inbox[QueueJobMessage]
	quits Inbox[QueueQuitMessage]
	done  int
}

func (c *clerk) AwaitJobFromEnv(ctx context.Context) (<-chan QueueJobMessage, error) {
	return c.jobs.Await(ctx)
}

func (c *clerk) AwaitQuitFromEnv(ctx context.Context) (<-chan QueueQuitMessage, error) {
	return c.quits.Await(ctx)
}

func (c *clerk) ReceiveQuitFromEnv(context.Context, QueueQuitMessage) error { return nil }

func (c *clerk) ReceiveJobFromEnv(context.Context, QueueJobMessage) error {
	c.done++
	return nil
}

func TestInputDoesNotOvertakeThoseBeforeIt(t *testing.T) {
	c := new(clerk)
	for range 100 {
		c.jobs.Put(QueueJobMessage{})
	}
	c.quits.Put(QueueQuitMessage{})
	if err := QueueRunClerk(t.Context(), QueueClerkPorts{}, c); err != nil || c.done != 100 {
		t.Errorf("%d jobs are done, with %v", c.done, err)
	}
}

// A lateCallee picks up after a second, and drops what it does not expect.
type lateCallee struct{ callee }

func (lateCallee) AwaitPickupFromEnv(context.Context) (<-chan CancelPickupMessage, error) {
	pickups := make(chan CancelPickupMessage, 1)
	time.AfterFunc(time.Second, func() { pickups <- CancelPickupMessage{} })
	return pickups, nil
}

func (lateCallee) Unexpected(context.Context, CancelCalleeState, Message) (Message, error) {
	return nil, nil
}

func TestStrayMessageDoesNotHoldUpACancel(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := Pipe(10)
		ack := CancelAckMessage{}
		for _, m := range []Message{CancelInviteMessage{}, ack, CancelCancelMessage{}, ack} {
			far.Send(t.Context(), m)
		}
		err := CancelRunCallee(aMinute(t), CancelCalleePorts{Caller: near}, lateCallee{}, WithoutWaiting())
		far.Receive(t.Context()) // it rings
		if last, _ := far.Receive(t.Context()); err != nil || last != (CancelTerminatedMessage{}) {
			t.Errorf("the callee sends a %T, and returns %v", last, err)
		}
	})
}

func TestDeadlineInMidLineIsReportedAsSuch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		go io.WriteString(far, `{"message":"jo`)
		near.SetReadDeadline(time.Now().Add(time.Second))
		if _, err := NewLinesPort(near, 100).Receive(t.Context()); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Error(err)
		}
	})
}
