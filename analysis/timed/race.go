package timed

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// mostRaces is how many races are reported. The first settles the status.
const mostRaces = 20

// RaceFree tells whether the constraints keep every message from arriving before one that is drawn above it.
// Its faults are as those of analysis.RaceFree, with at most one for each arrival that can come too early.
// Pass true if Consistent holds, which saves following each race to the end of a path.
func (m *Model) RaceFree(consistent bool) analysis.Verdict {
	r := &raceSearch{
		witnessSearch: m.newWitnessSearch(consistent),
		claimIDs:      map[*msg.Event]int{},
		reported:      map[int]bool{},
	}
	r.enc.causal = true
	r.inspect = r.lookForRaces
	r.confirm = r.report
	finished := r.run(func() bool { return len(r.faults) >= mostRaces })
	switch {
	case len(r.faults) > 0:
		return analysis.Verdict{Status: analysis.Fails, Faults: r.faults[:min(mostRaces, len(r.faults))]}
	case !finished:
		return analysis.Verdict{Status: analysis.Unknown, Cutoff: outOfBudget(r.visited)}
	case r.unconfirmed:
		return analysis.Verdict{Status: analysis.Unknown, Cutoff: unconfirmedFault(r.visited)}
	default:
		return analysis.Verdict{Status: analysis.Holds}
	}
}

// A raceSearch is a search in the causal order, whose claims are that an arrival comes before a message event
// that is drawn above it. It tries only neighbours on a lifeline: if any two can swap, two neighbours can.
//
// Neighbours may lie in different nodes. So for an instance's last message event in a node, a step branches off
// that keeps its time live, until the instance has another. The claim of such a step has its first event, but no id.
type raceSearch struct {
	*witnessSearch
	claimIDs map[*msg.Event]int // by the arrival that comes too early
	reported map[int]bool       // by claim id
	faults   []analysis.Fault
	// unconfirmed says that a race was found in a widened zone, where it may not be real.
	unconfirmed bool
}

func (r *raceSearch) lookForRaces(from *witnessStep, node int) {
	for _, slot := range from.slots {
		if slot.key.role == lastMessage {
			r.lookAcrossNodes(from, node, slot.key)
			return
		}
	}
	r.push(from, node, claim{})

	claimAbout := func(first int) claim {
		return claim{first: analysis.Place{Node: node, Event: first}, beforeFirst: &from.step}
	}
	order := r.model.orderOf(node)
	for second, above := range order.messagesAbove {
		for _, first := range above {
			r.trySwap(from, claimAbout(int(first)), r.enc.timeOf(int(first)), analysis.Place{Node: node, Event: second})
		}
	}
	for _, last := range order.lastMessages {
		key := lastMessageKey(&order.events[last])
		r.enc.live[key] = liveTime{variable: r.enc.timeOf(last)}
		r.push(from, node, claimAbout(last))
		delete(r.enc.live, key)
	}
}

// lookAcrossNodes tries a message event from an earlier node against the first ones that its instance has in this
// node. If it has none here, the event stays live.
func (r *raceSearch) lookAcrossNodes(from *witnessStep, node int, key liveKey) {
	order := r.model.orderOf(node)
	isOnInstance := func(event int) bool { return int(order.events[event].Instance) == key.id }
	if !slices.ContainsFunc(order.lastMessages, isOnInstance) {
		r.push(from, node, from.claim)
		return
	}
	first, _ := r.enc.take(key)
	for second, above := range order.messagesAbove {
		if isOnInstance(second) && len(above) == 0 {
			r.trySwap(from, from.claim, first.variable, analysis.Place{Node: node, Event: second})
		}
	}
}

// trySwap completes a claim with its second event, which is in the latest node. It goes on in the timings, if there
// are any, in which that is strictly earlier than the variable firstTime.
func (r *raceSearch) trySwap(from *witnessStep, c claim, firstTime int, second analysis.Place) {
	e := &r.model.orderOf(second.Node).events[second.Event]
	if !isArrival(e) {
		return // any other event waits for those above it
	}
	if r.claimIDs[e] == noClaim {
		r.claimIDs[e] = noClaim + 1 + len(r.claimIDs)
	}
	c.id = r.claimIDs[e]
	c.second = second
	if r.reported[c.id] {
		return
	}
	swapped := difference.Bound{From: r.enc.timeOf(second.Event), To: firstTime, Least: interval.Tiny}
	r.push(from, second.Node, c, swapped)
}

func (r *raceSearch) report(s *witnessStep) {
	if s.widened {
		r.unconfirmed = true
		return
	}
	c := s.claim
	if r.reported[c.id] {
		return
	}
	r.reported[c.id] = true
	// The fault's path leads from the node of the first event to that of the second.
	path := c.atSecond.path()[len(c.beforeFirst.path()):]
	r.faults = append(r.faults, analysis.Fault{Path: path, Events: []analysis.Place{c.first, c.second}})
}
