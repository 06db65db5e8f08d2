package plain

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// String returns the machine as text for people. A machine's version is a hash of it, so for
// a given machine its wording must not change, and it must have all that a stored state depends on.
func (m Machine) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "machine %s\n", source.Printable(m.Instance))
	for _, v := range m.Variables {
		fmt.Fprintf(&b, "  variable %s: %s\n", v.Name, v.Type.Name)
	}
	m.writeStates(&b, m.States)
	for _, activity := range m.Activities {
		fmt.Fprintf(&b, "activity %s of %s\n", activity.Name, source.Printable(m.Instance))
		m.writeStates(&b, activity.States)
	}
	return b.String()
}

func (m Machine) writeStates(b *strings.Builder, states []State) {
	for _, s := range states {
		b.WriteString("  " + s.Name)
		if s.Final {
			b.WriteString(" (final)")
		}
		b.WriteByte('\n')
		if s.Par != nil {
			fmt.Fprintf(b, "    runs %s\n", strings.Join(m.activityNames(s.Par), ", "))
		}
		for _, t := range s.Next {
			fmt.Fprintf(b, "    %s -> %s\n", source.Printable(t.Phrase()), states[t.To].Name)
		}
		if s.Par != nil && s.Par.Then != NoState {
			fmt.Fprintf(b, "    when all are final, also as in %s\n", states[s.Par.Then].Name)
		}
		for _, letter := range s.Discards {
			fmt.Fprintf(b, "    discards %s\n", source.Printable(letter.Name+" from "+letter.Peer))
		}
	}
}

// Phrase is the letter's String with the transition's data, as in "sends m(n + 1) to q" or "when (n < 3)".
func (t Transition) Phrase() string {
	switch code := t.Code; {
	case code == nil:
		return t.String()
	case code.IsSilent():
		return code.Text
	case code.Duration != nil:
		return t.String() + " [" + code.Text + "]"
	}
	t.Name += "(" + t.Code.Text + ")"
	return t.String()
}

func (m Machine) activityNames(par *Par) []string {
	names := make([]string, len(par.Activities))
	for i, activity := range par.Activities {
		names[i] = m.Activities[activity].Name
	}
	return names
}

type jsonMachine struct {
	Instance   string         `json:"instance"`
	States     []jsonState    `json:"states"`
	Activities []jsonActivity `json:"activities,omitempty"`
	Variables  []jsonVariable `json:"variables,omitempty"`
}

type jsonVariable struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

type jsonActivity struct {
	Name   string      `json:"name"`
	States []jsonState `json:"states"`
}

type jsonState struct {
	Name       string           `json:"name"`
	Final      bool             `json:"final"`
	Next       []jsonTransition `json:"next"`
	Activities []int            `json:"activities,omitempty"`
	Then       *int             `json:"then,omitempty"`
	Discards   []jsonMessage    `json:"discards,omitempty"`
}

type jsonMessage struct {
	Peer string `json:"peer"`
	Name string `json:"name"`
}

type jsonTransition struct {
	Kind string `json:"kind"`
	Peer string `json:"peer,omitempty"`
	Name string `json:"name"`
	To   int    `json:"to"`
	Data string `json:"data,omitempty"`
}

// MarshalJSON writes the form that docs/cli.md describes.
func (m Machine) MarshalJSON() ([]byte, error) {
	out := jsonMachine{Instance: m.Instance, States: jsonStates(m.States)}
	for _, activity := range m.Activities {
		out.Activities = append(out.Activities, jsonActivity{Name: activity.Name, States: jsonStates(activity.States)})
	}
	for _, v := range m.Variables {
		out.Variables = append(out.Variables, jsonVariable{Name: v.Name, Type: v.Type.Name})
	}
	return json.Marshal(out)
}

func jsonStates(states []State) []jsonState {
	out := make([]jsonState, len(states))
	for i, s := range states {
		next := make([]jsonTransition, len(s.Next))
		for j, t := range s.Next {
			next[j] = jsonTransition{Kind: t.Kind.String(), Peer: t.Peer, Name: t.Name, To: t.To}
			if t.Code != nil {
				next[j].Data = t.Code.Text
			}
		}
		out[i] = jsonState{Name: s.Name, Final: s.Final, Next: next}
		if s.Par != nil {
			out[i].Activities = s.Par.Activities
			if s.Par.Then != NoState {
				out[i].Then = &s.Par.Then
			}
		}
		for _, letter := range s.Discards {
			out[i].Discards = append(out[i].Discards, jsonMessage{Peer: letter.Peer, Name: letter.Name})
		}
	}
	return out
}
