package plain

import "slices"

// A quotient is the minimal machine of a deterministic automaton. Each of its states is a class of equivalent sets.
type quotient struct {
	states  []State
	classOf []int32 // by set
	indexOf []int   // by class: its index in states
}

// stateOf returns the state that a set has become.
func (q *quotient) stateOf(set int) *State { return &q.states[q.indexOf[q.classOf[set]]] }

// minimalMachine minimizes the sets of a projection's places, and numbers and names the states.
//
// The numbers of sets and classes depend on the order of the text. Those of the states do not:
// they are given breadth first from the start, with the transitions of each state in the order of their letters.
func minimalMachine(view *projection, sets *subsets) *quotient {
	const unnumbered = -1
	classOf := minimize(&sets.automaton)
	count := int(slices.Max(classOf)) + 1
	setsOf := make([][]int32, count) // by class
	for set, class := range classOf {
		setsOf[class] = append(setsOf[class], int32(set))
	}

	states := make([]State, count)
	origins := make([]origin, count)
	indexOf := slices.Repeat([]int{unnumbered}, count)
	indexOf[classOf[0]] = 0
	queue := []int32{classOf[0]} // the classes, by the index of their state
	for i := range states {
		equivalent := setsOf[queue[i]]
		states[i].Final = sets.final[equivalent[0]]
		states[i].Next = transitionsToSets(view, sets, equivalent)
		origins[i].written = bestWrittenName(view, sets, equivalent)
		for j := range states[i].Next {
			t := &states[i].Next[j]
			class := classOf[t.To]
			if indexOf[class] == unnumbered {
				index := len(queue)
				indexOf[class] = index
				origins[index] = origin{parent: i, letter: t.Letter}
				queue = append(queue, class)
			}
			t.To = indexOf[class]
		}
	}
	nameStates(states, origins)
	return &quotient{states: states, classOf: classOf, indexOf: indexOf}
}

// transitionsToSets returns the sorted transitions of some equivalent sets. Their To is a set, not yet a state.
func transitionsToSets(view *projection, sets *subsets, equivalent []int32) (transitions []Transition) {
	// Equivalent sets have the same letters in the same order. Only whether they are unreliable can differ.
	for i, out := range sets.arcs[equivalent[0]] {
		unreliableIn := func(set int32) bool { return sets.arcs[set][i].unreliable }
		transitions = append(transitions, Transition{
			Letter:     view.letters[out.letter].Letter,
			To:         int(out.to),
			Unreliable: slices.ContainsFunc(equivalent, unreliableIn),
		})
	}
	slices.SortFunc(transitions, func(a, b Transition) int { return a.Compare(b.Letter) })
	return transitions
}
