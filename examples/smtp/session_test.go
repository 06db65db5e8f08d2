package main

import (
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestHandlersTakeEveryTransition(t *testing.T) {
	s := server{dir: t.TempDir(), idle: time.Minute}
	coverage, err := CoverServer(t.Context(), func() ServerHandler { return &session{server: s} },
		MailMessage{"a@example.com"}, MailMessage{"nobody"},
		RcptMessage{"b@example.com"}, RcptMessage{"c@example.com"}, RcptMessage{"nobody"},
		ContentMessage{}, ContentMessage{TooLarge: true})
	if err != nil || coverage.Missed != nil || !slices.Contains(coverage.Taken, "Text: TimeoutIdle") {
		t.Error(coverage, err)
	}
}

// A script is a connection whose input is given.
type script struct {
	net.Conn
	input   io.Reader
	replies strings.Builder
}

func (s *script) Read(b []byte) (int, error)  { return s.input.Read(b) }
func (s *script) Write(b []byte) (int, error) { return s.replies.Write(b) }
func (*script) LocalAddr() net.Addr           { return nil }
func (*script) Close() error                  { return nil }

func FuzzCodec(f *testing.F) {
	f.Add("HELO x\r\nMAIL FROM:<a@b>\r\nRCPT TO:<c@d>\r\nDATA\r\n..\r\n.\r\nQUIT\r\n")
	f.Add("EHLO x\r\nMAIL FROM:<@a,@b:\"c\\\"\"@[d]> E=f\r\n")
	f.Add("EHLO\r\nMAIL FROM:\r\nRCPT TO:><\nDATA")
	s := server{dir: f.TempDir(), idle: time.Minute}
	f.Fuzz(func(t *testing.T, input string) {
		conn := &script{input: strings.NewReader(input)}
		err := RunServer(t.Context(), ServerPorts{Client: newCodec(conn, 100)}, &session{server: s})
		if err != nil && !strings.Contains(err.Error(), "client has closed") {
			t.Fatal(err)
		}
		for reply := range strings.Lines(conn.replies.String()) {
			var code int
			_, err := fmt.Sscanf(reply, "%d ", &code)
			if err != nil || code < 200 || !strings.HasSuffix(reply, "\r\n") {
				t.Fatalf("%q", reply)
			}
		}
	})
}
