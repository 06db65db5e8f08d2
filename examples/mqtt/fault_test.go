package main

import (
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

// stages has all that a broker sends before it fails.
var stages = map[string]string{
	"before the CONNACK":          "",
	"within the CONNACK":          connack[:3],
	"before the SUBACK":           connack,
	"with publications in flight": connack + suback,
	"within a delivery":           connack + suback + atQoS0("text")[:6],
	"after the last delivery":     connack + atQoS0("text"),
}

func TestASilentBrokerEndsTheClient(t *testing.T) {
	for stage, sent := range stages {
		t.Run(stage, func(t *testing.T) {
			t.Parallel()
			s := connected(t, 1, soon, strings.NewReader(numbers(100)))
			s.send(sent)
			wantError(t, s.result(), "the broker is silent")
		})
	}
}

func TestABrokerThatClosesEndsTheClient(t *testing.T) {
	for stage, sent := range stages {
		t.Run(stage, func(t *testing.T) {
			s := connected(t, 1, never, strings.NewReader(numbers(100)))
			s.next()
			s.send(sent)
			must(t, s.conn.Close())
			wantError(t, s.result(), "the broker has closed the connection")
		})
	}
}

func TestABrokerThatResetsEndsTheClient(t *testing.T) {
	s := subscribed(t, 1, "")
	must(t, s.conn.(*net.TCPConn).SetLinger(0))
	must(t, s.conn.Close())
	wantError(t, s.result(), "the broker has closed the connection")
}

func TestABrokerThatStopsReadingEndsTheClient(t *testing.T) {
	t.Parallel()
	moreThanTheSocketHolds := strings.Repeat(strings.Repeat("x", 2<<20)+"\n", 16)
	s := connected(t, 1, soon, strings.NewReader(moreThanTheSocketHolds))
	s.send(connack, suback)
	wantError(t, s.result(), "the broker is silent")
}

func TestABlockedWriteFailsByItself(t *testing.T) {
	conn, _ := net.Pipe()
	_, err := (&link{conn: conn, patience: time.Millisecond}).Write([]byte("x"))
	wantError(t, err, "the broker is silent: it has stopped reading")
}

func TestOnlyTheProgressOfALongWriteIsASignOfLife(t *testing.T) {
	conn, peer := net.Pipe()
	defer func() { _ = conn.Close() }()
	go func() { _, _ = io.Copy(io.Discard, peer) }()
	signs := 0
	l := &link{conn: conn, patience: never, showLife: func() { signs++ }}
	for _, size := range []int{2, 3 * chunk} {
		_, err := l.Write(make([]byte, size))
		must(t, err)
	}
	want(t, signs, 2)
}

// patient is a keep-alive that a broker which is alive meets even on a loaded machine.
const patient = 2 * time.Second

func TestPingsKeepAQuietConnectionAlive(t *testing.T) {
	t.Parallel()
	s := connected(t, 1, patient, strings.NewReader(""))
	s.next()
	s.send(connack, suback)
	s.expect(subscribe)
	for range 3 {
		s.expect(pingreq)
		s.send(pingresp)
	}
	s.send(atQoS0("late"))
	must(t, s.result())
}

func TestADeliveryMayTakeLongerThanTheKeepAlive(t *testing.T) {
	skipUnlessLong(t)
	t.Parallel()
	s := connected(t, 1, patient, strings.NewReader(""))
	s.send(connack, suback)
	slow := atQoS0("slowly")
	for i := range len(slow) {
		time.Sleep(patient / 8)
		s.send(slow[i : i+1])
	}
	must(t, s.result())
	want(t, s.output.String(), "slowly\n")
}

func TestABrokerThatAnswersOnlyPingsIsNotAwaitedForEver(t *testing.T) {
	skipUnlessLong(t)
	t.Parallel()
	s := connected(t, 1, patient, strings.NewReader("a\n"))
	s.send(connack, suback)
	for {
		packet, err := readPacket(s.input)
		if err != nil {
			break
		}
		answers := map[string]string{pingreq: pingresp, atQoS1(1, "a"): atQoS0("a")}
		_, _ = io.WriteString(s.conn, answers[packet]) // the client may have left
	}
	wantError(t, s.result(), "the broker has not acknowledged 1 of the publications")
}

func TestARefusedConnectionIsExplained(t *testing.T) {
	for code, text := range map[string]string{"\x01": "MQTT 3.1.1", "\x05": "not authorized", "\x63": "code 99"} {
		s := connected(t, 1, never, strings.NewReader("a\n"))
		s.next()
		s.send("\x20\x02\x00" + code)
		_, err := s.input.ReadByte()
		want(t, err, io.EOF)
		must(t, s.conn.Close())
		wantError(t, s.result(), text)
	}
}

func TestARefusedSubscriptionPublishesNothing(t *testing.T) {
	s := subscribing(t, 1, "a\n")
	s.send("\x90\x03\x00\x01\x80")
	wantError(t, s.expectGoodbye(), `the broker has refused the subscription to "t"`)
}

func TestAPacketThatDoesNotFitEndsTheClient(t *testing.T) {
	for name, c := range map[string]struct {
		before, packet string
		awaited        int // packets of the client
	}{
		"a delivery before the CONNACK":      {"", atQoS0("a"), 1},
		"a second CONNACK":                   {connack, connack, 2},
		"a SUBACK for another identifier":    {connack, "\x90\x03\x00\x02\x01", 2},
		"a grant of QoS 2":                   {connack, "\x90\x03\x00\x01\x02", 2},
		"a second SUBACK":                    {connack + suback, suback, 4},
		"an acknowledgement out of order":    {connack + suback, puback(2), 4},
		"a repeated acknowledgement":         {connack + suback, puback(1) + puback(1), 4},
		"an acknowledgement of identifier 0": {connack + suback, puback(0), 4},
		"a delivery at QoS 2":                {connack + suback, "\x34" + atQoS1(1, "a")[1:], 4},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := connected(t, 1, never, strings.NewReader("a\nb\n"))
			s.send(c.before)
			for range c.awaited {
				s.next()
			}
			s.send(c.packet)
			if err := s.result(); !errors.Is(err, ErrProtocol) {
				t.Errorf("got the error %v", err)
			}
			want(t, s.output.String(), "")
		})
	}
}

func TestAnAcknowledgementOfNothingEndsTheClient(t *testing.T) {
	s := subscribed(t, 1, "")
	s.send(puback(1))
	wantError(t, s.result(), "flying > 0")
}

func TestAMalformedPacketEndsTheClientAfterWhatCameBefore(t *testing.T) {
	s := subscribed(t, 2, "")
	s.send(atQoS0("a"), "\xf0\x00")
	wantError(t, s.result(), "malformed packet")
	want(t, s.output.String(), "a\n")
}
