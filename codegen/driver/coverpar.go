package driver

import (
	"context"
	"slices"
	"time"
)

// This file covers a machine with activities. Its plans are made only while the machine waits.

// coverActivities also stops after a run that has tried nothing which was due. An earlier activity may always
// take an event from a later one, whose transition then stays due for ever.
func (c *coverer) coverActivities(ctx context.Context, newCore func(*Host) *Core) error {
	const mostIdleRuns = 100
	for idleRuns := 0; idleRuns < mostIdleRuns && c.isPromising(0); {
		before := c.effortLeft()
		if err := c.runActivities(ctx, newCore); err != nil {
			return err
		}
		idleRuns++
		if c.effortLeft() < before {
			idleRuns = 0
		}
	}
	return nil
}

// effortLeft returns a number that falls with each try of a transition that is due.
func (c *coverer) effortLeft() (left int) {
	for state := range c.table.States {
		for _, event := range c.table.expected(state) {
			if c.isDue(state, event) {
				left += c.chances() - c.tries[transition{state, event}]
			}
		}
	}
	return left
}

func (c *coverer) runActivities(ctx context.Context, newCore func(*Host) *Core) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var core *Core
	isPlanned := false // the next event is the one that was played
	isEndless := false
	observe := func(e TraceEvent) {
		state := core.mover()
		if !isPlanned {
			isEndless = c.noteDecision(state)
		}
		isPlanned = false
		c.planned.state = state
		c.noteTaken(e)
	}
	host := NewHost(c.table, nil, []RunOption{WithObserver(observe)})
	host.heedsContext = true
	host.betweenEvents = func() {
		if isEndless {
			stop(errCovered)
		}
	}
	core = newCore(host)

	err := guard(func() error {
		err := core.Start(ctx, time.Time{}, 0)
		for err == nil && !core.Done() && !host.hasEnded(ctx) && c.planAmongActivities(core) {
			isPlanned = true
			err = c.play(ctx, core, stop)
		}
		return err
	})
	return outcomeOfCover(ctx, core, err)
}

// noteDecision counts a move that the machine has made by itself as a try of the state's least tried one.
// It reports whether the handler has come this way so often that the run should be stopped.
func (c *coverer) noteDecision(state int) bool {
	byTries := func(a, b int) int { return c.tries[transition{state, a}] - c.tries[transition{state, b}] }
	events := c.table.expected(state)
	c.tries[transition{state, slices.MinFunc(events, byTries)}]++
	return !slices.ContainsFunc(events, func(event int) bool { return c.isPassable(state, event) })
}

// planAmongActivities plans the first option that is due, or else the least tried of those that may help.
// It reports whether there is one.
func (c *coverer) planAmongActivities(core *Core) bool {
	if !core.reaches(c.isPassable, c.hasDue) {
		return false
	}
	options := slices.DeleteFunc(core.activities.options(), func(t transition) bool {
		return !c.isPassable(t.state, t.event)
	})
	if len(options) == 0 {
		return false
	}
	at := slices.IndexFunc(options, func(t transition) bool { return c.isDue(t.state, t.event) })
	if at < 0 {
		costs := make([]int, len(options))
		for i, option := range options {
			costs[i] = c.costOf(core, option)
		}
		at = slices.Index(costs, slices.Min(costs))
	}
	c.planned = options[at]
	c.tries[c.planned]++
	return true
}

// costOf favours a transition that leads to one that is due, or that may end an activity so that the machine can go
// on. Any other helps only if it keeps its activity from taking an event that a later one is waiting for.
func (c *coverer) costOf(core *Core, t transition) int {
	const detour = 16
	cost := 1 + c.tries[t]
	next, _ := c.table.next(t.state, t.event)
	if c.isPromising(next) {
		return cost
	}
	if !c.table.isOwn(t.state) && !c.table.final(t.state) {
		if then := c.table.Pars[core.State()].Then; then != NoState && c.isPromising(then) {
			return cost
		}
	}
	return cost * detour
}
