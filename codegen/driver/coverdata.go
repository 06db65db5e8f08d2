package driver

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"
)

// This file covers a machine with data. Which transitions it can take depends on its variables, so no plan is made.
// Each run is a random walk with weights of its own. Some runs then repeat one event until a counter reaches its limit.

// A Fitter is the generated code that makes samples fit.
type Fitter interface {
	// fit returns a message with the values that a coded event compares its fields with.
	fit(event int, m Message) Message
}

// A dataCoverer makes the walks.
type dataCoverer struct {
	*coverer
	random *rand.Rand
	// isUnanswered has the states whose decision has not come when it was waited for.
	isUnanswered map[int]bool
}

// CoverData is [Cover] for a machine with data. It ends when many runs in a row have found nothing new.
func CoverData(ctx context.Context, table *Table, samples []Message, newCore func(*Host) *Core) (Coverage, error) {
	const mostIdleRuns = 200
	c := dataCoverer{
		coverer:      newCoverer(table, samples),
		random:       rand.New(rand.NewPCG(1, 1)),
		isUnanswered: map[int]bool{},
	}
	for idleRuns := 0; idleRuns < mostIdleRuns && c.report().Missed != nil; idleRuns++ {
		before := len(c.taken)
		// The peers that are played here keep to no chart, so an assertion may fail with any handler.
		if err := c.walk(ctx, newCore); err != nil && !errors.Is(err, ErrAssertion) {
			return c.report(), err
		}
		if len(c.taken) > before {
			idleRuns = 0
		}
	}
	return c.report(), nil
}

func (c dataCoverer) walk(ctx context.Context, newCore func(*Host) *Core) error {
	const mostIdleSteps = 2000
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	idleSteps := 0
	host := NewHost(c.table, nil, nil)
	host.heedsContext = true
	host.stepped = func(t transition) {
		idleSteps++
		if !c.taken[t] {
			c.taken[t] = true
			idleSteps = 0
		}
	}
	host.betweenEvents = func() {
		if idleSteps > mostIdleSteps {
			stop(errCovered)
		}
	}
	core := newCore(host)
	weights := map[transition]int{}

	err := guard(func() error {
		err := core.Start(ctx, time.Time{}, 0)
		for err == nil && !core.Done() && !host.hasEnded(ctx) && c.draw(core, weights) {
			idleSteps++ // in case the handler ignores it
			err = c.playFitting(ctx, core, stop)
		}
		return err
	})
	return outcomeOfCover(ctx, core, err)
}

// draw plans one of the options, and reports whether there is any.
func (c dataCoverer) draw(core *Core, weights map[transition]int) bool {
	const mostDoublings = 10
	total := 0
	for _, option := range core.activities.options() {
		if !c.table.Letters[option.event].awaited() && c.isUnanswered[option.state] {
			continue
		}
		if weights[option] == 0 {
			weights[option] = 1 << c.random.IntN(mostDoublings)
		}
		total += weights[option]
		if c.random.IntN(total) < weights[option] {
			c.planned = option
		}
	}
	return total > 0
}

func (c dataCoverer) playFitting(ctx context.Context, core *Core, stop context.CancelCauseFunc) error {
	letter := c.table.Letters[c.planned.event]
	fitter, hasMatches := core.reactor.(Fitter)
	if from, takes := letter.sender(); takes && hasMatches {
		return core.Receive(ctx, time.Time{}, from, fitter.fit(c.planned.event, c.sample(letter)))
	}
	giveUp := func(cause error) {
		c.isUnanswered[c.planned.state] = true
		stop(cause)
	}
	return c.play(ctx, core, giveUp)
}
