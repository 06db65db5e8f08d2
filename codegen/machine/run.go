package machine

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// RunInstance runs one instance over a transport, in the calling goroutine, until it
// has no more events. Its error is an *InstanceError. If the failure began in this
// instance, the others are told of it, so that they do not wait for ever.
//
// A handler's panic is returned as such an error. After runtime.Goexit in a handler
// the others are told too, but the goroutine ends, so the call does not return.
func RunInstance(
	ctx context.Context, p *Protocol, instance int, transport Transport, behaviour Behaviour, options []RunOption,
) (err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	r := &runner{
		actor:    newActor(p, instance, behaviour, options),
		endpoint: newEndpoint(p, instance, cancel),
	}
	stopWatching := context.AfterFunc(ctx, r.endpoint.close) // wakes an instance that waits for a packet
	defer stopWatching()

	r.link, err = transport.Join(ctx, r.endpoint)
	if err != nil {
		return &InstanceError{Instance: r.endpoint.Instance(), Err: err}
	}

	// Leaving is deferred so that the others are told even if a handler panics.
	returned := false
	defer func() {
		if !returned {
			err = abnormalExit(recover())
		}
		err = r.leave(ctx, err)
	}()
	err = r.run(ctx)
	returned = true
	return err
}

// A runner is an actor whose packets go over a transport.
type runner struct {
	actor
	endpoint *Endpoint
	link     Link
	arrived  []*Packet // taken from the endpoint's queue
	accepted int       // how many of those the machine has been given
}

// run sends, takes steps and accepts packets, in that order of preference, until the machine finishes or fails.
func (r *runner) run(ctx context.Context) error {
	// Any other transport may keep a packet or deliver it twice.
	_, canReusePackets := r.link.(*memoryLink)
	for {
		for _, packet := range r.machine.Outgoing() {
			if err := r.link.Send(ctx, packet); err != nil {
				return err
			}
		}
		step, err := r.nextStep(ctx)
		if err != nil || r.machine.Finished() {
			return err
		}
		if step == nil {
			if err := r.acceptOne(ctx); err != nil {
				return err
			}
			continue
		}
		if err := r.takeStep(ctx, step); err != nil {
			return err
		}
		if canReusePackets && step.Packet != nil {
			r.machine.spare = step.Packet
		}
	}
}

// acceptOne waits for a packet and gives it to the machine. It fails when the context
// has ended. One packet at a time keeps the inbox small, which is when it is fastest.
func (r *runner) acceptOne(ctx context.Context) error {
	if r.accepted == len(r.arrived) {
		r.arrived = r.endpoint.await(r.arrived[:0])
		r.accepted = 0
		if len(r.arrived) == 0 {
			return context.Cause(ctx)
		}
	}
	r.machine.Accept(r.arrived[r.accepted])
	r.arrived[r.accepted] = nil // lets the payload be collected
	r.accepted++
	return nil
}

// leave closes the link, and turns the outcome of run into the error to report.
func (r *runner) leave(ctx context.Context, outcome error) error {
	r.endpoint.close()
	if outcome != nil {
		return r.abort(ctx, outcome)
	}
	if err := r.link.Close(ctx); err != nil {
		failure, _ := r.explain(ctx, err)
		return failure
	}
	return nil
}

// abort closes the link after a failure. If that began here, it first tells the other instances.
func (r *runner) abort(ctx context.Context, err error) *InstanceError {
	failure, beganHere := r.explain(ctx, err)
	if beganHere && ctx.Err() != nil {
		r.addLinkTrouble(failure)
	}
	r.endpoint.cancel(failure)

	// The run's context has ended, so the last packets get a short one of their own.
	// Errors are dropped: the first failure is the one to report, whether or not the others can be told.
	const gracePeriod = 2 * time.Second
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), gracePeriod)
	defer cancel()
	p := r.machine.protocol
	self := r.machine.self
	for peer := range p.Instances {
		if beganHere && peer != self {
			_ = r.link.Send(ctx, &Packet{protocol: p, kind: abortPacket, from: self, to: peer, payload: failure})
		}
	}
	_ = r.link.Close(ctx)
	return failure
}

// A troubleReporter is a link that can say why it is not connected.
type troubleReporter interface {
	Trouble() error
}

// addLinkTrouble adds to a failure why the link is down, if it is. A deadline that
// has passed would otherwise hide a wrong address or certificate.
func (r *runner) addLinkTrouble(failure *InstanceError) {
	link, ok := r.link.(troubleReporter)
	if !ok {
		return
	}
	if trouble := link.Trouble(); trouble != nil && !errors.Is(failure.Err, trouble) {
		failure.Err = fmt.Errorf("%w, and the last attempt to connect failed: %w", failure.Err, trouble)
	}
}
