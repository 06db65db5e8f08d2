package plain

import (
	"errors"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
)

// wordsPerReplayedEvent is what the budget is charged for each event of a run that shrink tries.
const wordsPerReplayedEvent = 16

// shrink drops from an implied scenario the events that it does not need.
//
// A reduced pass lets some instances run on before it looks at the others, so its scenario can hold much that has
// no part in the fault. A shorter one lowers the bound of the full pass, and is the answer if that pass is cut short.
//
// It goes backwards, and drops an event if the system can still do the rest, and the rest is still implied. It only
// takes from the end of what an instance has done: once an event has to stay, so do the earlier ones of its instance.
// The last event is the one that does not fit, so it stays.
func (s *search) shrink(events []conform.Event) []conform.Event {
	work := s.newBudget()
	needed := map[string]bool{events[len(events)-1].Instance: true} // the instances whose remaining events stay
	for i := len(events) - 2; i >= 0; i-- {
		if !work.SpendState(wordsPerReplayedEvent * len(events)) {
			break
		}
		instance := events[i].Instance
		if needed[instance] {
			continue
		}
		shorter := slices.Concat(events[:i], events[i+1:])
		if s.system.canDo(shorter) && s.isImplied(shorter) {
			events = shorter
		} else {
			needed[instance] = true
		}
	}
	return events
}

// isImplied reports whether the events are known to begin no run of the graph. Too many readings prove nothing.
func (s *search) isImplied(events []conform.Event) bool {
	readings := s.checker.Start()
	for _, e := range events {
		if err := readings.Step(e); err != nil {
			return errors.Is(err, conform.ErrNoFit)
		}
	}
	return false
}
