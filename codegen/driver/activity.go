package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// An Actor is the generated code of an instance with activities. It calls the handler, and knows nothing of turns.
type Actor interface {
	// move makes an event that the machine does not wait for, and tells the observers.
	move(ctx context.Context, event int) error
	// decide asks the handler for the number of a move, in a state that waits for nothing.
	decide(ctx context.Context, state int) (int, error)
	// entered tells the handler of a state, as the type of its activity counts it.
	entered(ctx context.Context, activity, state int) error
	durationOf(timer int) time.Duration
	// offerInput and offerDecision ask the handler for a channel.
	offerInput(o *Offer, event int)
	offerDecision(o *Offer, state int)
}

// Activities is the position of a machine with activities, and says whose turn it is:
//
//  1. The first activity that is obliged moves, and nothing else happens.
//  2. If none is, an event goes to the first that has it: the activities in written order, then the interrupts, and
//     then, if all activities are final, the state that follows the par.
//
// A machine with data has one too, even if it has no par. Its guards are the matter of the methods with a [Computer].
//
// A step allocates nothing, and looks only at the activities that have its event in some state.
type Activities struct {
	core  *Core
	actor Actor
	table *Table
	// computer is nil unless the machine has data.
	computer Computer

	// par is nil outside one, and slots is then empty.
	par *Par
	// slots has the state of each of the par's activities.
	slots []int
	// unfinished counts the activities that are not final, and unended those that are not or can still go on.
	unfinished, unended int
	// The activities in the slots from changedFrom up to changedTo have moved since the machine last waited.
	// No other can be obliged, or lack a timer. Those before obligedFrom are known not to be obliged.
	changedFrom, changedTo, obligedFrom int
	// With data, an assignment can oblige any activity. Those that have moved are then told by
	// waitedAt, the step at which the machine last waited.
	waitedAt int

	moving int // the state whose transition is being made
	steps  int // the transitions so far

	// enteredAt has the step at which the machine's own state, and then that in each slot, was entered.
	enteredAt []int
	offered   map[offerKey]source
}

// Init readies the activities of a core, at the start of a run.
func (a *Activities) Init(core *Core, actor Actor) {
	a.core = core
	a.actor = actor
	a.table = core.Host.table
	a.computer, _ = actor.(Computer)
	a.waitedAt = -1
	core.activities = a
	most := 0
	for _, par := range a.table.Pars {
		most = max(most, len(par.Starts))
	}
	a.slots = make([]int, 0, most)
	a.enteredAt = make([]int, 1+most)
	a.begin(0)
}

// begin starts the activities of one of the machine's own states, if it has any.
func (a *Activities) begin(state int) {
	a.Forget()
	a.par = a.table.Pars[state]
	if a.par != nil {
		a.place(a.par.Starts)
	}
}

// place fills the empty slots.
func (a *Activities) place(states []int) {
	a.slots = append(a.slots, states...)
	for _, state := range states {
		a.count(state, 1)
	}
	a.markChanged(0, len(states))
}

func (a *Activities) count(state, change int) {
	details := &a.table.details[state]
	if !details.isFinal {
		a.unfinished += change
	}
	if !details.hasEnded() {
		a.unended += change
	}
}

func (a *Activities) markChanged(from, to int) {
	a.changedFrom = from
	a.changedTo = to
	a.obligedFrom = from
}

// Forget drops the states of the activities. A run that is then started in a par fails.
func (a *Activities) Forget() {
	a.par = nil
	a.slots = a.slots[:0]
	a.unfinished = 0
	a.unended = 0
	a.markChanged(0, 0)
}

// StateOf returns the state of the activity that begins with a state, as its own type counts it.
func (a *Activities) StateOf(start int) (state int, isActive bool) {
	slot := a.table.details[start].slot
	if slot >= len(a.slots) || a.par.Starts[slot] != start {
		return 0, false
	}
	return a.slots[slot] - start, true
}

func (a *Activities) states() []int {
	if a.par == nil {
		return nil
	}
	return a.slots
}

func (a *Activities) mover() int { return a.moving }

func (a *Activities) stamp() int { return a.steps }

// sequel returns the state that follows the par if all activities are final, and else NoState.
func (a *Activities) sequel() int {
	if a.par == nil || a.unfinished > 0 {
		return NoState
	}
	return a.par.Then
}

func (a *Activities) isFinal() bool {
	if sequel := a.sequel(); sequel != NoState {
		return a.table.final(sequel)
	}
	return a.table.final(a.core.State())
}

func (a *Activities) isIn(state int) bool {
	slot := a.table.details[state].slot
	if slot == ownState {
		return state == a.core.State() || state == a.sequel()
	}
	return slot < len(a.slots) && a.slots[slot] == state
}

// taker returns the state that takes an event while the machine waits, or NoState.
func (a *Activities) taker(event int) int {
	if a.par != nil {
		for _, slot := range a.par.activitiesWith[event] {
			if a.table.has(a.slots[slot], event) {
				return a.slots[slot]
			}
		}
	}
	if own := a.core.State(); a.table.has(own, event) {
		return own
	}
	if sequel := a.sequel(); sequel != NoState && a.table.has(sequel, event) {
		return sequel
	}
	return NoState
}

// Has reports whether the machine, which waits, can take an event.
func (a *Activities) Has(event int) bool { return a.taker(event) != NoState }

// presentStates returns the states whose transitions the machine has, in the order of their precedence.
func (a *Activities) presentStates() []int {
	states := append(slices.Clone(a.slots), a.core.State())
	if sequel := a.sequel(); sequel != NoState {
		states = append(states, sequel)
	}
	return states
}

func (a *Activities) options() (options []transition) {
	for _, state := range a.presentStates() {
		for _, event := range a.table.expected(state) {
			if a.taker(event) == state && a.isOpen(event) {
				options = append(options, transition{state, event})
			}
		}
	}
	return options
}

// errActivitiesUnknown refuses to go on from the state of a par alone.
var errActivitiesUnknown = errors.New("a run cannot be resumed from this state alone, which does not say " +
	"where its activities are: keep what the stepper's Store returns, and give that to Restore")

func (a *Activities) restore(state int, names []string) error {
	if !a.table.isOwn(state) {
		return fmt.Errorf("%s is the state of one activity, and not of the whole machine", a.table.States[state])
	}
	par := a.table.Pars[state]
	var starts []int
	if par != nil {
		starts = par.Starts
	}
	if par != nil && names == nil {
		return errActivitiesUnknown
	}
	if len(names) != len(starts) {
		return fmt.Errorf("the stored machine is damaged: it has %d activities, not %d", len(names), len(starts))
	}
	states := make([]int, len(names))
	for slot, name := range names {
		states[slot] = slices.Index(a.table.States, name)
		if states[slot] < 0 || a.table.details[states[slot]].start != starts[slot] {
			return fmt.Errorf("the stored machine is damaged: its activity %d is in a state %q", slot+1, name)
		}
	}
	a.Forget()
	a.par = par
	a.place(states)
	return nil
}
