package driver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"
)

// A heldMessage is a message or an input that has come and has not been taken. A nil message is a peer's close.
//
// Those of one sender are taken in order, as from the queues of the checked model.
// Inputs count as having one sender, whether they come from the environment or from nowhere.
// In a par, though, an input waits only behind those for the same activity.
type heldMessage struct {
	from    string
	message Message
	// waits says that the machine has been found able to come to take it, where its stamp was waitsIn.
	waits   bool
	waitsIn int
	// event is that of an input, once a machine with activities has looked at it.
	event int
	// isUntold marks a close that came in the middle of a reaction, so that the handler has not heard of it.
	isUntold bool
}

func sameQueue(a, b string) bool { return a == b || isInput(a) && isInput(b) }

// Receive is the stepper's method of that name. Generated code has its own copy of these lines, which the compiler
// can inline, and calls the reactor directly.
func (c *Core) Receive(ctx context.Context, now time.Time, from string, m Message) error {
	if !c.Begin(now) {
		return c.Hold(ctx, now, from, m)
	}
	outcome := c.reactor.receive(ctx, from, m)
	if c.End(outcome) {
		return nil
	}
	return c.Finish(ctx, from, m, outcome)
}

// Hold puts a message behind those that are held, and takes what can be taken.
// If a reaction is running, that does so when it ends.
func (c *Core) Hold(ctx context.Context, now time.Time, from string, m Message) error {
	if m == nil {
		return c.describe(errors.New("the message is nil"))
	}
	return c.hold(ctx, now, heldMessage{from: from, message: m})
}

func (c *Core) hold(ctx context.Context, now time.Time, h heldMessage) error {
	isNested := c.status == statusReacting
	if !isNested {
		if err := c.begin(now); err != nil {
			return err
		}
	}
	rare := c.needRarities()
	rare.held = append(rare.held, h)
	if isNested {
		return nil
	}
	return c.finish(ctx, nil)
}

// Finish ends the reaction to a message. If the state has not taken it, it waits or is unexpected.
func (c *Core) Finish(ctx context.Context, from string, m Message, outcome error) error {
	if outcome != ErrNotTaken { //nolint:errorlint // it is never wrapped
		return c.finish(ctx, outcome)
	}
	c.status = statusHolding
	return c.Hold(ctx, c.Host.now, from, m)
}

// Input gives the machine an input. It waits if the state does not take it, since in the checked model an input
// comes only when it is wanted. One that the machine cannot come to take is refused, and the run goes on.
func (c *Core) Input(ctx context.Context, now time.Time, m Message) error {
	if m == nil {
		return c.Hold(ctx, now, Environment, m)
	}
	from := c.senderOfInput(m)
	isFirst := c.status == statusWaiting || c.status == statusHolding && !c.holdsFrom(from)
	if isFirst && !c.canComeToTake(from, m) {
		return c.describe(fmt.Errorf("%w: the input %q%s is not wanted; expected %v",
			ErrProtocol, m.MessageName(), c.valuesIn(m), c.namesOfExpected()))
	}
	return c.Receive(ctx, now, from, m)
}

// senderOfInput prefers the environment, if the chart has a message both as an input and as found.
func (c *Core) senderOfInput(m Message) string {
	if !c.canComeToTake(Environment, m) && c.Host.table.eventOf(Nowhere, m) != 0 {
		return Nowhere
	}
	return Environment
}

// Closed tells the machine that a peer has sent its last message.
func (c *Core) Closed(ctx context.Context, now time.Time, peer string) error {
	switch {
	case !slices.Contains(c.Host.table.Peers, peer):
		return c.describe(fmt.Errorf("%q is no peer of this instance", peer))
	case c.status == statusDone:
		return nil
	case c.status == statusReacting:
		return c.hold(ctx, now, heldMessage{from: peer, isUntold: true})
	}
	if err := c.begin(now); err != nil {
		return err
	}
	rare := c.needRarities()
	rare.held = append(rare.held, heldMessage{from: peer})
	return c.finish(ctx, c.tellClosed(ctx, peer))
}

func (c *Core) tellClosed(ctx context.Context, peer string) error {
	if hook := c.reactor.hooks().peerClosed; hook != nil {
		return hook(ctx, peer)
	}
	return nil
}

func (c *Core) holdsFrom(from string) bool { return c.lastHeldFrom(from) != nil }

// lastHeldFrom returns the end of a sender's queue, or nil if that is empty.
func (c *Core) lastHeldFrom(from string) *heldMessage {
	if c.rare == nil {
		return nil
	}
	for at := len(c.rare.held) - 1; at >= 0; at-- {
		if sameQueue(c.rare.held[at].from, from) {
			return &c.rare.held[at]
		}
	}
	return nil
}

func (c *Core) hasClosed(peer string) bool { return c.rare != nil && c.rare.closed[peer] }

// takeHeld makes reactions until the first message of each sender has to wait.
func (c *Core) takeHeld(ctx context.Context) error {
	for {
		at := c.nextHeld()
		if at < 0 {
			break
		}
		h := c.rare.held[at]
		c.rare.held = removeAt(c.rare.held, at)
		if err := c.deliver(ctx, h); err != nil {
			return err
		}
	}
	if most := c.Host.mostUntaken; len(c.rare.held) > most {
		return fmt.Errorf("more than %d messages are queued, which is the limit, while %q waits to be taken",
			most, c.rare.held[0].message.MessageName())
	}
	if len(c.rare.closed) > 0 {
		return c.judgeCloses()
	}
	if len(c.rare.held) == 0 {
		c.rare = nil
	}
	return nil
}

// removeAt takes constant time for the first element, which is the usual one.
func removeAt[T any](list []T, at int) []T {
	if at > 0 {
		return slices.Delete(list, at, at+1)
	}
	var zero T
	list[0] = zero
	return list[1:]
}

// nextHeld returns the index of the oldest message that is first in its queue and does not have to wait, or -1.
func (c *Core) nextHeld() int {
	var blocked []string
	var waitingInputs []int
	isInPar := c.activityStates() != nil
	for at := range c.rare.held {
		h := &c.rare.held[at]
		if isInPar && isInput(h.from) {
			if slices.Contains(waitingInputs, h.event) {
				continue
			}
			if !c.activities.inputMustWait(h, waitingInputs) {
				return at
			}
			waitingInputs = append(waitingInputs, h.event)
			continue
		}
		if slices.ContainsFunc(blocked, func(from string) bool { return sameQueue(from, h.from) }) {
			continue
		}
		if !c.mustWait(h) {
			return at
		}
		blocked = append(blocked, h.from)
	}
	return -1
}

func (c *Core) mustWait(h *heldMessage) bool {
	if h.message == nil || c.Host.noWaiting && !isInput(h.from) {
		return false
	}
	if h.waits && h.waitsIn == c.stamp() {
		return true
	}
	event := c.Host.table.eventOf(h.from, h.message)
	isForNow := c.has(event) && !c.isMisfitInput(h.from, event, h.message)
	h.waits = !isForNow && !c.discards(event) && c.canComeToTake(h.from, h.message)
	h.waitsIn = c.stamp()
	return h.waits
}

func (c *Core) isMisfitInput(from string, event int, m Message) bool {
	return isInput(from) && c.activities != nil && c.activities.misfits(event, m)
}

// canComeToTake reports whether the machine takes a message now, or can reach a
// state that does without taking another from the same queue.
func (c *Core) canComeToTake(from string, m Message) bool {
	table := c.Host.table
	event := table.eventOf(from, m)
	if event != 0 && c.isMisfitInput(from, event, m) {
		return c.activities.mayComeToFit(event)
	}
	if event == 0 || c.has(event) {
		return event != 0
	}
	leavesQueueAlone := func(state, e int) bool {
		if slices.Contains(table.Shadowed[state], e) {
			return false
		}
		sender, takes := table.Letters[e].sender()
		return !takes || !sameQueue(sender, from)
	}
	takesIt := func(state int) bool { return table.has(state, event) }
	if states := c.activityStates(); states != nil {
		// Most often it is for an activity that is busy, and then the others need no search.
		for _, slot := range table.Pars[c.State()].activitiesWith[event] {
			if table.reaches(states[slot], leavesQueueAlone, takesIt) {
				return true
			}
		}
	}
	return c.reaches(leavesQueueAlone, takesIt)
}

// deliver deals with something that does not have to wait.
func (c *Core) deliver(ctx context.Context, h heldMessage) error {
	if h.message == nil {
		if c.rare.closed == nil {
			c.rare.closed = map[string]bool{}
		}
		c.rare.closed[h.from] = true
		if h.isUntold {
			return c.tellClosed(ctx, h.from)
		}
		return nil
	}
	outcome := c.reactor.receive(ctx, h.from, h.message)
	if outcome != ErrNotTaken { //nolint:errorlint // it is never wrapped
		return outcome
	}
	if isInput(h.from) {
		return nil // the machine has gone another way since it was given
	}
	if event := c.Host.table.eventOf(h.from, h.message); c.discards(event) && !c.has(event) {
		c.ObserveMessage(event, h.message)
		return nil
	}
	reply, err := c.reactor.hooks().unexpected(ctx, h.message)
	err = UnlessIgnored(err)
	if err == ErrProtocol && c.Host.dropsUnexpected { //nolint:errorlint // a wrapped one is the handler's own
		err = nil
	}
	if reply != nil {
		err = errors.Join(err, c.Host.Send(ctx, h.from, reply))
	}
	if err != nil {
		return fmt.Errorf("%w: %s sent %q%s, a %T; expected %v",
			err, h.from, h.message.MessageName(), c.valuesIn(h.message), h.message, c.namesOfExpected())
	}
	return nil
}

// valuesIn returns a phrase for an error about a message, which is empty unless the charts compute with its fields.
func (c *Core) valuesIn(m Message) string {
	if values := c.valuesOf(m); values != "" {
		return " with " + string(values)
	}
	return ""
}

// judgeCloses decides what it means for a waiting machine that some peers have closed.
//
// In a final state the run is over if all its peers have closed, or all that the state has to do with. Elsewhere it
// has failed if no final state can be reached without them, and it would come to need one of them. In any other
// case it goes on: a timer or another peer may still end it.
func (c *Core) judgeCloses() error {
	table := c.Host.table
	isOpen := func(_, event int) bool { return !c.rare.closed[table.Letters[event].Peer] }
	hasOpenEvent := slices.ContainsFunc(c.expected(), func(e int) bool { return isOpen(0, e) })
	if c.isFinal() && (!hasOpenEvent || len(c.rare.closed) == len(table.Peers)) {
		return ErrDone
	}
	if c.reaches(isOpen, table.endsRun) {
		return nil
	}
	var needed string
	talksToClosedPeer := func(state int) bool {
		for _, event := range table.expected(state) {
			if !isOpen(state, event) {
				needed = table.Letters[event].Peer
				return true
			}
		}
		return false
	}
	if c.reaches(isOpen, talksToClosedPeer) {
		return fmt.Errorf("%w: %s has closed: %w", ErrProtocol, needed, io.ErrUnexpectedEOF)
	}
	return nil
}
