package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

// numbers returns the lines from 1 to n.
func numbers(n int) string {
	var lines strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintln(&lines, i)
	}
	return lines.String()
}

func TestConnectAsksForACleanSessionWithItsOwnIdentifier(t *testing.T) {
	const head = "\x10\x23\x00\x04MQTT\x04\x02\x01\x2d\x00\x17" // 301 seconds, and an identifier of 23 bytes
	keepAlive := 300*time.Second + time.Millisecond
	first := connected(t, 1, keepAlive, strings.NewReader("")).next()
	second := connected(t, 1, keepAlive, strings.NewReader("")).next()
	want(t, first[:len(head)], head)
	if first == second {
		t.Errorf("two clients have sent %q", first)
	}
}

func TestNothingIsPublishedBeforeTheSubscriptionIsGranted(t *testing.T) {
	for _, grant := range []string{suback, "\x90\x03\x00\x01\x00"} {
		s := subscribing(t, 1, "a\n")
		s.expectNothing()
		s.send(grant)
		s.expect(atQoS1(1, "a"))
		s.send(puback(1), atQoS0("a"))
		s.expectSuccess("a\n")
	}
}

func TestTheWindowIsSixteen(t *testing.T) {
	s := subscribed(t, 1, numbers(20))
	for id := 1; id <= 16; id++ {
		s.expect(atQoS1(id, fmt.Sprint(id)))
	}
	s.expectNothing()
	s.send(puback(1), puback(2))
	s.expect(atQoS1(17, "17"), atQoS1(18, "18"))
	s.expectNothing()
}

func TestPublicationsInFlightAreAwaitedAfterTheLastDelivery(t *testing.T) {
	s := subscribed(t, 1, numbers(20))
	for range 16 {
		s.next()
	}
	s.send(atQoS1(7, "wanted"), atQoS1(8, "one too many"))
	s.expect(puback(7), puback(8))
	for id := 1; id <= 15; id++ {
		s.send(puback(id))
	}
	s.expectNothing() // neither another line nor the DISCONNECT
	s.send(puback(16))
	s.expectSuccess("wanted\n")
}

func TestDeliveriesAreAcknowledgedInOrderAndBeforeTheDisconnect(t *testing.T) {
	s := subscribed(t, 4, "")
	retainedDuplicate := "\x3b" + atQoS1(1, "c")[1:]
	s.send(atQoS1(65535, "a"), atQoS0("b"), retainedDuplicate, atQoS1(256, "d"))
	s.expect(puback(65535), puback(1), puback(256))
	s.expectSuccess("a\nb\nc\nd\n")
}

func TestADeliveryMayComeBeforeTheSuback(t *testing.T) {
	s := subscribing(t, 1, "a\n")
	s.send(atQoS1(9, "early"))
	s.expect(puback(9))
	s.send(suback)
	s.expectSuccess("early\n")
}

func TestACountOfZeroPublishesAndPrintsNothing(t *testing.T) {
	s := subscribing(t, 0, "a\n")
	s.send(atQoS0("early"), suback)
	s.expectSuccess("")
}

func TestTheEndOfTheInputDoesNotEndTheClient(t *testing.T) {
	s := subscribed(t, 2, "a\n")
	s.expect(atQoS1(1, "a"))
	s.send(puback(1), atQoS0("a"))
	s.expectNothing()
	s.send(atQoS0("from another"))
	s.expectSuccess("a\nfrom another\n")
}

func TestLinesArePublishedAsTheyAre(t *testing.T) {
	s := subscribed(t, 1, "\n\na\r\n\xff\x00\nunfinished")
	s.expect(atQoS1(1, ""), atQoS1(2, ""), atQoS1(3, "a\r"), atQoS1(4, "\xff\x00"), atQoS1(5, "unfinished"))
	s.expectNothing()
}

func TestEachMessageIsPrintedAsOneLine(t *testing.T) {
	s := subscribed(t, 2, "")
	s.send(atQoS0(""), atQoS0("a\nb"))
	s.expectSuccess("\n" + `a\nb` + "\n")
}

func TestAnInputThatFailsEndsTheClientOnceAllIsAcknowledged(t *testing.T) {
	input := io.MultiReader(strings.NewReader("a\nhalf a li"), iotest.ErrReader(errors.New("broken")))
	s := connected(t, 5, never, input)
	s.next()
	s.send(connack, suback)
	s.expect(subscribe, atQoS1(1, "a"))
	s.expectNothing()
	s.send(puback(1))
	wantError(t, s.expectGoodbye(), "reading the input: broken")
}

func TestAnOutputThatFailsIsAnError(t *testing.T) {
	listener := listen(t)
	reader, output := io.Pipe()
	reader.CloseWithError(errors.New("no room"))
	s := &script{t: t, ended: make(chan error, 1)}
	flags := settings{broker: listener.Addr().String(), topic: "t", count: 1, keepAlive: never}
	go func() { s.ended <- run(t.Context(), flags, strings.NewReader(""), output) }()
	s.accept(listener)
	s.send(connack, suback, atQoS0("a"))
	wantError(t, s.result(), "no room")
}

func TestBadSettingsAreRefusedBeforeConnecting(t *testing.T) {
	for _, c := range []struct {
		settings
		flag string
	}{
		{settings{topic: "", keepAlive: never}, "-topic"},
		{settings{topic: "a/#", keepAlive: never}, "-topic"},
		{settings{topic: "+", keepAlive: never}, "-topic"},
		{settings{topic: "\xff", keepAlive: never}, "-topic"},
		{settings{topic: strings.Repeat("t", 65536), keepAlive: never}, "-topic"},
		{settings{topic: "t", count: -1, keepAlive: never}, "-count"},
		{settings{topic: "t"}, "-keepalive"},
		{settings{topic: "t", keepAlive: 65536 * time.Second}, "-keepalive"},
	} {
		wantError(t, run(t.Context(), c.settings, nil, nil), c.flag)
	}
}
