package timed

import (
	"cmp"

	"github.com/z120c/z120c/lower/msg"
)

// A role says why a past time is live, that is, why it is carried from one node to the next.
// Nothing depends on the order of the roles, except that it gives the live times of a state a fixed order.
type role uint8

const (
	// afterInstance is a time no earlier than any event of an instance so far. Its next event comes no earlier.
	afterInstance role = iota
	// afterChannel is a time no earlier than any receive on a channel so far. Only the causal order needs it.
	afterChannel
	// measuredEnd is an end of the constraint whose values Tighten is measuring.
	measuredEnd
	// insideSymbol is no time. It records that a symbol has been entered and not yet left.
	insideSymbol
	// symbolEdge is the top or the bottom of such a symbol, going by its events so far.
	symbolEdge
	// runStart is the start of the run, from which absolute constraints count.
	runStart
	// openEnd is the end of a constraint that has been met, while the other is still to come.
	openEnd
	// timerStart is the start of a running timer that has a duration.
	timerStart
	// lastMessage is an instance's latest message event, which RaceFree will compare with its next.
	lastMessage
	// openTraceEnd is as openEnd, for a constraint that a trace puts on its own events.
	openTraceEnd
)

// hasVariable reports whether a role stands for a time.
func (r role) hasVariable() bool { return r != insideSymbol }

// onlyDelays reports whether all that a time in this role does is to keep later events from coming before it.
func (r role) onlyDelays() bool { return r == afterInstance || r == afterChannel }

// isOpen reports whether a later node can put a time in this role in an upper bound. Only then can the future
// rule out a timing of the past.
func (r role) isOpen() bool {
	switch r {
	case symbolEdge, runStart, openEnd, timerStart, lastMessage, openTraceEnd:
		return true
	default:
		return false
	}
}

// A liveKey names a live time. The functions below say what id and part are for each role.
type liveKey struct {
	role     role
	id, part int
}

func compareKeys(a, b liveKey) int {
	return cmp.Or(cmp.Compare(a.role, b.role), cmp.Compare(a.id, b.id), cmp.Compare(a.part, b.part))
}

var (
	runStartKey     = liveKey{role: runStart}
	measuredFromKey = liveKey{role: measuredEnd, part: 0}
	measuredToKey   = liveKey{role: measuredEnd, part: 1}
)

func instanceKey(e *msg.Event) liveKey {
	return liveKey{role: afterInstance, id: int(e.Instance)}
}

func channelKey(receive *msg.Event) liveKey {
	return liveKey{role: afterChannel, id: int(receive.Instance), part: int(receive.Peer)}
}

func symbolKey(symbol int) liveKey {
	return liveKey{role: insideSymbol, id: symbol}
}

func edgeKey(symbol int, which edge) liveKey {
	return liveKey{role: symbolEdge, id: symbol, part: int(which)}
}

func endKey(constraint *constraintInfo, end side) liveKey {
	return liveKey{role: openEnd, id: constraint.id, part: int(end)}
}

func lastMessageKey(e *msg.Event) liveKey {
	return liveKey{role: lastMessage, id: int(e.Instance)}
}

func traceEndKey(c TraceConstraint) liveKey {
	return liveKey{role: openTraceEnd, id: c.ID}
}

// timerKey returns the key of the timer that an event starts, stops or waits for. It numbers timers as it meets them.
func (m *Model) timerKey(e *msg.Event) liveKey {
	name := timerName{instance: e.Instance, name: e.Name}
	id, known := m.timerIDs[name]
	if !known {
		id = len(m.timerIDs)
		m.timerIDs[name] = id
	}
	return liveKey{role: timerStart, id: id}
}

// A liveTime is what the encoder keeps under a liveKey.
type liveTime struct {
	variable int
	// duration is set for a timerStart. One timer can be started in several places, with different durations.
	duration *msg.Constraint
}
