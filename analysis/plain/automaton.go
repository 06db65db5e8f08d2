package plain

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// An automaton has numbered states and letters. It starts in state 0.
type automaton struct {
	arcs  [][]arc
	final []bool
}

type arc struct {
	letter, to int32
	unreliable bool
}

// silent is the letter of a step that cannot be seen.
const silent = -1

func (a *automaton) add() int32 {
	a.arcs, a.final = append(a.arcs, nil), append(a.final, false)
	return int32(len(a.arcs) - 1)
}

func (a *automaton) join(from, letter, to int32) {
	a.arcs[from] = append(a.arcs[from], arc{letter: letter, to: to})
}

// subsets is a deterministic automaton whose states are sets of another's. Its arcs are sorted by letter.
type subsets struct {
	automaton
	members [][]int32
}

type determinizer struct {
	subsets
	from    *automaton
	numbers map[string]int32 // by the states that a letter leads to directly
	seenIn  []int32          // by state: one more than the latest set that holds it
	key     []byte
	work    *budget
}

// determinize is the subset construction. Its result is incomplete if the budget runs out.
func determinize(a *automaton, work *budget) *subsets {
	d := &determinizer{from: a, numbers: map[string]int32{}, seenIn: make([]int32, len(a.arcs)), work: work}
	d.number([]arc{{to: 0}})
	var leaving []arc
	for set := 0; set < len(d.members) && *work >= 0; set++ {
		leaving = leaving[:0]
		for _, state := range d.members[set] {
			for _, out := range a.arcs[state] {
				if out.letter != silent {
					leaving = append(leaving, out)
				}
			}
		}
		slices.SortFunc(leaving, func(x, y arc) int { return cmp.Or(cmp.Compare(x.letter, y.letter), cmp.Compare(x.to, y.to)) })
		for rest := leaving; len(rest) > 0; {
			merged, n := rest[0], 1
			for ; n < len(rest) && rest[n].letter == merged.letter; n++ {
				merged.unreliable = merged.unreliable || rest[n].unreliable
			}
			merged.to, rest = d.number(rest[:n]), rest[n:]
			d.arcs[set] = append(d.arcs[set], merged)
		}
	}
	return &d.subsets
}

// number returns the set of the arcs' targets and of all that silently follows them.
func (d *determinizer) number(arcs []arc) int32 {
	d.key = d.key[:0]
	for i, out := range arcs {
		if i == 0 || out.to != arcs[i-1].to {
			d.key = binary.AppendUvarint(d.key, uint64(out.to))
		}
	}
	set, known := d.numbers[string(d.key)]
	if known {
		return set
	}
	set = d.add()
	var members []int32
	include := func(state int32) {
		if d.seenIn[state] != set+1 {
			d.seenIn[state], members, d.final[set] = set+1, append(members, state), d.final[set] || d.from.final[state]
		}
	}
	for _, out := range arcs {
		include(out.to)
	}
	for i := 0; i < len(members); i++ { //nolint:intrange // the set grows
		for _, out := range d.from.arcs[members[i]] {
			if out.letter == silent {
				include(out.to)
			}
		}
	}
	d.numbers[string(d.key)], d.members = set, append(d.members, members)
	d.work.spend(2 * len(members))
	return set
}

// A partition is a row of states in which each class is a stretch.
type partition struct {
	row, place, class  []int32
	from, marked, upTo []int32 // by class; the marked states come first
}

// minimize gives equivalent states of a deterministic automaton the same number. It is Hopcroft's
// algorithm; a missing arc differs from every other, so both of the first classes must split the rest.
func minimize(a *automaton) (class []int32) {
	n := len(a.arcs)
	p := partition{row: make([]int32, n), place: make([]int32, n), class: make([]int32, n), from: []int32{0}, marked: []int32{0}, upTo: []int32{int32(n)}}
	incoming := make([][]arc, n)
	var finals []arc
	for state := range int32(n) {
		p.row[state], p.place[state] = state, state
		for _, out := range a.arcs[state] {
			incoming[out.to] = append(incoming[out.to], arc{letter: out.letter, to: state})
		}
		if a.final[state] {
			finals = append(finals, arc{to: state})
		}
	}
	p.split(finals)
	var into []arc
	for splitter := 0; splitter < len(p.from); splitter++ { //nolint:intrange // the list of classes grows
		into = into[:0]
		for _, state := range p.row[p.from[splitter]:p.upTo[splitter]] {
			into = append(into, incoming[state]...)
		}
		slices.SortFunc(into, func(x, y arc) int { return cmp.Compare(x.letter, y.letter) })
		for first, i := 0, 1; i <= len(into); i++ {
			if i == len(into) || into[i].letter != into[first].letter {
				p.split(into[first:i])
				first = i
			}
		}
	}
	return p.class
}

// split parts the arcs' targets from the rest of their classes. The smaller part is the new class.
func (p *partition) split(arcs []arc) {
	for _, out := range arcs {
		class := p.class[out.to]
		here, front := p.place[out.to], p.from[class]+p.marked[class]
		p.row[here], p.place[p.row[front]] = p.row[front], here
		p.row[front], p.place[out.to] = out.to, front
		p.marked[class]++
	}
	for _, out := range arcs {
		class := p.class[out.to]
		from, middle, upTo := p.from[class], p.from[class]+p.marked[class], p.upTo[class]
		if p.marked[class] = 0; middle == from || middle == upTo {
			continue
		}
		if middle-from <= upTo-middle {
			p.from[class], upTo = middle, middle
		} else {
			p.upTo[class], from = middle, middle
		}
		for _, state := range p.row[from:upTo] {
			p.class[state] = int32(len(p.from))
		}
		p.from, p.marked, p.upTo = append(p.from, from), append(p.marked, 0), append(p.upTo, upTo)
	}
}
