package plain

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/lower/data"
)

// A fault is what the search of [Checker.Safety] looks for. Two runs to equal faults need the same mend.
type fault struct {
	kind faultKind
	// Waiting has no state for a failure, and the place of the event that fails.
	Waiting
	message Letter     // of a hole
	expr    *data.Expr // of a failure
}

type faultKind uint8

const (
	holeFault faultKind = iota
	stallFault
	failureFault
)

func (s *numberedSystem) faultOf(f fault) explore.Fault { return explore.Fault(s.faults.number(f)) }

func (m *Machine) waiting(state *State) Waiting {
	return Waiting{Instance: m.Instance, State: state.Name, Span: state.Span}
}

// stateWithHole returns the state that lacks a transition for a message.
// In a par that is the state of the first activity which has the message somewhere, if any has.
func (m *Machine) stateWithHole(p Position, message Letter) *State {
	hasIt := func(s State) bool {
		return slices.ContainsFunc(s.Next, func(t Transition) bool { return t.Letter == message })
	}
	for activity := range p.Activities {
		if slices.ContainsFunc(m.activity(p, activity).States, hasIt) {
			return m.ActivityState(p, activity)
		}
	}
	return &m.States[p.State]
}

// unfinishedStates returns the states that keep a position from being final:
// those of its activities that are not, or else its own.
func (m *Machine) unfinishedStates(p Position) (states []*State) {
	for activity := range p.Activities {
		if state := m.ActivityState(p, activity); !state.Final {
			states = append(states, state)
		}
	}
	if states == nil {
		return []*State{&m.States[p.State]}
	}
	return states
}
