package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"
)

// The tests write packets as bytes, and share no code with the codec. Their topic is "t".
const (
	connack    = "\x20\x02\x00\x00"
	subscribe  = "\x82\x06\x00\x01\x00\x01t\x01"
	suback     = "\x90\x03\x00\x01\x01"
	pingreq    = "\xc0\x00"
	pingresp   = "\xd0\x00"
	disconnect = "\xe0\x00"
)

const (
	// never is a keep-alive that does not run out in a test, and soon is one that does.
	never = time.Hour
	soon  = 500 * time.Millisecond
	// atMost bounds each wait of a test that has failed.
	atMost = time.Minute
)

func twoBytes(n int) string { return string([]byte{byte(n / 256), byte(n % 256)}) }

func lengthBytes(n int) string {
	if n < 128 {
		return string([]byte{byte(n)})
	}
	return string([]byte{byte(128 + n%128)}) + lengthBytes(n/128)
}

func framed(first, body string) string  { return first + lengthBytes(len(body)) + body }
func atQoS0(text string) string         { return framed("\x30", "\x00\x01t"+text) }
func atQoS1(id int, text string) string { return framed("\x32", "\x00\x01t"+twoBytes(id)+text) }
func puback(id int) string              { return "\x40\x02" + twoBytes(id) }

func readPacket(input *bufio.Reader) (string, error) {
	first, err := input.ReadByte()
	if err != nil {
		return "", err
	}
	length, err := binary.ReadUvarint(input)
	if err != nil {
		return "", err
	}
	body := make([]byte, length)
	_, err = io.ReadFull(input, body)
	return framed(string([]byte{first}), string(body)), err
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func want[T comparable](t testing.TB, got, wanted T) {
	t.Helper()
	if got != wanted {
		t.Fatalf("got %.200q, want %.200q", fmt.Sprint(got), fmt.Sprint(wanted))
	}
}

func wantError(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got the error %v, want one with %q", err, text)
	}
}

func skipUnlessLong(t *testing.T) {
	t.Helper()
	if os.Getenv("Z120_LONG") == "" {
		t.Skip("set Z120_LONG")
	}
}

func listen(t testing.TB) net.Listener {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	must(t, listener.(*net.TCPListener).SetDeadline(time.Now().Add(atMost)))
	return listener
}

// A script is the broker's end of a connection from the client.
type script struct {
	t      *testing.T
	conn   net.Conn
	input  *bufio.Reader
	output strings.Builder // of the client, to be read once it has ended
	ended  chan error
}

// connected starts the client, and returns when it has connected.
func connected(t *testing.T, count int, keepAlive time.Duration, input io.Reader) *script {
	t.Helper()
	listener := listen(t)
	s := &script{t: t, ended: make(chan error, 1)}
	flags := settings{broker: listener.Addr().String(), topic: "t", count: count, keepAlive: keepAlive}
	go func() { s.ended <- run(t.Context(), flags, input, &s.output) }()
	s.accept(listener)
	return s
}

func (s *script) accept(listener net.Listener) {
	s.t.Helper()
	conn, err := listener.Accept()
	must(s.t, err)
	s.t.Cleanup(func() { _ = conn.Close() })
	must(s.t, conn.SetDeadline(time.Now().Add(atMost)))
	s.conn = conn
	s.input = bufio.NewReader(conn)
}

// subscribing returns a client that waits for its SUBACK.
func subscribing(t *testing.T, count int, input string) *script {
	t.Helper()
	s := connected(t, count, never, strings.NewReader(input))
	s.next()
	s.send(connack)
	s.expect(subscribe)
	return s
}

func subscribed(t *testing.T, count int, input string) *script {
	t.Helper()
	s := subscribing(t, count, input)
	s.send(suback)
	return s
}

func (s *script) send(packets ...string) {
	s.t.Helper()
	_, err := io.WriteString(s.conn, strings.Join(packets, ""))
	must(s.t, err)
}

func (s *script) next() string {
	s.t.Helper()
	packet, err := readPacket(s.input)
	must(s.t, err)
	return packet
}

func (s *script) expect(packets ...string) {
	s.t.Helper()
	for _, packet := range packets {
		want(s.t, s.next(), packet)
	}
}

// expectNothing gives the client a moment to send what it must not.
func (s *script) expectNothing() {
	s.t.Helper()
	must(s.t, s.conn.SetReadDeadline(time.Now().Add(30*time.Millisecond)))
	if packet, err := readPacket(s.input); !errors.Is(err, os.ErrDeadlineExceeded) {
		s.t.Fatalf("got %q and %v, want nothing", packet, err)
	}
	must(s.t, s.conn.SetReadDeadline(time.Now().Add(atMost)))
}

// result waits for the client to end.
func (s *script) result() error {
	s.t.Helper()
	select {
	case err := <-s.ended:
		return err
	case <-time.After(atMost):
		s.t.Fatal("the client has not ended")
		return nil
	}
}

// expectGoodbye wants a DISCONNECT as the last packet, and returns the client's error.
func (s *script) expectGoodbye() error {
	s.t.Helper()
	s.expect(disconnect)
	_, err := s.input.ReadByte()
	want(s.t, err, io.EOF)
	must(s.t, s.conn.Close())
	return s.result()
}

func (s *script) expectSuccess(output string) {
	s.t.Helper()
	must(s.t, s.expectGoodbye())
	want(s.t, s.output.String(), output)
}
