package realize

import (
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/machine"
)

// Players returns plain machines as a simulation takes them.
func Players(machines []plain.Machine) []driver.Player {
	players := make([]driver.Player, len(machines))
	for i, m := range machines {
		players[i] = driver.Player{Instance: m.Instance, States: make([]driver.Situation, len(m.States))}
		for j, state := range m.States {
			situation := &players[i].States[j]
			situation.Final = state.Final
			for _, t := range state.Next {
				situation.Next = append(situation.Next, driver.Transition{
					Letter:     driver.Letter{Kind: t.Kind.String(), Peer: t.Peer, Name: t.Name},
					To:         t.To,
					Unreliable: t.Unreliable,
				})
			}
		}
	}
	return players
}

// Traced returns an event of a run as a line of a trace.
func Traced(run int, e conform.Event) machine.TraceEvent {
	t := driver.Letter{Kind: e.Kind.String(), Peer: e.Peer, Name: e.Name}.By(e.Instance)
	return machine.TraceEvent{
		Run:      run,
		Instance: t.Instance,
		Kind:     t.Kind,
		Peer:     t.Peer,
		Message:  t.Message,
		Timer:    t.Timer,
		Text:     t.Text,
	}
}
