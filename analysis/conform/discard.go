package conform

// This file says which messages an instance may discard when no channel shows them: those that are found, and all of
// them if the trace has only one side.

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// An unseenMessage is a kind of message that may come without a send in the trace.
type unseenMessage struct {
	route
	name    string
	isFound bool
}

// An allowance says how many more of each unseen message may be discarded. It is replaced, and never changed.
type allowance map[unseenMessage]int

const anyNumber = math.MaxInt

// afterAbandoning adds what can still come to an instance from the activities of a round.
func (a allowance) afterAbandoning(r *round, instance int) allowance {
	sum := allowance{}
	maps.Copy(sum, a)
	for _, p := range r.parts {
		for m, count := range p.run.stillToCome(instance) {
			sum[m] += min(count, anyNumber-sum[m])
		}
	}
	return sum
}

// stillToCome returns the unseen messages that can reach an instance if it has no more events in a run.
//
// An answer to a message of the same chart can come only if that was sent. Of any other, any number is allowed.
func (r *Run) stillToCome(instance int) allowance {
	toCome := allowance{}
	if r.side != everyone {
		for _, reading := range r.readings {
			for m, count := range r.inFlightTo(instance, reading) {
				toCome[m] = max(toCome[m], count)
			}
		}
	}
	for node := range r.graph.Nodes {
		for _, e := range r.graph.Nodes[node].Events() {
			if int(e.Instance) != instance {
				continue
			}
			sender, hasSender := r.instances[e.Details().Intended]
			switch {
			case e.Kind == msg.Found && hasSender:
				toCome[unseenMessage{route: route{from: sender, to: instance}, name: e.Name, isFound: true}] = anyNumber
			case e.Kind == msg.Receive && r.side != everyone && r.orderOf(node).start.waits[e.Partner] == 0:
				toCome[unseenOf(&e)] = anyNumber
			}
		}
	}
	return toCome
}

// inFlightTo counts the messages that peers, whose events are not seen, can have sent in the open nodes of a reading.
func (r *Run) inFlightTo(instance int, reading *reading) allowance {
	inFlight := allowance{}
	for at := reading.first; at != nil; at = at.next {
		if at.isGap() {
			continue
		}
		for i, e := range r.graph.Nodes[at.node].Events() {
			isToCome := at.waits[i] > 0 || slices.Contains(at.ready, int32(i))
			if e.Kind == msg.Receive && int(e.Instance) == instance && isToCome && at.waits[e.Partner] == 0 {
				inFlight[unseenOf(&e)]++
			}
		}
	}
	return inFlight
}

func unseenOf(receive *msg.Event) unseenMessage {
	return unseenMessage{route: route{from: int(receive.Peer), to: int(receive.Instance)}, name: receive.Name}
}

// afterDiscarding uses up one message.
func (a allowance) afterDiscarding(m unseenMessage) allowance {
	if a[m] == anyNumber {
		return a
	}
	a = maps.Clone(a)
	a[m]--
	if a[m] == 0 {
		delete(a, m)
	}
	return a
}

// without returns the allowance without the messages that can no longer come.
func (a allowance) without(isPast func(unseenMessage) bool) allowance {
	for m := range a {
		if isPast(m) {
			rest := maps.Clone(a)
			maps.DeleteFunc(rest, func(m unseenMessage, _ int) bool { return isPast(m) })
			return rest
		}
	}
	return a
}

// sorted returns the messages in an order that depends on nothing else.
func (a allowance) sorted() []unseenMessage {
	return slices.SortedFunc(maps.Keys(a), func(m, n unseenMessage) int {
		return cmp.Or(m.compare(n.route), cmp.Compare(m.name, n.name), cmp.Compare(bit(m.isFound), bit(n.isFound)))
	})
}

func (r route) compare(other route) int {
	return cmp.Or(cmp.Compare(r.from, other.from), cmp.Compare(r.to, other.to))
}

func bit(isSet bool) int {
	if isSet {
		return 1
	}
	return 0
}
