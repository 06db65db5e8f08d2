package plaintest

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
)

// This file makes machines from the syntax tree of a random protocol, without the parser, the graph or plain.Build.
// They are not minimal, and their states have no names.

// A projection is a nondeterministic automaton for what one instance does in a part of the tree.
type projection struct {
	instance string
	nodes    []projectedNode
	end      int // the only final node
}

type projectedNode struct {
	silent []int
	arcs   []plain.Transition
	// activities are set at the node where the instance is in a par.
	activities []node
	interrupts []int // the first node of each
	then       int
	// abandoned holds the receives of the activities, at a node within their interrupt.
	abandoned []plain.Letter
}

func (p *projection) addNode() int {
	p.nodes = append(p.nodes, projectedNode{})
	return len(p.nodes) - 1
}

func (p *projection) link(from, to int) { p.nodes[from].silent = append(p.nodes[from].silent, to) }

// add returns a new node at which a part of the tree begins. When it is over, the instance is at next.
func (p *projection) add(n node, next int) int {
	first := p.addNode()
	switch n.form {
	case single:
		if n.event.instance != p.instance {
			return next
		}
		p.nodes[first].arcs = []plain.Transition{{Letter: n.event.letter(), To: next, Unreliable: n.event.unreliable}}
	case sequence:
		for _, part := range slices.Backward(n.parts) {
			next = p.add(part, next)
		}
		return next
	case choice:
		for _, part := range n.parts {
			p.link(first, p.add(part, next))
		}
	case anyTimes:
		p.link(first, p.add(n.parts[0], first))
		p.link(first, next)
	case someTimes:
		again := p.addNode()
		p.link(first, p.add(n.parts[0], again))
		p.link(again, first)
		p.link(again, next)
	case forever:
		p.link(first, p.add(n.parts[0], first))
	case parallel:
		p.addPar(n, first, next)
	}
	return first
}

func (e event) letter() plain.Letter { return plain.Letter{Kind: e.kind, Peer: e.peer, Name: e.name} }

// addPar adds a par. One without end is the last thing in a random protocol, so next is right for it too:
// an instance is done when its own activities are. One that has none goes past the par, unless only an interrupt
// can end it.
func (p *projection) addPar(n node, first, next int) {
	var activities []node
	var receives []plain.Letter
	for _, operand := range n.parts {
		if operand.form != interrupt && operand.involves(p.instance) {
			activities = append(activities, operand)
			receives = append(receives, operand.receivesOf(p.instance)...)
		}
	}
	var interrupts []int
	for _, operand := range n.parts {
		if operand.form != interrupt {
			continue
		}
		oldNodes := len(p.nodes)
		interrupts = append(interrupts, p.add(operand.parts[0], p.end))
		for i := oldNodes; i < len(p.nodes); i++ {
			p.nodes[i].abandoned = receives
		}
	}
	if activities != nil {
		p.nodes[first] = projectedNode{activities: activities, interrupts: interrupts, then: next}
		return
	}
	p.nodes[first].silent = interrupts
	canEnd := func(operand node) bool { return operand.form != interrupt && operand.form != forever }
	if interrupts == nil || slices.ContainsFunc(n.parts, canEnd) {
		p.link(first, next)
	}
}

func (n node) receivesOf(instance string) (receives []plain.Letter) {
	if n.form == single && n.event.instance == instance && n.event.kind.Receives() {
		return []plain.Letter{n.event.letter()}
	}
	for _, part := range n.parts {
		receives = append(receives, part.receivesOf(instance)...)
	}
	return receives
}

// closure returns the sorted nodes to which silent arcs lead from some nodes, with those.
func (p *projection) closure(from []int) (reached []int) {
	for pending := slices.Clone(from); len(pending) > 0; pending = pending[1:] {
		if !slices.Contains(reached, pending[0]) {
			reached = append(reached, pending[0])
			pending = append(pending, p.nodes[pending[0]].silent...)
		}
	}
	slices.Sort(reached)
	return reached
}

func (p *projection) arcsOf(nodes []int) (arcs []plain.Transition) {
	for _, at := range nodes {
		arcs = append(arcs, p.nodes[at].arcs...)
	}
	return arcs
}

// statesOf is the subset construction for a part of the tree. It adds the activities that it meets to the machine.
func statesOf(n node, m *plain.Machine) (states []plain.State) {
	p := &projection{instance: m.Instance}
	p.end = p.addNode()

	var sets [][]int
	number := func(nodes ...int) int {
		set := p.closure(nodes)
		if known := slices.IndexFunc(sets, func(other []int) bool { return slices.Equal(set, other) }); known >= 0 {
			return known
		}
		sets = append(sets, set)
		return len(sets) - 1
	}
	number(p.add(n, p.end))

	for len(states) < len(sets) {
		set := sets[len(states)]
		state := plain.State{Final: slices.Contains(set, p.end)}
		state.Next = addMerged(nil, p.arcsOf(set), number)
		for _, member := range set {
			at := p.nodes[member]
			state.Discards = append(state.Discards, at.abandoned...)
			if at.activities != nil {
				state.Par = &plain.Par{Activities: addActivities(at.activities, m), Then: number(at.then)}
			}
			for _, first := range at.interrupts {
				state.Next = addMerged(state.Next, p.arcsOf(p.closure([]int{first})), number)
			}
		}
		states = append(states, state)
	}
	return states
}

func addActivities(activities []node, m *plain.Machine) (indexes []int) {
	for _, activity := range activities {
		indexes = append(indexes, len(m.Activities))
		m.Activities = append(m.Activities, plain.Activity{States: statesOf(activity, m)})
	}
	return indexes
}

// addMerged adds a transition for each letter that has none yet, to the state of all the targets of its arcs.
func addMerged(merged, arcs []plain.Transition, stateOf func(nodes ...int) int) []plain.Transition {
	for _, first := range arcs {
		if hasLetter(plain.State{Next: merged}, first.Letter) {
			continue
		}
		t := plain.Transition{Letter: first.Letter}
		var targets []int
		for _, arc := range arcs {
			if arc.Letter == t.Letter {
				targets = append(targets, arc.To)
				t.Unreliable = t.Unreliable || arc.Unreliable
			}
		}
		t.To = stateOf(targets...)
		merged = append(merged, t)
	}
	return merged
}

// CheckMachine returns an error unless a machine does just what the protocol says of its instance.
func (p Protocol) CheckMachine(m *plain.Machine) error {
	expected := &plain.Machine{Instance: m.Instance}
	expected.States = statesOf(p.body, expected)
	got := newInstance(m, new(DataProtocol))
	want := newInstance(expected, new(DataProtocol))
	receives := p.body.receivesOf(m.Instance)

	type pair struct {
		got, want place
		after     []plain.Letter
	}
	isSeen := map[string]bool{}
	for pending := []pair{{got: got.arriveAt(0), want: want.arriveAt(0)}}; len(pending) > 0; pending = pending[1:] {
		at := pending[0]
		key := fmt.Sprint(at.got, at.want)
		if isSeen[key] {
			continue
		}
		isSeen[key] = true

		gotTraits, wantTraits := got.traits(at.got, receives), want.traits(at.want, receives)
		if !slices.Equal(gotTraits, wantTraits) {
			return fmt.Errorf("after %v, %s has\n%q, want\n%q", at.after, m.Instance, gotTraits, wantTraits)
		}
		wanted := want.offers(at.want)
		for _, o := range got.offers(at.got) {
			same := slices.IndexFunc(wanted, func(other offer) bool { return other.letter == o.letter })
			pending = append(pending, pair{o.to, wanted[same].to, append(slices.Clone(at.after), o.letter)})
		}
	}
	return nil
}

// traits lists all that can be seen of a machine in a place, in sorted phrases.
func (m instance) traits(p place, receives []plain.Letter) []string {
	traits := []string{fmt.Sprint("final: ", m.isFinal(p)), fmt.Sprint("obliged: ", m.isObliged(p))}
	offers := m.offers(p)
	for _, o := range offers {
		traits = append(traits, fmt.Sprint(o.letter, ", unreliable: ", o.unreliable))
	}
	for _, receive := range receives {
		isOffered := slices.ContainsFunc(offers, func(o offer) bool { return o.letter == receive })
		looksAtQueues := len(offers) > 0 && !m.isObliged(p)
		if looksAtQueues && !isOffered && slices.Contains(m.tables.States[p.state].Discards, receive) {
			traits = append(traits, fmt.Sprint("discards when it ", receive))
		}
	}
	slices.Sort(traits)
	return slices.Compact(traits)
}
