package weave

import (
	"slices"

	"github.com/z120c/z120c/ast"
)

// An end is one end of a message, with its copies in the other branches of an alt.
type end struct {
	*Item
	copies []*Item
}

// A channel is a sender's lane and a receiver's.
type channel struct{ sender, receiver int32 }

func (e end) channel() channel {
	if e.Sends() {
		return channel{e.Lane, e.Peer}
	}
	return channel{e.Peer, e.Lane}
}

// settle gives an end and its copies their role and link.
func (e end) settle(role Role, link int32) {
	e.Role = role
	e.Link = link
	for _, item := range e.copies {
		item.Role = role
		item.Link = link
	}
}

// A spelling says which names count as the same.
type spelling uint8

const (
	exactCase spelling = iota
	anyCase
)

// An identity is what the two ends of a message agree on.
type identity struct {
	channel
	name, tag string
}

func (e end) identity(s spelling) identity {
	if s == anyCase {
		return identity{e.channel(), ast.Fold(e.Event.Name), ast.Fold(e.Event.Tag)}
	}
	return identity{e.channel(), e.Event.Name, e.Event.Tag}
}

func (id identity) hash() uint32 {
	const prime = 16777619
	hash := uint32(id.sender)<<16 ^ uint32(id.receiver)
	for _, text := range [...]string{id.name, id.tag} {
		for i := range len(text) {
			hash = hash*prime + uint32(text[i])
		}
	}
	return hash
}

// A groupKey is the hash of an end's identity, and below that the end's index.
// Sorting these is several times faster than sorting by name, and needs no map.
type groupKey uint64

func (k groupKey) hash() uint32  { return uint32(k >> 32) }
func (k groupKey) index() uint32 { return uint32(k) }

// forEachGroup visits each set of ends that have one identity. The ends of a
// group keep their order. The slice is valid only during the call.
func (w *weaver) forEachGroup(ends []end, s spelling, visit func(group []end)) {
	w.keys = slices.Grow(w.keys[:0], len(ends))
	for i, e := range ends {
		w.keys = append(w.keys, groupKey(e.identity(s).hash())<<32|groupKey(i))
	}
	slices.Sort(w.keys)
	for rest := w.keys; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].hash() == rest[0].hash() {
			count++
		}
		// Different identities may have one hash, so this may take more than one round.
		for sameHash := rest[:count]; len(sameHash) > 0; {
			sameHash = w.takeGroup(ends, s, sameHash)
			visit(w.group)
		}
		rest = rest[count:]
	}
}

// takeGroup sets w.group to the ends that have the identity of the first key's. It returns the other keys, in place.
func (w *weaver) takeGroup(ends []end, s spelling, keys []groupKey) (others []groupKey) {
	first := ends[keys[0].index()]
	id := first.identity(s)
	w.group = append(w.group[:0], first)
	others = keys[:0]
	for _, key := range keys[1:] {
		if e := ends[key.index()]; e.identity(s) == id {
			w.group = append(w.group, e)
		} else {
			others = append(others, key)
		}
	}
	return others
}
