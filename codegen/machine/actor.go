package machine

import (
	"context"
	"errors"
	"fmt"
)

// A Behaviour is the application's side of an instance. A call is the number that
// the tables give to an event or a choice. An error from either function ends the run.
type Behaviour struct {
	// Perform does an event. A receive gets its packet, and a send returns its payload.
	Perform func(ctx context.Context, call int, packet *Packet) (payload any, err error)
	// Decide returns the branch to take, counting from 0.
	Decide func(ctx context.Context, call int) (branch int, err error)
}

// A RunOption changes how instances are run.
type RunOption func(*actor)

// WithObserver has the observer told of every event. It may be given more than once.
func WithObserver(observer Observer) RunOption {
	return func(a *actor) { a.observers = append(a.observers, observer) }
}

// An actor joins a machine to the application: it picks a step, calls the handler for
// it, and gives the machine the result. Carrying packets is left to its driver.
type actor struct {
	machine    *Machine
	behaviour  Behaviour
	observers  []Observer
	steps      []Step // the buffer of nextStep
	failedStep *Step  // the step whose handler returned an error, if any
}

func newActor(p *Protocol, instance int, behaviour Behaviour, options []RunOption) actor {
	a := actor{machine: NewMachine(p, instance, Window), behaviour: behaviour}
	for _, option := range options {
		option(&a)
	}
	return a
}

// nextStep returns a step to take, or nil if the machine has finished or needs a
// packet. The step is valid until the next call.
//
// The handler of a timeout or an input blocks until the outside world acts, so such
// a step is taken only when there is no other.
func (a *actor) nextStep(ctx context.Context) (*Step, error) {
	m := a.machine
	if m.err != nil || m.finished {
		return nil, m.err
	}
	a.steps = m.Steps(a.steps[:0])
	if len(a.steps) == 0 {
		return nil, nil
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	for i := range a.steps {
		if e := a.steps[i].Event; e == nil || !e.Kind.Awaits() {
			return &a.steps[i], nil
		}
	}
	return &a.steps[0], nil
}

// takeStep calls the handler, and moves the machine on if it succeeds. Observers are
// told of a send before its packet leaves, so no trace shows a receive before its send.
func (a *actor) takeStep(ctx context.Context, step *Step) error {
	if step.Choice != nil {
		return a.decide(ctx, step)
	}
	value, err := a.behaviour.Perform(ctx, step.Event.Call, step.Packet)
	if err != nil {
		a.failedStep = step
		return err
	}
	for _, observe := range a.observers {
		observe(a.machine.protocol.Describe(step.Event))
	}
	a.machine.Do(*step, value)
	return nil
}

func (a *actor) decide(ctx context.Context, step *Step) error {
	branch, err := a.behaviour.Decide(ctx, step.Choice.Call)
	if err == nil && (branch < 0 || branch >= len(step.Choice.Next)) {
		err = fmt.Errorf("the handler chose none of the branches of %s", step.Choice.Name)
	}
	if err != nil {
		a.failedStep = step
		return err
	}
	a.machine.Decide(branch)
	return nil
}

// position is that of the step that failed, or else of the event that the instance has come to.
func (a *actor) position() string {
	m := a.machine
	switch {
	case a.failedStep != nil && a.failedStep.Choice != nil:
		return a.failedStep.Choice.Position
	case a.failedStep != nil:
		return a.failedStep.Event.Position
	case len(m.ready) > 0:
		return m.events[m.ready[0]].Position
	}
	return ""
}

// explain turns the error that stopped the instance into the one to report, and says
// whether the failure began in this instance.
//
// A handler that is cancelled usually returns ctx.Err(), which does not say why. The
// cause of the context does: a peer's failure, the transport's, or the caller's reason.
func (a *actor) explain(ctx context.Context, err error) (failure *InstanceError, beganHere bool) {
	cause := context.Cause(ctx)
	var fromPeer peerFailure
	if errors.As(cause, &fromPeer) {
		return fromPeer.failure, false
	}
	hidesCause := cause != nil && errors.Is(err, ctx.Err()) && !errors.Is(err, cause)
	if hidesCause {
		err = cause
	}
	name := a.machine.protocol.Instances[a.machine.self]
	return &InstanceError{Instance: name, Position: a.position(), Err: err}, true
}
