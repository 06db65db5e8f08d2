package driver

import (
	"context"
	"fmt"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

func briefly(t *testing.T) context.Context {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	t.Cleanup(cancel)
	return ctx
}

func TestPipeHoldsItsCapacity(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for capacity, room := range map[int]int{0: 1, 1: 1, 3: 3} {
			near, _ := Pipe(capacity)
			for range room {
				must(t, near.Send(briefly(t), say("x")))
			}
			wantIs(t, near.Send(briefly(t), say("x")), context.DeadlineExceeded)
		}
	})
}

func TestPipeKeepsTheOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := Pipe(3)
		go func() {
			for n := range 10 {
				_ = near.Send(background, note{N: n})
			}
		}()
		for n := range 10 {
			m, err := far.Receive(t.Context())
			must(t, err)
			want(t, m, fmt.Sprint(note{N: n}))
		}
	})
}

func TestClosedPipeStillGivesWhatWasSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := Pipe(1)
		must(t, near.Send(background, say("x")))
		blocked := inBackground(func() error { return near.Send(background, say("y")) })
		synctest.Wait()
		must(t, far.(io.Closer).Close())
		wantIs(t, blocked(), io.ErrClosedPipe)
		want(t, fmt.Sprint(far.Receive(background)), "{x 0} <nil>")
		want(t, fmt.Sprint(far.Receive(background)), "<nil> EOF")
		want(t, isSentAtOnce(far, say("x")), "false")
	})
}

func TestEachReceiveHeedsItsOwnContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := Pipe(1)
		for range 2 {
			_, err := far.Receive(briefly(t))
			wantIs(t, err, context.DeadlineExceeded)
		}
		must(t, near.Send(briefly(t), say("x")))
	})
}
