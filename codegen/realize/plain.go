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
	for i := range machines {
		players[i] = playerOf(&machines[i])
	}
	return players
}

// playerOf puts the states of each activity behind the machine's own.
func playerOf(m *plain.Machine) driver.Player {
	player := driver.Player{Instance: m.Instance, States: appendSituations(nil, m.States)}
	starts := make([]int, len(m.Activities))
	for i, activity := range m.Activities {
		starts[i] = len(player.States)
		player.States = appendSituations(player.States, activity.States)
	}
	for i, state := range m.States {
		if state.Par == nil {
			continue
		}
		par := &driver.Par{Then: state.Par.Then}
		for _, activity := range state.Par.Activities {
			par.Starts = append(par.Starts, starts[activity])
		}
		player.States[i].Par = par
	}
	return player
}

func appendSituations(situations []driver.Situation, states []plain.State) []driver.Situation {
	start := len(situations)
	for _, state := range states {
		situation := driver.Situation{Final: state.Final}
		for _, t := range state.Next {
			next := driver.Transition{Letter: letterOf(t.Letter), To: start + t.To, Unreliable: t.Unreliable}
			situation.Next = append(situation.Next, next)
		}
		for _, letter := range state.Discards {
			situation.Discards = append(situation.Discards, letterOf(letter))
		}
		situations = append(situations, situation)
	}
	return situations
}

func letterOf(l plain.Letter) driver.Letter {
	return driver.Letter{Kind: l.Kind.String(), Peer: l.Peer, Name: l.Name}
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
