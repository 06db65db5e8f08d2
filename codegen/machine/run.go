package machine

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// A driver runs one instance over a transport.
type driver struct {
	actor
	endpoint *Endpoint
	link     Link
	arrived  []*Packet
	accepted int
}

// RunInstance runs one instance until it has no more events. If it fails, it tells the others.
func RunInstance(ctx context.Context, p *Protocol, instance int, transport Transport, behaviour Behaviour, options []RunOption) (err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	d := &driver{actor: newActor(p, instance, behaviour, options), endpoint: &Endpoint{protocol: p, self: instance, stop: stop}}
	d.endpoint.changed.L = &d.endpoint.mu
	defer context.AfterFunc(ctx, d.endpoint.close)()
	if d.link, err = transport.Join(ctx, d.endpoint); err != nil {
		return &InstanceError{Instance: d.endpoint.Instance(), Err: err}
	}
	// Deferred, so that the others are not left waiting if a handler panics.
	returned := false
	defer func() {
		if !returned {
			err = interrupted(recover())
		}
		err = d.leave(ctx, err)
	}()
	err, returned = d.run(ctx), true
	return err
}

func (d *driver) run(ctx context.Context) error {
	_, exclusive := d.link.(*memoryLink) // it keeps no packet, and delivers none twice
	for {
		for _, packet := range d.machine.Outgoing() {
			if err := d.link.Send(ctx, packet); err != nil {
				return err
			}
		}
		step, err := d.next(ctx)
		switch {
		case err != nil || d.machine.Finished():
			return err
		case step != nil:
			if err := d.take(ctx, step); err != nil {
				return err
			}
			if exclusive && step.Packet != nil {
				d.machine.spare = step.Packet
			}
		case !d.acceptOne():
			return context.Cause(ctx)
		}
	}
}

// acceptOne takes no more than it must, which keeps the machine's inbox small. It fails when the context has ended.
func (d *driver) acceptOne() bool {
	if d.accepted == len(d.arrived) {
		if d.arrived, d.accepted = d.endpoint.await(d.arrived[:0]), 0; len(d.arrived) == 0 {
			return false
		}
	}
	d.machine.Accept(d.arrived[d.accepted])
	d.arrived[d.accepted] = nil
	d.accepted++
	return true
}

// leave closes the link, after telling the others of a failure that began here.
func (d *driver) leave(ctx context.Context, outcome error) error {
	d.endpoint.close()
	if outcome == nil {
		if outcome = d.link.Close(ctx); outcome == nil {
			return nil
		}
		failure, _ := d.explain(ctx, outcome)
		return failure
	}
	failure, own := d.explain(ctx, outcome)
	if link, ok := d.link.(interface{ Trouble() error }); ok && own && ctx.Err() != nil {
		if trouble := link.Trouble(); trouble != nil && !errors.Is(failure.Err, trouble) {
			failure.Err = fmt.Errorf("%w, and the last attempt to connect failed: %w", failure.Err, trouble)
		}
	}
	d.endpoint.stop(failure)
	const grace = 2 * time.Second
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	for peer := range d.endpoint.protocol.Instances {
		if own && peer != d.endpoint.self {
			// The first failure is the one to report, whether or not the others can be told.
			_ = d.link.Send(ctx, &Packet{protocol: d.endpoint.protocol, kind: abortPacket, from: d.endpoint.self, to: peer, payload: failure})
		}
	}
	_ = d.link.Close(ctx)
	return failure
}
