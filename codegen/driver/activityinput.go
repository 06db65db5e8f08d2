package driver

import "slices"

// This file says how inputs and decisions reach activities.

// inputMustWait lets an input pass those that wait for other activities. Each activity gets its own in order.
func (a *Activities) inputMustWait(h *heldMessage, earlier []int) bool {
	if h.event == 0 {
		h.event = a.table.eventOf(h.from, h.message)
	}
	if h.event == 0 {
		return false // the protocol does not have it
	}
	isAwaitedBy := func(slot int) bool {
		return slices.ContainsFunc(earlier, func(e int) bool { return slices.Contains(a.par.activitiesWith[e], slot) })
	}
	if taker, _ := a.fitting(h.event, h.message); taker.state != NoState {
		return isAwaitedBy(a.table.details[taker.state].slot)
	}
	// It cannot be judged yet if an earlier input may bring the machine to where it is wanted.
	wanting := a.par.activitiesWith[h.event]
	isForLater := len(wanting) == 0 && len(earlier) > 0
	return isForLater || slices.ContainsFunc(wanting, isAwaitedBy) || a.core.mustWait(h)
}

// An offerKey stands for one wait of one state: for an input, or for its decision if the event is 0.
type offerKey struct {
	transition
	since int // the step at which the state was entered
}

// Offer collects the channels that the machine waits for. The handler is asked once for each wait of an activity,
// so a channel that is slow to yield is not replaced whenever another activity moves.
func (a *Activities) Offer(o *Offer) {
	if o.onlyDecision {
		a.actor.offerDecision(o, o.state)
		return
	}
	earlier := a.offered
	a.offered = make(map[offerKey]source, len(earlier))
	for _, state := range a.presentStates() {
		details := &a.table.details[state]
		since := max(a.enteredAt[0], a.enteredAt[1+details.slot])
		for i, event := range details.uncoded {
			from, takes := a.table.Letters[event].sender()
			if takes && isInput(from) && a.taker(event) == state && slices.Index(details.uncoded, event) == i {
				a.offerOne(o, offerKey{transition{state, event}, since}, earlier)
			}
		}
		if len(details.guards) == 0 || a.table.endsRun(state) || slices.ContainsFunc(details.moves, a.isOpen) {
			a.offerOne(o, offerKey{transition{state, 0}, since}, earlier)
		}
	}
}

func (a *Activities) offerOne(o *Offer, key offerKey, earlier map[offerKey]source) {
	before := len(o.sources)
	kept, isKept := earlier[key].(*channelSource)
	switch {
	case isKept && !kept.isSpent && !kept.values.IsNil():
		o.sources = append(o.sources, kept)
	case key.event != 0:
		a.actor.offerInput(o, key.event)
	default:
		o.state = key.state
		a.actor.offerDecision(o, key.state)
	}
	if len(o.sources) > before {
		a.offered[key] = o.sources[before]
	}
}
