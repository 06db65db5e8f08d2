package driver

import (
	"context"
	"slices"
	"strings"
)

// The position of a machine is its state and, in a par, the state of each activity.
// This file has all that the rest of the runtime asks about it.

// An activitySet is the position of a machine with activities.
// It is an interface so that a package which has no such machine needs none of their code.
type activitySet interface {
	// states returns those of the activities, or nil outside a par.
	states() []int
	// Has reports whether the machine, which waits, can take an event.
	Has(event int) bool
	// options returns the transitions that the machine can take while it waits, with no event twice.
	options() []transition
	isFinal() bool
	// isIn reports whether the machine has the transitions of a state.
	isIn(state int) bool
	// mover returns the state whose transition is being made.
	mover() int
	// stamp changes with each transition.
	stamp() int

	choose(ctx context.Context, state, number int) error
	// refuses returns an error if the move with a number is a guard that is false.
	refuses(state, number int) error
	// misfits reports whether the machine has the event of a message, but only for other values of its fields.
	misfits(event int, m Message) bool
	// mayComeToFit reports whether an input that misfits is worth waiting for a step that is no input.
	mayComeToFit(event int) bool
	// inputMustWait reports whether an input stays held, given the events of the earlier ones that do.
	inputMustWait(h *heldMessage, earlier []int) bool
	// restore puts the activities of a state into the states with some names. It changes nothing if it fails.
	restore(state int, names []string) error
}

func (c *Core) activityStates() []int {
	if c.activities == nil {
		return nil
	}
	return c.activities.states()
}

func (c *Core) has(event int) bool {
	if c.activities != nil {
		return c.activities.Has(event)
	}
	return c.Host.table.has(c.State(), event)
}

func (c *Core) discards(event int) bool {
	return slices.Contains(c.Host.table.Discards[c.State()], event)
}

func (c *Core) expected() []int {
	if c.activities == nil {
		return c.Host.table.expected(c.State())
	}
	var events []int
	for _, option := range c.activities.options() {
		events = append(events, option.event)
	}
	return events
}

func (c *Core) namesOfExpected() []string {
	var names []string
	for _, event := range c.expected() {
		names = append(names, c.Host.table.Events[event])
	}
	return names
}

func (c *Core) isFinal() bool {
	if c.activities != nil {
		return c.activities.isFinal()
	}
	return c.Host.table.final(c.State())
}

func (c *Core) isIn(state int) bool {
	if c.activities != nil {
		return c.activities.isIn(state)
	}
	return state == c.State()
}

func (c *Core) mover() int {
	if c.activities != nil {
		return c.activities.mover()
	}
	return c.State()
}

func (c *Core) isActivityMoving() bool {
	return c.activityStates() != nil && !c.Host.table.isOwn(c.mover())
}

// stamp returns a number that is the same at two times only if the position is.
func (c *Core) stamp() int {
	if c.activities != nil {
		return c.activities.stamp()
	}
	return c.State()
}

func (c *Core) reaches(allowed func(state, event int) bool, wanted func(state int) bool) bool {
	return c.Host.table.reachesFromPar(c.State(), c.activityStates(), allowed, wanted)
}

// where names the position for an error, such as "Open (Writing, AwaitingPong)".
// Of many activities, it leaves out those that are in their first state.
func (c *Core) where() string {
	const many = 8
	table := c.Host.table
	states := c.activityStates()
	var names []string
	for _, state := range states {
		if len(states) <= many || state != table.details[state].start {
			names = append(names, table.States[state])
		}
	}
	own := NameOf(c.State(), table.States)
	if names == nil {
		return own
	}
	return own + " (" + strings.Join(names, ", ") + ")"
}
