package plain

import (
	"cmp"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/lower/msg"
)

// A Letter is an event as its instance sees it. A message that is lost on its way to
// a known peer is a send, and one that is found from a known peer is a receive.
type Letter struct {
	Kind       msg.Kind
	Peer, Name string
}

// LetterOf returns the letter of an event of a graph.
func LetterOf(g *msg.Graph, e *msg.Event) Letter {
	if !e.Kind.Local() {
		return Letter{e.Kind, g.Instances[e.Peer], e.Name}
	}
	return letterOfTraced(conform.Event{Kind: e.Kind, Peer: e.Details().Intended, Name: e.Name})
}

// letterOfTraced returns the letter of an event of a trace.
func letterOfTraced(e conform.Event) Letter {
	switch {
	case e.Kind == msg.Lost && e.Peer != "":
		return Letter{msg.Send, e.Peer, e.Name}
	case e.Kind == msg.Found && e.Peer != "":
		return Letter{msg.Receive, e.Peer, e.Name}
	}
	return Letter{e.Kind, e.Peer, e.Name}
}

// isUnreliable reports whether an event is a message that is lost on its way to a known peer, or found from one.
func isUnreliable(e *msg.Event) bool {
	return e.Details().Intended != "" && e.Kind != msg.Action // see [marker.letter]
}

// Awaited reports whether the letter happens to the instance, as a receive, an input or a timeout does.
// The other letters are its moves.
func (l Letter) Awaited() bool { return l.Kind.Receives() || l.Kind.Awaits() }

// String returns the letter as a phrase, such as "sends m to q". It is part of a [State.Meaning],
// so its wording must not change.
func (l Letter) String() string {
	return msg.Phrase(l.Kind, "", l.Peer, l.Name)[1:] // without the blank that follows the instance
}

// Compare orders letters by kind, peer and name.
func (l Letter) Compare(other Letter) int {
	return cmp.Or(cmp.Compare(l.Kind, other.Kind), cmp.Compare(l.Peer, other.Peer), cmp.Compare(l.Name, other.Name))
}

// An alphabet numbers letters from 0, in the order in which they are first seen.
type alphabet[L comparable] struct {
	letters []L // by number
	numbers map[L]int32
}

// number returns the number of a letter, which it adds if it is new.
func (a *alphabet[L]) number(letter L) int32 {
	if number, known := a.numbers[letter]; known {
		return number
	}
	if a.numbers == nil {
		a.numbers = map[L]int32{}
	}
	number := int32(len(a.letters))
	a.numbers[letter] = number
	a.letters = append(a.letters, letter)
	return number
}

// Arrival returns the letter with which the peer of a send or a create takes its message.
func (l Letter) Arrival(sender string) Letter {
	if l.Kind == msg.Create {
		return Letter{Kind: msg.Created, Peer: sender}
	}
	return Letter{Kind: msg.Receive, Peer: sender, Name: l.Name}
}
