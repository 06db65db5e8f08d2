package plaingen_test

import (
	"fmt"
	"slices"
	"time"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// An event is one that the harness has seen.
type event struct {
	Instance, Kind, Peer, Name string
	At                         time.Duration
	IsDropped                  bool
}

func (e event) is(l plain.Letter) bool {
	return l.Kind.String() == e.Kind && l.Peer == e.Peer && l.Name == e.Name
}

// A replay is the checked system, written from its definition: machines, and a FIFO queue from each to each.
type replay struct {
	machines []plain.Machine
	states   []int
	queues   map[[2]string][]string
	// wasImpatient says that a timeout has come while a message could be taken, or an instance had to move.
	wasImpatient bool
	// hasCrossed says that messages have been under way in both directions of a link.
	hasCrossed bool
}

func newReplay(machines []plain.Machine) *replay {
	return &replay{machines: machines, states: make([]int, len(machines)), queues: map[[2]string][]string{}}
}

func (r *replay) state(instance int) *plain.State {
	return &r.machines[instance].States[r.states[instance]]
}

func (r *replay) isAtHead(instance int, t plain.Transition) bool {
	queue := r.queues[[2]string{t.Peer, r.machines[instance].Instance}]
	return t.Kind.Receives() && len(queue) > 0 && queue[0] == t.Name
}

func (r *replay) isBusy() bool {
	for instance := range r.machines {
		canTake := func(t plain.Transition) bool { return r.isAtHead(instance, t) }
		if r.state(instance).Obliged() || slices.ContainsFunc(r.state(instance).Next, canTake) {
			return true
		}
	}
	return false
}

// step returns the transition of an event, or why the system cannot do it.
func (r *replay) step(e event) (plain.Transition, error) {
	instance := slices.IndexFunc(r.machines, func(m plain.Machine) bool { return m.Instance == e.Instance })
	state := r.state(instance)
	at := slices.IndexFunc(state.Next, func(t plain.Transition) bool { return e.is(t.Letter) })
	if at < 0 {
		return plain.Transition{}, fmt.Errorf("the state %s does not have it", state.Name)
	}
	t := state.Next[at]
	outgoing := [2]string{e.Instance, e.Peer}
	incoming := [2]string{e.Peer, e.Instance}
	switch {
	case e.IsDropped:
		if !t.Unreliable {
			return t, fmt.Errorf("it cannot be lost in %s", state.Name)
		}
	case t.Kind.Sends():
		r.queues[outgoing] = append(r.queues[outgoing], t.Name)
		r.hasCrossed = r.hasCrossed || len(r.queues[incoming]) > 0
	case t.Kind.Receives():
		if !r.isAtHead(instance, t) {
			return t, fmt.Errorf("the queue is %q", r.queues[incoming])
		}
		r.queues[incoming] = r.queues[incoming][1:]
	case t.Kind == msg.Timeout:
		r.wasImpatient = r.wasImpatient || r.isBusy()
	}
	r.states[instance] = t.To
	return t, nil
}

// checkTimeouts follows the events of one instance, whose machine has some steps. No timeout may come before the
// duration of its start has passed. If the handler takes no time, it must come as soon after that as it is awaited.
func checkTimeouts(steps []plain.VariantStep, m plain.Machine, events []event, isPrompt bool) error {
	const readingTime = 10 * time.Millisecond // for which a driver may put a timeout off
	var state, variant int
	var previous time.Duration
	deadlines := map[string]time.Duration{}
	for _, e := range events {
		if e.Instance != m.Instance {
			continue
		}
		at := slices.IndexFunc(steps, func(s plain.VariantStep) bool {
			return s.State == state && s.Variant == variant && e.is(s.Letter)
		})
		if at < 0 {
			return fmt.Errorf("%v: the state %s does not have it", e, m.States[state].Name)
		}
		step := steps[at]
		switch step.Kind {
		case msg.StartTimer:
			deadlines[e.Name] = e.At + step.Duration
		case msg.Timeout:
			deadline := deadlines[e.Name]
			if e.At < deadline || isPrompt && e.At > max(deadline, previous)+readingTime {
				return fmt.Errorf("%v: the deadline is %v", e, deadline)
			}
		}
		next := m.States[state].Next
		state = next[slices.IndexFunc(next, func(t plain.Transition) bool { return t.Letter == step.Letter })].To
		variant = step.ToVariant
		previous = e.At
	}
	return nil
}
