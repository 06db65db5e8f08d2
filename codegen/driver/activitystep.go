package driver

import (
	"context"
	"slices"
)

// This file makes the transitions of a machine with activities, from an event until the machine waits again.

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
