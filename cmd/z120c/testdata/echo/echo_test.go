// BenchmarkTransports generates the package, and runs these beside it.
package echo

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"
)

type client struct{ left, sum int }

func (c *client) DecideCalls(context.Context) (CallsChoice, error) {
	if c.left == 0 {
		return CallsDone, nil
	}
	return CallsAgain, nil
}

func (c *client) SendRequestToServer(context.Context) (RequestMessage, error) {
	return c.request(), nil
}

func (c *client) request() RequestMessage {
	c.left--
	return RequestMessage{Number: 1000, Text: "hello"}
}

func (c *client) ReceiveReplyFromServer(_ context.Context, m ReplyMessage) error {
	c.sum += m.Number
	return nil
}

type server struct{ last RequestMessage }

func (s *server) ReceiveRequestFromClient(_ context.Context, m RequestMessage) error {
	s.last = m
	return nil
}

func (s *server) SendReplyToClient(context.Context) (ReplyMessage, error) {
	return ReplyMessage(s.last), nil
}

func inMemory(c *client) error {
	return Run(context.Background(), Handlers{Client: c, Server: &server{}})
}

func instanceByInstance(c *client) error {
	transport := new(MemoryTransport)
	go RunServer(context.Background(), transport, &server{})
	return RunClient(context.Background(), transport, c)
}

func onChannels(c *client) error {
	requests, replies := make(chan RequestMessage), make(chan ReplyMessage)
	defer close(requests)
	go func() {
		for m := range requests {
			replies <- ReplyMessage(m)
		}
	}()
	for c.left > 0 {
		requests <- c.request()
		c.sum += (<-replies).Number
	}
	return nil
}

// A place starts a server of a kind, and returns its address.
type place func(kind string) string

var servers = map[string]func(net.Listener){"generated": serveGenerated, "by hand": serveByHand}

func listen() net.Listener {
	listener, _ := net.Listen("tcp", "127.0.0.1:0")
	return listener
}

func thisProcess(kind string) string {
	listener := listen()
	go servers[kind](listener)
	return listener.Addr().String()
}

func anotherProcess(kind string) (address string) {
	command := exec.Command(os.Args[0])
	command.Env = append(os.Environ(), "SERVE="+kind)
	output, _ := command.StdoutPipe()
	_ = command.Start()
	_, _ = fmt.Fscanln(output, &address)
	go command.Wait()
	return address
}

func TestMain(m *testing.M) {
	if serve := servers[os.Getenv("SERVE")]; serve != nil {
		listener := listen()
		fmt.Println(listener.Addr())
		serve(listener)
	} else {
		m.Run()
	}
}

func serveGenerated(listener net.Listener) {
	_ = RunServer(context.Background(), &TCPTransport{Listener: listener}, &server{})
}

func (start place) generated(c *client) error {
	return RunClient(context.Background(), &TCPTransport{Addresses: map[string]string{ServerInstance: start("generated")}, Listener: listen()}, c)
}

func write[T any](conn net.Conn, m T) error {
	body, _ := json.Marshal(m)
	_, err := conn.Write(append(binary.BigEndian.AppendUint32(make([]byte, 0, 4+len(body)), uint32(len(body))), body...))
	return err
}

func read[T any](r *bufio.Reader) (m T, err error) {
	var buffer [256]byte
	if _, err = io.ReadFull(r, buffer[:4]); err != nil {
		return m, err
	}
	body := buffer[:binary.BigEndian.Uint32(buffer[:])]
	if _, err = io.ReadFull(r, body); err == nil {
		err = json.Unmarshal(body, &m)
	}
	return m, err
}

func serveByHand(listener net.Listener) {
	defer listener.Close()
	conn, _ := listener.Accept()
	defer conn.Close()
	for r := bufio.NewReader(conn); ; {
		if m, err := read[RequestMessage](r); err != nil || write(conn, ReplyMessage(m)) != nil {
			return
		}
	}
}

func (start place) byHand(c *client) error {
	conn, err := net.Dial("tcp", start("by hand"))
	if err != nil {
		return err
	}
	defer conn.Close()
	for r := bufio.NewReader(conn); c.left > 0 && err == nil; {
		var m ReplyMessage
		if err = write(conn, c.request()); err == nil {
			m, err = read[ReplyMessage](r)
		}
		c.sum += m.Number
	}
	return err
}

func compare(b *testing.B, calls int, generated, byHand func(*client) error) {
	var times [2][]float64
	for b.Loop() {
		for i, loop := range []func(*client) error{generated, byHand} {
			c, start := &client{left: calls}, time.Now()
			if err := loop(c); err != nil || c.sum != 1000*calls {
				b.Fatal(err, c.sum)
			}
			times[i] = append(times[i], float64(time.Since(start))/float64(2*calls))
		}
	}
	median := func(t []float64) float64 { return slices.Sorted(slices.Values(t))[len(t)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(times[0]), "ns/message")
	b.ReportMetric(median(times[0])/median(times[1]), "time/by-hand")
}

func BenchmarkMemoryRun(b *testing.B) { compare(b, 300_000, inMemory, onChannels) }

func BenchmarkMemoryByInstance(b *testing.B) { compare(b, 300_000, instanceByInstance, onChannels) }

func BenchmarkTCPBetweenProcesses(b *testing.B) {
	compare(b, 10_000, place(anotherProcess).generated, place(anotherProcess).byHand)
}

func BenchmarkTCPInOneProcess(b *testing.B) {
	compare(b, 10_000, place(thisProcess).generated, place(thisProcess).byHand)
}
