package machine

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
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

// errDeadlock says that a run stopped with an instance still waiting.
var errDeadlock = errors.New("deadlock")

var errNoReturn = errors.New("a handler did not return")

// interrupted is the error of a goroutine that a handler did not return to. The value is that of recover.
func interrupted(value any) error {
	if value == nil {
		return errNoReturn
	}
	return fmt.Errorf("panic: %v\n\n%s", value, debug.Stack())
}

// A peerFailure is the cause with which another instance's failure ends this one's context.
type peerFailure struct{ failure *InstanceError }

func (f peerFailure) Error() string { return f.failure.Error() }
func (f peerFailure) Unwrap() error { return f.failure }

// A RunOption changes how instances are run.
type RunOption func(*actor)

// WithObserver has the observer told of every event. It may be given more than once.
func WithObserver(observer Observer) RunOption {
	return func(a *actor) { a.observers = append(a.observers, observer) }
}

// An actor is a machine with the application that it asks.
type actor struct {
	machine   *Machine
	behaviour Behaviour
	observers []Observer
	steps     []Step
	failed    *Step
}

func newActor(p *Protocol, instance int, behaviour Behaviour, options []RunOption) actor {
	a := actor{machine: NewMachine(p, instance, Window), behaviour: behaviour}
	for _, option := range options {
		option(&a)
	}
	return a
}

// next returns a step, or nil if there is none for now. It puts off one whose handler will wait for the outside world.
func (a *actor) next(ctx context.Context) (*Step, error) {
	if m := a.machine; m.err != nil || m.finished {
		return nil, m.err
	}
	if a.steps = a.machine.Steps(a.steps[:0]); len(a.steps) == 0 {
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

// take takes a step with the application. Observers hear of a send before its packet leaves.
func (a *actor) take(ctx context.Context, step *Step) error {
	if step.Choice != nil {
		return a.decide(ctx, step)
	}
	payload, err := a.behaviour.Perform(ctx, step.Event.Call, step.Packet)
	if err != nil {
		a.failed = step
		return err
	}
	for _, observe := range a.observers {
		observe(a.machine.protocol.Describe(step.Event))
	}
	a.machine.Do(*step, payload)
	return nil
}

func (a *actor) decide(ctx context.Context, step *Step) error {
	branch, err := a.behaviour.Decide(ctx, step.Choice.Call)
	if err == nil && (branch < 0 || branch >= len(step.Choice.Next)) {
		err = fmt.Errorf("the handler chose none of the branches of %s", step.Choice.Name)
	}
	if err != nil {
		a.failed = step
		return err
	}
	a.machine.Decide(branch)
	return nil
}

// position is that of the step that failed, or else of the event that the instance has come to.
func (a *actor) position() string {
	switch m := a.machine; {
	case a.failed != nil && a.failed.Choice != nil:
		return a.failed.Choice.Position
	case a.failed != nil:
		return a.failed.Event.Position
	case len(m.ready) > 0:
		return m.events[m.ready[0]].Position
	}
	return ""
}

// explain looks behind an error that only says that the context has ended.
func (a *actor) explain(ctx context.Context, err error) (failure *InstanceError, own bool) {
	var peer peerFailure
	if errors.As(context.Cause(ctx), &peer) {
		return peer.failure, false
	}
	if cause := context.Cause(ctx); cause != nil && errors.Is(err, ctx.Err()) && !errors.Is(err, cause) {
		err = cause
	}
	return &InstanceError{a.machine.protocol.Instances[a.machine.self], a.position(), err}, true
}
