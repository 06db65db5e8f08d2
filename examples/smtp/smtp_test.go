package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"net/smtp"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func start(t *testing.T, idle time.Duration) (address, dir string) {
	t.Helper()
	s := server{dir: t.TempDir(), idle: idle, maxMail: 10_000, sessions: 2000}
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var serving sync.WaitGroup
	serving.Go(func() { _ = s.serve(t.Context(), listener) })
	t.Cleanup(serving.Wait)
	return listener.Addr().String(), s.dir
}

func mails(t *testing.T, dir string) (texts []string) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	return texts
}

const text = "Subject: dots\r\n\r\n.\r\n..two\r\n"

const stored = "Return-Path: <a@example.com>\r\nDelivered-To: b@example.com\r\n" + text

func TestNetSMTPDelivers(t *testing.T) {
	address, dir := start(t, time.Minute)
	if err := smtp.SendMail(address, nil, "a@example.com", []string{"b@example.com"}, []byte(text)); err != nil {
		t.Fatal(err)
	}
	if got := mails(t, dir); !slices.Equal(got, []string{stored}) {
		t.Errorf("%q", got)
	}
}

func TestCurlDelivers(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil && os.Getenv("Z120_ALL_TOOLS") == "" {
		t.Skip(err)
	}
	address, dir := start(t, time.Minute)
	curl := exec.CommandContext(t.Context(), "curl", "-sS", "--noproxy", "*", "smtp://"+address, "--mail-from", "a@example.com", "--mail-rcpt", "b@example.com", "-T", "-")
	curl.Stdin = strings.NewReader(text)
	if output, err := curl.CombinedOutput(); err != nil || !slices.Equal(mails(t, dir), []string{stored}) {
		t.Errorf("%v: %s: %q", err, output, mails(t, dir))
	}
}

// converse sends each line, and expects the code that is written before it.
func converse(t *testing.T, address string, lines ...string) *textproto.Conn {
	t.Helper()
	conn, err := textproto.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	for _, line := range append([]string{"220 "}, lines...) {
		if line[4:] != "" {
			_ = conn.PrintfLine("%s", line[4:])
		}
		if got, err := conn.ReadLine(); err != nil || !strings.HasPrefix(got, line[:4]) {
			t.Fatalf("%.40q: got %q, %v", line, got, err)
		}
	}
	return conn
}

func TestSessionGoesOnAfterRefusals(t *testing.T) {
	address, dir := start(t, time.Minute)
	begin := []string{"250 MAIL FROM:<a@example.com>", "250 RCPT TO:<b@example.com>", "354 DATA"}
	converse(t, address, slices.Concat(
		[]string{"503 MAIL FROM:<a@example.com>", "250 EHLO x", "503 DATA", "503 RCPT TO:<b@example.com>", "500 WHAT", "501 MAIL FROM:a"},
		[]string{"500 " + strings.Repeat("x", 3*maxLine), "250 NOOP", "250 MAIL FROM:<>", "503 DATA", "553 RCPT TO:<nobody>", "503 DATA", "250 RSET"},
		begin, []string{"552 " + strings.Repeat("many lines\r\n", 1000) + "."},
		begin, []string{"552 " + strings.Repeat("x", maxLine-1) + "\r\n."},
		begin, []string{"250 one\n.\nQUIT\r\n.", "221 QUIT"},
	)...)
	if got := mails(t, dir); len(got) != 1 || !strings.HasSuffix(got[0], "one\n.\nQUIT\r\n") {
		t.Errorf("%q", got)
	}
}

func TestIdleClientTimesOut(t *testing.T) {
	address, _ := start(t, 300*time.Millisecond)
	if _, err := converse(t, address, "250 HELO x", "421 ").ReadLine(); err != io.EOF { //nolint:errorlint // io.EOF is never wrapped
		t.Error(err)
	}
}

// TestMain looks for the goroutines that are left.
func TestThousandSessionsAtOnce(t *testing.T) {
	const sessions = 1000
	address, dir := start(t, time.Minute)
	var open []*textproto.Conn
	for range sessions {
		open = append(open, converse(t, address, "250 HELO x"))
	}
	var sending sync.WaitGroup
	for i, conn := range open {
		sending.Go(func() {
			_ = conn.PrintfLine("MAIL FROM:<>\r\nRCPT TO:<b@example.com>\r\nDATA\r\nmail %d\r\n.\r\nQUIT", i)
			if replies, _ := io.ReadAll(conn.R); strings.Count(string(replies), "250 ") != 3 || !bytes.HasSuffix(replies, []byte("221 Bye\r\n")) {
				t.Errorf("%q", replies)
			}
		})
	}
	sending.Wait()
	if got := slices.Compact(slices.Sorted(slices.Values(mails(t, dir)))); len(got) != sessions {
		t.Error(len(got), "mails")
	}
}

func TestHandlersTakeEveryTransition(t *testing.T) {
	s := server{dir: t.TempDir(), idle: time.Minute}
	coverage, err := CoverServer(t.Context(), func() ServerHandler { return &session{server: s} },
		MailMessage{"a@example.com"}, MailMessage{"nobody"}, RcptMessage{"b@example.com"}, RcptMessage{"c@example.com"}, RcptMessage{"nobody"},
		ContentMessage{}, ContentMessage{TooLarge: true})
	if err != nil || coverage.Missed != nil || !slices.Contains(coverage.Taken, "Text: TimeoutIdle") {
		t.Error(coverage, err)
	}
}

type script struct {
	net.Conn
	input   io.Reader
	replies strings.Builder
}

func (s *script) Read(b []byte) (int, error)     { return s.input.Read(b) }
func (s *script) Write(b []byte) (int, error)    { return s.replies.Write(b) }
func (*script) Close() error                     { return nil }
func (*script) SetWriteDeadline(time.Time) error { return nil }

func FuzzCodec(f *testing.F) {
	f.Add("HELO x\r\nMAIL FROM:<a@b>\r\nRCPT TO:<c@d>\r\nDATA\r\n..\r\n.\r\nQUIT\r\n")
	f.Add("EHLO\r\nMAIL FROM:\r\nRCPT TO:><\nDATA")
	s := server{dir: f.TempDir(), idle: time.Minute}
	f.Fuzz(func(t *testing.T, input string) {
		conn := &script{input: strings.NewReader(input)}
		err := RunServer(context.Background(), ServerPorts{Client: newCodec(conn, 100, s.idle)}, &session{server: s})
		if err != nil && !strings.Contains(err.Error(), "client has closed") {
			t.Fatal(err)
		}
		for reply := range strings.Lines(conn.replies.String()) {
			var code int
			if _, err := fmt.Sscanf(reply, "%d ", &code); err != nil || code < 200 || !strings.HasSuffix(reply, "\r\n") {
				t.Fatalf("%q", reply)
			}
		}
	})
}
