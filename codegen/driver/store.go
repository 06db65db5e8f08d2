package driver

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

const storedFormat = 1

// A storedMachine is all of a stepper but its handler. Its JSON is a format that later releases read.
type storedMachine struct {
	Format  int           `json:"format"`
	State   string        `json:"state"` // as MarshalText gives it
	Variant int32         `json:"variant,omitempty"`
	Done    bool          `json:"done,omitempty"`
	Timers  []storedTimer `json:"timers,omitempty"`
	Queued  []storedItem  `json:"queued,omitempty"`
	// Activities has the name of each activity's state, in written order, if State is a par.
	Activities []string `json:"activities,omitempty"`
	// Variables is an object with each of the instance's variables, by its name in the chart.
	Variables json.RawMessage `json:"variables,omitempty"`
}

// A variableHolder is the generated code of an instance that has variables.
type variableHolder interface {
	storeVariables() ([]byte, error)
	// readVariables changes nothing. The function that it returns gives the variables their stored values.
	readVariables(stored []byte) (assign func(), err error)
}

// A storedTimer has its times in nanoseconds. Left is negative if the timer is overdue.
type storedTimer struct {
	Name     string        `json:"name"`
	Left     time.Duration `json:"left"`
	Duration time.Duration `json:"duration"`
}

// A storedItem is a message that is held, or a peer's close.
type storedItem struct {
	From   string `json:"from"`
	Line   *line  `json:"item,omitempty"`
	Closed bool   `json:"closed,omitempty"`
}

// Store returns the machine as JSON, with what is left of its timers at a time.
func (c *Core) Store(now time.Time) ([]byte, error) {
	if c.status == statusFailed {
		return nil, c.rare.failure
	}
	table := c.Host.table
	stored := storedMachine{
		Format:  storedFormat,
		State:   NameOf(c.State(), table.States) + table.Version,
		Variant: c.variant,
		Done:    c.Done(),
	}
	for _, state := range c.activityStates() {
		stored.Activities = append(stored.Activities, table.States[state])
	}
	for timer, t := range c.timers {
		if c.Runs(timer) {
			running := storedTimer{Name: table.Timers[timer].Name, Left: t.deadline.Sub(now), Duration: t.duration}
			stored.Timers = append(stored.Timers, running)
		}
	}
	var err error
	stored.Queued, err = c.storeQueues()
	if err != nil {
		return nil, c.describe(err)
	}
	if holder, hasVariables := c.reactor.(variableHolder); hasVariables {
		stored.Variables, err = holder.storeVariables()
		if err != nil {
			return nil, c.describe(err)
		}
	}
	return json.Marshal(stored)
}

func (c *Core) storeQueues() ([]storedItem, error) {
	if c.rare == nil {
		return nil, nil
	}
	var items []storedItem
	for _, peer := range c.Host.table.Peers {
		if c.hasClosed(peer) {
			items = append(items, storedItem{From: peer, Closed: true})
		}
	}
	for _, h := range c.rare.held {
		if h.message == nil {
			items = append(items, storedItem{From: h.from, Closed: true})
			continue
		}
		if c.Host.table.eventOf(h.from, h.message) == 0 {
			return nil, fmt.Errorf("a queued %T cannot be stored, since the protocol does not have it", h.message)
		}
		l, err := c.Host.table.Coding.toLine(h.message)
		if err != nil {
			return nil, err
		}
		items = append(items, storedItem{From: h.from, Line: &l})
	}
	return items, nil
}

// Restore is Start for a machine that Store has returned, or a state's MarshalText. If the data is neither,
// or is of another version of the machine, the core stays as it was.
func (c *Core) Restore(ctx context.Context, now time.Time, data []byte) error {
	if c.status != statusNew {
		return c.Start(ctx, now, 0) // which refuses
	}
	stored, err := parseStored(data)
	if err == nil {
		err = c.load(stored, now)
	}
	if err != nil {
		return c.describe(err)
	}
	if stored.Done {
		c.status = statusDone
		return nil
	}
	return c.Start(ctx, now, c.State())
}

// load changes the core only if all is well.
func (c *Core) load(stored storedMachine, now time.Time) error {
	table := c.Host.table
	var state int
	if err := ParseState(&state, []byte(stored.State), table.Version, table.States); err != nil {
		return err
	}
	timers, err := restoreTimers(table, stored.Timers, now)
	if err != nil {
		return err
	}
	held, err := restoreQueues(table, stored.Queued)
	if err != nil {
		return err
	}
	assignVariables := func() {}
	if holder, hasVariables := c.reactor.(variableHolder); hasVariables {
		assignVariables, err = holder.readVariables(stored.Variables)
		if err != nil {
			return err
		}
	}
	if c.activities != nil {
		if err := c.activities.restore(state, stored.Activities); err != nil {
			return err
		}
	}
	assignVariables()
	c.Enter(state)
	c.timers = timers
	c.variant = stored.Variant
	if held != nil {
		c.needRarities().held = held
	}
	return nil
}

func parseStored(data []byte) (storedMachine, error) {
	var stored storedMachine
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		stored.State = string(data)
		return stored, nil
	}
	if err := json.Unmarshal(data, &stored); err != nil {
		return stored, fmt.Errorf("the stored machine is damaged: %w", err)
	}
	if stored.Format != storedFormat {
		return stored, fmt.Errorf("the stored machine has format %d, and this code reads %d",
			stored.Format, storedFormat)
	}
	return stored, nil
}

func restoreTimers(table *Table, stored []storedTimer, now time.Time) ([]timerState, error) {
	timers := make([]timerState, len(table.Timers))
	for _, t := range stored {
		timer := slices.IndexFunc(table.Timers, func(info TimerInfo) bool { return info.Name == t.Name })
		if timer < 0 || t.Duration <= 0 {
			return nil, fmt.Errorf("the stored machine is damaged: it has a timer %q of %v", t.Name, t.Duration)
		}
		timers[timer] = timerState{deadline: now.Add(t.Left), duration: t.Duration}
	}
	return timers, nil
}

func restoreQueues(table *Table, items []storedItem) ([]heldMessage, error) {
	var held []heldMessage
	for _, item := range items {
		if item.Closed && slices.Contains(table.Peers, item.From) {
			held = append(held, heldMessage{from: item.From})
			continue
		}
		if item.Line == nil {
			return nil, fmt.Errorf("the stored machine is damaged: it has an empty item from %q", item.From)
		}
		m, err := table.Coding.fromLine(*item.Line)
		if err != nil {
			return nil, err
		}
		if table.eventOf(item.From, m) == 0 {
			return nil, fmt.Errorf("the stored machine is damaged: it has a message %q from %q",
				item.Line.Message, item.From)
		}
		held = append(held, heldMessage{from: item.From, message: m})
	}
	return held, nil
}
