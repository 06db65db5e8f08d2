package plain

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast/source"
)

// A part is the making of one list of states: those of a machine, or of one of its activities.
type part struct {
	view *projection
	sets *subsets
	// adopted holds, for the set of a par, the places from which its interrupts begin.
	adopted map[int32][]int32

	// These are the minimal machine. Each of its states is a class of equivalent sets.
	states  []State
	origins []origin // by state
	classOf []int32  // by set
	indexOf []int    // by class: its index in states, or NoState if no run reaches it
}

// indexOfSet returns the index of the state that a set has become, or NoState.
func (p *part) indexOfSet(set int) int { return p.indexOf[p.classOf[set]] }

// minimize joins the equivalent sets, and numbers and names the states. If offerNames is not nil,
// it may add to what they are named after.
//
// The numbers of sets and classes depend on the order of the text. Those of the states do not:
// they are given breadth first from the start, with the transitions of each state in the order of their letters.
func (p *part) minimize(offerNames func([]State, []origin)) []State {
	p.classOf = minimize(&p.sets.automaton)
	count := int(slices.Max(p.classOf)) + 1
	setsOf := make([][]int32, count) // by class
	for set, class := range p.classOf {
		setsOf[class] = append(setsOf[class], int32(set))
	}

	p.states = make([]State, 0, count)
	p.origins = make([]origin, 1, count)
	p.indexOf = slices.Repeat([]int{NoState}, count)
	p.indexOf[p.classOf[0]] = 0
	queue := []int32{p.classOf[0]} // the classes, by the index of their state
	arrivals := []source.Span{p.view.graph.Span}
	for i := 0; i < len(queue); i++ {
		equivalent := setsOf[queue[i]]
		state := State{Final: p.sets.final[equivalent[0]], Next: p.transitionsToSets(equivalent)}
		p.origins[i].written = bestWrittenName(p.view, p.sets, equivalent)
		state.Span = cmp.Or(p.conditionSpan(equivalent, p.origins[i].written), eventSpan(state.Next), arrivals[i])
		for j := range state.Next {
			t := &state.Next[j]
			class := p.classOf[t.To]
			if p.indexOf[class] == NoState {
				p.indexOf[class] = len(queue)
				p.origins = append(p.origins, p.originAfter(i, t))
				arrivals = append(arrivals, cmp.Or(t.Span, state.Span))
				queue = append(queue, class)
			}
			t.To = p.indexOf[class]
		}
		p.states = append(p.states, state)
	}
	if offerNames != nil {
		offerNames(p.states, p.origins)
	}
	nameStates(p.states, p.origins)
	return p.states
}

// originAfter returns that of the state to which a transition leads. Guards and computed actions
// make poor names, so a state behind them has the origin of the state before them.
func (p *part) originAfter(from int, t *Transition) origin {
	if !t.Code.IsSilent() {
		return origin{parent: from, letter: t.Letter}
	}
	o := p.origins[from]
	o.way += " " + t.Name
	return o
}

// transitionsToSets returns the sorted transitions of some equivalent sets. Their To is a set, not yet a state.
func (p *part) transitionsToSets(equivalent []int32) (transitions []Transition) {
	// Equivalent sets have the same letters in the same order. Only whether they are unreliable can differ.
	arcs := p.sets.arcs[equivalent[0]]
	order := make([]int, len(arcs))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		a := &p.view.letters[arcs[i].letter]
		b := &p.view.letters[arcs[j].letter]
		return cmp.Or(a.Compare(b.Letter), cmp.Compare(a.rank, b.rank))
	})
	for _, i := range order {
		letter := p.view.letters[arcs[i].letter]
		unreliableIn := func(set int32) bool { return p.sets.arcs[set][i].unreliable }
		transitions = append(transitions, Transition{
			Letter:     letter.Letter,
			To:         int(arcs[i].to),
			Unreliable: slices.ContainsFunc(equivalent, unreliableIn),
			Duration:   letter.duration,
			Code:       letter.code,
		})
	}

	for next := range p.eventsAfter(equivalent[0]) {
		letter := LetterOf(p.view.graph, next.event)
		at, _ := slices.BinarySearchFunc(transitions, letter, Transition.Compare)
		for ; at < len(transitions) && transitions[at].Letter == letter; at++ {
			if t := &transitions[at]; t.Code == next.event.Details().Code && isEarlier(next.event.Span, t.Span) {
				t.Span = next.event.Span
			}
		}
	}
	return transitions
}

// eventsAfter yields the written events that can come next in a set.
func (p *part) eventsAfter(set int32) func(yield func(chartArc) bool) {
	return func(yield func(chartArc) bool) {
		for _, places := range [...][]int32{p.sets.members[set], p.adopted[set]} {
			for _, place := range places {
				for _, next := range p.view.places[place].next {
					if !yield(next) {
						return
					}
				}
			}
		}
	}
}

// isEarlier reports whether a span comes before another in its file. Any comes before the zero span.
func isEarlier(span, other source.Span) bool {
	return other.File == nil || span.File == other.File && span.Start < other.Start
}

// conditionSpan returns that of the node of a high-level chart whose condition names a state, or the zero span.
func (p *part) conditionSpan(equivalent []int32, name writtenName) source.Span {
	if name.rank != condition {
		return source.Span{}
	}
	for _, set := range equivalent {
		for _, place := range p.sets.members[set] {
			if node := &p.view.graph.Nodes[p.view.places[place].node]; node.Condition == name.text {
				return node.Span
			}
		}
	}
	return source.Span{}
}

// eventSpan returns that of the first event which a state waits for, or else of its first move, or the zero span.
func eventSpan(transitions []Transition) source.Span {
	var awaited, move source.Span
	for _, t := range transitions {
		if t.Awaited() && isEarlier(t.Span, awaited) {
			awaited = t.Span
		} else if isEarlier(t.Span, move) {
			move = t.Span
		}
	}
	return cmp.Or(awaited, move)
}
