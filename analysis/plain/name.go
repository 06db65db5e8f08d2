package plain

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// Each state has a list of candidate names, the plainest first: what the charts call it, then the event that
// leads to it, then longer and longer accounts of the events before. A name that two states ask for in the same
// round goes to neither. A state whose list runs out gets a number.
//
// Users store the names, and generated code keeps the meanings. So for a given graph, neither may ever change.

// An origin is what a state can be named after.
type origin struct {
	written writtenName
	// parent and letter are the last transition of a shortest path from the start. They are zero for the start.
	parent int
	letter Letter
	// way lists the guards and computed actions that come after that letter, or after the start if there is none.
	way string
}

// A writtenName is a condition or a label. The zero value is none.
type writtenName struct {
	rank rank
	text string
}

// A rank says how well a written name describes a state. A higher one is better.
type rank int

const (
	unnamed     rank = iota
	parLeft          // "after" and the name of the par that it follows
	labelAhead       // the label of a chart that the instance is about to begin
	labelPassed      // the label of a junction or a choice that it has come to
	condition
)

// where returns the name as a part of a meaning.
func (n writtenName) where() string {
	if n.rank == parLeft {
		return n.text
	}
	return "at " + n.text
}

// betterThan prefers the higher rank, and then the text that sorts first.
func (n writtenName) betterThan(other writtenName) bool {
	return cmp.Or(cmp.Compare(other.rank, n.rank), cmp.Compare(n.text, other.text)) < 0
}

// bestWrittenName returns the best name that one of a state's sets has.
// A set has a name of some rank only if its places do not disagree about it.
func bestWrittenName(view *projection, sets *subsets, equivalent []int32) (best writtenName) {
	for _, set := range equivalent {
		// The chart ahead does not name the start, nor a state that also stands for other sets.
		mayLookAhead := set != 0 && len(equivalent) == 1
		var textsByRank [condition + 1][]string
		for _, place := range sets.members[set] {
			if name := view.nameAt(place, mayLookAhead); name.rank != unnamed {
				textsByRank[name.rank] = append(textsByRank[name.rank], name.text)
			}
		}
		for r, texts := range textsByRank {
			if len(slices.Compact(texts)) != 1 {
				continue
			}
			name := writtenName{rank(r), texts[0]}
			if naming.Camel(name.text) != "" && name.betterThan(best) {
				best = name
			}
		}
	}
	return best
}

// nameAt returns what is written at a place.
func (p *projection) nameAt(number int32, mayLookAhead bool) writtenName {
	at := &p.places[number]
	node := &p.graph.Nodes[at.node]
	if text := cmp.Or(at.condition, node.Condition); text != "" {
		return writtenName{condition, text}
	}
	if !node.Labelled {
		return writtenName{}
	}
	if at.isBottom {
		if node.Chart == nil || node.IsChoice() {
			return writtenName{labelPassed, node.Title}
		}
		return writtenName{}
	}
	isTop := number == at.node
	if mayLookAhead && isTop && node.Chart.Extent == msg.Whole {
		return writtenName{labelAhead, node.Title}
	}
	return writtenName{}
}

// A candidate is a name, with what it would stand for.
type candidate struct{ name, meaning string }

// A namer gives names to the states of one machine.
type namer struct {
	states  []State
	origins []origin // by state
	taken   map[string]bool
}

// nameStates sets the Name and the Meaning of each state. A state's parent must come before it.
func nameStates(states []State, origins []origin) {
	n := &namer{states: states, origins: origins, taken: map[string]bool{}}
	candidates := make([][]candidate, len(states))
	for state := range states {
		candidates[state] = n.candidates(state)
	}
	for slices.ContainsFunc(candidates, func(left []candidate) bool { return len(left) > 0 }) {
		n.tryFirstCandidates(candidates)
	}
	n.numberTheRest()
}

func (n *namer) give(state int, c candidate) {
	n.states[state].Name = c.name
	n.states[state].Meaning = c.meaning
	n.taken[c.name] = true
}

// tryFirstCandidates is one round. A state gets its first candidate if that is free and no other state asks
// for it, and then needs no more. Otherwise it loses that candidate.
func (n *namer) tryFirstCandidates(candidates [][]candidate) {
	requests := map[string]int{}
	for _, left := range candidates {
		if len(left) > 0 {
			requests[left[0].name]++
		}
	}
	for state, left := range candidates {
		if len(left) == 0 {
			continue
		}
		if first := left[0]; requests[first.name] == 1 && !n.taken[first.name] {
			n.give(state, first)
			candidates[state] = nil
		} else {
			candidates[state] = left[1:]
		}
	}
}

// numberTheRest gives a numbered name to each state that has none. A number says nothing of its state, so the
// meaning is a hash of the letters that lead there. It differs if the number comes to stand for another state.
func (n *namer) numberTheRest() {
	pathHashes := make([]uint64, len(n.states))
	lastNumber := map[string]int{}
	for state, o := range n.origins {
		hash := fnv.New64a()
		_, _ = fmt.Fprint(hash, pathHashes[o.parent], o.letter) // a hash accepts every write
		_, _ = hash.Write([]byte(o.way))
		pathHashes[state] = hash.Sum64()

		for n.states[state].Name == "" {
			base := cmp.Or(naming.Camel(o.written.text), "After"+o.letter.subject())
			if computing := n.states[state].computing(); computing != nil {
				base = computingCandidates(o, computing)[0].name
			} else if base == "After" && o.way != "" {
				base = "Ready"
			}
			lastNumber[base]++
			name := naming.Exported(base) + strconv.Itoa(lastNumber[base])
			if !n.taken[name] {
				n.give(state, candidate{name, fmt.Sprintf("the end of the way %016x", pathHashes[state])})
			}
		}
	}
}

// candidates returns the names that a state may have, the plainest first. The examples are for a state
// Busy, which a state Idle leads to by sending data.
func (n *namer) candidates(state int) (list []candidate) {
	o := n.origins[state]
	written := naming.Exported(naming.Camel(o.written.text))
	if o.written.rank != unnamed {
		list = append(list, candidate{written, o.written.where()}) // Busy
	}
	if state == 0 {
		return append(list, candidate{"Start", "at the start"})
	}
	if s := &n.states[state]; s.Final && len(s.Next) == 0 {
		return append(list, candidate{"Done", "at the end"})
	}
	if computing := n.states[state].computing(); computing != nil {
		return append(list, computingCandidates(o, computing)...)
	}
	if s := &n.states[state]; o.way != "" && s.Obliged() && len(s.Next) == 1 {
		list = append(list, candidate{"Before" + s.Next[0].subject(), "before it " + s.Next[0].String()})
	}
	if o.letter == (Letter{}) {
		return append(list, candidate{"Ready", "at the start, after" + o.way})
	}

	after := "After" + o.letter.subject()
	meaning := "after it " + o.letter.String()
	if o.written.rank == condition {
		list = append(list, candidate{written + after, "at " + o.written.text + ", " + meaning}) // BusyAfterData
	} else if o.letter.isMessage() {
		list = append(list, candidate{after, meaning}) // AfterData
	}
	list = append(list, candidate{o.letter.pastTense(), meaning}) // SentData
	if parent := n.origins[o.parent].written.text; parent != "" {
		name := after + "In" + naming.Camel(parent) // AfterDataInIdle
		list = append(list, candidate{name, meaning + " " + n.origins[o.parent].written.where()})
	}
	return n.appendHistories(list, o)
}

// computing returns the first transition of a state that has only guards and computed actions, and otherwise nil.
func (s *State) computing() *Transition {
	isEvent := func(t Transition) bool { return !t.Code.IsSilent() }
	if len(s.Next) == 0 || s.Par != nil || slices.ContainsFunc(s.Next, isEvent) {
		return nil
	}
	return &s.Next[0]
}

// computingCandidates names such a state after what it is about to do, as in TestingTries and SettingTriesAfterAck.
// That leaves the names after the last event to the state in which the machine comes to wait.
func computingCandidates(o origin, next *Transition) []candidate {
	verb := "Setting"
	var about []*data.Variable
	for _, a := range next.Code.Assignments {
		about = append(about, a.Variable)
	}
	if about == nil {
		verb = "Testing"
		about = next.Code.Expressions()[0].Variables()
	}
	if len(about) > 0 {
		verb += naming.Camel(about[0].Name)
	}
	meaning := "before it does " + next.Code.Meaning()
	if o.letter == (Letter{}) {
		return []candidate{{verb, meaning}}
	}
	return []candidate{
		{verb, meaning},
		{verb + "After" + o.letter.subject(), meaning + ", after it " + o.letter.String()},
	}
}

// These bounds only limit the names on offer: a state that finds none of its own gets a number.
const (
	mostEventsInAName = 3
	mostStepsBack     = 8
)

// appendHistories appends the names that tell the last two events, and then the last three, such as AfterOpenData
// and ReceivedOpenSentData. They leave out the earlier starts and stops of timers, which say little. If they go back
// to the start, the last one says so: ReceivedOpenSentDataFirst.
func (n *namer) appendHistories(list []candidate, o origin) []candidate {
	subjects := o.letter.subject()
	verbs := o.letter.pastTense()
	phrases := o.letter.String()
	events := 1
	for range mostStepsBack {
		if o.parent == 0 || events == mostEventsInAName {
			break
		}
		o = n.origins[o.parent]
		if o.letter == (Letter{}) || o.letter.Kind == msg.StartTimer || o.letter.Kind == msg.StopTimer {
			continue
		}
		events++
		subjects = o.letter.subject() + subjects
		verbs = o.letter.pastTense() + verbs
		phrases = o.letter.String() + ", " + phrases
		meaning := "after it " + phrases
		list = append(list, candidate{"After" + subjects, meaning}, candidate{verbs, meaning})
	}
	if o.parent == 0 {
		list = append(list, candidate{verbs + "First", "after it first " + phrases})
	}
	return list
}

// isMessage reports whether the letter is a message to or from a peer or the environment.
func (l Letter) isMessage() bool {
	return l.Kind == msg.Send || l.Kind == msg.Receive || l.Kind == msg.Input || l.Kind == msg.Output
}

// subject returns what the letter is about, as part of a name. A create has no name but its peer's.
func (l Letter) subject() string { return naming.Camel(cmp.Or(l.Name, l.Peer)) }

// pastTense returns the letter as a name, such as SentData.
func (l Letter) pastTense() string { return pastTenses[l.Kind] + l.subject() }

var pastTenses = [...]string{
	msg.Send:        "Sent",
	msg.Receive:     "Received",
	msg.Create:      "Created",
	msg.Created:     "CreatedBy",
	msg.Action:      "Did",
	msg.StartTimer:  "Started",
	msg.StopTimer:   "Stopped",
	msg.Timeout:     "TimedOut",
	msg.Output:      "Sent",
	msg.Input:       "Received",
	msg.Lost:        "Sent",
	msg.Found:       "Received",
	msg.SelfSend:    "Sent",
	msg.SelfReceive: "Received",
}
