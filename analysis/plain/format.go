package plain

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// String returns the machine as text for people.
func (m Machine) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "machine %s\n", source.Printable(m.Instance))
	for _, s := range m.States {
		b.WriteString("  " + s.Name)
		if s.Final {
			b.WriteString(" (final)")
		}
		b.WriteByte('\n')
		for _, t := range s.Next {
			fmt.Fprintf(&b, "    %s -> %s\n", source.Printable(t.String()), m.States[t.To].Name)
		}
	}
	return b.String()
}

type jsonMachine struct {
	Instance string      `json:"instance"`
	States   []jsonState `json:"states"`
}

type jsonState struct {
	Name  string           `json:"name"`
	Final bool             `json:"final"`
	Next  []jsonTransition `json:"next"`
}

type jsonTransition struct {
	Kind string `json:"kind"`
	Peer string `json:"peer,omitempty"`
	Name string `json:"name"`
	To   int    `json:"to"`
}

// MarshalJSON writes the form that docs/cli.md describes.
func (m Machine) MarshalJSON() ([]byte, error) {
	states := make([]jsonState, len(m.States))
	for i, s := range m.States {
		next := make([]jsonTransition, len(s.Next))
		for j, t := range s.Next {
			next[j] = jsonTransition{Kind: t.Kind.String(), Peer: t.Peer, Name: t.Name, To: t.To}
		}
		states[i] = jsonState{Name: s.Name, Final: s.Final, Next: next}
	}
	return json.Marshal(jsonMachine{Instance: m.Instance, States: states})
}
