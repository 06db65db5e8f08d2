package plaintest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
)

// A Run is one of machines with data, as exactness sees it: no message is thrown away, and nothing fails.
type Run struct {
	// Events include the guards and the actions.
	Events []conform.Event
	// CanRest says that no message can be taken after them, and that all who could do something are in a final state.
	CanRest bool
}

// Walk returns a random run of up to so many events.
func (p DataProtocol) Walk(machines []plain.Machine, seed, length int) Run {
	random := rand.New(rand.NewPCG(uint64(seed), 125))
	s := newSystem(machines, p, FewValues(seed))
	c := s.start()
	var events []conform.Event
	for len(events) < length {
		steps := slices.DeleteFunc(s.stepsWithoutDrops(c), func(next step) bool { return next.fails })
		if len(steps) == 0 {
			break
		}
		next := steps[random.IntN(len(steps))]
		events = append(events, next.event)
		c = next.to
	}
	return Run{Events: events, CanRest: s.canRestWithoutDrops(c)}
}

// Follow returns the run of some steps, or an error if the machines cannot make them with the values that they show.
func (p DataProtocol) Follow(machines []plain.Machine, steps []plain.Step) (Run, error) {
	s := newSystem(machines, p, FewValues(0))
	c := s.start()
	var events []conform.Event
	for i, claimed := range steps {
		next, err := s.find(c, claimed)
		if err != nil {
			return Run{}, fmt.Errorf("step %d: %w", i+1, err)
		}
		if next.fails || next.line == 0 {
			return Run{}, fmt.Errorf("step %d fails, or throws a message away", i+1)
		}
		events = append(events, next.event)
		c = next.to
	}
	return Run{Events: events, CanRest: s.canRestWithoutDrops(c)}, nil
}

func (s system) stepsWithoutDrops(c configuration) (steps []step) {
	for i, m := range s.instances {
		steps = append(steps, s.transitions(c, i, m.offers(c.places[i]))...)
	}
	return steps
}

func (s system) canRestWithoutDrops(c configuration) bool {
	return !slices.ContainsFunc(s.stepsWithoutDrops(c), func(next step) bool {
		i := s.indexOf[next.event.Instance]
		return next.event.Kind.Receives() || !s.instances[i].isFinal(c.places[i])
	})
}
