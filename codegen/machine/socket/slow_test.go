package socket

import (
	"context"
	"errors"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A slowProxy delays what passes through it, in both directions.
type slowProxy struct {
	delay   time.Duration // each way
	perByte time.Duration
	running sync.WaitGroup
}

// insert puts the proxy between p and q, until the test ends.
func (s *slowProxy) insert(t *testing.T, n network) {
	t.Helper()
	front := listen()
	target := n["p"].Addresses["q"]
	n["p"].Addresses["q"] = front.Addr().String()
	t.Cleanup(func() {
		_ = front.Close()
		s.running.Wait()
	})
	s.running.Go(func() {
		for {
			near, err := front.Accept()
			if err != nil {
				return
			}
			far, err := dial(target)
			if err != nil {
				_ = near.Close()
				continue
			}
			s.running.Go(func() { s.pass(near, far) })
			s.running.Go(func() { s.pass(far, near) })
		}
	})
}

func (s *slowProxy) pass(from, to net.Conn) {
	type chunk struct {
		data []byte
		due  time.Time
	}
	chunks := make(chan chunk, 4096)
	defer close(chunks)
	s.running.Go(func() {
		defer func() { _ = to.Close() }()
		for c := range chunks {
			time.Sleep(time.Until(c.due))
			time.Sleep(time.Duration(len(c.data)) * s.perByte)
			if _, err := to.Write(c.data); err != nil {
				return
			}
		}
	})
	for {
		data := make([]byte, 256)
		n, err := from.Read(data)
		if err != nil {
			return
		}
		chunks <- chunk{data[:n], time.Now().Add(s.delay)}
	}
}

// exchange runs pingPong, with a ping of the given size.
func exchange(t *testing.T, n network, size int) {
	t.Helper()
	p := trial.New(t, pingPong)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	outcomes := make(chan error)
	for instance, text := range []string{strings.Repeat("x", size), ""} {
		perform := func(context.Context, int, *machine.Packet) (any, error) { return text, nil }
		behaviour := machine.Behaviour{Perform: perform}
		transport := n[p.Instances[instance]]
		go func() { outcomes <- machine.RunInstance(ctx, p.Protocol, instance, transport, behaviour, nil) }()
	}
	if err := errors.Join(<-outcomes, <-outcomes); err != nil {
		t.Error(err)
	}
}

func TestRoundTripLongerThanSilence(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	n := newNetwork("", "p", "q")
	n["q"].Silence = time.Second
	(&slowProxy{delay: 1100 * time.Millisecond}).insert(t, n)
	exchange(t, n, 1)
}

func TestTLSRecordSlowerThanSilence(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	n := newNetwork("", "p", "q")
	secureWithStranger(t, n, "")
	for _, transport := range n {
		transport.TLS.DynamicRecordSizingDisabled = true // records of 16 kB from the start
	}
	n["q"].Silence = 1500 * time.Millisecond
	(&slowProxy{perByte: time.Second / 5000}).insert(t, n)
	exchange(t, n, 16_000)
}
