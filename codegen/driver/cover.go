package driver

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"time"
)

// Coverage lists the transitions that a handler took, and those that it never did, as "State: Event".
type Coverage struct{ Taken, Missed []string }

// A coverer plays the peers, the timers and the environment of a stepper. In each state it plans the transition
// that has been tried least, among those that are not taken yet or lead to one that is not. If the plan is a move,
// the handler may well choose another.
type coverer struct {
	table   *Table
	samples []Message
	turns   map[string]int // how many samples of each name have been used

	planned transition // its event is 0 if nothing is left to try from there
	taken   map[transition]bool
	tries   map[transition]int
}

// errCovered ends a run from which no new transition can be reached.
var errCovered = errors.New("nothing is left to try")

// Cover makes runs until each transition of a machine is taken, or has been tried a few times.
func Cover(ctx context.Context, table *Table, samples []Message, newCore func(*Host) *Core) (Coverage, error) {
	c := newCoverer(table, samples)
	var err error
	if table.Pars != nil {
		err = c.coverActivities(ctx, newCore)
	} else {
		for err == nil && c.isPromising(0) {
			err = c.run(ctx, newCore)
		}
	}
	return c.report(), err
}

func newCoverer(table *Table, samples []Message) *coverer {
	return &coverer{
		table:   table,
		samples: samples,
		turns:   map[string]int{},
		taken:   map[transition]bool{},
		tries:   map[transition]int{},
	}
}

func (c *coverer) report() (report Coverage) {
	table := c.table
	table.reaches(0, func(int, int) bool { return true }, func(state int) bool {
		for _, event := range table.expected(state) {
			text := table.States[state] + ": " + table.Events[event]
			if c.taken[transition{state, event}] {
				report.Taken = append(report.Taken, text)
			} else {
				report.Missed = append(report.Missed, text)
			}
		}
		return false
	})
	return report
}

func (c *coverer) run(ctx context.Context, newCore func(*Host) *Core) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	stopIfCovered := func() {
		if c.planned.event == 0 {
			stop(errCovered)
		}
	}
	events := 0
	observe := func(e TraceEvent) {
		events++
		c.plan(c.noteTaken(e))
	}
	host := NewHost(c.table, nil, []RunOption{WithObserver(observe)})
	host.heedsContext = true
	host.betweenEvents = stopIfCovered
	core := newCore(host)

	c.plan(0)
	err := guard(func() error {
		err := core.Start(ctx, time.Time{}, 0)
		for err == nil && !core.Done() && !host.hasEnded(ctx) {
			before := events
			err = c.play(ctx, core, stop)
			if events == before {
				c.plan(core.State()) // the handler has ignored it
			}
		}
		return err
	})
	return outcomeOfCover(ctx, core, err)
}

// outcomeOfCover returns the error of a run, unless that only says that nothing was left to try.
func outcomeOfCover(ctx context.Context, core *Core, err error) error {
	cause := context.Cause(ctx)
	switch {
	case errors.Is(cause, errCovered) && (err == nil || errors.Is(err, context.Canceled)):
		return nil
	case err == nil && cause != nil:
		return core.describe(cause)
	case err != nil && core.status != statusFailed:
		return core.describe(err)
	}
	return err
}

// play makes the planned event happen to a machine that waits.
func (c *coverer) play(ctx context.Context, core *Core, stop context.CancelCauseFunc) error {
	event := c.planned.event
	letter := c.table.Letters[event]
	if from, takes := letter.sender(); takes {
		return core.Receive(ctx, time.Time{}, from, c.sample(letter))
	}
	if letter.Kind == "timeout" {
		timer := slices.IndexFunc(c.table.Timers, func(info TimerInfo) bool { return info.Timeout == event })
		return core.fire(ctx, time.Time{}, timer)
	}
	// It is a move. Nothing else will come, so the handler's decision may not take for ever.
	const patience = 100 * time.Millisecond
	o := &Offer{ctx: ctx, onlyDecision: true, state: c.planned.state}
	core.reactor.offer(o)
	if o.err != nil {
		return o.err
	}
	expired := reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(time.After(patience))}
	chosen, value, isOpen := reflect.Select(append(casesOf(o.sources), expired))
	if chosen == len(o.sources) {
		stop(errCovered)
		return nil
	}
	return o.sources[chosen].take(ctx, core, value, isOpen, nil)
}

// noteTaken returns the state to which an event leads.
func (c *coverer) noteTaken(happened TraceEvent) int {
	state := c.planned.state
	for _, event := range c.table.expected(state) {
		if c.table.Letters[event].By(happened.Instance) == happened {
			c.taken[transition{state, event}] = true
			next, _ := c.table.next(state, event)
			return next
		}
	}
	return state
}

func (c *coverer) plan(state int) {
	c.planned = transition{state: state}
	for _, event := range c.table.expected(state) {
		next, _ := c.table.next(state, event)
		isWorthIt := c.isDue(state, event) || c.isPassable(state, event) && c.isPromising(next)
		if isWorthIt && (c.planned.event == 0 || c.tries[transition{state, event}] < c.tries[c.planned]) {
			c.planned.event = event
		}
	}
	c.tries[c.planned]++
}

// isDue reports whether a transition is still to be tried. Each sample gets two chances.
func (c *coverer) isDue(state, event int) bool {
	t := transition{state, event}
	return !c.taken[t] && c.tries[t] < c.chances()
}

func (c *coverer) chances() int { return 2 + 2*len(c.samples) }

// isPassable gives up on a branch that the handler once took, and now refuses again and again.
// What lies behind it is then reported as missed.
func (c *coverer) isPassable(state, event int) bool {
	const mostTries = 1000
	t := transition{state, event}
	return c.isDue(state, event) || c.taken[t] && c.tries[t] < mostTries
}

func (c *coverer) isPromising(from int) bool {
	return c.table.reaches(from, c.isPassable, c.hasDue)
}

func (c *coverer) hasDue(state int) bool {
	return slices.ContainsFunc(c.table.expected(state), func(event int) bool { return c.isDue(state, event) })
}

// sample returns the user's samples of a message in turn, or else its zero value.
func (c *coverer) sample(letter Letter) Message {
	name := letter.Name
	if letter.Kind == "created" {
		name = ""
	}
	own := slices.DeleteFunc(slices.Clone(c.samples), func(m Message) bool { return m.MessageName() != name })
	if len(own) == 0 {
		return c.table.Coding.Types[name].zero
	}
	turn := c.turns[name]
	c.turns[name]++
	return own[turn%len(own)]
}
