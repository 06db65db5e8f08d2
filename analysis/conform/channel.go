package conform

import "slices"

// A route is the way from one instance to another.
type route struct{ from, to int }

// A channel holds the messages in flight on a route, oldest first. Its elements never change, so that copies of a
// configuration can share them.
type channel []message

// A message is one that is in flight.
type message struct {
	name  string
	link  int
	owner owner
}

// An owner is the part whose run has sent a message, and must receive it.
type owner struct {
	round    int // the round's number
	activity int
}

// The owners that are no activity. Rounds are numbered from 1.
var (
	outerOwner = owner{activity: -1}
	// noOwner has the messages of an activity that their receiver has abandoned.
	noOwner = owner{activity: -2}
)

// find returns the index of a message that can be received next, or -1.
//
// It may pass messages that are discarded, since a trace need not show that. It may also pass those of its own owner,
// whose run refuses that unless the chart draws the overtaking.
func (c channel) find(wanted message) int {
	for i, m := range c {
		if m == wanted {
			return i
		}
		if m.owner != noOwner && m.owner != wanted.owner {
			break
		}
	}
	return -1
}

// afterReceiving returns the channel without the message at an index, and without the discarded ones before it.
func (c channel) afterReceiving(index int) channel {
	overtaken := filter(c[:index], func(m message) bool { return m.owner != noOwner })
	if len(overtaken) == 0 {
		return c[index+1:]
	}
	return append(overtaken, c[index+1:]...)
}

// afterAbandoning returns the channel in which the messages of a round have no owner.
func (c channel) afterAbandoning(round int) channel {
	c = slices.Clone(c)
	for i := range c {
		if c[i].owner.round == round {
			c[i].owner = noOwner
		}
	}
	return c
}
