package statetable

import (
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// A Wording makes short phrases of one machine's letters. Its table and its state diagram use the same.
type Wording struct {
	// namesPeers is set if the machine exchanges messages with several instances.
	namesPeers bool
}

// AllFinal is the cause by which a machine may go on after a par.
const AllFinal = "all activities final"

// WordingOf returns the wording for a machine, and for some more letters that are to be shown with it.
func WordingOf(m plain.Machine, more ...plain.Letter) Wording {
	peers := map[string]bool{}
	addLetter := func(letter plain.Letter) {
		if !letter.Kind.Local() {
			peers[letter.Peer] = true
		}
	}
	addStates := func(states []plain.State) {
		for _, state := range states {
			for _, t := range state.Next {
				addLetter(t.Letter)
			}
		}
	}
	addStates(m.States)
	for _, activity := range m.Activities {
		addStates(activity.States)
	}
	for _, letter := range more {
		addLetter(letter)
	}
	return Wording{namesPeers: len(peers) > 1}
}

// Discards words the receives that a state discards, as in "discards pong, text". It returns "" for none.
func (w Wording) Discards(receives []plain.Letter) string {
	if len(receives) == 0 {
		return ""
	}
	clauses := w.Sequence(receives)
	for i, clause := range clauses {
		clauses[i] = strings.TrimPrefix(clause, "rcv ")
	}
	return "discards " + strings.Join(clauses, "; ")
}

// Phrase words letters in their order, as in "send ok, bye; stop idle". Neighbours of one kind share their verb.
func (w Wording) Phrase(letters ...plain.Letter) string {
	return strings.Join(w.Sequence(letters), "; ")
}

// Sequence returns the clauses of a phrase, each of which has one verb.
func (w Wording) Sequence(letters []plain.Letter) []string { return w.clauses(letters, ", ") }

// AnyOf returns the clauses of a choice among letters, as in "rcv noop or rset", "or timeout idle".
func (w Wording) AnyOf(letters []plain.Letter) []string {
	clauses := w.clauses(letters, " or ")
	for i := 1; i < len(clauses); i++ {
		clauses[i] = "or " + clauses[i]
	}
	return clauses
}

func (w Wording) clauses(letters []plain.Letter, separator string) (clauses []string) {
	for len(letters) > 0 {
		first := letters[0]
		var names []string
		for len(letters) > 0 && letters[0].Kind == first.Kind && letters[0].Peer == first.Peer {
			names = append(names, objectOf(letters[0]))
			letters = letters[1:]
		}
		clauses = append(clauses, w.clause(first, strings.Join(names, separator)))
	}
	return clauses
}

// objectOf returns what follows a letter's verb.
func objectOf(letter plain.Letter) string {
	if letter.Kind == msg.Create || letter.Kind == msg.Created {
		return letter.Peer
	}
	return letter.Name
}

// clause words a list of letters that have the kind and the peer of the first.
func (w Wording) clause(first plain.Letter, list string) string {
	peer := func(preposition string) string {
		if w.namesPeers {
			return preposition + first.Peer
		}
		return ""
	}
	switch first.Kind {
	case msg.Send:
		return "send " + list + peer(" to ")
	case msg.Receive:
		return "rcv " + list + peer(" from ")
	case msg.Create:
		return "create " + list
	case msg.Created:
		return "created by " + list
	case msg.Action:
		return "do " + list
	case msg.StartTimer:
		return "start " + list
	case msg.StopTimer:
		return "stop " + list
	case msg.Lost:
		return "send " + list + " (lost)"
	case msg.Found:
		return "rcv " + list + " (found)"
	case msg.SelfSend:
		return "send " + list + " to itself"
	case msg.SelfReceive:
		return "rcv " + list + " from itself"
	default: // timeout, input and output
		return first.Kind.String() + " " + list
	}
}
