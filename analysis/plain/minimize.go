package plain

import (
	"cmp"
	"slices"
)

// minimize returns a class for each state of a deterministic automaton. Two states have the same class just if
// they are equivalent: the same letters can follow both, and lead to a final state from both or from neither.
//
// It is Hopcroft's algorithm. It begins with two classes, the final states and the others, and takes each class
// in turn as the splitter. For each letter, the states that it leads into the splitter differ from the rest, so
// a class that has both kinds is split. The smaller part becomes a new class, whose turn is still to come. The
// larger part needs no second turn: what leads into it is what led into the whole, less what leads into the smaller.
//
// The textbook skips one of the first two classes for the same reason. Here a state may have no arc for a letter,
// so not to lead into the one does not mean to lead into the other, and both get a turn.
func minimize(a *automaton) (classOf []int32) {
	reversed := make([][]arc, len(a.arcs)) // by target; their `to` is the state that they leave
	p := newPartition(len(a.arcs))
	for state := range int32(len(a.arcs)) {
		for _, out := range a.arcs[state] {
			reversed[out.to] = append(reversed[out.to], arc{letter: out.letter, to: state})
		}
		if a.final[state] {
			p.mark(state)
		}
	}
	p.splitMarked()

	var entering []arc
	for splitter := 0; splitter < len(p.classes); splitter++ { //nolint:intrange // the list of classes grows
		entering = entering[:0]
		for _, state := range p.members(p.classes[splitter]) {
			entering = append(entering, reversed[state]...)
		}
		slices.SortFunc(entering, func(x, y arc) int { return cmp.Compare(x.letter, y.letter) })
		for group := range groupsByLetter(entering) {
			for _, back := range group {
				p.mark(back.to)
			}
			p.splitMarked()
		}
	}
	return p.classOf
}

// A partition divides states into classes. To split them takes time in proportion to the marked states alone.
type partition struct {
	states  []int32 // all of them, with the members of each class side by side
	index   []int32 // by state: where it is in states
	classOf []int32 // by state
	classes []class
	touched []int32 // the classes that have a marked state
}

// A class is partition.states[start:end]. Its marked states come first.
type class struct{ start, end, marked int32 }

// newPartition returns a partition with one class.
func newPartition(states int) *partition {
	p := &partition{
		states:  make([]int32, states),
		index:   make([]int32, states),
		classOf: make([]int32, states),
		classes: []class{{end: int32(states)}},
	}
	for state := range int32(states) {
		p.put(state, state)
	}
	return p
}

func (p *partition) members(c class) []int32 { return p.states[c.start:c.end] }

func (p *partition) put(state, index int32) {
	p.states[index] = state
	p.index[state] = index
}

// mark swaps a state, which must not be marked yet, with the first unmarked one of its class.
func (p *partition) mark(state int32) {
	c := &p.classes[p.classOf[state]]
	if c.marked == 0 {
		p.touched = append(p.touched, p.classOf[state])
	}
	firstUnmarked := c.start + c.marked
	p.put(p.states[firstUnmarked], p.index[state])
	p.put(state, firstUnmarked)
	c.marked++
}

// splitMarked parts the marked states of each class from the others, and clears the marks.
// The larger part keeps the number of the class.
func (p *partition) splitMarked() {
	for _, number := range p.touched {
		whole := p.classes[number]
		middle := whole.start + whole.marked
		smaller := class{start: whole.start, end: middle}
		larger := class{start: middle, end: whole.end}
		if len(p.members(smaller)) > len(p.members(larger)) {
			smaller, larger = larger, smaller
		}
		p.classes[number] = larger
		if smaller.start == smaller.end {
			continue // every state was marked
		}
		for _, state := range p.members(smaller) {
			p.classOf[state] = int32(len(p.classes))
		}
		p.classes = append(p.classes, smaller)
	}
	p.touched = p.touched[:0]
}
