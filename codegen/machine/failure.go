package machine

import (
	"errors"
	"fmt"
	"runtime/debug"
)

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

// A peerFailure is the cause with which another instance's failure ends this one's
// context. Its type tells it from any other cause.
type peerFailure struct{ failure *InstanceError }

func (f peerFailure) Error() string { return f.failure.Error() }
func (f peerFailure) Unwrap() error { return f.failure }

// errDeadlock says that a run stopped with an instance still waiting. That would be a fault of the engine.
var errDeadlock = errors.New("deadlock")

var errNoReturn = errors.New("a handler did not return")

// abnormalExit returns the error for a handler that did not return, given the value
// of recover. That is nil if the handler called runtime.Goexit, as t.Fatal does.
func abnormalExit(recovered any) error {
	if recovered == nil {
		return errNoReturn
	}
	return fmt.Errorf("panic: %v\n\n%s", recovered, debug.Stack())
}
