package benchmarks

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/looplab/fsm"
	"github.com/qmuntal/stateless"
)

// A keeper does next to nothing, so that the time is the machine's own.
type keeper struct {
	LeaseKeeperBase
	renewals int
}

func (k *keeper) ReceiveRenewFromHolder(context.Context, LeaseRenewMessage) error {
	k.renewals++
	return nil
}

func drop(context.Context, string, Message) error { return nil }

// A keeperByHand is the keeper's machine as a switch. It makes the same calls as the generated one.
type keeperByHand struct {
	state    LeaseKeeperState
	deadline time.Time
	handler  LeaseKeeperHandler
	send     func(context.Context, string, Message) error
}

var errUnexpected = errors.New("unexpected")

func (m *keeperByHand) receive(ctx context.Context, now time.Time, from string, message Message) error {
	switch m.state {
	case LeaseKeeperStart, LeaseKeeperStartedTerm:
		renew, ok := message.(LeaseRenewMessage)
		if !ok || from != LeaseHolderInstance {
			return errUnexpected
		}
		if err := m.handler.ReceiveRenewFromHolder(ctx, renew); err != nil {
			return err
		}
		m.state = LeaseKeeperAfterRenew
		if err := m.handler.Entered(ctx, m.state); err != nil {
			return err
		}
		granted, err := m.handler.SendGrantedToHolder(ctx)
		if err != nil {
			return err
		}
		if err := m.send(ctx, LeaseHolderInstance, granted); err != nil {
			return err
		}
		m.state = LeaseKeeperAfterGranted
		if err := m.handler.Entered(ctx, m.state); err != nil {
			return err
		}
		m.deadline = now.Add(m.handler.DurationOfTerm())
		m.state = LeaseKeeperStartedTerm
		return m.handler.Entered(ctx, m.state)
	default:
		return errUnexpected
	}
}

// The libraries make the whole reaction as one transition, whose action is the switch.

func withStateless(byHand *keeperByHand, now time.Time) func(context.Context, Message) error {
	machine := stateless.NewStateMachine("held")
	machine.Configure("held").PermitReentry("renew").OnEntry(func(ctx context.Context, arguments ...any) error {
		return byHand.receive(ctx, now, LeaseHolderInstance, arguments[0].(Message))
	})
	return func(ctx context.Context, m Message) error { return machine.FireCtx(ctx, "renew", m) }
}

// withFSM goes to and fro between two states, since that library takes a transition to the same state for an error.
func withFSM(byHand *keeperByHand, now time.Time) func(context.Context, Message) error {
	events := fsm.Events{
		{Name: "renew", Src: []string{"even"}, Dst: "odd"},
		{Name: "renew", Src: []string{"odd"}, Dst: "even"},
	}
	machine := fsm.NewFSM("even", events, fsm.Callbacks{"enter_state": func(ctx context.Context, e *fsm.Event) {
		e.Err = byHand.receive(ctx, now, LeaseHolderInstance, e.Args[0].(Message))
	}})
	return func(ctx context.Context, m Message) error { return machine.Event(ctx, "renew", m) }
}

// BenchmarkStep times a reaction of three transitions: a receive, a send and the start of a timer.
func BenchmarkStep(b *testing.B) {
	ctx := b.Context()
	now := time.Now()
	var renew Message = LeaseRenewMessage{}
	machine := LeaseNewKeeperMachine(&keeper{}, drop)
	must(b, machine.Start(ctx, now))
	byHand := &keeperByHand{handler: &keeper{}, send: drop}
	repeat := func(step func(context.Context, Message) error) func(int) {
		return func(times int) {
			for range times {
				must(b, step(ctx, renew))
			}
		}
	}
	generated := func(times int) {
		for range times {
			must(b, machine.Receive(ctx, now, LeaseHolderInstance, renew))
		}
	}
	switchByHand := func(times int) {
		for range times {
			must(b, byHand.receive(ctx, now, LeaseHolderInstance, renew))
		}
	}
	compare(b, 10_000, generated,
		contender{"by-hand", switchByHand},
		contender{"stateless", repeat(withStateless(byHand, now))},
		contender{"fsm", repeat(withFSM(byHand, now))},
	)
}

func TestAStepAllocatesNothing(t *testing.T) {
	ctx := t.Context()
	now := time.Now()
	handler := &keeper{}
	machine := LeaseNewKeeperMachine(handler, drop)
	must(t, machine.Start(ctx, now))
	allocations := testing.AllocsPerRun(100, func() {
		must(t, machine.Receive(ctx, now, LeaseHolderInstance, LeaseRenewMessage{}))
		must(t, machine.Advance(ctx, now))
	})
	if allocations != 0 || handler.renewals != 101 {
		t.Errorf("%v allocations in each of %d steps", allocations, handler.renewals)
	}
}

// A workerByHand is the worker's machine as a switch.
type workerByHand struct {
	state   WorkerState
	handler WorkerHandler
	send    func(context.Context, string, Message) error
}

func (m *workerByHand) receive(ctx context.Context, from string, message Message) error {
	job, ok := message.(JobMessage)
	if !ok || from != BossInstance || m.state != WorkerStart {
		return errUnexpected
	}
	if err := m.handler.ReceiveJobFromBoss(ctx, job); err != nil {
		return err
	}
	m.state = WorkerAfterJob
	if err := m.handler.Entered(ctx, m.state); err != nil {
		return err
	}
	result, err := m.handler.SendResultToBoss(ctx)
	if err != nil {
		return err
	}
	if err := m.send(ctx, BossInstance, result); err != nil {
		return err
	}
	m.state = WorkerStart
	return m.handler.Entered(ctx, m.state)
}

// BenchmarkStepWithFields times a request and its reply. Both sides allocate the reply, to make a Message of it.
func BenchmarkStepWithFields(b *testing.B) {
	ctx := b.Context()
	now := time.Now()
	var job Message = JobMessage{Number: 1, Text: "hello"}
	machine := NewWorkerMachine(&worker{}, drop)
	must(b, machine.Start(ctx, now))
	byHand := &workerByHand{handler: &worker{}, send: drop}
	generated := func(times int) {
		for range times {
			must(b, machine.Receive(ctx, now, BossInstance, job))
		}
	}
	switchByHand := func(times int) {
		for range times {
			must(b, byHand.receive(ctx, BossInstance, job))
		}
	}
	compare(b, 10_000, generated, contender{"by-hand", switchByHand})
}
