package statetable

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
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
	labels := make([]plain.Label, len(receives))
	for i, receive := range receives {
		labels[i].Letter = receive
	}
	clauses := w.Sequence(labels)
	for i, clause := range clauses {
		clauses[i] = strings.TrimPrefix(clause, "rcv ")
	}
	return "discards " + strings.Join(clauses, "; ")
}

// Variables returns the declaration of each of a machine's variables, as in "n: int".
func Variables(m plain.Machine) (declarations []string) {
	for _, v := range m.Variables {
		declarations = append(declarations, v.Name+": "+v.Type.Name)
	}
	return declarations
}

// Silent words a guard in square brackets, as statecharts do, and a computed action as it is written.
func Silent(code *data.Code) string {
	switch {
	case code.IsOtherwise:
		return "[otherwise]"
	case code.IsGuard():
		return "[" + code.Guard.String() + "]"
	}
	return code.Text
}

// Ranked puts a label's number before its text, if the state tries several with that letter.
func Ranked(label plain.Label, text string) string {
	if label.Rank == 0 {
		return text
	}
	return fmt.Sprintf("%d. %s", label.Rank, text)
}

// Phrase words labels in their order, as in "send ok, bye; stop idle". Neighbours of one kind share their verb.
func (w Wording) Phrase(labels ...plain.Label) string {
	return strings.Join(w.Sequence(labels), "; ")
}

// Sequence returns the clauses of a phrase, each of which has one verb.
func (w Wording) Sequence(labels []plain.Label) []string { return w.clauses(labels, ", ") }

// AnyOf returns the clauses of a choice among labels, as in "rcv noop or rset", "or timeout idle".
func (w Wording) AnyOf(labels []plain.Label) []string {
	clauses := w.clauses(labels, " or ")
	for i := 1; i < len(clauses); i++ {
		clauses[i] = "or " + clauses[i]
	}
	return clauses
}

func (w Wording) clauses(labels []plain.Label, separator string) (clauses []string) {
	for len(labels) > 0 {
		first := labels[0]
		labels = labels[1:]
		if first.Code.IsSilent() {
			clauses = append(clauses, Silent(first.Code))
			continue
		}
		objects := []string{ObjectOf(first)}
		for len(labels) > 0 && shareVerb(first, labels[0]) {
			objects = append(objects, ObjectOf(labels[0]))
			labels = labels[1:]
		}
		clauses = append(clauses, Ranked(first, w.clause(first.Letter, strings.Join(objects, separator))))
	}
	return clauses
}

// shareVerb reports whether two labels can stand in one list. One with data or a rank needs a clause of its own.
func shareVerb(a, b plain.Label) bool {
	isBare := func(l plain.Label) bool { return l.Code == nil && l.Rank == 0 }
	return a.Kind == b.Kind && a.Peer == b.Peer && isBare(a) && isBare(b)
}

// ObjectOf returns what follows the verb of a label that is not silent, as in "ack(n + 1)" or "resend for wait".
func ObjectOf(label plain.Label) string {
	switch {
	case label.Kind == msg.Create || label.Kind == msg.Created:
		return label.Peer
	case label.Code == nil:
		return label.Name
	case label.Code.Duration != nil:
		return label.Name + " for " + label.Code.Text // square brackets would look like a guard
	}
	return label.Name + "(" + label.Code.Text + ")"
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
