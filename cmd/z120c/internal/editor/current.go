package editor

import "context"

// Current returns the latest snapshot, and a channel that is closed when that is replaced.
type Current func() (*Snapshot, <-chan struct{})

// While returns a context for some work on a unit. It ends as soon as the latest snapshot has no need of the work.
// The caller must cancel it when the work is done.
func (current Current) While(
	parent context.Context, isNeeded func(*Snapshot) bool,
) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	go func() {
		defer cancel()
		// A panic must not end the process from here. The caller meets it too, in the same snapshot, and reports it.
		defer func() { _ = recover() }()
		for ctx.Err() == nil {
			snapshot, replaced := current()
			if !isNeeded(snapshot) {
				return
			}
			select {
			case <-replaced:
			case <-ctx.Done():
			}
		}
	}()
	return ctx, cancel
}
