package machine

import (
	"context"
	"sync"
)

// RunAll runs every instance in this process, each with the behaviour at its index.
// It returns when all have finished. If one fails, it cancels the others, waits for
// their handlers to return, and returns that first failure as an *InstanceError.
func RunAll(ctx context.Context, p *Protocol, behaviours []Behaviour, options []RunOption) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	s := &scheduler{tasks: make([]task, len(behaviours)), cancel: cancel}
	for instance, behaviour := range behaviours {
		s.tasks[instance].actor = newActor(p, instance, behaviour, options)
	}
	for instance := range s.tasks {
		s.spawn(ctx, &s.tasks[instance])
	}
	s.goroutines.Wait()
	for instance := range s.tasks {
		if t := &s.tasks[instance]; !t.machine.Finished() {
			s.fail(ctx, t, errDeadlock) // does nothing if there has been a failure
		}
	}
	return s.failure
}

// A scheduler runs all the instances of one run.
//
// Waking a goroutine costs more than all else that a message needs. So an instance
// that waits for a packet has no goroutine: it is idle. Whoever sends to an idle
// instance must see that it runs. If the sender has nothing more to do, its own
// goroutine goes on as the receiver. Otherwise it starts a new one, since a handler
// may block, and must not hold up another instance.
type scheduler struct {
	tasks      []task // by instance
	goroutines sync.WaitGroup
	cancel     context.CancelCauseFunc
	failOnce   sync.Once
	failure    error
}

// A task is an instance under a scheduler. At most one goroutine owns it at a time,
// and only the owner may use the actor. Whoever sets idle to false becomes the owner.
type task struct {
	actor
	accepting []*Packet // the owner's buffer, which is swapped with pending

	mu      sync.Mutex // guards the rest
	idle    bool
	pending []*Packet // those that came while it was not idle
}

// spawn hands a task that the caller owns to a new goroutine.
func (s *scheduler) spawn(ctx context.Context, first *task) {
	s.goroutines.Add(1)
	go func() {
		defer s.goroutines.Done()
		current := first
		defer func() {
			if current != nil { // the loop below did not end, so a handler did not return
				s.fail(ctx, current, abnormalExit(recover()))
			}
		}()
		for current != nil {
			current = s.run(ctx, current)
		}
	}()
}

// fail ends the run, unless it has failed before.
func (s *scheduler) fail(ctx context.Context, t *task, err error) {
	s.failOnce.Do(func() {
		failure, _ := t.explain(ctx, err)
		s.failure = failure
		s.cancel(peerFailure{failure})
	})
}

// run runs a task until it is idle, has finished or has failed. It returns the task
// that this goroutine is to run next, if any: one that it has woken and still owns.
func (s *scheduler) run(ctx context.Context, t *task) (woken *task) {
	for {
		woken = s.deliverOutgoing(ctx, t, woken)
		step, err := t.nextStep(ctx)
		if err != nil {
			s.fail(ctx, t, err)
			return nil
		}
		if step == nil {
			if t.machine.Finished() {
				return woken
			}
			isIdle := t.acceptPendingOrIdle()
			if isIdle {
				return woken
			}
			continue
		}

		if woken != nil {
			s.spawn(ctx, woken)
			woken = nil
		}
		if err := t.takeStep(ctx, step); err != nil {
			s.fail(ctx, t, err)
			return nil
		}
		if step.Packet != nil {
			t.machine.spare = step.Packet
		}
	}
}

// deliverOutgoing delivers what a task has sent. Of the tasks that this wakes and
// the one that was woken before, it returns the last, and spawns the others.
func (s *scheduler) deliverOutgoing(ctx context.Context, from, woken *task) *task {
	for _, packet := range from.machine.Outgoing() {
		to := &s.tasks[packet.to]
		wasIdle := to.deliver(packet)
		if !wasIdle {
			continue
		}
		if woken != nil {
			s.spawn(ctx, woken)
		}
		woken = to
	}
	return woken
}

// deliver gives the task a packet. If it was idle, the caller becomes its owner, and must see that it runs.
func (t *task) deliver(packet *Packet) (wasIdle bool) {
	t.mu.Lock()
	if !t.idle {
		t.pending = append(t.pending, packet)
		t.mu.Unlock()
		return false
	}
	t.idle = false
	t.mu.Unlock()
	t.machine.Accept(packet)
	return true
}

// acceptPendingOrIdle gives the machine the packets that have come. If there are
// none, the task becomes idle, and the caller no longer owns it.
func (t *task) acceptPendingOrIdle() (isIdle bool) {
	t.mu.Lock()
	if len(t.pending) == 0 {
		t.idle = true
		t.mu.Unlock()
		return true
	}
	t.pending, t.accepting = t.accepting[:0], t.pending
	t.mu.Unlock()
	for i, packet := range t.accepting {
		t.machine.Accept(packet)
		t.accepting[i] = nil // lets the payload be collected
	}
	return false
}
