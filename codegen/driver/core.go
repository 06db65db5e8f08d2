package driver

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// A Reactor is the generated code of an instance. Each method that makes a reaction returns when the machine waits
// again, or [ErrDone] when the run is over.
type Reactor interface {
	// receive reacts to a message or an input. It returns ErrNotTaken if the state does not take it.
	receive(ctx context.Context, from string, m Message) error
	// timeout reacts to the timeout of a timer, which the state has.
	timeout(ctx context.Context, timer int) error
	// resume makes the moves of the present state, if it has any to make.
	resume(ctx context.Context) error
	// offer asks the handler for the channels of the inputs and the decision that the state waits for.
	offer(o *Offer)
	hooks() BoundHooks
}

// These pass between a [Reactor] and its [Core]. No caller sees them.
var (
	ErrDone     = errors.New("done")
	ErrNotTaken = errors.New("not taken")
)

// ErrUndecided is the outcome of a decision that is none of its type's constants.
var ErrUndecided = errors.New("the handler chose none of the moves")

// A Host is what a stepper runs in. The sessions of one table share one.
type Host struct {
	// Send is given each message that leaves, with its peer or [Environment].
	Send func(ctx context.Context, to string, m Message) error

	table *Table
	settings
	// now is the time of the reaction. A driver has a clock in its place, since a handler may be slow.
	now   time.Time
	clock func() time.Time
	// started, if it and the clock are set, is told of each start of a timer.
	started func(timer int, d time.Duration)
	// dropsUnexpected keeps the default Unexpected from ending a run.
	dropsUnexpected bool
	// heedsContext has a reaction stop between two events if its context has ended.
	heedsContext bool
	// betweenEvents, if it is set, may end the context at a moment when that troubles no handler.
	betweenEvents func()
	// stepped, if it is set, is told of each transition of a machine with activities or data.
	stepped func(transition)
}

// NewHost returns the host for a stepper that its user drives. A nil send drops the messages.
func NewHost(table *Table, send func(context.Context, string, Message) error, options []RunOption) *Host {
	if send == nil {
		send = func(context.Context, string, Message) error { return nil }
	}
	return &Host{Send: send, table: table, settings: settingsOf(options)}
}

// A status is where a machine is in its life.
type status uint8

const (
	statusNew      status = iota // neither started nor restored
	statusWaiting                // and nothing is held, and no peer has closed
	statusHolding                // waiting, with more to look at after each reaction
	statusReacting               // a handler or the send function is running
	statusDone
	statusFailed
)

// A Core is the part of a stepper that is the same for every protocol. A server
// has one for each session, so it is kept small, and what is rarely needed lies apart.
type Core struct {
	Host    *Host
	reactor Reactor
	timers  []timerState
	rare    *rarities
	// activities is nil unless the machine has some, or has data.
	activities activitySet

	state   int32
	variant int32
	choice  int32 // the move that the user has chosen in this state, counted from 1, or 0
	status  status
	// observed and heedsContext repeat the host, which saves a load at each event.
	observed, heedsContext bool
}

type rarities struct {
	held    []heldMessage
	closed  map[string]bool // the peers whose messages have all been taken
	failure error
}

// Init readies a core for its generated code.
func (c *Core) Init(reactor Reactor, host *Host) {
	c.Host = host
	c.reactor = reactor
	c.timers = make([]timerState, len(host.table.Timers))
	c.observed = len(host.observers) > 0 || len(host.table.Variants) > 0
	c.heedsContext = host.heedsContext
}

func (c *Core) needRarities() *rarities {
	if c.rare == nil {
		c.rare = new(rarities)
	}
	return c.rare
}

// State returns the present state.
func (c *Core) State() int { return int(c.state) }

// Done reports whether the run is over, well or not.
func (c *Core) Done() bool { return c.status >= statusDone }

// Enter makes a transition.
func (c *Core) Enter(state int) { c.state = int32(state) }

// Interrupted reports whether the reaction must stop, since the context of its driver has ended.
func (c *Core) Interrupted(ctx context.Context) bool { return c.heedsContext && c.Host.hasEnded(ctx) }

func (h *Host) hasEnded(ctx context.Context) bool {
	if h.betweenEvents != nil {
		h.betweenEvents()
	}
	return ctx.Err() != nil
}

// Observe is told of each event, after its handler and before its transition.
func (c *Core) Observe(event int) {
	if c.observed {
		c.observe(event, "")
	}
}

// ObserveMessage is Observe for an event whose message may have values that a trace shows. It may be nil.
func (c *Core) ObserveMessage(event int, m Message) {
	if c.observed {
		c.observe(event, c.valuesOf(m))
	}
}

// ObserveLost is Observe for a message that is never made, of which the chart gives some values.
func (c *Core) ObserveLost(event int, values func() TraceValues) {
	if c.observed {
		c.observe(event, values())
	}
}

func (c *Core) valuesOf(m Message) TraceValues {
	if coding := c.Host.table.Coding; m != nil && coding.Values != nil {
		return coding.Values(m)
	}
	return ""
}

func (c *Core) observe(event int, values TraceValues) {
	table := c.Host.table
	c.variant = int32(table.Variants[c.step(event)])
	traced := table.Letters[event].By(table.Instance)
	traced.Values = values
	for _, observer := range c.Host.observers {
		observer(traced)
	}
}

func (c *Core) step(event int) Step {
	return Step{State: c.mover(), Variant: int(c.variant), Event: event}
}

// Begin begins a reaction, unless something stands in its way. It and End are small enough to be inlined.
func (c *Core) Begin(now time.Time) bool {
	if c.status != statusWaiting {
		return false
	}
	c.status = statusReacting
	c.Host.now = now
	return true
}

// End reports whether a reaction has ended in the usual way. If not, Finish must follow.
func (c *Core) End(outcome error) bool {
	if outcome != nil || c.rare != nil {
		return false
	}
	c.status = statusWaiting
	return true
}

// finish ends a reaction. It first goes on with the messages that are held, and sees to the peers that have closed.
func (c *Core) finish(ctx context.Context, outcome error) error {
	if outcome == nil && c.rare != nil {
		outcome = c.takeHeld(ctx)
	}
	switch {
	case outcome == nil && c.rare != nil:
		c.status = statusHolding
	case outcome == nil:
		c.status = statusWaiting
	case errors.Is(outcome, ErrDone):
		c.status = statusDone
	default:
		return c.fail(outcome)
	}
	return nil
}

func (c *Core) fail(cause error) error {
	c.status = statusFailed
	c.needRarities().failure = c.describe(cause)
	return c.rare.failure
}

func (c *Core) describe(cause error) error {
	return &InstanceError{Instance: c.Host.table.Instance, State: c.where(), Err: cause}
}

// begin is Begin for the calls that have no other way to go on. Its error does not end the run.
func (c *Core) begin(now time.Time) error {
	switch c.status {
	case statusNew:
		return c.describe(errors.New("the machine has not been started"))
	case statusReacting:
		return c.describe(errors.New("the machine is in the middle of a reaction"))
	case statusDone:
		return c.describe(fmt.Errorf("%w: the run is over", ErrProtocol))
	case statusFailed:
		return c.rare.failure
	}
	c.status = statusReacting
	c.Host.now = now
	return nil
}

// Start makes the moves with which a run begins, from a state.
func (c *Core) Start(ctx context.Context, now time.Time, state int) error {
	if c.status != statusNew {
		return c.describe(errors.New("the machine has been started before"))
	}
	c.Enter(state)
	if state < 0 || state >= len(c.Host.table.States) || !c.Host.table.isOwn(state) {
		return c.fail(ErrProtocol)
	}
	c.status = statusReacting
	c.Host.now = now
	return c.finish(ctx, c.reactor.resume(ctx))
}

// A Choice is a constant of a generated type of choices, in a state that also waits for something.
type Choice interface {
	// move returns the state's table, the state, and the number of the move in it.
	move() (table *Table, state, number int)
}

// Choose makes a move that the user has chosen. If it is not one of the present state, the run goes on.
func (c *Core) Choose(ctx context.Context, now time.Time, choice Choice) error {
	if choice == nil {
		return c.describe(errors.New("the choice is nil"))
	}
	table, state, number := choice.move()
	if !c.Done() && (table != c.Host.table || !c.isIn(state)) {
		return c.describe(fmt.Errorf("%w: the choice is one of %s", ErrProtocol, NameOf(state, table.States)))
	}
	if c.activities != nil && !c.Done() {
		if err := c.activities.refuses(state, number); err != nil {
			return c.describe(err)
		}
	}
	return c.choose(ctx, now, state, number)
}

func (c *Core) choose(ctx context.Context, now time.Time, state, number int) error {
	if err := c.begin(now); err != nil {
		return err
	}
	if number <= 0 {
		return c.fail(ErrUndecided)
	}
	if c.activities != nil {
		return c.finish(ctx, c.activities.choose(ctx, state, number))
	}
	c.choice = int32(number)
	return c.finish(ctx, c.reactor.resume(ctx))
}

// TakeChoice returns the number of the move that was chosen, once. It returns 0 if none was.
func (c *Core) TakeChoice() int {
	number := c.choice
	c.choice = 0
	return int(number)
}

// shutDown tells the handler that its server is shutting down, and sends its goodbye if it has one.
func (c *Core) shutDown(ctx context.Context, now time.Time) error {
	hook := c.reactor.hooks().shuttingDown
	if hook == nil {
		return nil
	}
	if err := c.begin(now); err != nil {
		return err
	}
	goodbye, err := hook(ctx)
	if goodbye == nil {
		return c.finish(ctx, err)
	}
	for _, peer := range c.Host.table.Peers {
		if !c.hasClosed(peer) {
			err = errors.Join(err, c.Host.Send(ctx, peer, goodbye))
		}
	}
	if err == nil {
		err = ErrDone
	}
	return c.finish(ctx, err)
}

// UnlessIgnored returns the error of a Receive method, or nil if it only says that the message does not count.
func UnlessIgnored(err error) error {
	if errors.Is(err, ErrIgnore) {
		return nil
	}
	return err
}

// SendFailed adds the event to the error of a send.
func SendFailed(event fmt.Stringer, err error) error { return fmt.Errorf("%v: %w", event, err) }
