package report

import "github.com/z120c/z120c/analysis/plain"

// Fates tells, for each of the Steps of a run, what its machine has done with it. Any but a receive is [plain.Taken].
func (s *Scenario) Fates(machines []plain.Machine) []plain.Fate {
	fates := make([]plain.Fate, len(s.Steps))
	for i, step := range s.Steps {
		fates[i] = fateOf(machineNamed(machines, step.Instance), step)
	}
	return fates
}

func fateOf(m *plain.Machine, step plain.Step) plain.Fate {
	if step.Option.Transition != nil {
		return plain.Taken
	}
	if m.FateOf(step.Before, letterOfReceive(step)) == plain.Discarded {
		return plain.Discarded
	}
	return plain.Unexpected // also if the state has its letter, and its values fit nothing
}

func letterOfReceive(step plain.Step) plain.Letter {
	return plain.Letter{Kind: step.Kind, Peer: step.Peer, Name: step.Name}
}
