// Package plain makes each instance's own view of a graph into a deterministic,
// minimal state machine that sends the charts' messages and nothing else, and
// tells whether such machines together do exactly what the graph says.
//
// A machine is made in four steps. Projection gives an automaton whose states are
// places: a node, and the instance's events that are done in it. The subset
// construction makes it deterministic over letters, Hopcroft's algorithm makes it
// minimal, and the states are then numbered and named in an order that depends on
// their letters alone, so that moving text about in a file changes nothing.
//
// It serves the compiler's own packages, and may change in any release.
package plain

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A Letter is an event as its instance sees it. A message that is lost on its way to
// a known peer is a send, and one that is found is a receive.
type Letter struct {
	Kind       msg.Kind
	Peer, Name string
}

// LetterOf returns the letter of an event of a graph.
func LetterOf(g *msg.Graph, e *msg.Event) Letter {
	switch intended := e.Details().Intended; {
	case !e.Kind.Local():
		return Letter{e.Kind, g.Instances[e.Peer], e.Name}
	case intended == "":
		return Letter{Kind: e.Kind, Name: e.Name}
	case e.Kind == msg.Lost:
		return Letter{msg.Send, intended, e.Name}
	default:
		return Letter{msg.Receive, intended, e.Name}
	}
}

// Awaited reports whether the letter happens to the instance. The others are its moves.
func (l Letter) Awaited() bool { return l.Kind.Receives() || l.Kind.Awaits() }

// String returns the letter as a phrase, such as "sends m to q".
func (l Letter) String() string { return msg.Phrase(l.Kind, "", l.Peer, l.Name)[1:] }

// Compare orders letters by kind, peer and name.
func (l Letter) Compare(other Letter) int {
	return cmp.Or(cmp.Compare(l.Kind, other.Kind), cmp.Compare(l.Peer, other.Peer), cmp.Compare(l.Name, other.Name))
}

// A Machine is one instance's states. The first is the start.
type Machine struct {
	Instance string
	States   []State
}

// A State is where an instance can be between two of its events.
type State struct {
	// Name is a word in camel case that no other state of the machine has.
	Name string
	// Meaning is what the name stands for: a condition, a label, or the events that lead here.
	// Generated code keeps it for the next gen to compare, so its wording must not change.
	Meaning string
	// Final says that the run can be over.
	Final bool
	Next  []Transition // in the order of their letters
}

// A Transition leads to the state with the index To.
type Transition struct {
	Letter
	To int
	// Unreliable says that the network may drop the message of this send, or make up that of this receive.
	Unreliable bool
}

// Obliged reports whether the instance must make a move: it is not done, and waits for nothing.
func (s *State) Obliged() bool {
	for _, t := range s.Next {
		if t.Awaited() {
			return false
		}
	}
	return !s.Final && len(s.Next) > 0
}

// ErrTooLarge says that a machine needs more states than the limit allows.
var ErrTooLarge = errors.New("too many states")

// Build returns the machine of each instance of a graph that has no cyclic chart.
func Build(g *msg.Graph, limits source.Limits) ([]Machine, error) {
	work := budget(limits.WithDefaults().States)
	machines, final := make([]Machine, len(g.Instances)), g.Final()
	for instance, name := range g.Instances {
		view := project(g, final, instance, &work)
		sets := determinize(view.automaton, &work)
		if work < 0 {
			return nil, fmt.Errorf("%w in the machine of %s", ErrTooLarge, source.Quote(name))
		}
		states, _ := view.states(sets)
		machines[instance] = Machine{name, states}
	}
	return machines, nil
}

// StatesBefore names the states in which an instance can do the event that is written at a place.
func StatesBefore(g *msg.Graph, instance int, written source.Span, limits source.Limits) ([]string, error) {
	work := budget(limits.WithDefaults().States)
	view := project(g, g.Final(), instance, &work)
	sets := determinize(view.automaton, &work)
	if work < 0 {
		return nil, ErrTooLarge
	}
	precedes := func(place int32) bool {
		return slices.ContainsFunc(view.places[place].next, func(s step) bool { return s.event.Span == written })
	}
	states, stateOf := view.states(sets)
	var names []string
	for set, members := range sets.members {
		if slices.ContainsFunc(members, precedes) {
			names = append(names, states[stateOf(set)].Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// A budget is the work that may still be done, in states of ordinary size.
type budget int

// spend pays for one state of so many words, and reports whether the work may go on.
func (b *budget) spend(words int) bool {
	*b -= budget(1 + words/16)
	return *b >= 0
}

// String returns the machine as text for people.
func (m Machine) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "machine %s\n", source.Printable(m.Instance))
	for _, s := range m.States {
		if b.WriteString("  " + s.Name); s.Final {
			b.WriteString(" (final)")
		}
		for _, t := range s.Next {
			fmt.Fprintf(&b, "\n    %s -> %s", source.Printable(t.String()), m.States[t.To].Name)
		}
		b.WriteByte('\n')
	}
	return b.String()
}

// MarshalJSON writes the form that docs/cli.md describes.
func (m Machine) MarshalJSON() ([]byte, error) {
	type transition struct {
		Kind string `json:"kind"`
		Peer string `json:"peer,omitempty"`
		Name string `json:"name"`
		To   int    `json:"to"`
	}
	type state struct {
		Name  string       `json:"name"`
		Final bool         `json:"final"`
		Next  []transition `json:"next"`
	}
	states := make([]state, len(m.States))
	for i, s := range m.States {
		states[i] = state{s.Name, s.Final, make([]transition, len(s.Next))}
		for j, t := range s.Next {
			states[i].Next[j] = transition{t.Kind.String(), t.Peer, t.Name, t.To}
		}
	}
	return json.Marshal(struct {
		Instance string  `json:"instance"`
		States   []state `json:"states"`
	}{m.Instance, states})
}
