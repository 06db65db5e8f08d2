package driver

import "time"

// A RunOption changes how instances are run.
type RunOption func(*settings)

type settings struct {
	observers []Observer
	// noWaiting makes a message unexpected at once if the state does not take it.
	noWaiting bool
	// mostUntaken bounds the messages that have been received and not taken.
	mostUntaken int

	// These are for the driver alone.
	after       func(time.Duration) <-chan time.Time // nil for the real clock
	sendTimeout time.Duration
	failed      func(error) // is told of the error of a run before its ports are closed
}

const usualMostUntaken = 10_000

func settingsOf(options []RunOption) settings {
	s := settings{mostUntaken: usualMostUntaken}
	for _, option := range options {
		option(&s)
	}
	return s
}

// WithObserver has the observer told of every event. It may be given more than once.
func WithObserver(o Observer) RunOption {
	return func(s *settings) { s.observers = append(s.observers, o) }
}

// WithClock has a run start its timers with another function than [time.After], as a test may want.
// A stepper is told the time, and sessions use the real clock, so it means nothing to those.
func WithClock(after func(time.Duration) <-chan time.Time) RunOption {
	return func(s *settings) { s.after = after }
}

// WithoutWaiting makes a message that the state does not take unexpected at once.
//
// Without it, such a message waits if the machine can still come to take it, and those behind it wait too. That is
// right for a stream, whose order is the sender's. Among datagrams, one stray would hold up all the rest.
func WithoutWaiting() RunOption {
	return func(s *settings) { s.noWaiting = true }
}

// WithSendTimeout ends a run if one send is blocked for longer than a duration, as it is when a peer does not read.
// The error matches [os.ErrDeadlineExceeded]. Without it, a send can block until the context ends.
func WithSendTimeout(d time.Duration) RunOption {
	return func(s *settings) { s.sendTimeout = d }
}

// WithQueueLimit says how many messages may have been received and not yet taken, or inputs given and not yet taken.
// They pile up while a send is blocked, or behind one that waits. More end the run. The default is 10,000.
func WithQueueLimit(messages int) RunOption {
	return func(s *settings) { s.mostUntaken = max(messages, 1) }
}
