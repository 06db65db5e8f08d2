// Package fault collects the diagnostics of a pass that may meet one construct a million times.
package fault

import "github.com/z120c/z120c/ast/source"

// A List holds diagnostics. The zero List is empty.
type List struct {
	source.Diagnostics
	// Stopped says that the pass must not go on, after a limit or an error that would be repeated.
	Stopped bool
	seen    map[place]bool
}

type place struct {
	span source.Span
	code source.Code
}

// Repeats reports whether it has been asked of this place and code before.
func (l *List) Repeats(span source.Span, code source.Code) bool {
	if l.seen == nil {
		l.seen = map[place]bool{}
	}
	known := l.seen[place{span, code}]
	l.seen[place{span, code}] = true
	return known
}

// WarnOnce adds a warning, unless it Repeats. Then it returns a spare one, so that the caller can add hints regardless.
func (l *List) WarnOnce(span source.Span, code source.Code, message string) *source.Diagnostic {
	if l.Repeats(span, code) {
		return new(source.Diagnostic)
	}
	return l.Warnf(span, code, "%s", message)
}

// Stop reports the first limit that is passed.
func (l *List) Stop(at source.Span, what string, limit int, flag string) {
	if !l.Stopped {
		l.Stopped = true
		l.Exceeded(at, what, limit, flag)
	}
}

// StopForNodes is Stop for the limit on nodes.
func (l *List) StopForNodes(at source.Span, limits source.Limits) {
	l.Stop(at, "nodes after expansion", limits.Nodes, "max-nodes")
}
