package driver

import (
	"context"
	"fmt"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

type address string

func (address) Network() string { return "tcp" }

func (a address) String() string { return string(a) }

type packet struct {
	text string
	from address
	err  error
}

// A socket is a net.PacketConn in memory, which logs what is written on its board.
type socket struct {
	net.PacketConn
	*board
	packets chan packet
}

func (s *socket) ReadFrom(buffer []byte) (int, net.Addr, error) {
	p, isOpen := <-s.packets
	if !isOpen {
		return 0, nil, net.ErrClosed
	}
	return copy(buffer, p.text), p.from, p.err
}

func (s *socket) WriteTo(data []byte, to net.Addr) (int, error) {
	s.entries = append(s.entries, fmt.Sprintf("%s to %v", data, to))
	return 0, errTest // which is only a loss
}

func (s *socket) Close() error {
	close(s.packets)
	return nil
}

// arrive delivers packets such as "key:name".
func (s *socket) arrive(from address, list string) {
	for text := range strings.FieldsSeq(list) {
		s.packets <- packet{text: text, from: from}
	}
	synctest.Wait()
}

func decodePacket(data []byte, _ net.Addr) (string, Message, error) {
	key, name, hasKey := strings.Cut(string(data), ":")
	switch {
	case !hasKey:
		return key, say("open"), errTest
	case name == "panic":
		panic("out of order")
	case name == "":
		return key, nil, nil
	}
	return key, say(name), nil
}

func encodePacket(key string, m Message) ([]byte, error) {
	if key == "bad" {
		return nil, errTest
	}
	return []byte(key + ":" + m.MessageName()), nil
}

func servePackets(t *testing.T, transitions string, edits ...func(*SessionConfig[string, *machine])) *socket {
	t.Helper()
	captureLog(t)
	s := &socket{board: newBoard(transitions), packets: make(chan packet)}
	s.prepare = func(_ string, m *machine) { m.handler = lenient{} }
	for _, edit := range edits {
		edit(&s.config)
	}
	s.Sessions = NewSessions(s.table, s.config, (*machine).in)
	ctx, cancel := context.WithCancel(t.Context())
	s.stop = cancel
	s.result = inBackground(func() error { return ServePackets(ctx, s, s.Sessions, decodePacket, encodePacket) })
	t.Cleanup(func() { _ = s.result() })
	return s
}

func TestReplyGoesToItsPacketAndTheRestToTheFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, call)
		s.arrive("here", "1:open")
		s.arrive("there", "1:what 2:done")
		s.Input("1", say("go"))
		time.Sleep(time.Second)
		want(t, s.log(), "1:not-what to there; 2:full=false to there; 1:went to here; 1:late to here; 1 ended: <nil>")
	})
}

func TestDestinationSendsAPacketElsewhere(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		redirectLate := func(config *SessionConfig[string, *machine]) {
			config.Destination = func(key string, m Message, usual net.Addr) net.Addr {
				if m.MessageName() != "late" {
					return nil
				}
				return address(usual.String() + "/" + key)
			}
		}
		s := servePackets(t, call, redirectLate)
		s.arrive("here", "1:open")
		s.Input("1", say("go"))
		time.Sleep(time.Second)
		want(t, s.log(), "1:went to here; 1:late to here/1; 1 ended: <nil>")
	})
}

func TestSessionThatAnInputBeganLearnsItsAddress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, "Start ?go Idle, Idle a?x Wait, Wait *t Late, Late a!late End.")
		s.Input("1", say("go"))
		s.arrive("here", "1:x")
		time.Sleep(time.Second)
		want(t, s.log(), "1:late to here; 1 ended: <nil>")
	})
}

func TestSessionWithoutAnAddressCanOnlyOutput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, "Start ?go Out, Out !note Send, Send a!x End.")
		s.Input("1", say("go"))
		wantText(t, s.log(), "1 !note; 1 ended: it in Send: no packet has come")
	})
}

func TestStrayPacketHoldsUpNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, "Start a?open Ring, Ring a?cancel End., Ring ?go Up, Up a?ack End.")
		s.arrive("here", "1:open 1:ack 1:cancel")
		want(t, s.log(), "1:not-ack to here; 1 ended: <nil>")
	})
}

func TestPacketsWithoutAMessageAreDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, call)
		logged := captureLog(t)
		s.arrive("here", "1:open 1: noise 2:open")
		want(t, s.Len(), "2")
		want(t, strings.Count(logged(), "a packet is dropped"), "1")
	})
}

func TestErrorOfEncodingEndsItsSession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, echo)
		s.arrive("here", "bad:ask")
		want(t, s.log(), "bad ended: it in Busy: out of order")
	})
}

func TestOnlyARowOfErrorsEndsServePackets(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, echo)
		for _, row := range []int{999, 1000} {
			s.arrive("here", "1:ask")
			for range row {
				s.packets <- packet{err: errTest}
			}
		}
		wantIs(t, s.result(), errTest)
	})
}

func TestClosedSocketEndsServePackets(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, echo)
		s.packets <- packet{err: net.ErrClosed}
		wantIs(t, s.result(), net.ErrClosed)
	})
}

func TestServePacketsReturnsTheErrorOfItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, echo)
		s.stop()
		wantIs(t, s.result(), context.Canceled)
	})
}

func TestSenderOfAPacket(t *testing.T) {
	want(t, tableOf(gather).senderOf(say("y")), "b")
	want(t, tableOf(gather).senderOf(say("what")), "a")
	want(t, tableOf("Start ?go End.").senderOf(say("go")), "peer")
}

func TestOnlyAHandlersOwnErrorOnAStrayPacketEndsItsSession(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, "Start a?open Up, Up a?done End.")
		s.prepare = func(key string, m *machine) {
			m.handler = Usual[int]{}
			if key == "strict" {
				m.handler = failsWith{err: fmt.Errorf("strict: %w", ErrProtocol)}
			}
		}
		s.arrive("here", "usual:open usual:open strict:open strict:open")
		want(t, s.Len(), "1")
		wantText(t, s.log(), "strict ended: it in Up: strict: protocol violation")
	})
}

func TestAPanicInDecodingIsAWarning(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := servePackets(t, call)
		logged := captureLog(t)
		s.arrive("here", "1:panic 2:open")
		want(t, s.Len(), "1")
		wantText(t, logged(), "WARN", "decoding failed")
	})
}
