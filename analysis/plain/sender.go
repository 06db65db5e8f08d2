package plain

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/lower/msg"
)

// Where one sender makes each choice, exactness needs no queues (Li, Stutz, Wies
// and Zufferey). The graph is seen as a deterministic automaton over whole
// exchanges. Among the states that an instance cannot tell apart:
//
//  1. what it can send in one, it can come to send in each, unprompted;
//  2. it does not send in one and receive in another;
//  3. while it waits for one peer, no message that it would take from another can be there.
//
// A local event is an exchange with a listener that does nothing else.

type exchange struct {
	from, to int32
	letter   Letter // the sender's
}

const nobody = -1

type exchanges struct {
	*automaton
	letters   []exchange
	instances int
	work      *budget
	offers    map[offer][]int32
}

// An offer is a question: what can a peer send first to an instance that stays where it was before a state?
type offer struct{ state, from, to int32 }

// checkSenderDriven returns Unknown for a graph of another kind. Its charts must be sequential and lose nothing.
func checkSenderDriven(g *msg.Graph, work budget) analysis.Status {
	x := &exchanges{automaton: new(automaton), instances: len(g.Instances), work: &work, offers: map[offer][]int32{}}
	if !x.read(g) {
		return analysis.Unknown
	}
	x.automaton = &determinize(x.automaton, &work).automaton
	for state, arcs := range x.arcs {
		if work < 0 || x.final[state] != (len(arcs) == 0) || slices.ContainsFunc(arcs, func(a arc) bool { return x.letters[a.letter].from != x.letters[arcs[0].letter].from }) {
			return analysis.Unknown
		}
	}
	for instance := range int32(x.instances) {
		if valid := x.valid(instance); work < 0 {
			return analysis.Unknown
		} else if !valid {
			return analysis.Fails
		}
	}
	return analysis.Holds
}

func (x *exchanges) read(g *msg.Graph) bool {
	for range g.Nodes {
		x.add()
	}
	numbers, final := map[exchange]int32{}, g.Final()
	for node := range g.Nodes {
		row, whole := inARow(g.Nodes[node].Events())
		if !whole {
			return false
		}
		at := int32(node)
		for _, e := range row {
			letter := exchange{e.Instance, e.Peer, LetterOf(g, e)}
			if e.Kind.Local() {
				letter.to = nobody
			}
			if _, known := numbers[letter]; !known {
				numbers[letter], x.letters = int32(len(x.letters)), append(x.letters, letter)
			}
			next := x.add()
			x.join(at, numbers[letter], next)
			at = next
		}
		x.final[at] = final[node]
		for _, edge := range g.Nodes[node].Next {
			x.join(at, silent, int32(edge.To))
		}
	}
	return true
}

// inARow orders the sends and local events of a sequential chart so that each message is received before the next is sent.
func inARow(events []msg.Event) (row []*msg.Event, whole bool) {
	done, next := make([]bool, len(events)), make([]int32, len(events))
	ready := func(i int32) bool {
		return !done[i] && !slices.ContainsFunc(events[i].After, func(before int32) bool { return !done[before] })
	}
	var queue []int32
	for i := range int32(len(events)) {
		if len(events[i].After) == 0 {
			queue = append(queue, i)
		} else {
			next[slices.Max(events[i].After)] = i
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		first, second := queue[0], queue[0]
		if e := &events[first]; e.Kind.Receives() {
			first = e.Partner
		} else if e.Kind.Sends() {
			second = e.Partner
		}
		if ready(first) && ready(second) {
			done[first], done[second], row, queue = true, true, append(row, &events[first]), append(queue, next[first], next[second])
		}
	}
	return row, !slices.Contains(done, false)
}

// valid checks the three conditions for one instance.
func (x *exchanges) valid(instance int32) bool {
	view := &automaton{arcs: make([][]arc, len(x.arcs)), final: x.final}
	before := make([][]int32, len(x.arcs)) // by steps that the instance does not see
	for state, arcs := range x.arcs {
		view.arcs[state] = slices.Clone(arcs)
		for i, a := range arcs {
			if e := x.letters[a.letter]; e.from != instance && e.to != instance {
				view.arcs[state][i].letter, before[a.to] = silent, append(before[a.to], int32(state))
			}
		}
	}
	sets := determinize(view, x.work)
	for set := 0; set < len(sets.members) && *x.work >= 0; set++ {
		sends := func(a arc) bool { return x.letters[a.letter].from == instance }
		members, arcs := sets.members[set], sets.arcs[set]
		if !slices.ContainsFunc(arcs, sends) {
			if x.confusable(instance, view, members, arcs) {
				return false
			}
		} else if slices.ContainsFunc(arcs, func(a arc) bool { return !sends(a) || !x.allReach(members, before, a.letter) }) {
			return false
		}
	}
	return true
}

func (x *exchanges) allReach(members []int32, before [][]int32, letter int32) bool {
	x.work.spend(len(members))
	left := make(map[int32]bool, len(members))
	var reached []int32
	for _, state := range members {
		if slices.ContainsFunc(x.arcs[state], func(a arc) bool { return a.letter == letter }) {
			reached = append(reached, state)
		} else {
			left[state] = true
		}
	}
	for i := 0; i < len(reached); i++ {
		for _, state := range before[reached[i]] {
			if left[state] {
				delete(left, state)
				reached = append(reached, state)
			}
		}
	}
	return len(left) == 0
}

// confusable is the third condition, for a set of states in which the instance only receives.
func (x *exchanges) confusable(instance int32, view *automaton, members []int32, taken []arc) bool {
	for _, state := range members {
		for _, awaited := range view.arcs[state] {
			if awaited.letter != silent && x.work.spend(len(taken)) && slices.ContainsFunc(taken, func(other arc) bool {
				from := x.letters[other.letter].from
				return from != x.letters[awaited.letter].from && slices.Contains(x.offered(offer{awaited.to, from, instance}), other.letter)
			}) {
				return true
			}
		}
	}
	return false
}

// offered follows the paths from a state. Whoever waits for a blocked instance is blocked too.
func (x *exchanges) offered(o offer) []int32 {
	letters, known := x.offers[o]
	if known {
		return letters
	}
	type point struct {
		state   int32
		blocked bitset.Set
	}
	least := map[int32][]bitset.Set{}
	for queue := []point{{o.state, bitset.New(x.instances, int(o.to))}}; len(queue) > 0 && x.work.spend(0); queue = queue[1:] {
		for _, a := range x.arcs[queue[0].state] {
			e, blocked := x.letters[a.letter], queue[0].blocked
			if e.from == o.from && e.to == o.to {
				letters = append(letters, a.letter)
				continue
			}
			if e.to != nobody && blocked.Has(int(e.from)) {
				blocked = blocked.With(int(e.to))
			}
			if !blocked.Has(int(o.from)) && !slices.ContainsFunc(least[a.to], func(known bitset.Set) bool { return known.Within(blocked) }) {
				least[a.to], queue = append(least[a.to], blocked), append(queue, point{a.to, blocked})
			}
		}
	}
	x.offers[o] = letters
	return letters
}
