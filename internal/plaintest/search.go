package plaintest

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// Findings are what a search by brute force has found.
type Findings struct {
	// Faults holds the number of events in the shortest run that was found to each fault.
	Faults map[Fault]int
	// States is the number of configurations that were searched.
	States int
	// Finished says that all runs within the bound on the queues were searched.
	Finished bool
	// Exhaustive says that there are no other runs.
	Exhaustive bool
}

// HasHole reports whether one of the faults is a hole.
func (f Findings) HasHole() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(f.Faults)), Fault.IsHole)
}

// HasStall reports whether one of the faults is a stall.
func (f Findings) HasStall() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(f.Faults)), Fault.IsStall)
}

// HasFailure reports whether one of the faults is a failure.
func (f Findings) HasFailure() bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(f.Faults)), Fault.IsFailure)
}

// Machines returns the machines of a text that must have no error.
func Machines(t testing.TB, text string) []plain.Machine {
	t.Helper()
	machines, err := plain.Build(msgtest.LowerPlain(t, text), source.Limits{})
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return machines
}

// stepsPerState limits the steps of a search, since a value from outside makes hundreds in one configuration.
const stepsPerState = 16

// Search looks for holes and stalls breadth first, an event at a time and without any reduction.
// It leaves out the runs that have over maxQueue messages in a queue, and stops after maxStates configurations.
func Search(machines []plain.Machine, maxQueue, maxStates int) Findings {
	return newSystem(machines, DataProtocol{}, nil).search(maxQueue, maxStates)
}

// Search is the function of that name for the machines of a protocol with data, and looks for failures too.
// It tracks every variable and field. A guard or an action counts as an event, and a failing event does not.
func (p DataProtocol) Search(machines []plain.Machine, values *Values, maxQueue, maxStates int) Findings {
	findings := newSystem(machines, p, values).search(maxQueue, maxStates)
	findings.Exhaustive = findings.Exhaustive && !values.hasLeftOut
	return findings
}

func (s system) search(maxQueue, maxStates int) Findings {
	findings := Findings{Faults: map[Fault]int{}}
	isCut := false
	stepCount := 0

	level := []configuration{s.start()}
	isSeen := map[string]bool{level[0].key(): true}
	for events := 0; len(level) > 0; events++ {
		var nextLevel []configuration
		for _, c := range level {
			if findings.States == maxStates || stepCount/stepsPerState > maxStates {
				return findings
			}
			findings.States++
			steps, faults := s.expand(c)
			for _, fault := range faults {
				if _, isKnown := findings.Faults[fault]; !isKnown {
					findings.Faults[fault] = events
				}
			}
			stepCount += len(steps)
			for _, next := range steps {
				if next.fails {
					continue
				}
				if next.to.longestQueue() > maxQueue {
					isCut = true
				} else if key := next.to.key(); !isSeen[key] {
					isSeen[key] = true
					nextLevel = append(nextLevel, next.to)
				}
			}
		}
		level = nextLevel
	}
	findings.Finished = true
	findings.Exhaustive = !isCut
	return findings
}

// Replay runs the machines along a witness. It returns an error unless they can do so, and then have the fault.
func Replay(machines []plain.Machine, events []conform.Event, fault Fault) error {
	s := newSystem(machines, DataProtocol{}, nil)
	steps, faults := s.expand(s.start())
	for i, event := range events {
		event.Link = 0
		taken := slices.IndexFunc(steps, func(next step) bool { return next.event == event })
		if taken < 0 {
			return fmt.Errorf("event %d cannot happen: %v", i+1, event)
		}
		steps, faults = s.expand(steps[taken].to)
	}
	if !slices.Contains(faults, fault) {
		return fmt.Errorf("the run ends with the faults %v, and not with the %v", faults, fault)
	}
	return nil
}
