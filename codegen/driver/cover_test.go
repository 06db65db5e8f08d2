package driver

import (
	"context"
	"testing"
	"testing/synctest"
)

func cover(t *testing.T, transitions string, prepare func(*machine), samples ...Message) (Coverage, error) {
	t.Helper()
	table := tableOf(transitions)
	return Cover(t.Context(), table, samples, func(host *Host) *Core {
		m := machineOf(table)
		prepare(m)
		return m.in(host)
	})
}

func asItIs(*machine) {}

func TestCoverPlaysPeersTimersAndInputs(t *testing.T) {
	got, err := cover(t, "S a?x W, W *1s S, W *2s E., W ?go B, B a!y W, W ~z E.", asItIs)
	must(t, err)
	want(t, got, "{[S: a?x W: *1s W: *2s W: ?go W: ~z B: a!y] []}")
}

func TestCoverListsWhatTheHandlerNeverChooses(t *testing.T) {
	got, err := cover(t, "S a!x S, S a!y W, W a?z E.", asItIs)
	must(t, err)
	want(t, got, "{[S: a!x] [S: a!y W: a?z]}")
}

func TestCoverGivesUpOnAMessageThatIsIgnored(t *testing.T) {
	tries := 0
	count := func(m *machine) {
		m.on["a?x"] = func(context.Context) error {
			tries++
			return ErrIgnore
		}
	}
	got, err := cover(t, "S a?x E., S a?y E.", count, note{Name: "x", N: 1})
	must(t, err)
	want(t, got, "{[S: a?y] [S: a?x]}")
	want(t, tries, "4")
}

func TestCoverDoesNotWaitForEverForADecision(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		got, err := cover(t, "S a?x E., S a!y E.", func(m *machine) { m.decisions = new(Inbox[int]).Await })
		must(t, err)
		want(t, got, "{[S: a?x] [S: a!y]}")
	})
}

func TestCoverTakesADecisionAndCallsNoAwait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		got, err := cover(t, "S ?go E., S a!y E.", func(m *machine) {
			var decisions Inbox[int]
			decisions.Put(1)
			m.decisions = decisions.Await
			m.inputs["?go"] = func(context.Context) (<-chan note, error) { return nil, errTest }
		})
		must(t, err)
		want(t, got.Missed, "[]")
	})
}

func TestCoverReportsAFailure(t *testing.T) {
	_, err := cover(t, echo, func(m *machine) { m.on["a!tell"] = fails })
	want(t, err, "it in Busy: out of order")
}

func TestCoverReportsAPanic(t *testing.T) {
	_, err := cover(t, echo, func(m *machine) { m.on["a!tell"] = func(context.Context) error { panic("oops") } })
	wantText(t, err, "it in Busy: panic: oops")
}

func TestCoverEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := newMachine(echo)
	_, err := Cover(ctx, m.table, nil, m.in)
	wantIs(t, err, context.Canceled)
}

func TestSamplesAreUsedInTurn(t *testing.T) {
	c := &coverer{table: tableOf(gather), turns: map[string]int{}}
	c.samples = []Message{note{"x", 1}, note{"y", 2}, note{"x", 3}}
	var got []Message
	for _, event := range []int{1, 1, 1, 3} {
		got = append(got, c.sample(c.table.Letters[event]))
	}
	want(t, got, "[{x 1} {x 3} {x 1} {z 0}]")
}

func TestCoverReportsTheErrorOfADecision(t *testing.T) {
	_, err := cover(t, "S a?x E., S a!y E.", func(m *machine) {
		m.decisions = func(context.Context) (<-chan int, error) { return nil, errTest }
	})
	want(t, err, "it in S: out of order")
}

// A failsOnceEnded is a handler that stores each state under its context.
type failsOnceEnded struct{ *machine }

func (failsOnceEnded) Entered(ctx context.Context, _ int) error {
	if ctx.Err() != nil {
		return errTest
	}
	return nil
}

func TestCoverEndsARunOnlyAfterEntered(t *testing.T) {
	got, err := cover(t, "S a?x E., S *1s E.", func(m *machine) { m.handler = failsOnceEnded{m} })
	must(t, err)
	want(t, got, "{[S: a?x S: *1s] []}")
}

// The loop comes first and leads to the rest, so it stays worth trying. It must not be tried again and again.
func TestCoverTriesTheLeastTriedFirst(t *testing.T) {
	loops := 0
	count := func(m *machine) {
		m.on["a?x"] = func(context.Context) error {
			loops++
			return nil
		}
	}
	got, err := cover(t, "S a?x S, S a?y E.", count)
	must(t, err)
	want(t, got, "{[S: a?x S: a?y] []}")
	want(t, loops, "1")
}
