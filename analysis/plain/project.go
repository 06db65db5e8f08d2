package plain

import (
	"time"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A projection is the graph as one instance sees it: a nondeterministic automaton whose states are places.
//
// Place n is the top of node n, so the automaton starts at the graph's start. The places further down in
// the nodes follow. Within a node, an arc is an event. From its bottom, a silent arc leads to the top of
// each successor. Where the instance has no event in a node, the top is also the bottom.
type projection struct {
	automaton
	alphabet[detailedLetter]
	graph  *msg.Graph
	places []place // by state of the automaton
	// detail, if it is set, tells apart events that have one letter. That letter then has several numbers.
	detail func(chartEvent) string
	// hasCode tells apart the events that do different things with data.
	hasCode bool
}

// A detailedLetter is a letter with what [projection.detail] says of its event.
type detailedLetter struct {
	Letter
	detail string
	code   *data.Code
	// These are set by [part.refineLetters].
	duration time.Duration // of the start of a timer
	rank     int           // among the arcs of one set that have the same Letter, in written order
	place    source.Span   // of an event that may fail
}

// A chartEvent is an event with its chart, which holds the other end of its message.
type chartEvent struct {
	chart *msg.Chart
	*msg.Event
}

// A place is a node, and the instance's events that are done in it.
type place struct {
	node      int32
	isBottom  bool       // all the events are done
	condition string     // the one that is written on the lifeline here, if any
	next      []chartArc // the events that can come next in the node
}

// wordsPerArc is what the budget is charged for an arc of a projection, with the place that it leads to.
const wordsPerArc = 4

// project returns an instance's view of a graph; final is g.Final(). The view is incomplete if the budget runs out.
func project(g *msg.Graph, final []bool, instance int, work *budget.Budget) *projection {
	p := &projection{graph: g}
	p.addNodes(final, instance, work)
	return p
}

func (p *projection) addNodes(final []bool, instance int, work *budget.Budget) {
	for node := range p.graph.Nodes {
		p.addPlace(node)
	}
	// Nodes may share a chart. A junction has none, and so no arcs.
	arcsByChart := map[*msg.Chart][]chartArc{nil: nil}
	for node := range p.graph.Nodes {
		if work.Exhausted() {
			return
		}
		chart := p.graph.Nodes[node].Chart
		arcs, known := arcsByChart[chart]
		if !known {
			arcs = chartArcs(chart, int32(instance), work)
			arcsByChart[chart] = arcs
		}
		work.SpendState(wordsPerArc * len(arcs))

		bottom := p.addChart(node, arcs)
		p.places[bottom].isBottom = true
		p.final[bottom] = final[node]
		for _, edge := range p.graph.Nodes[node].Next {
			p.addArc(bottom, arc{letter: silent, to: int32(edge.To)})
		}
	}
}

func (p *projection) addPlace(node int) int32 {
	p.places = append(p.places, place{node: int32(node)})
	return p.addState()
}

// addChart gives a node its own copy of the places and arcs of its chart, and returns the bottom.
func (p *projection) addChart(node int, arcs []chartArc) (bottom int32) {
	chart := p.graph.Nodes[node].Chart
	copies := []int32{int32(node)} // by place of the chart
	first := 0                     // of the arcs that leave the same place as arcs[i]
	for i, a := range arcs {
		if int(a.to) == len(copies) {
			copies = append(copies, p.addPlace(node))
		}
		from, to := copies[a.from], copies[a.to]
		letter := p.letterNumber(chartEvent{chart, a.event})
		p.addArc(from, arc{letter: letter, to: to, unreliable: isUnreliable(a.event)})

		if a.from != arcs[first].from {
			first = i
		}
		p.places[from].next = arcs[first : i+1]

		details := a.event.Details()
		if details.ConditionBefore != "" {
			p.places[from].condition = details.ConditionBefore
		}
		if details.ConditionAfter != "" {
			p.places[to].condition = details.ConditionAfter
		}
	}
	return copies[len(copies)-1]
}

// letterNumber returns the letter of the arcs that stand for an event.
func (p *projection) letterNumber(e chartEvent) int32 {
	letter := detailedLetter{Letter: LetterOf(p.graph, e.Event)}
	if p.hasCode {
		letter.code = e.Details().Code
	}
	if p.detail != nil {
		letter.detail = p.detail(e)
	}
	return p.number(letter)
}
