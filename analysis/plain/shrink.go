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
func (s *search) shrink(moves []int32) []int32 {
	work := s.newBudget()
	s.system.ChargeTo(work)
	instanceOf := func(move int32) string { return s.system.moves.letters[move].event.Instance }
	needed := map[string]bool{instanceOf(moves[len(moves)-1]): true} // the instances whose remaining events stay
	for i := len(moves) - 2; i >= 0; i-- {
		if !work.SpendState(wordsPerReplayedEvent * len(moves)) {
			break
		}
		instance := instanceOf(moves[i])
		if needed[instance] {
			continue
		}
		shorter := slices.Concat(moves[:i], moves[i+1:])
		if s.system.canDo(shorter) && s.isImplied(shorter) {
			moves = shorter
		} else {
			needed[instance] = true
		}
	}
	return moves
}

// isImplied reports whether the events are known to begin no run of the graph. Too many readings prove nothing.
func (s *search) isImplied(moves []int32) bool {
	readings := s.checker.Start()
	for _, move := range moves {
		if err := readings.Step(s.system.moves.letters[move].withCodeInName()); err != nil {
			return errors.Is(err, conform.ErrNoFit)
		}
	}
	return false
}
