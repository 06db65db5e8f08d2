package report

import "github.com/z120c/z120c/analysis/plain"

// Fates tells, for each event of the run to a hole or a stall, what its machine has done with it.
// Any but a receive is [plain.Taken].
func (s *Scenario) Fates(machines []plain.Machine) []plain.Fate {
	replays := map[string]*replay{}
	for i := range machines {
		replays[machines[i].Instance] = &replay{machine: &machines[i], position: machines[i].Start()}
	}
	fates := make([]plain.Fate, len(s.Events))
	for i, e := range s.Events {
		at := replays[e.Instance]
		if e.Kind.Receives() {
			fates[i] = at.machine.FateOf(at.position, letterOf(e))
		}
		at.follow(e)
	}
	return fates
}
