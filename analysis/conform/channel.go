package conform

import (
	"slices"

	"github.com/z120c/z120c/lower/data"
)

// A route is the way from one instance to another.
type route struct{ from, to int }

// A channel holds the messages in flight on a route, oldest first. Its elements never change, so that copies of a
// configuration can share them.
type channel []message

// A message is one that is in flight.
type message struct {
	name   string
	link   int
	owner  owner
	values []data.Value // of its fields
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

// find returns the index of a message that can be received next, whatever its values, or -1. It may overtake only
// messages of its own owner, whose run refuses that unless the chart draws it.
func (c channel) find(wanted message) int {
	for i, m := range c {
		if m.name == wanted.name && m.link == wanted.link && m.owner == wanted.owner {
			return i
		}
		if m.owner != wanted.owner || m.owner == noOwner {
			break
		}
	}
	return -1
}

// without returns the channel without the message at an index.
func (c channel) without(index int) channel {
	if index == 0 {
		return c[1:]
	}
	return slices.Concat(c[:index], c[index+1:])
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
