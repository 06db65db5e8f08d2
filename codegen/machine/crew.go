package machine

import (
	"context"
	"sync"
)

// A crew runs all the instances of a run in one process. Waking a goroutine costs
// more than all else that a message needs. So an instance that waits has none, and
// a sender that has nothing more to do hands its own to the receiver.
type crew struct {
	members []member
	busy    sync.WaitGroup
	stop    context.CancelCauseFunc
	failed  sync.Once
	failure error
}

type member struct {
	actor
	mu         sync.Mutex
	idle       bool
	mail, read []*Packet
}

// RunAll runs every instance, and returns when all have finished or one has failed.
func RunAll(ctx context.Context, p *Protocol, behaviours []Behaviour, options []RunOption) error {
	c := &crew{members: make([]member, len(behaviours))}
	ctx, c.stop = context.WithCancelCause(ctx)
	defer c.stop(nil)
	for instance, behaviour := range behaviours {
		c.members[instance].actor = newActor(p, instance, behaviour, options)
	}
	for instance := range c.members {
		c.start(ctx, &c.members[instance])
	}
	c.busy.Wait()
	for instance := range c.members {
		if m := &c.members[instance]; !m.machine.Finished() {
			c.fail(ctx, m, errDeadlock) // unless there has been a failure, the engine is at fault
		}
	}
	return c.failure
}

func (c *crew) start(ctx context.Context, m *member) {
	c.busy.Add(1)
	go func() {
		defer c.busy.Done()
		defer func() {
			if m != nil {
				c.fail(ctx, m, interrupted(recover()))
			}
		}()
		for m != nil {
			m = c.serve(ctx, m)
		}
	}()
}

func (c *crew) fail(ctx context.Context, m *member, err error) {
	c.failed.Do(func() {
		failure, _ := m.explain(ctx, err)
		c.failure = failure
		c.stop(peerFailure{failure})
	})
}

// serve runs an instance until it must wait, and returns one that it has woken and not started.
func (c *crew) serve(ctx context.Context, m *member) (woken *member) {
	for {
		woken = c.carry(ctx, m, woken)
		step, err := m.next(ctx)
		switch {
		case err == nil && step != nil:
			if woken != nil {
				c.start(ctx, woken)
			}
			woken, err = nil, m.take(ctx, step)
			if step.Packet != nil {
				m.machine.spare = step.Packet
			}
		case err == nil && (m.machine.Finished() || m.rest()):
			return woken
		}
		if err != nil {
			c.fail(ctx, m, err)
			return nil
		}
	}
}

// carry delivers what an instance has sent, and starts all but the last of those that it wakes.
func (c *crew) carry(ctx context.Context, from, woken *member) *member {
	for _, packet := range from.machine.Outgoing() {
		if to := &c.members[packet.to]; to.wake(packet) {
			if woken != nil {
				c.start(ctx, woken)
			}
			woken = to
		}
	}
	return woken
}

// wake gives the instance a packet. If it was idle, the caller must see that it runs.
func (m *member) wake(packet *Packet) (wasIdle bool) {
	m.mu.Lock()
	if wasIdle, m.idle = m.idle, false; !wasIdle {
		m.mail = append(m.mail, packet)
	}
	m.mu.Unlock()
	if wasIdle {
		m.machine.Accept(packet)
	}
	return wasIdle
}

// rest makes the instance idle, unless it has mail to read.
func (m *member) rest() (idle bool) {
	m.mu.Lock()
	if idle = len(m.mail) == 0; idle {
		m.idle = true
	} else {
		m.mail, m.read = m.read[:0], m.mail
	}
	m.mu.Unlock()
	for i := 0; !idle && i < len(m.read); i++ {
		m.machine.Accept(m.read[i])
		m.read[i] = nil
	}
	return idle
}
