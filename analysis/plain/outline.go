package plain

import (
	"slices"
	"strconv"

	"github.com/z120c/z120c/lower/msg"
)

// An instance's own states are made from an outline of the graph, in which a par that has activities of the instance
// is one node. Markers stand in for what the instance does there without an event:
//
//	enter ┬→ interrupt 1 → its body → what follows the chart
//	      └→ leave → what follows the par
//
// The subset construction takes markers as letters, and so keeps the operands apart. The markers are then
// folded into one state for the par. Two more kinds are added as loops, so that minimization
// joins neither a par nor the body of an interrupt with a state that merely looks like it.

// A marker is a letter that is no event.
type marker struct {
	kind markerKind
	// number is that of the par, or for an interrupt its place among the operands.
	number int
}

type markerKind uint8

const (
	noMarker markerKind = iota
	enterMarker
	interruptMarker
	leaveMarker
	parMarker  // a loop at the state of a par
	bodyMarker // a loop at each state in the body of an interrupt
)

// letter returns a letter that no event has, since an action has no peer.
// It can show in the name of a state behind a par, and the peer sorts the markers of one state.
func (m marker) letter() Letter {
	return Letter{Kind: msg.Action, Peer: string(rune('0'+m.kind)) + strconv.Itoa(m.number), Name: "activities"}
}

func markerOf(l Letter) marker {
	if l.Kind != msg.Action || l.Peer == "" {
		return marker{}
	}
	number, _ := strconv.Atoi(l.Peer[1:]) // letter has written it
	return marker{kind: markerKind(l.Peer[0] - '0'), number: number}
}

// outline returns the graph as the instance's own states see it. Where it has no activity in a par, that is
// an ordinary choice for it, between the interrupts and what follows.
func (b *builder) outline() *msg.Graph {
	outline := *b.graph
	outline.Nodes = slices.Clone(b.graph.Nodes)
	for number, par := range b.graph.Pars {
		mark := func(node int, m marker) {
			if len(b.activitiesOf[number]) > 0 {
				outline.Nodes[node].Chart = b.markerChart(m)
			}
		}
		var edges []msg.Edge
		for i, o := range par.Operands {
			if o.IsInterrupt {
				edges = append(edges, msg.Edge{To: o.First})
				mark(o.First, marker{interruptMarker, i})
			}
		}
		if par.Join != msg.NoNode {
			edges = append(edges, msg.Edge{To: par.Join})
			mark(par.Join, marker{kind: leaveMarker})
		}
		outline.Nodes[par.Fork].Next = edges
		mark(par.Fork, marker{enterMarker, number})
	}
	return &outline
}

func (b *builder) markerChart(m marker) *msg.Chart {
	letter := m.letter()
	event := msg.Event{Kind: letter.Kind, Instance: int32(b.instance), Name: letter.Name}
	event.Annotate().Intended = letter.Peer
	return &msg.Chart{Extent: msg.Stretch, Events: []msg.Event{event}}
}

func (p *part) markerOn(a arc) marker { return markerOf(p.view.letters[a.letter].Letter) }

func (p *part) addMarker(set int32, m marker, to int32) {
	p.sets.addArc(set, arc{letter: p.view.number(detailedLetter{Letter: m.letter()}), to: to})
	slices.SortFunc(p.sets.arcs[set], compareArcs)
}

// entryOf returns the arc by which a set enters a par, if it has one.
func (p *part) entryOf(set int32) (entry arc, exists bool) {
	at := slices.IndexFunc(p.sets.arcs[set], func(a arc) bool { return p.markerOn(a).kind == enterMarker })
	if at < 0 {
		return arc{}, false
	}
	return p.sets.arcs[set][at], true
}

// markBodies adds a loop to each set in which the instance may still have an event of an interrupt ahead.
func (b *builder) markBodies(outer *part) {
	for set, members := range outer.sets.members {
		var marked []int
		for _, member := range members {
			place := &outer.view.places[member]
			if len(place.next) == 0 {
				continue
			}
			for _, par := range b.interruptsAt[int(place.node)] {
				if len(b.activitiesOf[par]) > 0 && !slices.Contains(marked, par) {
					marked = append(marked, par)
					outer.addMarker(int32(set), marker{bodyMarker, par}, int32(set))
				}
			}
		}
	}
}

// foldPars makes each set that enters a par the state of that par. The sets in between can then not be reached.
func (b *builder) foldPars(outer *part) {
	entries := map[int32]arc{}
	for set := range int32(len(outer.sets.arcs)) {
		if entry, exists := outer.entryOf(set); exists {
			entries[set] = entry
		}
	}
	for set := range int32(len(outer.sets.arcs)) {
		if entry, exists := entries[set]; exists {
			b.foldPar(outer, set, entry, entries)
		}
	}
}

func (b *builder) foldPar(outer *part, set int32, entry arc, entries map[int32]arc) {
	sets := outer.sets
	par := outer.markerOn(entry).number
	hasAlternative := slices.ContainsFunc(sets.arcs[set], func(a arc) bool {
		return a != entry && outer.markerOn(a).kind != bodyMarker
	})
	mayEndInstead := sets.final[set]

	ways := slices.Clone(sets.arcs[entry.to])
	inWrittenOrder := func(x, y arc) int { return outer.markerOn(x).number - outer.markerOn(y).number }
	slices.SortFunc(ways, inWrittenOrder)
	sets.arcs[set] = nil
	sets.final[set] = false
	for _, way := range ways {
		if next, entersAnother := entries[way.to]; entersAnother {
			b.refuseSequence(par, outer.markerOn(next).number)
			return
		}
		switch outer.markerOn(way).kind {
		case interruptMarker:
			outer.adoptArcs(set, way.to)
		case leaveMarker:
			if b.canEnd(par) {
				outer.addMarker(set, marker{kind: leaveMarker}, way.to)
				// If the par is final as it begins, nothing is lost by entering it though the run may be over.
				mayEndInstead = mayEndInstead && (!sets.final[way.to] || !b.beginsFinal(par))
			}
		}
	}
	if hasAlternative || mayEndInstead {
		b.refuseEntry(par)
	}
	outer.addMarker(set, marker{parMarker, par}, set)
}

// adoptArcs gives a set those arcs of another that are events, unless one that it has would always take their place.
func (p *part) adoptArcs(set, from int32) {
	earlier := slices.Clone(p.sets.arcs[set])
	for _, a := range p.sets.arcs[from] {
		letter := p.view.letters[a.letter]
		isShadowed := false
		for _, own := range earlier {
			if other := p.view.letters[own.letter]; other.Letter == letter.Letter {
				letter.rank += other.rank + 1
				isShadowed = isShadowed || other.code == letter.code || other.Awaited() && !other.code.HasValues()
			}
		}
		if markerOf(letter.Letter).kind == noMarker && !isShadowed {
			a.letter = p.view.number(letter)
			p.sets.addArc(set, a)
		}
	}
	if p.adopted == nil {
		p.adopted = map[int32][]int32{}
	}
	p.adopted[set] = append(p.adopted[set], p.sets.members[from]...)
}

// removeMarkers turns the marked transitions of the outer states into their Pars.
// It returns, for each state, the pars in whose interrupts it lies.
func (b *builder) removeMarkers(states []State) (bodies [][]int) {
	bodies = make([][]int, len(states))
	for i := range states {
		state := &states[i]
		then := NoState
		for _, t := range state.Next {
			switch m := markerOf(t.Letter); m.kind {
			case leaveMarker:
				then = t.To // it sorts before the marker of the par
			case parMarker:
				state.Par = &Par{Activities: b.activitiesOf[m.number], Then: then}
				state.Span = b.forkSpan(m.number)
				b.stateOf[m.number] = i
			case bodyMarker:
				bodies[i] = append(bodies[i], m.number)
			}
		}
		isMarker := func(t Transition) bool { return markerOf(t.Letter).kind != noMarker }
		state.Next = slices.DeleteFunc(state.Next, isMarker)
	}
	return bodies
}
