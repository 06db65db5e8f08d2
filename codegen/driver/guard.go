package driver

import (
	"context"
	"fmt"
	"slices"
)

// This file says how guards and matches bear on whose turn it is.

// A Computer is the generated code of an instance with data, beside its [Actor]. Its events are coded ones.
// Its errors are those of expressions that have no value.
type Computer interface {
	// holds evaluates a guard.
	holds(guard int) (bool, error)
	// fits reports whether the fields of a message are as an event wants them.
	fits(event int, m Message) (bool, error)
}

// addCodedEvents gives the table lists of its own, which have those events too.
func (t *Table) addCodedEvents() {
	if t.Coded == nil {
		return
	}
	letters := make([]Letter, len(t.Events)) // a protocol with no events lacks even event 0
	copy(letters, t.Letters)
	t.Letters = letters
	t.Events = slices.Clone(t.Events)
	for _, coded := range t.Coded {
		name := t.Events[coded.Of]
		if coded.Of != 0 && coded.Text != "" {
			name += "(" + coded.Text + ")"
		} else {
			name += coded.Text
		}
		t.Letters = append(t.Letters, t.Letters[coded.Of])
		t.Events = append(t.Events, name)
	}
}

// coded returns nil for an event of the protocol.
func (t *Table) coded(event int) *CodedEvent {
	first := len(t.Letters) - len(t.Coded)
	if event < first {
		return nil
	}
	return &t.Coded[event-first]
}

func (t *Table) uncoded(event int) int {
	if coded := t.coded(event); coded != nil {
		return coded.Of
	}
	return event
}

func (t *Table) isGuard(event int) bool {
	coded := t.coded(event)
	return coded != nil && coded.IsGuard
}

// A placeable is the error of an expression. Several transitions may share their code, which so cannot know its place.
type placeable interface{ setPlace(place string) }

// located gives the error of an expression the place of its transition.
func (a *Activities) located(err error, state, event int) error {
	if failure, isFailure := err.(placeable); isFailure { // a wrapped one is another machine's
		failure.setPlace(a.table.Edges[state][slices.Index(a.table.details[state].events, event)].Place)
	}
	return err
}

// isOpen reports whether an event is no guard, or one that is true.
func (a *Activities) isOpen(event int) bool {
	if !a.table.isGuard(event) {
		return true
	}
	isTrue, _ := a.computer.holds(event) // one that fails has ended the run before the machine could wait
	return isTrue
}

func (a *Activities) refuses(state, number int) error {
	moves := a.table.details[state].moves
	if number < 1 || number > len(moves) || a.isOpen(moves[number-1]) {
		return nil
	}
	return fmt.Errorf("%w: the move that was chosen has a guard that is false: %s",
		ErrProtocol, a.table.Events[moves[number-1]])
}

// trueGuards evaluates all the guards of a state. It returns how many are true, and the last of those.
func (a *Activities) trueGuards(state int) (count, last int, err error) {
	for _, guard := range a.table.details[state].guards {
		isTrue, err := a.computer.holds(guard)
		if err != nil {
			return 0, 0, a.located(err, state, guard)
		}
		if isTrue {
			count++
			last = guard
		}
	}
	return count, last, nil
}

// moveByGuards makes the next move of a machine with data, or reports that it waits.
//
// A state that has only moves must make one, unless all are guards that are false. If no activity
// has to move, an interrupt that begins with a guard is taken as soon as that is true.
func (a *Activities) moveByGuards(ctx context.Context) (isWaiting bool, err error) {
	own := a.core.State()
	if details := &a.table.details[own]; a.par == nil && details.hasOnlyMoves() {
		hasMoved, err := a.moveIfOpen(ctx, own)
		if !hasMoved && err == nil && details.isFinal {
			return false, ErrDone // nothing can change the variables, so only the end is left
		}
		return !hasMoved && err == nil, err
	}
	for _, state := range a.slots {
		if details := &a.table.details[state]; details.isFinal || !details.hasOnlyMoves() {
			continue
		}
		if hasMoved, err := a.moveIfOpen(ctx, state); hasMoved || err != nil {
			return false, err
		}
	}
	if a.par != nil {
		count, guard, err := a.trueGuards(own)
		switch {
		case err != nil:
			return false, err
		case count == 1:
			return false, a.move(ctx, own, guard)
		case count > 1:
			return false, a.askAndInterrupt(ctx, own)
		}
	}
	err = a.checkGuards()
	return err == nil, err
}

// moveIfOpen makes a move in a state that has nothing else. The handler is asked only if it has a choice.
func (a *Activities) moveIfOpen(ctx context.Context, state int) (hasMoved bool, err error) {
	details := &a.table.details[state]
	count, guard, err := a.trueGuards(state)
	unguarded := len(details.moves) - len(details.guards)
	switch {
	case err != nil || count+unguarded == 0:
		return false, err
	case count+unguarded > 1 || details.isFinal:
		return true, a.askAndMove(ctx, state)
	case count == 1:
		return true, a.move(ctx, state, guard)
	}
	at := slices.IndexFunc(details.moves, func(event int) bool { return !a.table.isGuard(event) })
	return true, a.move(ctx, state, details.moves[at])
}

// askAndInterrupt has the handler choose among the guards of a par's own state. They come after its other moves.
func (a *Activities) askAndInterrupt(ctx context.Context, par int) error {
	number, err := a.actor.decide(ctx, par)
	if err != nil {
		return err
	}
	details := &a.table.details[par]
	if number < 1 || number > len(details.guards) {
		return ErrUndecided
	}
	if err := a.refuses(par, len(details.moves)-len(details.guards)+number); err != nil {
		return err
	}
	return a.move(ctx, par, details.guards[number-1])
}

// checkGuards fails if a guard of a machine that is about to wait has no value.
func (a *Activities) checkGuards() error {
	for i := range a.presentCount() {
		if state := a.present(i); a.table.details[state].mayFail {
			if _, _, err := a.trueGuards(state); err != nil {
				return err
			}
		}
	}
	return nil
}

// presentCount and present give what presentStates does, without an allocation.
func (a *Activities) presentCount() int {
	if a.sequel() != NoState {
		return len(a.slots) + 2
	}
	return len(a.slots) + 1
}

func (a *Activities) present(i int) int {
	switch {
	case i < len(a.slots):
		return a.slots[i]
	case i == len(a.slots):
		return a.core.State()
	}
	return a.sequel()
}

// fitting returns the first transition with an event of the protocol that a message fits, or whose match fails.
// Its state is NoState if there is none.
func (a *Activities) fitting(event int, m Message) (transition, error) {
	if a.computer == nil {
		return transition{a.taker(event), event}, nil
	}
	for i := range a.presentCount() {
		state := a.present(i)
		details := &a.table.details[state]
		for at, coded := range details.events {
			if details.uncoded[at] != event {
				continue
			}
			if fits, err := a.computer.fits(coded, m); fits || err != nil {
				return transition{state, coded}, a.located(err, state, coded)
			}
		}
	}
	return transition{state: NoState}, nil
}

// Match returns the coded event that takes a message, or [ErrNotTaken].
func (a *Activities) Match(event int, m Message) (coded int, err error) {
	taker, err := a.fitting(event, m)
	if taker.state == NoState {
		return 0, ErrNotTaken
	}
	return taker.event, err
}

func (a *Activities) misfits(event int, m Message) bool {
	taker, _ := a.fitting(event, m)
	return taker.state == NoState && a.Has(event)
}

// mayComeToFit is true if a step that is no input leads to a state that has the event again. It is also
// true if the input is compared with a variable, which some other activity may yet change.
func (a *Activities) mayComeToFit(event int) bool {
	table := a.table
	isNoInput := func(_, e int) bool {
		from, takes := table.Letters[e].sender()
		return !takes || !isInput(from)
	}
	hasEvent := func(state int) bool { return table.has(state, event) }
	matchesVariable := false
	movers := 0
	for _, state := range a.presentStates() {
		details := &table.details[state]
		if len(details.events) > 0 {
			movers++
		}
		for at, e := range details.events {
			if isNoInput(state, e) && table.reaches(details.targets[at], isNoInput, hasEvent) {
				return true
			}
			matchesVariable = matchesVariable || details.uncoded[at] == event && table.coded(e).MatchesVariable
		}
	}
	return matchesVariable && movers > 1
}
