package plain

import (
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
)

// Safety is what the search of the machines themselves has found. It needs no graph to compare them with.
type Safety struct {
	Receptive, StallFree Finding
	// Holes are sorted by instance, state, peer and message, and no two agree in all four.
	Holes []Hole
	// Stalls are sorted by instance and state, and no two agree in both.
	Stalls []Stall
}

// A Finding is the verdict on one property.
type Finding struct {
	Status analysis.Status
	// Complete says that it is proved that there are no more faults than those listed. It is so if the property holds.
	Complete bool
	// If it is not, there are no more in the runs that never have over QueueBound messages in a queue.
	// That is 0 if the search did not get so far for any length.
	QueueBound int
	Cutoff     analysis.Cutoff
}

// A Hole is a message that can reach a state which has no transition for it.
type Hole struct {
	Waiting
	// Peer is the sender. Message is empty for the signal that creates an instance.
	Peer, Message string
	// Witness ends just before the message would be taken.
	Witness
}

// A Stall is a state that is not final, and in which an instance can wait for ever.
type Stall struct {
	Waiting
	// Witness ends where all the machines rest.
	Witness
}

// Waiting says where an instance waits.
type Waiting struct {
	Instance string
	// State is the name of one of the machine's states, or of a state of one of its activities. In a par, a hole is
	// that of the first activity which has the message anywhere, and otherwise that of the par's own state.
	// A stall is that of each activity which is not final.
	State string
	Span  source.Span
}

// A Witness is a run of the machines.
type Witness struct {
	// Events come in an order in which they can happen. A message that the network drops is Lost, and one from
	// nowhere is Found; both keep their peer. One that its receiver discards, or drops at a hole, is a Receive.
	Events []conform.Event
	// Shortest is false if the search ran out of states before it could rule out a shorter one.
	Shortest bool
}

// Safety looks for the holes and the stalls of some instances, or of all if none is named.
// It may run at the same time as Exact, once Machines has returned.
func (c *Checker) Safety(instances []string) Safety {
	unknown := Finding{Status: analysis.Unknown}
	return Safety{Receptive: unknown, StallFree: unknown}
}
