package source

import (
	"cmp"
	"context"
	"sync/atomic"
)

// Limits keep a wrong or hostile input from taking all time or memory.
// A zero field means its default; docs/limits.md gives the reasons.
type Limits struct {
	InputBytes int // in one file
	Depth      int // of brackets, frames, documents and references
	Nodes      int // in one graph, after expansion
	Events     int // in one graph, after expansion
	States     int // that one search may visit
	Errors     int // reported

	cancelled <-chan struct{}
	progress  *atomic.Int64
}

// WithDefaults returns l with its zero fields filled in.
func (l Limits) WithDefaults() Limits {
	return Limits{
		InputBytes: cmp.Or(l.InputBytes, 256<<20),
		Depth:      cmp.Or(l.Depth, 1000),
		Nodes:      cmp.Or(l.Nodes, 1_000_000),
		Events:     cmp.Or(l.Events, 4_000_000),
		States:     cmp.Or(l.States, 2_000_000),
		Errors:     cmp.Or(l.Errors, 100),
		cancelled:  l.cancelled,
		progress:   l.progress,
	}
}

// WithContext returns limits that every search also passes when the context ends. What such a search
// returns is then incomplete, as it is past the limit on states: check the context before using it.
func (l Limits) WithContext(ctx context.Context) Limits {
	l.cancelled = ctx.Done()
	return l
}

// Cancelled reports whether the context that was given to WithContext has ended.
func (l Limits) Cancelled() bool {
	select {
	case <-l.cancelled:
		return true
	default:
		return false
	}
}

// WithProgress returns limits under which every search adds the states that it has been through to a counter.
// A large state counts as several, as it does for the limit.
func (l Limits) WithProgress(states *atomic.Int64) Limits {
	l.progress = states
	return l
}

// AddProgress adds to the counter that was given to WithProgress, if any.
func (l Limits) AddProgress(states int) {
	if l.progress != nil {
		l.progress.Add(int64(states))
	}
}

// Exceeded adds the error for a limit that was passed, with the flag that raises it.
func (ds *Diagnostics) Exceeded(span Span, what string, limit int, flag string) *Diagnostic {
	return ds.Errorf(span, LimitPassed, "more than %d %s", limit, what).Hintf("raise the limit with --%s", flag)
}
