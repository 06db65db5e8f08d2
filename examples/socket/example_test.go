package socket_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/z120c/z120c/examples/socket"
)

// A client turns each write into a text, and each text into a read. ClientBase does the rest, pings included.
type client struct {
	socket.ClientBase
	writes             socket.Inbox[string]
	shuts              socket.Inbox[socket.ShutMessage]
	outgoing, incoming string
}

func (c *client) AwaitWriteFromEnv(ctx context.Context) (<-chan string, error) {
	return c.writes.Await(ctx)
}

func (c *client) AwaitShutFromEnv(ctx context.Context) (<-chan socket.ShutMessage, error) {
	return c.shuts.Await(ctx)
}

func (c *client) ReceiveWriteFromEnv(_ context.Context, text string) error {
	c.outgoing = text
	return nil
}

func (c *client) SendTextToServer(context.Context) (string, error) { return c.outgoing, nil }

func (c *client) ReceiveTextFromServer(_ context.Context, text string) error {
	c.incoming = text
	return nil
}

func (c *client) SendReadToEnv(context.Context) (string, error) { return c.incoming, nil }

// A server does the same on the other side.
type server struct {
	socket.ServerBase
	writes             socket.Inbox[string]
	shuts              socket.Inbox[socket.ShutMessage]
	outgoing, incoming string
}

func (s *server) AwaitWriteFromEnv(ctx context.Context) (<-chan string, error) {
	return s.writes.Await(ctx)
}

func (s *server) AwaitShutFromEnv(ctx context.Context) (<-chan socket.ShutMessage, error) {
	return s.shuts.Await(ctx)
}

func (s *server) ReceiveWriteFromEnv(_ context.Context, text string) error {
	s.outgoing = text
	return nil
}

func (s *server) SendTextToClient(context.Context) (string, error) { return s.outgoing, nil }

func (s *server) ReceiveTextFromClient(_ context.Context, text string) error {
	s.incoming = text
	return nil
}

func (s *server) SendReadToEnv(context.Context) (string, error) { return s.incoming, nil }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Both sides run under the driver. The server answers the client's text, and the client then closes.
func Example() {
	c := new(client)
	s := new(server)
	read := func(_ context.Context, m socket.Message) error {
		text := m.(socket.ReadEnvelope).Payload
		fmt.Println(text)
		if text == "Anyone there?" {
			s.writes.Put("Yes.")
		} else {
			c.shuts.Put(socket.ShutMessage{})
		}
		return nil
	}
	c.writes.Put("Anyone there?")
	check(socket.Run(context.Background(), socket.Handlers{Client: c, Server: s, Env: read}))
	// Output:
	// Anyone there?
	// Yes.
}

// A stepper is told what happens, so this run is always the same. The two closes cross, and a pong is under way too.
func ExampleClientMachine() {
	ctx := context.Background()
	now := time.Now()
	m := socket.NewClientMachine(new(client), func(_ context.Context, _ string, sent socket.Message) error {
		fmt.Println("sends", sent.MessageName())
		return nil
	})
	check(m.Start(ctx, now))
	check(m.Receive(ctx, now, socket.ServerInstance, socket.SwitchingMessage{}))

	now = now.Add(time.Second)
	check(m.Advance(ctx, now))
	check(m.Input(ctx, now, socket.WriteEnvelope{Payload: "Still there?"})) // it need not wait for the pong
	idle, _ := m.IdleState()
	fmt.Println(m.State(), idle)

	check(m.Input(ctx, now, socket.ShutMessage{}))
	check(m.Receive(ctx, now, socket.ServerInstance, socket.PongMessage{})) // it is discarded
	check(m.Receive(ctx, now, socket.ServerInstance, socket.CloseMessage{}))
	fmt.Println(m.State())
	// Output:
	// sends upgrade
	// sends ping
	// sends text
	// Active IdleAfterPing
	// sends close
	// Done
}
