package plain

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A letter leaves out an event's parameters, so status(OK) and status(ERROR) are one transition.
// To find where that matters, an instance's view is first made deterministic over letters that
// keep their parameters. Where two arcs of one state there have the same plain letter, what follows
// them is compared over plain letters.

// A Merge is two events that are one letter, though their instance goes on differently after them.
type Merge struct {
	// Events have different Parameters. If two receives are told apart by what is sent to them,
	// they are copies that carry the arguments of their sends.
	Events [2]*msg.Event
	// Only can come at some point after Events[After], and not at the same point after the other.
	// It is nil if the difference is that the run can be over there.
	Only  *Letter
	After int
}

// Parameters returns all that is written of an event and that its letter leaves out: the
// arguments, a timer's duration, and the gate to or from the environment.
func Parameters(e *msg.Event) string {
	var text string
	if arguments := ast.SplitList(e.Arguments, ','); len(arguments) > 0 {
		text = "(" + strings.Join(arguments, ", ") + ")"
	}
	details := e.Details()
	if details.Duration != "" {
		text += " " + strings.Join(strings.Fields(details.Duration), "")
	}
	if details.Gate != "" {
		text += " via " + details.Gate
	}
	return text
}

// allParameters returns an event's parameters, and for a receive also those of its send. A receiver
// often binds a variable or names no parameter, and then only the send shows what arrives.
func allParameters(chart *msg.Chart, e *msg.Event) string {
	if !e.Kind.Receives() {
		return Parameters(e)
	}
	return Parameters(e) + "\x00" + Parameters(&chart.Events[e.Partner])
}

// A chartEvent is an event with its chart, which holds the other end of its message.
type chartEvent struct {
	chart *msg.Chart
	*msg.Event
}

// asSent returns a copy of a receive that has the arguments of its send. Other events stay as they are.
func (e chartEvent) asSent() *msg.Event {
	if !e.Kind.Receives() {
		return e.Event
	}
	receive := *e.Event
	receive.Arguments = e.chart.Events[e.Partner].Arguments
	return &receive
}

// tellingEvents returns two events of one letter, with the parameters that tell them apart.
func tellingEvents(first, second chartEvent) [2]*msg.Event {
	sent := [2]*msg.Event{first.asSent(), second.asSent()}
	if Parameters(sent[0]) != Parameters(sent[1]) {
		return sent
	}
	return [2]*msg.Event{first.Event, second.Event}
}

// Merges returns the places at which only parameters tell an instance's branches apart, in a graph that
// has no cyclic chart. It gives the number of states that it made, and whether that was all within the limit.
func Merges(g *msg.Graph, limits source.Limits) (merges []Merge, states int, finished bool) {
	hasChoice := slices.ContainsFunc(g.Nodes, func(n msg.Node) bool { return n.IsChoice() })
	hasCoregion := slices.ContainsFunc(g.Charts(), func(c *msg.Chart) bool { return !c.Sequential() })
	if !hasChoice && !hasCoregion {
		return nil, 0, true // no state has two arcs
	}
	work := budget(limits.WithDefaults().States)
	for instance, varies := range varyingInstances(g) {
		if !varies {
			continue
		}
		s := &mergeSearch{work: &work, harmless: map[statePair]bool{}}
		s.prepare(g, instance)
		if work >= 0 {
			merges = append(merges, s.find()...)
		}
		states += len(s.detailed.members)
		if work < 0 {
			return merges, states, false
		}
	}
	return merges, states, true
}

// varyingInstances tells for each instance whether one of its letters is written with different parameters.
func varyingInstances(g *msg.Graph) []bool {
	type ownLetter struct {
		instance int32
		Letter
	}
	varies := make([]bool, len(g.Instances))
	first := map[ownLetter]chartEvent{}
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			e := &chart.Events[i]
			key := ownLetter{e.Instance, LetterOf(g, e)}
			if first[key].Event == nil {
				first[key] = chartEvent{chart, e}
			} else if !varies[e.Instance] && allParameters(first[key].chart, first[key].Event) != allParameters(chart, e) {
				varies[e.Instance] = true
			}
		}
	}
	return varies
}

type statePair [2]int32

// A fork is the arcs of a detailed state that have one plain letter, if there are several.
type fork struct {
	state int
	arcs  []arc
}

type mergeSearch struct {
	work     *budget
	view     *projection
	detailed *subsets // over letters with their parameters
	forks    []fork
	// onward is deterministic over plain letters. The letter n leads from its state 0, which is no
	// state of the instance, to what can follow the detailed state n.
	onward   *subsets
	class    []int32            // of equivalent states of onward
	harmless map[statePair]bool // by classes
}

func (s *mergeSearch) prepare(g *msg.Graph, instance int) {
	s.view = projectWith(g, g.Final(), instance, s.work, allParameters)
	s.detailed = determinize(s.view.automaton, s.work)
	// A plain letter has the number of the first detailed letter that has it.
	numbers := map[Letter]int32{}
	for number, letter := range slices.Backward(s.view.letters) {
		numbers[letter] = int32(number)
	}
	coarse := &automaton{arcs: make([][]arc, len(s.detailed.arcs)), final: s.detailed.final}
	for state, arcs := range s.detailed.arcs {
		byLetter := map[int32][]arc{}
		for _, a := range arcs {
			letter := numbers[s.view.letters[a.letter]]
			byLetter[letter] = append(byLetter[letter], a)
			coarse.join(int32(state), letter, a.to)
		}
		for _, a := range coarse.arcs[state] {
			if len(byLetter[a.letter]) > 1 {
				s.forks = append(s.forks, fork{state, byLetter[a.letter]})
			}
			delete(byLetter, a.letter)
		}
	}
	// No letter leads back to the start, so its arcs can be replaced.
	coarse.arcs[0] = nil
	for _, f := range s.forks {
		for _, a := range f.arcs {
			coarse.join(0, a.to, a.to)
		}
	}
	s.onward = determinize(coarse, s.work)
	s.class = minimize(&s.onward.automaton)
}

// find returns a merge for each fork that has one, but each pair of written events only once.
func (s *mergeSearch) find() (merges []Merge) {
	reported := map[[2]source.Span]bool{}
	for _, f := range s.forks {
		merge, found := s.mergeAt(f)
		if !found {
			continue
		}
		places := [2]source.Span{merge.Events[0].Span, merge.Events[1].Span}
		if !reported[places] && !reported[[2]source.Span{places[1], places[0]}] {
			reported[places] = true
			merges = append(merges, merge)
		}
	}
	return merges
}

func (s *mergeSearch) mergeAt(f fork) (Merge, bool) {
	var distinct []arc // one for each way to go on
	seen := map[int32]bool{}
	for _, second := range f.arcs {
		next, _ := s.follow(0, second.to)
		if seen[s.class[next]] {
			continue
		}
		seen[s.class[next]] = true
		for _, first := range distinct {
			other, _ := s.follow(0, first.to)
			if merge, differ := s.compare(statePair{other, next}); differ {
				merge.Events = tellingEvents(s.eventOf(f.state, first), s.eventOf(f.state, second))
				return merge, true
			}
			if !s.work.spend(0) {
				return Merge{}, false
			}
		}
		distinct = append(distinct, second)
	}
	return Merge{}, false
}

// follow takes an arc of onward.
func (s *mergeSearch) follow(state, letter int32) (to int32, exists bool) {
	arcs := s.onward.arcs[state]
	at, exists := slices.BinarySearchFunc(arcs, letter, func(a arc, letter int32) int { return int(a.letter - letter) })
	if !exists {
		return 0, false
	}
	return arcs[at].to, true
}

// eventOf returns an event that gave an arc of a detailed state.
func (s *mergeSearch) eventOf(state int, a arc) chartEvent {
	for _, place := range s.detailed.members[state] {
		chart := s.view.graph.Nodes[s.view.places[place].node].Chart
		for _, step := range s.view.places[place].next {
			if s.view.numberOf(chart, step.event) == a.letter {
				return chartEvent{chart, step.event}
			}
		}
	}
	return chartEvent{}
}

// compare follows two states of onward in step, to the first difference that matters.
func (s *mergeSearch) compare(start statePair) (Merge, bool) {
	seen := map[statePair]bool{}
	for queue := []statePair{start}; len(queue) > 0; queue = queue[1:] {
		pair := queue[0]
		classes := statePair{s.class[pair[0]], s.class[pair[1]]}
		if classes[0] == classes[1] || seen[classes] || s.harmless[classes] {
			continue
		}
		seen[classes] = true
		if !s.work.spend(len(s.onward.arcs[pair[0]]) + len(s.onward.arcs[pair[1]])) {
			return Merge{}, false
		}
		if merge, differ := s.difference(pair); differ {
			return merge, true
		}
		for _, a := range s.onward.arcs[pair[0]] {
			if to, exists := s.follow(pair[1], a.letter); exists {
				queue = append(queue, statePair{a.to, to})
			}
		}
	}
	for classes := range seen {
		s.harmless[classes] = true
	}
	return Merge{}, false
}

// difference returns what one of two states can do and the other cannot. If both listen to the same
// one peer, its messages do not count: the next of them tells the branch, and not only the parameters.
func (s *mergeSearch) difference(pair statePair) (Merge, bool) {
	peer := s.solePeer(pair[0])
	told := peer != "" && peer == s.solePeer(pair[1])
	for side, state := range pair {
		for _, a := range s.onward.arcs[state] {
			letter := &s.view.letters[a.letter]
			_, shared := s.follow(pair[1-side], a.letter)
			if !shared && (!told || !letter.Kind.Receives()) {
				return Merge{Only: letter, After: side}, true
			}
		}
	}
	for side, state := range pair {
		if s.onward.final[state] && !s.onward.final[pair[1-side]] {
			return Merge{After: side}, true
		}
	}
	return Merge{}, false
}

// solePeer returns the peer from which a state of onward receives, or "" unless there is just one.
func (s *mergeSearch) solePeer(state int32) (peer string) {
	for _, a := range s.onward.arcs[state] {
		letter := s.view.letters[a.letter]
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
