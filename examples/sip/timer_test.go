package main

// These tests step one machine by a clock of their own.

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"
)

// A timeline is a call, and what the server has sent in it.
type timeline struct {
	*caller
	server  *server
	machine *UasMachine
	now     time.Duration
	// sent has entries such as "1.5 200": the time in seconds, and the status or the method.
	sent []string
	last reply
}

var epoch = time.Unix(0, 0)

// newTimeline returns a call that has begun to ring, for one second.
func newTimeline(t *testing.T) *timeline {
	t.Helper()
	return newTimelineRinging(t, time.Second)
}

func newTimelineRinging(t *testing.T, ring time.Duration) *timeline {
	t.Helper()
	s := &server{ring: ring, t1: 500 * time.Millisecond}
	s.prepare(listen(t))
	l := &timeline{caller: dial(t, nil, "one"), server: s}
	l.machine = NewUasMachine(&call{server: s}, func(_ context.Context, _ string, m Message) error {
		p, err := packetOf(m)
		check(t, err)
		l.last = reply(p.bytes())
		l.sent = append(l.sent, fmt.Sprint(l.now.Seconds(), " ", strings.Fields(l.last.summary())[0]))
		return nil
	})
	check(t, l.machine.Start(t.Context(), epoch))
	l.receive(l.invite())
	l.toTag = l.last.toTag()
	return l
}

func (l *timeline) receive(text string) {
	l.t.Helper()
	_, m, err := l.server.decode([]byte(text), addressOf(l.socket))
	check(l.t, err)
	if m != nil {
		check(l.t, l.machine.Receive(l.t.Context(), epoch.Add(l.now), UacInstance, m))
	}
}

// waitUntil fires the timers up to a time, and notes when the run is over.
func (l *timeline) waitUntil(end time.Duration) {
	l.t.Helper()
	for {
		deadline, ok := l.machine.Deadline()
		if !ok || deadline.Sub(epoch) > end {
			l.now = end
			return
		}
		l.now = deadline.Sub(epoch)
		check(l.t, l.machine.Advance(l.t.Context(), deadline))
		if l.machine.Done() {
			l.sent = append(l.sent, fmt.Sprint(l.now.Seconds(), " over"))
		}
	}
}

func (l *timeline) wantSent(entries ...string) {
	l.t.Helper()
	l.waitUntil(never)
	want(l.t, strings.Join(l.sent, ", "), strings.Join(entries, ", "))
}

// unanswered returns the entries of a packet that is sent until the server gives up (RFC 3261, section 17.1.2.2).
func unanswered(first float64, what string) string {
	var entries []string
	for _, later := range []float64{0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5} {
		entries = append(entries, fmt.Sprint(first+later, " ", what))
	}
	return strings.Join(entries, ", ")
}

func TestTimesOfACallerWhoIsGone(t *testing.T) {
	newTimeline(t).wantSent("0 180", unanswered(1, "200"), unanswered(33, "BYE"), "97 over")
}

func TestThe180IsRepeatedEachMinuteUntilTheAnswer(t *testing.T) {
	l := newTimelineRinging(t, 150*time.Second)
	l.waitUntil(150 * time.Second)
	l.receive(l.ackOK())
	l.wantSent("0 180", "60 180", "120 180", "150 200")
}

func TestACancelStopsThe180(t *testing.T) {
	l := newTimelineRinging(t, never)
	l.waitUntil(110 * time.Second)
	l.receive(l.cancel())
	l.receive(l.ackFailure())
	l.wantSent("0 180", "60 180", "110 200", "110 487", "142 over")
}

func TestTimesOfA487WithoutAnAck(t *testing.T) {
	l := newTimeline(t)
	l.receive(l.cancel())
	l.wantSent("0 180", "0 200", unanswered(0, "487"), "64 over")
}

func TestAnAckStopsThe487(t *testing.T) {
	l := newTimeline(t)
	l.receive(l.cancel())
	l.waitUntil(time.Second)
	l.receive(l.ackFailure())
	l.wantSent("0 180", "0 200", "0 487", "0.5 487", "33 over")
}

func TestOnlyItsOwnAckStopsThe200(t *testing.T) {
	l := newTimeline(t)
	l.waitUntil(time.Second)
	l.receive(l.request("ACK", 8, "ack", l.toTag))
	l.waitUntil(2 * time.Second)
	l.receive(l.ackOK())
	l.wantSent("0 180", "1 200", "1.5 200")
}

func TestAByeStopsThe200(t *testing.T) {
	l := newTimeline(t)
	l.waitUntil(time.Second)
	l.receive(l.bye())
	l.wantSent("0 180", "1 200", "1 200", "33 over")
}

func TestOnlyAFinalResponseStopsTheBye(t *testing.T) {
	l := newTimeline(t)
	l.waitUntil(33 * time.Second)
	_, headers, _ := strings.Cut(string(l.last), "\r\n")
	l.receive("SIP/2.0 100 Trying\r\n" + headers)
	l.receive("SIP/2.0 200 OK\r\n" + strings.Replace(headers, "z9hG4bK", "z9hG4bKx", 1))
	l.waitUntil(34 * time.Second)
	l.receive("SIP/2.0 481 Gone Away\r\n" + headers)
	l.wantSent("0 180", unanswered(1, "200"), "33 BYE", "33.5 BYE", "66 over")
}
