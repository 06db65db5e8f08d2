package msg

import (
	"time"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/interval"
)

// Timing is what a specification says of time. It is no part of a fingerprint. It and the
// types below it serve the compiler's own packages, and may change in any release.
type Timing struct {
	// Unit is that of numbers that have none.
	Unit        time.Duration
	Constraints []*Constraint
	// Graph has the same runs as the one that holds the Timing, and more junctions, for Borders.
	Graph *Graph
	// Borders gives the places at which the nodes of Graph enter and leave symbols, in order.
	Borders map[int][]Border
}

// A Constraint bounds the time from its first end to its second.
type Constraint struct {
	Span    source.Span
	Written string
	Form    Form
	Values  interval.Set
	// From and To say what its ends are.
	From, To string
	// Skipped, if set, says why it cannot be evaluated.
	Skipped string
}

// A Form is a kind of constraint.
type Form string

// The forms.
const (
	Between  Form = "between"  // two places in a basic chart, the earlier first
	Link     Form = "link"     // two nodes of a high-level chart, whichever comes first on the path
	Lasting  Form = "duration" // the top and the bottom of one symbol
	Absolute Form = "absolute" // the start of the run, and its one end
	Timer    Form = "timer"    // the start of a timer, which is its one end, and the timeout
)

// An Anchor is one end of a constraint: an event, or the top or the bottom of a symbol.
type Anchor struct {
	*Constraint
	Second, Bottom bool
}

// A Symbol is a reference or a frame that some constraint names.
type Symbol struct {
	Name    string
	Anchors []Anchor
}

// A Border is where a run enters or leaves a symbol.
type Border struct {
	*Symbol
	Leaves bool
}

// Duration returns the least time that the event's timer runs for, if it starts one and the chart says how long.
// Where no time is the least, as in (0,5] or [0,5], it returns the greatest if there is one.
func (e *Event) Duration() (time.Duration, bool) {
	for _, anchor := range e.Details().Anchors {
		hull := anchor.Values.Hull()
		if anchor.Form != Timer || anchor.Skipped != "" || hull.Empty() || hull.Least.Infinite() {
			continue
		}
		least, isPositive := hull.Least.Duration()
		isClosed := hull.Least == hull.Least.Standard()
		if isPositive && isClosed || hull.Most.Infinite() {
			return least, isPositive
		}
		return hull.Most.Duration()
	}
	return 0, false
}
