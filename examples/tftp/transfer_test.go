package main

// These tests give the handler to a stepper, which needs neither a network nor a clock.

import (
	"context"
	"net"
	"os"
	"slices"
	"testing"
	"time"
)

// startStepper asks for a file of zeros at the zero time. The server's latest message is kept in sent.
func startStepper(t *testing.T, fileSize int64, sent *Message) *ServerMachine {
	t.Helper()
	root, err := os.OpenRoot(t.TempDir())
	check(t, err)
	t.Cleanup(func() { _ = root.Close() })
	file, err := root.Create("zeros")
	check(t, err)
	check(t, file.Truncate(fileSize))
	check(t, file.Close())

	handler := &transfer{
		server:  server{root: root, timeout: time.Second, tries: 10},
		request: newRequestTable().admit(&net.UDPAddr{}, nil),
	}
	t.Cleanup(handler.closeFile)
	machine := NewServerMachine(handler, func(_ context.Context, _ string, m Message) error {
		*sent = m
		return nil
	})
	check(t, machine.Start(t.Context(), time.Time{}))
	check(t, machine.Receive(t.Context(), time.Time{}, ClientInstance, RequestMessage{Name: "zeros", Mode: "octet"}))
	return machine
}

func TestTimeoutDoublesUpToALimitAndBeginsAgainWithEachBlock(t *testing.T) {
	var sent Message
	machine := startStepper(t, 1000, &sent)
	var now time.Time
	var seconds []float64
	runOut := func() {
		deadline, _ := machine.Deadline()
		seconds = append(seconds, deadline.Sub(now).Seconds())
		now = deadline
		check(t, machine.Advance(t.Context(), now))
	}
	for range 6 {
		runOut()
	}
	check(t, machine.Receive(t.Context(), now, ClientInstance, AckMessage{Block: 1}))
	runOut()
	runOut()
	if want := []float64{1, 2, 4, 8, 16, 16, 1, 2}; !slices.Equal(seconds, want) {
		t.Errorf("the timeouts are %v, want %v", seconds, want)
	}
}

func TestEachBlockHasAllItsTries(t *testing.T) {
	var sent Message
	machine := startStepper(t, 1000, &sent)
	runOut := func(times int) {
		for range times {
			deadline, _ := machine.Deadline()
			check(t, machine.Advance(t.Context(), deadline))
		}
	}
	runOut(9)
	check(t, machine.Receive(t.Context(), time.Time{}, ClientInstance, AckMessage{Block: 1}))
	runOut(9)
	if m, _ := sent.(DataMessage); m.Block != 2 {
		t.Fatalf("the tenth try is a %T", sent)
	}
	runOut(1)
	if _, ok := sent.(GiveUpMessage); !ok || !machine.Done() {
		t.Errorf("after the tenth try comes a %T", sent)
	}
}

func TestAStaleAckLeavesTheTimerRunning(t *testing.T) {
	var sent Message
	machine := startStepper(t, 1000, &sent)
	before, _ := machine.Deadline()
	sent = nil
	check(t, machine.Receive(t.Context(), before.Add(-time.Millisecond), ClientInstance, AckMessage{Block: 0}))
	if after, _ := machine.Deadline(); !after.Equal(before) || sent != nil {
		t.Errorf("the deadline has moved by %v, and the server has sent a %T", after.Sub(before), sent)
	}
}

func TestBlockNumbersWrapToZero(t *testing.T) {
	const fullBlocks = 65_537
	var sent Message
	machine := startStepper(t, fullBlocks*BlockSize+7, &sent)
	for count := 1; count <= fullBlocks; count++ {
		m, ok := sent.(DataMessage)
		if !ok || int(m.Block) != count%65_536 || len(m.Bytes) != BlockSize {
			t.Fatalf("block %d is a %T with the number %d", count, sent, m.Block)
		}
		check(t, machine.Receive(t.Context(), time.Time{}, ClientInstance, AckMessage{Block: m.Block}))
	}
	if last, _ := sent.(DataMessage); last.Block != 2 || len(last.Bytes) != 7 {
		t.Errorf("the last block is %v", sent)
	}
}
