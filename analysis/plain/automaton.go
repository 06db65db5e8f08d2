package plain

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
)

// An automaton has numbered states and letters. It starts in state 0.
type automaton struct {
	arcs  [][]arc // by the state that they leave
	final []bool  // by state
}

type arc struct {
	letter, to int32
	unreliable bool // as in a Transition
}

// silent is the letter of an arc that is taken without an event.
const silent = -1

func (a *automaton) addState() int32 {
	a.arcs = append(a.arcs, nil)
	a.final = append(a.final, false)
	return int32(len(a.arcs) - 1)
}

func (a *automaton) addArc(from int32, out arc) {
	a.arcs[from] = append(a.arcs[from], out)
}

func compareArcs(x, y arc) int {
	if x.letter != y.letter {
		return cmp.Compare(x.letter, y.letter)
	}
	return cmp.Compare(x.to, y.to)
}

// groupsByLetter cuts arcs that are sorted by letter into the groups that have one letter.
func groupsByLetter(arcs []arc) iter.Seq[[]arc] {
	return func(yield func([]arc) bool) {
		for len(arcs) > 0 {
			n := 1
			for n < len(arcs) && arcs[n].letter == arcs[0].letter {
				n++
			}
			if !yield(arcs[:n]) {
				return
			}
			arcs = arcs[n:]
		}
	}
}

// subsets is a deterministic automaton whose states are sets of another's states. The set that some letters lead
// to holds every state in which the other can be after them. A set is final if one of its members is.
// The arcs of a set are sorted by letter, and none is silent.
type subsets struct {
	automaton
	members [][]int32 // by set
}

// follow returns the set to which a letter leads, if it has an arc.
func (s *subsets) follow(set, letter int32) (to int32, exists bool) {
	arcs := s.arcs[set]
	at, exists := slices.BinarySearchFunc(arcs, letter, func(a arc, letter int32) int { return int(a.letter - letter) })
	if !exists {
		return 0, false
	}
	return arcs[at].to, true
}

// A determinizer is a subset construction under way.
type determinizer struct {
	subsets
	source *automaton
	work   *budget.Budget
	// byKernel finds a set by its kernel: the states that a letter leads to before any silent arc is taken.
	// That spares making the closure of a known set. If two kernels have one closure, minimization joins them.
	byKernel map[string]int32
	key      []byte // a buffer for the keys of byKernel
	// latestSet holds, by state of the source, the last set that got it as a member, or -1.
	latestSet []int32
}

// determinize is the subset construction. Its result is incomplete if the budget runs out.
func determinize(a *automaton, work *budget.Budget) *subsets {
	d := &determinizer{
		source:    a,
		work:      work,
		byKernel:  map[string]int32{},
		latestSet: slices.Repeat([]int32{-1}, len(a.arcs)),
	}
	d.setAfter([]arc{{to: 0}})
	var leaving []arc
	for set := int32(0); int(set) < len(d.members) && !work.Exhausted(); set++ {
		leaving = d.appendArcsOfMembers(leaving[:0], set)
		slices.SortFunc(leaving, compareArcs)
		for group := range groupsByLetter(leaving) {
			to := d.setAfter(group)
			unreliable := slices.ContainsFunc(group, func(a arc) bool { return a.unreliable })
			d.addArc(set, arc{letter: group[0].letter, to: to, unreliable: unreliable})
		}
	}
	return &d.subsets
}

// appendArcsOfMembers appends the arcs that leave the members of a set, except the silent ones.
func (d *determinizer) appendArcsOfMembers(arcs []arc, set int32) []arc {
	for _, state := range d.members[set] {
		for _, out := range d.source.arcs[state] {
			if out.letter != silent {
				arcs = append(arcs, out)
			}
		}
	}
	return arcs
}

// setAfter returns the set that some arcs lead to, which it adds if it is new. They must be sorted by target.
func (d *determinizer) setAfter(arcs []arc) int32 {
	d.key = d.key[:0]
	for i, out := range arcs {
		if i == 0 || out.to != arcs[i-1].to {
			d.key = binary.AppendUvarint(d.key, uint64(out.to))
		}
	}
	if set, known := d.byKernel[string(d.key)]; known {
		return set
	}
	set := d.addState()
	members := d.closure(set, arcs)
	d.byKernel[string(d.key)] = set
	d.members = append(d.members, members)
	d.final[set] = slices.ContainsFunc(members, func(state int32) bool { return d.source.final[state] })
	d.work.SpendState(2 * len(members))
	return set
}

// closure returns the members of a new set: the targets of some arcs, and all that silent arcs lead to from there.
func (d *determinizer) closure(set int32, arcs []arc) (members []int32) {
	include := func(state int32) {
		if d.latestSet[state] != set {
			d.latestSet[state] = set
			members = append(members, state)
		}
	}
	for _, out := range arcs {
		include(out.to)
	}
	for i := 0; i < len(members); i++ { //nolint:intrange // the set grows
		for _, out := range d.source.arcs[members[i]] {
			if out.letter == silent {
				include(out.to)
			}
		}
	}
	return members
}
