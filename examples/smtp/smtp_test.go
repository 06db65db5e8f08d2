package main

// These tests see the server only as a client does, and by the files that it writes.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/mail"
	"net/smtp"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const maxMail = 100_000

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A testServer runs until it is shut down, or its test ends.
type testServer struct {
	t        *testing.T
	listener net.Listener
	dir      string
	shutDown context.CancelFunc
}

func start(t *testing.T) *testServer {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	check(t, err)
	return startOn(t, listener)
}

// startOn starts a server whose idle time is a minute.
func startOn(t *testing.T, listener net.Listener) *testServer {
	t.Helper()
	s := server{dir: t.TempDir(), idle: time.Minute, maxMail: maxMail, sessions: 2000}
	ctx, shutDown := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() { _ = s.serve(ctx, listener) })
	t.Cleanup(serving.Wait)
	return &testServer{t: t, listener: listener, dir: s.dir, shutDown: shutDown}
}

func (s *testServer) address() string { return s.listener.Addr().String() }

// mails returns the text of every file in the server's folder, drafts included.
func (s *testServer) mails() []string {
	s.t.Helper()
	entries, err := os.ReadDir(s.dir)
	check(s.t, err)
	var texts []string
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join(s.dir, entry.Name()))
		check(s.t, err)
		texts = append(texts, string(text))
	}
	return texts
}

func (s *testServer) onlyMail() string {
	s.t.Helper()
	texts := s.mails()
	if len(texts) != 1 {
		s.t.Fatalf("the mails are %q, want one", texts)
	}
	return texts[0]
}

// header returns a field of the only mail, unfolded.
func (s *testServer) header(name string) string {
	s.t.Helper()
	message, err := mail.ReadMessage(strings.NewReader(s.onlyMail()))
	check(s.t, err)
	return message.Header.Get(name)
}

type client struct {
	t *testing.T
	*textproto.Conn
	raw net.Conn
}

// dial returns a client that has been greeted.
func (s *testServer) dial() *client {
	s.t.Helper()
	conn, err := new(net.Dialer).DialContext(s.t.Context(), "tcp", s.address())
	check(s.t, err)
	return newClient(s.t, conn)
}

func newClient(t *testing.T, conn net.Conn) *client {
	t.Helper()
	t.Cleanup(func() { _ = conn.Close() })
	c := &client{t: t, Conn: textproto.NewConn(conn), raw: conn}
	c.expect("220 ")
	return c
}

func (c *client) write(text string) {
	c.t.Helper()
	_, err := io.WriteString(c.raw, text)
	check(c.t, err)
}

func (c *client) expect(prefix string) {
	c.t.Helper()
	reply, err := c.ReadLine()
	if err != nil || !strings.HasPrefix(reply, prefix) {
		c.t.Fatalf("the reply is %q, %v; want %q", reply, err, prefix)
	}
}

func (c *client) expectClose() {
	c.t.Helper()
	if reply, err := c.ReadLine(); !errors.Is(err, io.EOF) {
		c.t.Fatalf("the reply is %q, %v; want the close", reply, err)
	}
}

// converse sends each line, and expects the code that is written before it.
func (c *client) converse(lines ...string) {
	c.t.Helper()
	for _, line := range lines {
		code, command, _ := strings.Cut(line, " ")
		c.write(command + "\r\n")
		c.expect(code + " ")
	}
}

// beginText goes as far as the text of a mail.
func (c *client) beginText() {
	c.t.Helper()
	c.converse("250 HELO x", "250 MAIL FROM:<a@example.com>", "250 RCPT TO:<b@example.com>", "354 DATA")
}

const dottedText = "Subject: dots\r\n\r\n.\r\n..two\r\n"

var storedDottedText = regexp.MustCompile(`^Return-Path: <a@example\.com>\r\nDelivered-To: b@example\.com\r\n` +
	`Received: .*\r\n(\t.*\r\n)*` + regexp.QuoteMeta(dottedText) + `$`)

func TestNetSMTPDelivers(t *testing.T) {
	s := start(t)
	check(t, smtp.SendMail(s.address(), nil, "a@example.com", []string{"b@example.com"}, []byte(dottedText)))
	if got := s.onlyMail(); !storedDottedText.MatchString(got) {
		t.Errorf("%q", got)
	}
}

func TestCurlDelivers(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil && os.Getenv("Z120_ALL_TOOLS") == "" {
		t.Skip(err)
	}
	s := start(t)
	curl := exec.CommandContext(t.Context(), "curl", "-sS", "--noproxy", "*", "smtp://"+s.address(),
		"--mail-from", "a@example.com", "--mail-rcpt", "b@example.com", "-T", "-")
	curl.Stdin = strings.NewReader(dottedText)
	if output, err := curl.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if got := s.onlyMail(); !storedDottedText.MatchString(got) {
		t.Errorf("%q", got)
	}
}

func TestReplies(t *testing.T) {
	const (
		hello  = "250 EHLO x"
		sender = "250 MAIL FROM:<>"
		rcpt   = "250 RCPT TO:<b@example.com>"
	)
	s := start(t)
	for name, lines := range map[string][]string{
		"before hello":      {"503 MAIL FROM:<>", "250 NOOP", "250 RSET", "252 VRFY a", "503 MAIL FROM:<>"},
		"out of order":      {hello, "503 DATA", "503 RCPT TO:<b@example.com>", sender, "503 MAIL FROM:<>", "503 DATA"},
		"reset":             {hello, sender, rcpt, "250 RSET", "503 DATA", sender, rcpt, hello, "503 DATA"},
		"any case":          {"250 ehlo x", "250 mail from:<>", "250 rcpt to:<PostMaster>"},
		"spare spaces":      {hello, "250 MAIL FROM: <> ", "250 RSET \t"},
		"unknown command":   {"500 WHAT", "500 ", "500 NOOP \x00"},
		"optional commands": {"214 HELP", "502 EXPN staff"},
		"missing argument":  {"501 HELO", "501 EHLO ", "501 VRFY", hello, "501 MAIL", "501 MAIL FROM:"},
		"spare argument":    {"250 NOOP x", "501 RSET x", "501 QUIT x", hello, sender, rcpt, "501 DATA x"},
		"no address":        {hello, "553 MAIL FROM:<a>", sender, "553 RCPT TO:<>", "553 RCPT TO:<b>", "503 DATA"},
		"only quoted at":    {hello, sender, `553 RCPT TO:<"b@c">`},
		"sender parameter":  {hello, "555 MAIL FROM:<a@b> FOO=1", "503 RCPT TO:<b@example.com>"},
		"rcpt parameter":    {hello, sender, "555 RCPT TO:<a@b> NOTIFY=NEVER", "503 DATA"},
		"long command":      {"250 NOOP " + strings.Repeat("x", 505), "500 NOOP " + strings.Repeat("x", 3*maxLine)},
	} {
		t.Run(name, func(t *testing.T) {
			conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", s.address())
			check(t, err)
			c := newClient(t, conn)
			c.converse(lines...)
			c.converse("221 QUIT")
			c.expectClose()
		})
	}
}

func TestHelloIsAnsweredWithTheServersName(t *testing.T) {
	c := start(t).dial()
	c.write("EHLO x\r\nNOOP\r\n")
	c.expect("250 localhost")
	c.expect("250 OK")
}

func TestPathIsStoredAsItsMailbox(t *testing.T) {
	longest := strings.Repeat("a", 64) + "@" + strings.Repeat("b.", 94) + "c"
	for _, test := range []struct{ name, path, want string }{
		{"quoted bracket", `<"a@b>c"@y>`, `"a@b>c"@y`},
		{"quoted quote", `<"a\"> b"@y>`, `"a\"> b"@y`},
		{"signs", `<a.b+c=d@x-y.z>`, `a.b+c=d@x-y.z`},
		{"literal", `<a@[IPv6:::1]>`, `a@[IPv6:::1]`},
		{"source route", `<@one,@two.example:a@y>`, `a@y`},
		{"longest", "<" + longest + ">", longest},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := start(t)
			c := s.dial()
			c.converse("250 HELO x", "250 MAIL FROM:"+test.path, "250 RCPT TO:"+test.path, "354 DATA", "250 \r\n.")
			if got := s.header("Delivered-To"); got != test.want {
				t.Errorf("the recipient is %s, want %s", got, test.want)
			}
			if got := s.header("Return-Path"); got != "<"+test.want+">" {
				t.Errorf("the sender is %s, want <%s>", got, test.want)
			}
		})
	}
}

func TestMalformedPathIsRefused(t *testing.T) {
	c := start(t).dial()
	c.converse("250 HELO x", "250 MAIL FROM:<>")
	for _, path := range []string{
		"a@b", "<a@b", "<a@b>c", "<a b@c>", `<"a@b>`, "<@>", "<a@>", "<a@b@c>", "<a@b_c>", "<ä@b>", "<@route:>",
	} {
		c.converse("501 RCPT TO:" + path)
	}
}

func TestHundredRecipientsAreTheLimit(t *testing.T) {
	s := start(t)
	c := s.dial()
	c.converse("250 HELO x", "250 MAIL FROM:<>")
	for i := range 100 {
		c.converse(fmt.Sprintf("250 RCPT TO:<%d@y>", i))
	}
	c.converse("452 RCPT TO:<more@y>", "354 DATA", "250 .")
	if got := strings.Count(s.onlyMail(), "Delivered-To:"); got != 100 {
		t.Error(got, "recipients")
	}
}

func TestReceivedLineIsAdded(t *testing.T) {
	for hello, want := range map[string]string{
		"HELO a.example":   "from a.example ([127.0.0.1]) by localhost with SMTP id ",
		"EHLO [192.0.2.1]": "from [192.0.2.1] ([127.0.0.1]) by localhost with ESMTP id ",
		"EHLO x by y; (z)": "from [127.0.0.1] ([127.0.0.1]) by localhost with ESMTP id ",
	} {
		s := start(t)
		before := time.Now().Truncate(time.Second)
		s.dial().converse("250 "+hello, "250 MAIL FROM:<>", "250 RCPT TO:<b@y>", "354 DATA", "250 \r\n.")
		clauses, stamp, _ := strings.Cut(s.header("Received"), "; ")
		date, err := mail.ParseDate(stamp)
		if !strings.HasPrefix(clauses, want) || err != nil || date.Before(before) || date.After(time.Now()) {
			t.Errorf("%s: Received: %q", hello, s.header("Received"))
		}
	}
}

func TestSessionGoesOnAfterTooLargeAMail(t *testing.T) {
	s := start(t)
	c := s.dial()
	largest := strings.Repeat("."+strings.Repeat("x", 997)+"\r\n", maxMail/1000)
	stuffed := strings.ReplaceAll(largest, ".", "..")
	// In the second text the buffer ends between CR and LF.
	for _, text := range []string{stuffed + "\r\n", strings.Repeat("x", maxLine-1) + "\r\n"} {
		c.beginText()
		c.converse("552 " + text + ".")
	}
	c.beginText()
	c.converse("250 " + stuffed + ".")
	if !strings.HasSuffix(s.onlyMail(), largest) {
		t.Error("the largest mail is not stored whole")
	}
}

func TestOnlyCRLFEndsTheText(t *testing.T) {
	const text = "one\n.\nQUIT\r\ntwo\n.\r\nthree\r.\r\n"
	s := start(t)
	c := s.dial()
	c.beginText()
	c.converse("250 "+text+".", "221 QUIT")
	if got := s.onlyMail(); !strings.HasSuffix(got, text) {
		t.Errorf("%q", got)
	}
}

func TestOnlyCRLFEndsACommand(t *testing.T) {
	c := start(t).dial()
	c.write("NOOP\n")
	c.expect("500 ")
	c.converse("250 NOOP")
}

func TestUnfinishedMailIsNotStored(t *testing.T) {
	s := start(t)
	c := s.dial()
	c.beginText()
	c.write("half\r\n.")
	check(t, c.raw.(*net.TCPConn).CloseWrite())
	c.expectClose()
	if got := s.mails(); got != nil {
		t.Errorf("%q", got)
	}
}

func TestShutdownSends421(t *testing.T) {
	s := start(t)
	greeted := s.dial()
	sending := s.dial()
	sending.beginText()
	sending.write("half of a mail\r\n")
	s.shutDown()
	for _, c := range []*client{greeted, sending} {
		c.expect("421 ")
		c.expectClose()
	}
	if got := s.mails(); got != nil {
		t.Errorf("%q", got)
	}
}

// TestMailIsSyncedBeforeItsReply watches the system calls of another test.
func TestMailIsSyncedBeforeItsReply(t *testing.T) {
	if err := exec.CommandContext(t.Context(), "strace", "-o", os.DevNull, "true").Run(); err != nil {
		t.Skip("strace: ", err)
	}
	log := filepath.Join(t.TempDir(), "calls")
	strace := exec.CommandContext(t.Context(), "strace", "-f", "-y", "-e", "trace=/fsync|rename|^write$", "-o", log,
		os.Args[0], "-test.run=^TestOnlyCRLFEndsTheText$")
	if output, err := strace.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	calls, err := os.ReadFile(log)
	check(t, err)
	steps := regexp.MustCompile(`fsync|rename|"354|"250|"221`)
	resumed := regexp.MustCompile(`<\.\.\. \w+ resumed>`)
	got := strings.Join(steps.FindAllString(resumed.ReplaceAllString(string(calls), ""), -1), " ")
	if !strings.HasSuffix(got, `"354 fsync rename fsync "250 "221`) {
		t.Errorf("the calls are %s", got)
	}
}

// A pipeListener accepts connections in memory, on which the clock of synctest can advance.
type pipeListener struct {
	net.Listener
	conns chan net.Conn
	close func()
}

func (l *pipeListener) Accept() (net.Conn, error) {
	conn, isOpen := <-l.conns
	if !isOpen {
		return nil, net.ErrClosed
	}
	return conn, nil
}

func (l *pipeListener) Close() error {
	l.close()
	return nil
}

// inFakeTime runs a test with a client that has been greeted.
func inFakeTime(t *testing.T, test func(c *client)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		conns := make(chan net.Conn)
		startOn(t, &pipeListener{conns: conns, close: sync.OnceFunc(func() { close(conns) })})
		near, far := net.Pipe()
		conns <- far
		test(newClient(t, near))
	})
}

func TestSilentClientTimesOut(t *testing.T) {
	for _, inText := range []bool{false, true} {
		inFakeTime(t, func(c *client) {
			if inText {
				c.beginText()
				c.write("half")
			}
			began := time.Now()
			c.expect("421 ")
			if waited := time.Since(began).Round(time.Second); waited != time.Minute {
				c.t.Error("the server waited for", waited)
			}
			c.expectClose()
		})
	}
}

func TestSlowMailIsNotCutOff(t *testing.T) {
	inFakeTime(t, func(c *client) {
		c.beginText()
		for _, part := range []string{"one\r\n", "t", "w", "o\r\n", ".\r\n"} {
			time.Sleep(50 * time.Second)
			c.write(part)
		}
		c.expect("250 ")
	})
}

func TestRefusedClientIsNotCutOff(t *testing.T) {
	inFakeTime(t, func(c *client) {
		for _, line := range []string{"500 WHAT", "503 DATA", "252 VRFY a", "250 NOOP"} {
			time.Sleep(50 * time.Second)
			c.converse(line)
		}
	})
}

func TestClientThatNeverReadsIsDropped(t *testing.T) {
	inFakeTime(t, func(c *client) {
		c.write("NOOP\r\n")
		time.Sleep(61 * time.Second)
		c.expectClose()
	})
}

// TestMain looks for the goroutines that are left.
func TestThousandSessionsAtOnce(t *testing.T) {
	const sessions = 1000
	s := start(t)
	var clients []*client
	for range sessions {
		c := s.dial()
		c.converse("250 HELO x")
		clients = append(clients, c)
	}
	var sending sync.WaitGroup
	for i, c := range clients {
		sending.Go(func() {
			_ = c.PrintfLine("MAIL FROM:<>\r\nRCPT TO:<b@example.com>\r\nDATA\r\nmail %d\r\n.\r\nQUIT", i)
			replies, _ := io.ReadAll(c.R)
			if strings.Count(string(replies), "250 ") != 3 || !strings.HasSuffix(string(replies), "221 Bye\r\n") {
				t.Errorf("%q", replies)
			}
		})
	}
	sending.Wait()
	var numbers []string
	for _, text := range s.mails() {
		_, number, _ := strings.Cut(text, "\r\nmail ")
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	if got := len(slices.Compact(numbers)); got != sessions {
		t.Error(got, "different mails")
	}
}
