package plain

import (
	"slices"

	"github.com/z120c/z120c/internal/operand"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// This file finds the letters that the parts of a par with activities have in common.

// eventsIn returns those of an operand.
func eventsIn(g *msg.Graph, o msg.Operand) (events []chartEvent) {
	for _, node := range operand.Nodes(g, o) {
		chart := g.Nodes[node].Chart
		for i := range g.Nodes[node].Events() {
			events = append(events, chartEvent{chart, &chart.Events[i]})
		}
	}
	return events
}

// firstEvents returns those with which an instance can go on from a node, before it has passed the node last.
// Either may be msg.NoNode.
func firstEvents(g *msg.Graph, instance, from, last int) (events []chartEvent) {
	if from == msg.NoNode {
		return nil
	}
	isOwn := func(e msg.Event) bool { return int(e.Instance) == instance }
	isSeen := map[int]bool{from: true}
	for pending := []int{from}; len(pending) > 0; pending = pending[1:] {
		node := &g.Nodes[pending[0]]
		if at := slices.IndexFunc(node.Events(), isOwn); at >= 0 {
			events = append(events, chartEvent{node.Chart, &node.Chart.Events[at]})
			continue
		}
		for _, edge := range node.Next {
			if pending[0] != last && !isSeen[edge.To] {
				isSeen[edge.To] = true
				pending = append(pending, edge.To)
			}
		}
	}
	return events
}

// mergesBetweenOperands returns the messages that two parts of a par take with different parameters. An activity can
// meet any event of another operand, and the first after the par. Interrupts meet only with their first events.
func mergesBetweenOperands(g *msg.Graph, par msg.Par) []Merge {
	s := sharing{graph: g, written: map[ownLetter][]chartEvent{}}
	var firsts [][]chartEvent
	for _, o := range par.Operands {
		if !o.IsInterrupt {
			s.compareAndAdd(eventsIn(g, o))
		}
	}
	for _, o := range par.Operands {
		if o.IsInterrupt {
			s.compare(eventsIn(g, o))
			firsts = append(firsts, firstEventsOfAll(g, o.First, o.Last))
		}
	}
	for _, events := range append(firsts, firstEventsOfAll(g, par.Join, msg.NoNode)) {
		s.compareAndAdd(events)
	}
	return s.merges
}

func firstEventsOfAll(g *msg.Graph, from, last int) (events []chartEvent) {
	for instance := range g.Instances {
		events = append(events, firstEvents(g, instance, from, last)...)
	}
	return events
}

// A sharing compares the parts of a par with those before them.
type sharing struct {
	graph *msg.Graph
	// written holds two events of a letter with different parameters, at most. Any third differs from one of them.
	written map[ownLetter][]chartEvent
	merges  []Merge
}

func (s *sharing) letterOf(e chartEvent) ownLetter {
	return ownLetter{e.Instance, LetterOf(s.graph, e.Event)}
}

// differing returns the index of an event that has other parameters than e, or -1.
func differing(events []chartEvent, e chartEvent) int {
	own := Parameters(e.asSent())
	return slices.IndexFunc(events, func(other chartEvent) bool { return Parameters(other.asSent()) != own })
}

func (s *sharing) compare(events []chartEvent) {
	for _, e := range events {
		earlier := s.written[s.letterOf(e)]
		if at := differing(earlier, e); at >= 0 && hasUnreadParameters(e) {
			s.merges = append(s.merges, Merge{Events: tellingEvents(earlier[at], e), IsBetweenOperands: true})
		}
	}
}

func (s *sharing) compareAndAdd(events []chartEvent) {
	s.compare(events)
	for _, e := range events {
		letter := s.letterOf(e)
		known := s.written[letter]
		isNew := len(known) == 0 || len(known) == 1 && differing(known, e) >= 0
		if isNew && hasUnreadParameters(e) {
			s.written[letter] = append(known, e)
		}
	}
}

// hasUnreadParameters reports whether an event takes a message whose parameters the machine does not look at.
// One that is written without any stands for every message of its name.
func hasUnreadParameters(e chartEvent) bool {
	takesMessage := e.Kind == msg.Receive || e.Kind == msg.Input || e.Kind == msg.Found
	return takesMessage && Parameters(e.asSent()) != "" && !readsFields(e.Details().Code)
}

func readsFields(code *data.Code) bool { return code != nil && code.Arguments != nil }
