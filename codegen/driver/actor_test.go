package driver

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"
)

// parOf makes the table of a machine with a state Par, which has activities and is followed by a state then, or by
// none for "". Own and each activity are as for tableOf. An interrupt stops the timers that the activities wait for.
func parOf(own, then string, activities ...string) *Table {
	flat := tableOf(strings.Join(append([]string{own}, activities...), ","))
	typeOf := func(transitions string, more ...string) *Table {
		part := &Table{States: tableOf(transitions).States}
		for _, name := range more {
			intern(&part.States, name)
		}
		part.next = func(state, event int) (int, bool) {
			next, has := flat.next(flat.state(part.States[state]), event)
			return part.state(flat.States[next]), has
		}
		part.final = func(state int) bool { return strings.HasSuffix(part.States[state], ".") }
		return part
	}
	outer := typeOf(own)
	if then != "" {
		outer = typeOf(own, then)
	}
	t := *flat
	t.States = outer.States
	t.next = outer.next
	t.final = outer.final
	t.HasChannels = true

	par := &Par{Then: outer.state(then)}
	t.Pars = map[int]*Par{outer.state("Par"): par}
	t.Crossing = map[int][]string{outer.state("Par"): t.Peers}
	var types []ActivityType
	start := len(outer.States)
	for _, activity := range activities {
		part := typeOf(activity)
		types = append(types, ActivityType{part})
		par.Starts = append(par.Starts, start)
		start += len(part.States)
		for timer, info := range t.Timers {
			if strings.Contains(activity, "*"+info.Name) {
				par.Timers = append(par.Timers, timer)
			}
		}
	}
	return WithActivities(&t, types...)
}

// An actor is a machine with activities, in the way of generated code.
type actor struct {
	*machine
	activities Activities
	// deciders has the Decide methods that return channels, by state. The other decisions take the first move.
	deciders map[string]func(context.Context) (<-chan int, error)
	// states are those that it was told of.
	states []string
}

func newActor(own, then string, activities ...string) *actor {
	return actorOf(parOf(own, then, activities...))
}

func actorOf(table *Table) *actor {
	a := &actor{machine: machineOf(table), deciders: map[string]func(context.Context) (<-chan int, error){}}
	a.initialize = func(host *Host) {
		a.core.Init(a, host)
		a.activities.Init(&a.core, a)
	}
	return a
}

func (a *actor) pick(state string, number int) Choice {
	return pick{a.table, a.table.state(state), number}
}

func (a *actor) wantAt(t *testing.T, position string) {
	t.Helper()
	want(t, a.core.where(), position)
}

func (a *actor) resume(ctx context.Context) error { return a.activities.Resume(ctx) }

func (a *actor) offer(o *Offer) { a.activities.Offer(o) }

func (a *actor) receive(ctx context.Context, from string, message Message) error {
	event := a.table.eventOf(from, message)
	if !a.activities.Has(event) {
		return ErrNotTaken
	}
	if err := a.handle(ctx, event); err != nil {
		return UnlessIgnored(err)
	}
	return a.activities.Take(ctx, event)
}

func (a *actor) timeout(ctx context.Context, timer int) error {
	event := a.table.Timers[timer].Timeout
	if err := a.handle(ctx, event); err != nil {
		return err
	}
	return a.activities.Take(ctx, event)
}

func (a *actor) move(ctx context.Context, event int) error {
	if err := a.perform(ctx, event); err != nil {
		return err
	}
	a.core.Observe(event)
	return nil
}

func (a *actor) decide(context.Context, int) (int, error) { return 1, nil }

func (a *actor) entered(_ context.Context, activity, state int) error {
	start := slices.IndexFunc(a.table.details, func(d stateDetails) bool { return d.activity == activity })
	a.states = append(a.states, a.table.States[start+state])
	return nil
}

func (a *actor) durationOf(timer int) time.Duration { return a.table.Timers[timer].Usual }

func (a *actor) offerInput(o *Offer, event int) {
	if ask := a.inputs[a.table.Events[event]]; ask != nil {
		from, _ := a.table.Letters[event].sender()
		OfferInput(o, from, ask, Itself[note])
	}
}

func (a *actor) offerDecision(o *Offer, state int) {
	if ask := a.deciders[a.table.States[state]]; ask != nil {
		OfferDecision(o, ask)
	}
}
