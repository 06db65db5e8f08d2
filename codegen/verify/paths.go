package verify

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// checkPaths shows that coordinated machines produce the chart of every path
// within the bound: it makes their decisions for them. If the paths are too
// many, it lowers the bound to where it has tried them all.
func (s *search) checkPaths() {
	byEvents, work := map[int][][]int{0: {{msg.Start}}}, s.limit
	for events := 0; events <= s.Bound; events++ {
		for i := 0; i < len(byEvents[events]) && s.Failure == ""; i++ {
			path := byEvents[events][i]
			if work -= len(path) + events + len(s.protocol.Nodes)/8; work < 0 {
				s.Bound, s.Exhaustive = max(0, events-1), false
				return
			}
			s.replay(path)
			for _, next := range s.protocol.Nodes[path[len(path)-1]].Next {
				if more := len(s.eventsOf(next)); more > 0 || !s.idles(path, next) {
					byEvents[events+more] = append(byEvents[events+more], append(slices.Clip(path), next))
				}
			}
		}
	}
}

func (s *search) eventsOf(node int) []machine.ChartEvent {
	if chart := s.protocol.Nodes[node].Chart; chart >= 0 {
		return s.protocol.Charts[chart]
	}
	return nil
}

// idles reports whether going on to a node closes a cycle with no event on it.
func (s *search) idles(path []int, next int) bool {
	for i := len(path) - 1; i >= 0 && len(s.eventsOf(path[i])) == 0; i-- {
		if path[i] == next {
			return true
		}
	}
	return false
}

// A script steers the machines along a path.
type script struct {
	machines []*machine.Machine
	branches []int
	left     map[*machine.ChartEvent]int
	trace    *history
}

func (s *search) replay(path []int) {
	sc := script{left: map[*machine.ChartEvent]int{}}
	names := make([]string, len(path))
	for i, number := range path {
		node, events := &s.protocol.Nodes[number], s.eventsOf(number)
		if names[i] = node.Name; i+1 < len(path) && len(node.Next) > 1 {
			sc.branches = append(sc.branches, slices.Index(node.Next, path[i+1]))
		}
		for j := range events {
			sc.left[&events[j]]++
		}
	}
	// A plan may reach past the path's end, where any decision will do. It passes no node more than twice.
	sc.branches = append(sc.branches, make([]int, 2*len(s.protocol.Nodes))...)
	for instance := range s.protocol.Instances {
		sc.machines = append(sc.machines, machine.NewMachine(s.protocol, instance, 0))
	}
	for len(sc.left) > 0 {
		if !slices.ContainsFunc(sc.machines, sc.advance) {
			s.fail(sc.trace, "the machines never produce the chart of the path %s", strings.Join(names, " → "))
			return
		}
	}
}

// advance takes one step that the path calls for.
func (sc *script) advance(m *machine.Machine) bool {
	steps := m.Steps(nil)
	switch at := slices.IndexFunc(steps, func(step machine.Step) bool { return sc.left[step.Event] > 0 }); {
	case at >= 0:
		e := steps[at].Event
		if sc.left[e]--; sc.left[e] == 0 {
			delete(sc.left, e)
		}
		sc.trace = &history{e, sc.trace}
		m.Do(steps[at], nil)
	case len(steps) == 0 || steps[0].Choice == nil:
		return false
	case len(sc.branches) > 0:
		m.Decide(min(sc.branches[0], len(steps[0].Choice.Next)-1))
		sc.branches = sc.branches[1:]
	default:
		return false
	}
	for _, p := range m.Outgoing() {
		to, _ := machine.Inspect(p)
		sc.machines[to].Accept(p)
	}
	return true
}
