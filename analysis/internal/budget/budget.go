// Package budget bounds the work of a search.
//
// Work is counted in units, and a unit is about what it takes to visit one state of ordinary size. A search spends
// as it goes. Once its budget is exhausted it must stop, and answer unknown unless it has found a fault by then.
package budget

import "github.com/z120c/z120c/ast/source"

// A Budget is the work that a search may still do. It is also exhausted when the context of its limits ends.
type Budget struct {
	left   int
	limits source.Limits
	// untilPoll counts down to the next look at the context, which would cost too much at every step.
	untilPoll int
	polledAt  int // what was left then
}

const (
	wordsInAState = 16
	pollInterval  = 256
)

// Of returns the budget that limits give to one search.
func Of(limits source.Limits) *Budget {
	return New(limits.WithDefaults().States, limits)
}

// New returns a budget of so many units, for a search that gets more or less than the usual.
func New(units int, limits source.Limits) *Budget {
	return &Budget{left: units, polledAt: units, limits: limits}
}

// Spend pays so many units, and reports whether the search may go on.
func (b *Budget) Spend(units int) bool {
	b.left -= units
	b.untilPoll -= units
	if b.untilPoll < 0 {
		b.poll()
	}
	return b.left >= 0
}

func (b *Budget) poll() {
	b.limits.AddProgress(b.polledAt - b.left)
	b.polledAt = b.left
	b.untilPoll = pollInterval
	if b.limits.Cancelled() {
		b.left = min(b.left, -1)
	}
}

// SpendState pays for one state of so many machine words, and reports whether the search may go on.
func (b *Budget) SpendState(words int) bool {
	return b.Spend(1 + words/wordsInAState)
}

// Exhausted reports whether more was spent than there was.
func (b *Budget) Exhausted() bool { return b.left < 0 }

// Left returns the units that remain, or a negative number if the budget is exhausted.
func (b *Budget) Left() int { return b.left }
