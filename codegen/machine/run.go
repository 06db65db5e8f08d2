package machine

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

// A Behaviour is the application's side of an instance. Its calls are those of the tables.
type Behaviour struct {
	// Perform does an event. A receive gets its packet, and a send returns its payload.
	Perform func(ctx context.Context, call int, packet *Packet) (payload any, err error)
	Decide  func(ctx context.Context, call int) (branch int, err error)
}

// An InstanceError says which instance a run failed in, and where in the chart.
// Every instance that the failure stops returns the same one, except that a
// network keeps only the text of Err.
type InstanceError struct {
	Instance string
	Position string // file:line:column, or empty if the instance was at no event
	Err      error
}

func (e *InstanceError) Error() string {
	if e.Position == "" {
		return fmt.Sprintf("instance %s: %v", e.Instance, e.Err)
	}
	return fmt.Sprintf("%s: instance %s: %v", e.Position, e.Instance, e.Err)
}

// Unwrap returns the cause.
func (e *InstanceError) Unwrap() error { return e.Err }

// A peerFailure is the cause with which another instance's abort ends this one's context.
type peerFailure struct{ failure *InstanceError }

func (f peerFailure) Error() string { return f.failure.Error() }
func (f peerFailure) Unwrap() error { return f.failure }

// A RunOption changes how instances are run.
type RunOption func(*runOptions)

type runOptions struct {
	observers []Observer
}

// WithObserver has the observer told of every event. It may be given more than once.
func WithObserver(observer Observer) RunOption {
	return func(o *runOptions) { o.observers = append(o.observers, observer) }
}

// RunAll runs every instance over a MemoryTransport, and returns when all have.
func RunAll(ctx context.Context, p *Protocol, behaviours []Behaviour, options []RunOption) error {
	var (
		transport MemoryTransport
		running   sync.WaitGroup
		once      sync.Once
		first     error
	)
	for instance, behaviour := range behaviours {
		running.Add(1)
		go func() {
			defer running.Done()
			if err := RunInstance(ctx, p, instance, &transport, behaviour, options); err != nil {
				once.Do(func() { first = err })
			}
		}()
	}
	running.Wait()
	return first
}

// RunInstance runs one instance until it has no more events. If it fails, it tells the others.
func RunInstance(ctx context.Context, p *Protocol, instance int, transport Transport, behaviour Behaviour, options []RunOption) (err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	d := &driver{machine: NewMachine(p, instance, Window), behaviour: behaviour, endpoint: &Endpoint{protocol: p, self: instance, stop: stop}}
	d.endpoint.changed.L = &d.endpoint.mu
	for _, option := range options {
		option(&d.options)
	}
	defer context.AfterFunc(ctx, d.endpoint.close)()
	if d.link, err = transport.Join(ctx, d.endpoint); err != nil {
		return d.blame(err)
	}
	// Deferred, so that the others are not left waiting if a handler panics.
	outcome := errors.New("a handler did not return")
	defer func() { err = d.leave(ctx, outcome) }()
	outcome = d.run(ctx)
	return outcome
}

type driver struct {
	machine   *Machine
	behaviour Behaviour
	endpoint  *Endpoint
	link      Link
	options   runOptions
	position  string // of the step in hand
	arrived   []*Packet
	accepted  int
}

func (d *driver) run(ctx context.Context) error {
	var steps []Step
	for m := d.machine; ; {
		if err := d.flush(ctx); err != nil || m.Finished() {
			return err
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if steps = m.Steps(steps[:0]); len(steps) == 0 {
			d.acceptOne()
		} else if err := d.take(ctx, soonest(steps)); err != nil {
			return err
		}
	}
}

// soonest puts off a step whose handler will wait for the outside world.
func soonest(steps []Step) Step {
	for _, step := range steps {
		if step.Event == nil || !step.Event.Kind.awaits() {
			return step
		}
	}
	return steps[0]
}

func (d *driver) flush(ctx context.Context) error {
	for _, packet := range d.machine.Outgoing() {
		if err := d.link.Send(ctx, packet); err != nil {
			return err
		}
	}
	return d.machine.Err()
}

// acceptOne takes no more than it must, which keeps the machine's inbox small.
func (d *driver) acceptOne() {
	if d.position = ""; len(d.machine.ready) > 0 {
		d.position = d.machine.events[d.machine.ready[0]].Position
	}
	if d.accepted == len(d.arrived) {
		clear(d.arrived)
		d.arrived, d.accepted = d.endpoint.await(d.arrived[:0]), 0
	}
	if d.accepted < len(d.arrived) {
		d.accepted++
		d.machine.Accept(d.arrived[d.accepted-1])
	}
}

func (d *driver) take(ctx context.Context, step Step) error {
	if step.Choice != nil {
		d.position = step.Choice.Position
	} else {
		d.position = step.Event.Position
	}
	return d.machine.perform(ctx, step, d.behaviour, d.options.observers)
}

// perform takes a step with the application. Observers hear of a send before its packet leaves.
func (m *Machine) perform(ctx context.Context, step Step, behaviour Behaviour, observers []Observer) error {
	if step.Choice != nil {
		branch, err := behaviour.Decide(ctx, step.Choice.Call)
		if err == nil && (branch < 0 || branch >= len(step.Choice.Next)) {
			err = fmt.Errorf("the handler chose none of the branches of %s", step.Choice.Name)
		}
		if err == nil {
			m.Decide(branch)
		}
		return err
	}
	payload, err := behaviour.Perform(ctx, step.Event.Call, step.Packet)
	if err != nil {
		return err
	}
	for _, observe := range observers {
		observe(m.protocol.Describe(step.Event))
	}
	m.Do(step, payload)
	return nil
}

func (d *driver) blame(err error) *InstanceError {
	return &InstanceError{d.endpoint.Instance(), d.position, err}
}

// leave closes the link, after telling the others of a failure that began here.
func (d *driver) leave(ctx context.Context, outcome error) error {
	d.endpoint.close()
	if outcome == nil {
		d.position = ""
		if outcome = d.link.Close(ctx); outcome == nil {
			return nil
		}
		failure, _ := d.explain(ctx, outcome)
		return failure
	}
	failure, own := d.explain(ctx, outcome)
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

// explain looks behind an error that only says that the context has ended.
func (d *driver) explain(ctx context.Context, err error) (failure *InstanceError, own bool) {
	var peer peerFailure
	if errors.As(context.Cause(ctx), &peer) {
		return peer.failure, false
	}
	if cause := context.Cause(ctx); cause != nil && errors.Is(err, ctx.Err()) && !errors.Is(err, cause) {
		err = cause
	}
	return d.blame(err), true
}
