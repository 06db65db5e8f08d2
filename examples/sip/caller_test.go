package main

// This file has a caller for the tests. It shares no code with the server's codec.

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// never is a duration that no test waits for.
const never = time.Hour

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listen(t *testing.T) *net.UDPConn {
	t.Helper()
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	check(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	return socket
}

func chartText(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("sip.mpr")
	check(t, err)
	return string(text)
}

// start runs a server until the test ends, and then checks its trace against the chart.
func start(t *testing.T, s *server) net.Addr {
	t.Helper()
	var trace bytes.Buffer
	runs := map[dialogID]int{}
	s.observe = func(id dialogID, e TraceEvent) {
		if runs[id] == 0 {
			runs[id] = len(runs) + 1
		}
		e.Run = runs[id]
		_ = json.NewEncoder(&trace).Encode(e)
	}
	socket := listen(t)
	var serving sync.WaitGroup
	serving.Go(func() { _ = s.serve(t.Context(), socket) })
	t.Cleanup(func() {
		serving.Wait()
		g := msgtest.LowerPlain(t, chartText(t))
		checker := conform.NewForInstance(g, slices.Index(g.Instances, "uas"), source.Limits{})
		checker.Unreliable = true
		result, err := checker.Check([]*conform.Trace{conform.ReadLines("trace", &trace)}, true)
		if err != nil || !result.Conforms {
			t.Errorf("the trace does not conform: %v, %v", result.Diagnostics, err)
		}
	})
	return socket.LocalAddr()
}

// A caller makes one call.
type caller struct {
	t      *testing.T
	socket *net.UDPConn
	server net.Addr
	callID string
	// toTag is that of the latest response to an INVITE.
	toTag string
}

func dial(t *testing.T, server net.Addr, callID string) *caller {
	t.Helper()
	return &caller{t: t, socket: listen(t), server: server, callID: callID}
}

// ringingCall returns a call that rings for ever, and in which nothing is resent.
func ringingCall(t *testing.T) *caller {
	t.Helper()
	c := dial(t, start(t, &server{ring: never, t1: never}), "one")
	c.send(c.invite())
	c.expect("180 INVITE")
	return c
}

// answeredCall returns a call whose 200 has come, and in which nothing is resent.
func answeredCall(t *testing.T) *caller {
	t.Helper()
	c := dial(t, start(t, &server{t1: never}), "one")
	c.send(c.invite())
	c.expect("180 INVITE", "200 INVITE")
	return c
}

// request returns a request without a body. Its To has no tag if toTag is empty.
func (c *caller) request(method string, number int, branch, toTag string, more ...string) string {
	if toTag != "" {
		toTag = ";tag=" + toTag
	}
	lines := []string{
		method + " sip:bob@127.0.0.1 SIP/2.0",
		fmt.Sprintf("Via: SIP/2.0/UDP %s;branch=z9hG4bK%s", c.socket.LocalAddr(), branch),
		`From: "Ann; <A>" <sip:ann@127.0.0.1;tag=no>;tag=ann`,
		"To: <sip:bob@127.0.0.1>" + toTag,
		"Call-ID: " + c.callID,
		fmt.Sprintf("CSeq: %d %s", number, method),
		fmt.Sprintf("Contact: <sip:phone@%s>", c.socket.LocalAddr()),
	}
	return strings.Join(append(lines, more...), "\r\n") + "\r\n\r\n"
}

func (c *caller) invite(more ...string) string { return c.request("INVITE", 7, "invite", "", more...) }

func (c *caller) cancel() string     { return c.request("CANCEL", 7, "invite", "") }
func (c *caller) ackOK() string      { return c.request("ACK", 7, "ack", c.toTag) }
func (c *caller) ackFailure() string { return c.request("ACK", 7, "invite", c.toTag) }
func (c *caller) bye() string        { return c.request("BYE", 8, "bye", c.toTag) }

func (c *caller) send(packets ...string) {
	c.t.Helper()
	for _, text := range packets {
		_, err := c.socket.WriteTo([]byte(text), c.server)
		check(c.t, err)
	}
}

// A reply is a packet from the server.
type reply string

// values returns what each line with a header's name has.
func (r reply) values(name string) (values []string) {
	head, _, _ := strings.Cut(string(r), "\r\n\r\n")
	for line := range strings.SplitSeq(head, "\r\n") {
		if value, ok := strings.CutPrefix(line, name+": "); ok {
			values = append(values, value)
		}
	}
	return values
}

func (r reply) value(name string) string { return strings.Join(r.values(name), " | ") }

func (r reply) toTag() string {
	_, tag, _ := strings.Cut(r.value("To"), ">;tag=")
	return tag
}

func (r reply) body() string {
	_, body, _ := strings.Cut(string(r), "\r\n\r\n")
	return body
}

// summary is the status and the method of a response, such as "180 INVITE", or the method of a request.
func (r reply) summary() string {
	words := strings.Fields(string(r))
	if words[0] != "SIP/2.0" {
		return words[0]
	}
	_, method, _ := strings.Cut(r.value("CSeq"), " ")
	return words[1] + " " + method
}

func (c *caller) read() reply {
	c.t.Helper()
	buffer := make([]byte, 1<<16)
	check(c.t, c.socket.SetReadDeadline(time.Now().Add(30*time.Second)))
	size, err := c.socket.Read(buffer)
	check(c.t, err)
	r := reply(buffer[:size])
	if r.value("Content-Length") != fmt.Sprint(len(r.body())) {
		c.t.Errorf("the length is wrong in\n%s", r)
	}
	if strings.HasSuffix(r.summary(), "INVITE") {
		c.toTag = r.toTag()
	}
	return r
}

// expect reads a packet for each summary, and returns the last.
func (c *caller) expect(summaries ...string) (last reply) {
	c.t.Helper()
	for _, want := range summaries {
		last = c.read()
		if last.summary() != want {
			c.t.Fatalf("want %s, got\n%s", want, last)
		}
	}
	return last
}

// skipTo reads up to a packet with a summary.
func (c *caller) skipTo(summary string) reply {
	c.t.Helper()
	for {
		if r := c.read(); r.summary() == summary {
			return r
		}
	}
}

// expectNothing asks a question. The server takes packets in order, so the answer is behind whatever it sends for them.
func (c *caller) expectNothing() {
	c.t.Helper()
	c.send(c.request("OPTIONS", 99, "options", ""))
	c.expect("200 OPTIONS")
}

func want(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
