package socket_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/z120c/z120c/examples/socket"
)

// A conversation is both sides on a net.Pipe, where each write blocks until the other side reads.
type conversation struct {
	client client
	server server
	// These are what each side has read.
	atClient, atServer []string

	mu    sync.Mutex
	count map[string]int // of events such as "client send ping"
}

func (c *conversation) run(ctx context.Context) error {
	c.count = map[string]int{}
	observer := socket.WithObserver(func(e socket.TraceEvent) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.count[e.Instance+" "+e.Kind+" "+e.Message]++
	})
	collect := func(texts *[]string) func(context.Context, socket.Message) error {
		return func(_ context.Context, m socket.Message) error {
			*texts = append(*texts, m.(socket.ReadEnvelope).Payload)
			return nil
		}
	}
	near, far := net.Pipe()
	served := make(chan error)
	go func() {
		ports := socket.ServerPorts{Client: socket.NewLinesPort(far, 1000), Env: collect(&c.atServer)}
		served <- socket.RunServer(ctx, ports, &c.server, observer)
	}()
	ports := socket.ClientPorts{Server: socket.NewLinesPort(near, 1000), Env: collect(&c.atClient)}
	err := socket.RunClient(ctx, ports, &c.client, observer)
	return errors.Join(err, <-served)
}

func TestTextGoesBothWaysBesidePings(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := new(conversation)
		var texts []string
		for i := range 2000 {
			texts = append(texts, fmt.Sprint(i))
			c.client.writes.Put(texts[i])
			c.server.writes.Put(texts[i])
		}
		time.AfterFunc(time.Minute, func() { c.server.shuts.Put(socket.ShutMessage{}) })
		if err := c.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(c.atClient, texts) || !slices.Equal(c.atServer, texts) {
			t.Errorf("the client has read %d texts, and the server %d", len(c.atClient), len(c.atServer))
		}
		if pongs := c.count["client receive pong"]; pongs < 50 {
			t.Errorf("there were %d pongs in a minute", pongs)
		}
	})
}

// Both sides are told to shut at the same moment, so their closes cross in some runs. Every run must end well.
func TestBothSidesCloseAtOnce(t *testing.T) {
	for range 50 {
		synctest.Test(t, func(t *testing.T) {
			c := new(conversation)
			time.AfterFunc(time.Second, func() {
				c.client.writes.Put("last")
				c.client.shuts.Put(socket.ShutMessage{})
				c.server.writes.Put("words")
				c.server.shuts.Put(socket.ShutMessage{})
			})
			if err := c.run(t.Context()); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func openServer(tb testing.TB) *socket.ServerMachine {
	tb.Helper()
	m := socket.NewServerMachine(new(server), nil)
	err := m.Start(tb.Context(), time.Time{})
	if err == nil {
		err = m.Receive(tb.Context(), time.Time{}, socket.ClientInstance, socket.UpgradeMessage{})
	}
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func TestStepAllocatesNothing(t *testing.T) {
	m := openServer(t)
	allocations := testing.AllocsPerRun(100, func() {
		if err := m.Receive(t.Context(), time.Time{}, socket.ClientInstance, socket.PingMessage{}); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Error(allocations)
	}
}

func BenchmarkPing(b *testing.B) {
	m := openServer(b)
	ctx := b.Context()
	for b.Loop() {
		if err := m.Receive(ctx, time.Time{}, socket.ClientInstance, socket.PingMessage{}); err != nil {
			b.Fatal(err)
		}
	}
}
