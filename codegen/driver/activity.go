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

// Resume makes the moves of the present position, if it has any to make.
func (a *Activities) Resume(ctx context.Context) error {
	if a.par != a.table.Pars[a.core.State()] {
		return errActivitiesUnknown
	}
	return a.proceed(ctx)
}

// Take makes the transition for an event that the machine has, and the rest of the reaction.
// The handler has been told of the event.
func (a *Activities) Take(ctx context.Context, event int) error {
	return a.TakeMessage(ctx, event, nil)
}

// TakeMessage is Take for an event whose message may have values that a trace shows.
func (a *Activities) TakeMessage(ctx context.Context, event int, m Message) error {
	a.leave(a.taker(event))
	a.core.ObserveMessage(event, m)
	if err := a.arrive(ctx, event); err != nil {
		return err
	}
	return a.proceed(ctx)
}

// choose reacts to the choice of a move in a state that the machine is in. An earlier activity may make that move.
func (a *Activities) choose(ctx context.Context, state, number int) error {
	event, err := a.chosenEvent(state, number)
	if err != nil {
		return err
	}
	if err := a.move(ctx, a.taker(event), event); err != nil {
		return err
	}
	return a.proceed(ctx)
}

// chosenEvent returns the move with a number, counted from 1. The number after the last ends a run that can be over.
func (a *Activities) chosenEvent(state, number int) (int, error) {
	moves := a.table.details[state].moves
	switch {
	case 1 <= number && number <= len(moves):
		return moves[number-1], a.refuses(state, number)
	case number == len(moves)+1 && a.table.endsRun(state):
		return 0, ErrDone
	}
	return 0, ErrUndecided
}

// proceed makes moves until the machine waits.
func (a *Activities) proceed(ctx context.Context) error {
	for {
		if a.core.Interrupted(ctx) {
			return ctx.Err()
		}
		var err error
		if a.isParOver() {
			err = a.enter(ctx, a.par.Then)
		} else if a.computer != nil {
			var isWaiting bool
			isWaiting, err = a.moveByGuards(ctx)
			if isWaiting {
				return a.wait()
			}
		} else if state := a.nextToMove(); state != NoState {
			err = a.decideAndMove(ctx, state)
		} else {
			return a.wait()
		}
		if err != nil {
			return err
		}
	}
}

// isParOver reports whether the machine is in a par in which nothing more can happen, and that something follows.
func (a *Activities) isParOver() bool {
	return a.par != nil && a.unended == 0 && a.par.Then != NoState && len(a.table.expected(a.core.State())) == 0
}

// nextToMove returns the state that must move before anything else happens, or NoState.
// Outside a par that may be a final state, where the handler can also choose to end the run.
func (a *Activities) nextToMove() int {
	if own := a.core.State(); a.par == nil && a.table.details[own].hasOnlyMoves() {
		return own
	}
	for ; a.obligedFrom < a.changedTo; a.obligedFrom++ {
		state := a.slots[a.obligedFrom]
		if details := &a.table.details[state]; details.hasOnlyMoves() && !details.isFinal {
			return state
		}
	}
	return NoState
}

func (a *Activities) decideAndMove(ctx context.Context, state int) error {
	details := &a.table.details[state]
	if len(details.moves) == 1 && !details.isFinal {
		return a.move(ctx, state, details.moves[0])
	}
	return a.askAndMove(ctx, state)
}

func (a *Activities) askAndMove(ctx context.Context, state int) error {
	number, err := a.actor.decide(ctx, state)
	if err != nil {
		return err
	}
	event, err := a.chosenEvent(state, number)
	if err != nil {
		return err
	}
	return a.move(ctx, state, event)
}

func (a *Activities) move(ctx context.Context, state, event int) error {
	a.leave(state)
	if err := a.actor.move(ctx, event); err != nil {
		return a.located(err, state, event)
	}
	return a.arrive(ctx, event)
}

// leave begins a transition. One of the par's own state begins an interrupt, which stops the activities' timers.
func (a *Activities) leave(state int) {
	a.moving = state
	if a.par != nil && state == a.core.State() {
		for _, timer := range a.par.Timers {
			a.core.StopTimer(timer)
		}
	}
}

// arrive ends the transition that leave has begun.
func (a *Activities) arrive(ctx context.Context, event int) error {
	if stepped := a.core.Host.stepped; stepped != nil {
		stepped(transition{a.moving, event})
	}
	next, _ := a.table.next(a.moving, event)
	details := &a.table.details[next]
	slot := details.slot
	if slot == ownState {
		return a.enter(ctx, next)
	}
	a.steps++
	a.enteredAt[1+slot] = a.steps
	a.count(a.moving, -1)
	a.count(next, 1)
	a.slots[slot] = next
	if a.changedFrom == a.changedTo {
		a.markChanged(slot, slot+1)
	}
	return a.actor.entered(ctx, details.activity, next-details.start)
}

// enter goes to one of the machine's own states. The handler is told of that, and then of each activity that begins.
func (a *Activities) enter(ctx context.Context, state int) error {
	a.steps++
	a.enteredAt[0] = a.steps
	a.core.Enter(state)
	a.begin(state)
	if err := a.actor.entered(ctx, ownState, state); err != nil {
		return err
	}
	for _, start := range a.slots {
		if err := a.actor.entered(ctx, a.table.details[start].activity, 0); err != nil {
			return err
		}
	}
	return nil
}

// wait ends a reaction. It returns ErrDone if nothing more can happen.
func (a *Activities) wait() error {
	own := a.core.State()
	if a.unended == 0 && len(a.table.expected(own)) == 0 {
		return ErrDone
	}
	if a.computer != nil {
		a.markChanged(0, len(a.slots))
	}
	for slot := a.changedFrom; slot < a.changedTo; slot++ {
		if hasMoved := max(a.enteredAt[0], a.enteredAt[1+slot]) > a.waitedAt; !hasMoved {
			continue
		}
		if err := a.startAwaited(a.slots[slot]); err != nil {
			return err
		}
	}
	a.markChanged(0, 0)
	a.waitedAt = a.steps
	if err := a.startAwaited(own); err != nil {
		return err
	}
	if sequel := a.sequel(); sequel != NoState {
		return a.startAwaited(sequel)
	}
	return nil
}

// startAwaited starts each timer that a state waits for and that is not running, as after a resume.
// One that another activity starts is left to that activity.
func (a *Activities) startAwaited(state int) error {
	details := &a.table.details[state]
	for _, timer := range details.timers {
		if a.core.Runs(timer) || a.isStartedBeside(details.slot, timer) {
			continue
		}
		if err := a.core.StartTimer(timer, a.table.Timers[timer].Timeout, a.actor.durationOf(timer)); err != nil {
			return err
		}
	}
	return nil
}

// isStartedBeside reports whether the machine is in a par in which an activity in another slot starts a timer.
func (a *Activities) isStartedBeside(slot, timer int) bool {
	return a.par != nil && slices.ContainsFunc(a.par.starters[timer], func(other int) bool { return other != slot })
}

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
