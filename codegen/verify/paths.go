package verify

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// checkPaths checks that coordinated machines can produce the chart of every path that
// has up to Bound events. It takes the paths in the order of their numbers of events. If
// they are too many, it lowers Bound to the number up to which it has tried them all.
func (s *search) checkPaths() {
	byEvents := map[int][][]int{0: {{msg.Start}}}
	budget := s.maxStates
	for events := 0; events <= s.Bound; events++ {
		// The list grows meanwhile, by the paths that go on to a node without events.
		for i := 0; i < len(byEvents[events]) && s.Failure == ""; i++ {
			path := byEvents[events][i]
			budget -= s.replayCost(path, events)
			if budget < 0 {
				s.Bound = max(0, events-1)
				s.Exhaustive = false
				return
			}
			s.replay(path)
			for _, next := range s.protocol.Nodes[path[len(path)-1]].Next {
				if s.closesEmptyCycle(path, next) {
					continue
				}
				total := events + len(s.eventsOf(next))
				byEvents[total] = append(byEvents[total], append(slices.Clip(path), next))
			}
		}
	}
}

// replayCost estimates the work of replaying a path, in states of the search. The last
// term is for the spare decisions of a replay, which are cheap to make but grow with the graph.
func (s *search) replayCost(path []int, events int) int {
	return len(path) + events + len(s.protocol.Nodes)/8
}

func (s *search) eventsOf(node int) []machine.ChartEvent {
	if chart := s.protocol.Nodes[node].Chart; chart >= 0 {
		return s.protocol.Charts[chart]
	}
	return nil
}

// closesEmptyCycle reports whether going on to a node closes a cycle with no event on it.
// That would give no new chart, and there would be no end of such paths.
func (s *search) closesEmptyCycle(path []int, next int) bool {
	for _, node := range slices.Backward(path) {
		if len(s.eventsOf(node)) > 0 {
			return false
		}
		if node == next {
			return true
		}
	}
	return false
}

// replay fails the search unless the machines, given the decisions of a path, do all its events.
func (s *search) replay(path []int) {
	r := s.newReplayer(path)
	for len(r.remaining) > 0 {
		moved := r.moveAny()
		if !moved {
			s.fail(r.trace, "the machines never produce the chart of the path %s", s.describePath(path))
			return
		}
	}
}

func (s *search) describePath(path []int) string {
	names := make([]string, len(path))
	for i, node := range path {
		names[i] = s.protocol.Nodes[node].Name
	}
	return strings.Join(names, " → ")
}

// A replayer steers the machines along one path. Packets arrive at once, since that can only enable more.
type replayer struct {
	machines []*machine.Machine
	// The decisions still to be made. One list serves all the machines, since a plan is made only after the one before.
	branches  []int
	remaining map[*machine.ChartEvent]int // how often each event has still to happen; never zero
	trace     *history
}

func (s *search) newReplayer(path []int) *replayer {
	r := &replayer{remaining: map[*machine.ChartEvent]int{}}
	for i, node := range path {
		if next := s.protocol.Nodes[node].Next; len(next) > 1 && i+1 < len(path) {
			r.branches = append(r.branches, slices.Index(next, path[i+1]))
		}
		events := s.eventsOf(node)
		for j := range events {
			r.remaining[&events[j]]++
		}
	}
	// A plan may reach past the path's end, where any decision will do. It passes no node more than twice.
	spare := make([]int, 2*len(s.protocol.Nodes))
	r.branches = append(r.branches, spare...)
	for instance := range s.protocol.Instances {
		r.machines = append(r.machines, machine.NewMachine(s.protocol, instance, 0))
	}
	return r
}

// moveAny has the first machine that can do so take a step that the path calls for.
func (r *replayer) moveAny() (moved bool) {
	for _, m := range r.machines {
		moved = r.move(m)
		if !moved {
			continue
		}
		for _, p := range m.Outgoing() {
			to, _ := machine.Inspect(p)
			r.machines[to].Accept(p)
		}
		return true
	}
	return false
}

// move does an event of the path if the machine can, or else makes its decision.
func (r *replayer) move(m *machine.Machine) (moved bool) {
	steps := m.Steps(nil)
	for _, step := range steps {
		if r.remaining[step.Event] == 0 {
			continue
		}
		r.remaining[step.Event]--
		if r.remaining[step.Event] == 0 {
			delete(r.remaining, step.Event)
		}
		r.trace = &history{event: step.Event, before: r.trace}
		m.Do(step, nil)
		return true
	}
	mustDecide := len(steps) > 0 && steps[0].Choice != nil
	if !mustDecide || len(r.branches) == 0 {
		return false
	}
	m.Decide(min(r.branches[0], len(steps[0].Choice.Next)-1))
	r.branches = r.branches[1:]
	return true
}
