package plain

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A projection is the graph as one instance sees it. Its first states are the tops of the nodes.
type projection struct {
	*automaton
	graph   *msg.Graph
	places  []place
	letters []Letter
	numbers map[detailedLetter]int32
	// detail, if it is set, tells apart events that have one letter. That letter then has several numbers.
	detail func(*msg.Chart, *msg.Event) string
}

type detailedLetter struct {
	Letter
	detail string
}

// numberOf returns the number of an event's letter, which it adds if it is new.
func (p *projection) numberOf(chart *msg.Chart, e *msg.Event) int32 {
	key := detailedLetter{Letter: LetterOf(p.graph, e)}
	if p.detail != nil {
		key.detail = p.detail(chart, e)
	}
	number, known := p.numbers[key]
	if !known {
		number = int32(len(p.letters))
		p.numbers[key] = number
		p.letters = append(p.letters, key.Letter)
	}
	return number
}

// A place is a node, and the instance's events that are done in it.
type place struct {
	node      int32
	through   bool
	condition string
	next      []step // of the node's chart
}

// A step is an event between two of a chart's places. Place 0 is the top, and the last the bottom.
type step struct {
	from, to int32
	event    *msg.Event
}

func project(g *msg.Graph, final []bool, instance int, work *budget) *projection {
	return projectWith(g, final, instance, work, nil)
}

func projectWith(g *msg.Graph, final []bool, instance int, work *budget, detail func(*msg.Chart, *msg.Event) string) *projection {
	p := &projection{automaton: new(automaton), graph: g, numbers: map[detailedLetter]int32{}, detail: detail}
	for node := range g.Nodes {
		p.addPlace(node)
	}
	lanes := map[*msg.Chart][]step{nil: nil}
	for node := 0; node < len(g.Nodes) && *work >= 0; node++ {
		chart := g.Nodes[node].Chart
		if _, known := lanes[chart]; !known {
			lanes[chart] = stepsOf(chart, int32(instance), work)
		}
		work.spend(4 * len(lanes[chart]))
		bottom := p.addSteps(node, lanes[chart])
		p.final[bottom], p.places[bottom].through = final[node], true
		for _, edge := range g.Nodes[node].Next {
			p.join(bottom, silent, int32(edge.To))
		}
	}
	return p
}

func (p *projection) addPlace(node int) int32 {
	p.places = append(p.places, place{node: int32(node)})
	return p.add()
}

func (p *projection) addSteps(node int, steps []step) (bottom int32) {
	states := []int32{int32(node)}
	first := 0
	for i, s := range steps {
		if s.from != steps[first].from {
			first = i
		}
		p.places[states[s.from]].next = steps[first : i+1]
		if int(s.to) == len(states) {
			states = append(states, p.addPlace(node))
		}
		from, to := states[s.from], states[s.to]
		details := s.event.Details()
		p.arcs[from] = append(p.arcs[from], arc{p.numberOf(p.graph.Nodes[node].Chart, s.event), to, details.Intended != ""})
		if details.ConditionBefore != "" {
			p.places[from].condition = details.ConditionBefore
		}
		if details.ConditionAfter != "" {
			p.places[to].condition = details.ConditionAfter
		}
	}
	return states[len(states)-1]
}

// stepsOf numbers an instance's places in a chart breadth first. A place is known by the events that are ready in it.
func stepsOf(chart *msg.Chart, instance int32, work *budget) (steps []step) {
	then, places := map[int32][]int32{}, [][]int32{nil}
	for i := range chart.Events {
		if e := &chart.Events[i]; e.Instance == instance {
			for _, before := range e.After {
				then[before] = append(then[before], int32(i))
			}
			if len(e.After) == 0 {
				places[0] = append(places[0], int32(i))
			}
		}
	}
	numbers := map[string]int32{}
	for from := 0; from < len(places); from++ {
		for _, event := range places[from] {
			ready := readyAfter(chart, then, places[from], event)
			key := keyOf(ready)
			if !work.spend(len(ready)) {
				return nil
			}
			if _, known := numbers[key]; !known {
				numbers[key], places = int32(len(places)), append(places, ready)
			}
			steps = append(steps, step{int32(from), numbers[key], &chart.Events[event]})
		}
	}
	return steps
}

// readyAfter does one of the ready events. What follows it is ready unless it also follows one of the others.
func readyAfter(chart *msg.Chart, then map[int32][]int32, ready []int32, done int32) []int32 {
	pending := slices.DeleteFunc(slices.Concat(ready, then[done]), func(event int32) bool { return event == done })
	slices.Sort(pending)
	if len(pending) == 1 && len(chart.Events[pending[0]].After) <= 1 {
		return pending
	}
	later := map[int32]bool{}
	for stack := slices.Clone(pending); len(stack) > 0; {
		event := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, next := range then[event] {
			if !later[next] && next <= pending[len(pending)-1] {
				later[next], stack = true, append(stack, next)
			}
		}
	}
	return slices.DeleteFunc(pending, func(event int32) bool { return later[event] })
}

func keyOf(numbers []int32) string {
	key := make([]byte, 0, 16)
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return string(key)
}

// states returns the minimal machine, numbered breadth first in the order of the letters, and the state that each set has become.
func (p *projection) states(sets *subsets) (states []State, stateOf func(set int) int) {
	class := minimize(&sets.automaton)
	merged := map[int32][]int32{}
	for set := range sets.members {
		merged[class[set]] = append(merged[class[set]], int32(set))
	}
	order, numbers := []int32{class[0]}, map[int32]int{class[0]: 0}
	states, origins := make([]State, len(merged)), make([]origin, len(merged))
	for i := range states {
		alike := merged[order[i]]
		states[i].Final, origins[i].written = sets.final[alike[0]], p.writtenName(sets, alike)
		for j, out := range sets.arcs[alike[0]] {
			unreliable := slices.ContainsFunc(alike, func(set int32) bool { return sets.arcs[set][j].unreliable })
			states[i].Next = append(states[i].Next, Transition{p.letters[out.letter], int(class[out.to]), unreliable})
		}
		slices.SortFunc(states[i].Next, func(a, b Transition) int { return a.Compare(b.Letter) })
		for j := range states[i].Next {
			t := &states[i].Next[j]
			if _, known := numbers[int32(t.To)]; !known {
				origins[len(order)].from, origins[len(order)].by = i, t.Letter
				numbers[int32(t.To)], order = len(order), append(order, int32(t.To))
			}
			t.To = numbers[int32(t.To)]
		}
	}
	name(states, origins)
	return states, func(set int) int { return numbers[class[set]] }
}
