package plain

import (
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/operand"
	"github.com/z120c/z120c/lower/msg"
)

// A letter leaves out an event's parameters, so status(OK) and status(ERROR) are one transition.
// To find where that matters for an instance takes three steps.
//
//  1. Its projection is made deterministic over detailed letters, which keep their parameters.
//  2. A fork is a state of that automaton with several arcs that have the same plain letter.
//  3. What can follow those arcs is compared over plain letters. So it is no difference if one goes on with log(0)
//     and the other with log(1), but it is if one goes on with commit and the other with undo.
//
// With data, a plain letter has its code, as a transition does, and only the parameters that no code reads are left out.
//
// Each operand of a par with activities is searched by itself, as it is made deterministic by itself. The search of
// the whole graph leaves their events out. It takes them only as what can follow, with the par read as a choice.
// sharing.go compares the operands with each other.

// A Merge is two events that are one letter, though their instance goes on differently after them.
type Merge struct {
	// Events have different Parameters. If two receives are told apart by what is sent to them,
	// they are copies that carry the arguments of their sends.
	Events [2]*msg.Event
	// Only can come at some point after Events[After], and not at the same point after the other.
	// It is nil if the difference is that the run can be over there.
	Only  *Letter
	After int
	// IsBetweenOperands says that the events are in different parts of a par with activities, so that one part
	// can take the message of the other. Only and After are then not set.
	IsBetweenOperands bool
}

// Merges returns the places at which only parameters tell an instance's branches apart, in a graph that
// has no cyclic chart. It gives the number of states that it made, and whether that was all within the limit.
func Merges(g *msg.Graph, limits source.Limits) (merges []Merge, states int, finished bool) {
	work := budget.Of(limits)
	for _, par := range g.Pars {
		merges = append(merges, mergesBetweenOperands(g, par)...)
	}
	for _, part := range withOperands(g) {
		if !hasChoice(part) && !hasCoregion(part) {
			continue // no state has two arcs
		}
		for instance, varies := range varyingInstances(part) {
			if !varies {
				continue
			}
			s := newMergeSearch(part, instance, work)
			merges = append(merges, s.merges()...)
			states += len(s.detailed.members)
			if work.Exhausted() {
				return withoutRepeatedPairs(merges), states, false
			}
		}
	}
	return withoutRepeatedPairs(merges), states, true
}

// withOperands returns a graph, and then each operand of its pars as a graph of its own.
func withOperands(g *msg.Graph) []*msg.Graph {
	parts := []*msg.Graph{g}
	for _, par := range g.Pars {
		for _, o := range par.Operands {
			parts = append(parts, operand.Graph(g, o))
		}
	}
	return parts
}

// withoutRepeatedPairs keeps the first merge for each instance and each pair of written events.
func withoutRepeatedPairs(merges []Merge) []Merge {
	type writtenPair struct {
		instance      int32
		first, second source.Span
	}
	isReported := map[writtenPair]bool{}
	return slices.DeleteFunc(merges, func(m Merge) bool {
		first := m.Events[0]
		second := m.Events[1]
		isRepeat := isReported[writtenPair{first.Instance, first.Span, second.Span}]
		isReported[writtenPair{first.Instance, first.Span, second.Span}] = true
		isReported[writtenPair{first.Instance, second.Span, first.Span}] = true
		return isRepeat
	})
}

// A mergeSearch finds the merges of one instance.
type mergeSearch struct {
	work     *budget.Budget
	view     *projection // over detailed letters
	detailed *subsets    // the view, made deterministic
	// onward is the detailed automaton over plain letters, made deterministic again. One construction serves all
	// forks: its state 0 is no state of the instance, and from there the letter n leads to what can follow the
	// detailed state n.
	onward  *subsets
	classOf []int32 // by state of onward; equivalent states have the same class
	// harmless holds the pairs of classes that are known to differ in nothing that matters.
	harmless map[pair]bool
	// isInOperand holds the nodes whose events have a search of their own.
	isInOperand map[int32]bool
}

// A pair is two states of onward, or their classes.
type pair [2]int32

// A fork is the arcs of a detailed state that have one plain letter, if there are several.
type fork struct {
	state int
	arcs  []arc
}

func newMergeSearch(g *msg.Graph, instance int, work *budget.Budget) *mergeSearch {
	view := &projection{graph: g, detail: unreadParameters(g), hasCode: g.Data != nil}
	view.addNodes(g.Final(), instance, work)
	isInOperand := map[int32]bool{}
	for _, par := range g.Pars {
		for _, o := range par.Operands {
			for _, node := range operand.Nodes(g, o) {
				isInOperand[int32(node)] = true
			}
		}
	}
	return &mergeSearch{
		isInOperand: isInOperand,
		work:        work,
		view:        view,
		detailed:    determinize(&view.automaton, work),
		harmless:    map[pair]bool{},
	}
}

// merges returns a merge for each fork that has one.
func (s *mergeSearch) merges() (merges []Merge) {
	coarse, forks := s.withoutParameters()
	// No letter leads back to the start, so its arcs can be replaced.
	coarse.arcs[0] = nil
	for _, f := range forks {
		for _, a := range f.arcs {
			coarse.addArc(0, arc{letter: a.to, to: a.to})
		}
	}
	s.onward = determinize(coarse, s.work)
	if s.work.Exhausted() {
		return nil
	}
	s.classOf = minimize(&s.onward.automaton)

	for _, f := range forks {
		if merge, found := s.mergeAt(f); found {
			merges = append(merges, merge)
		}
	}
	return merges
}

// withoutParameters returns the detailed automaton with plain letters on its arcs, and the forks, at which that is
// not deterministic. A plain letter has the number of the first detailed letter that it stands for.
func (s *mergeSearch) withoutParameters() (coarse *automaton, forks []fork) {
	withoutDetail := func(l detailedLetter) detailedLetter { return detailedLetter{Letter: l.Letter, code: l.code} }
	numbers := map[detailedLetter]int32{}
	for number, letter := range slices.Backward(s.view.letters) {
		numbers[withoutDetail(letter)] = int32(number)
	}
	coarse = &automaton{arcs: make([][]arc, len(s.detailed.arcs)), final: s.detailed.final}
	for state, arcs := range s.detailed.arcs {
		byLetter := map[int32][]arc{}
		for _, a := range arcs {
			letter := numbers[withoutDetail(s.view.letters[a.letter])]
			byLetter[letter] = append(byLetter[letter], a)
			coarse.addArc(int32(state), arc{letter: letter, to: a.to})
		}
		for _, a := range coarse.arcs[state] { // in this order, since that of a map is random
			if len(byLetter[a.letter]) > 1 {
				forks = append(forks, fork{state: state, arcs: byLetter[a.letter]})
			}
			delete(byLetter, a.letter)
		}
	}
	return coarse, forks
}

// mergeAt returns the first two arcs of a fork after which the instance goes on differently.
func (s *mergeSearch) mergeAt(f fork) (Merge, bool) {
	var distinct []arc // one for each class that the arcs so far lead to
	seen := map[int32]bool{}
	for _, second := range f.arcs {
		class := s.classOf[s.onwardFrom(second)]
		if seen[class] || s.eventOf(f.state, second).Event == nil {
			continue
		}
		seen[class] = true
		for _, first := range distinct {
			merge, differ := s.compare(pair{s.onwardFrom(first), s.onwardFrom(second)})
			if differ {
				merge.Events = tellingEvents(s.eventOf(f.state, first), s.eventOf(f.state, second))
				return merge, true
			}
			if !s.work.Spend(1) {
				return Merge{}, false
			}
		}
		distinct = append(distinct, second)
	}
	return Merge{}, false
}

// onwardFrom returns the state of onward that says what can follow an arc of a fork.
func (s *mergeSearch) onwardFrom(a arc) int32 {
	state, _ := s.onward.follow(0, a.to)
	return state
}

// eventOf returns an event that gave an arc of a detailed state. It has no Event if all those are in operands.
func (s *mergeSearch) eventOf(state int, a arc) chartEvent {
	for _, number := range s.detailed.members[state] {
		place := &s.view.places[number]
		if s.isInOperand[place.node] {
			continue
		}
		for _, next := range place.next {
			e := chartEvent{s.view.graph.Nodes[place.node].Chart, next.event}
			if s.view.letterNumber(e) == a.letter {
				return e
			}
		}
	}
	return chartEvent{}
}

// compare follows two states of onward by the same letters, breadth first,
// to the first difference that matters. The merge that it returns has no Events yet.
func (s *mergeSearch) compare(start pair) (Merge, bool) {
	seen := map[pair]bool{}
	for queue := []pair{start}; len(queue) > 0; queue = queue[1:] {
		states := queue[0]
		classes := pair{s.classOf[states[0]], s.classOf[states[1]]}
		if classes[0] == classes[1] || seen[classes] || s.harmless[classes] {
			continue
		}
		seen[classes] = true
		if !s.work.SpendState(len(s.onward.arcs[states[0]]) + len(s.onward.arcs[states[1]])) {
			return Merge{}, false
		}
		if merge, differ := s.difference(states); differ {
			return merge, true
		}
		for _, a := range s.onward.arcs[states[0]] {
			if to, shared := s.onward.follow(states[1], a.letter); shared {
				queue = append(queue, pair{a.to, to})
			}
		}
	}
	maps.Copy(s.harmless, seen)
	return Merge{}, false
}

// difference returns what one of two states can do and the other cannot. If both listen to the same
// one peer, its messages do not count: the next of them tells the branch, and not only the parameters.
// Sends always count, so the peer that chooses those messages by the parameters has a merge of its own.
func (s *mergeSearch) difference(states pair) (Merge, bool) {
	peer := s.solePeer(states[0])
	peerTellsBranch := peer != "" && peer == s.solePeer(states[1])
	for side, state := range states {
		for _, a := range s.onward.arcs[state] {
			letter := &s.view.letters[a.letter].Letter
			if peerTellsBranch && letter.Kind.Receives() {
				continue
			}
			if _, shared := s.onward.follow(states[1-side], a.letter); !shared {
				return Merge{Only: letter, After: side}, true
			}
		}
	}
	for side, state := range states {
		if s.onward.final[state] && !s.onward.final[states[1-side]] {
			return Merge{After: side}, true
		}
	}
	return Merge{}, false
}

// solePeer returns the peer from which a state of onward receives, or "" unless there is just one.
func (s *mergeSearch) solePeer(state int32) (peer string) {
	for _, a := range s.onward.arcs[state] {
		letter := &s.view.letters[a.letter]
		if !letter.Kind.Receives() {
			continue
		}
		if peer != "" && peer != letter.Peer {
			return ""
		}
		peer = letter.Peer
	}
	return peer
}
