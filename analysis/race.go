package analysis

// Is every order that is drawn also enforced?
//
// The drawn order is made of messages, which enforce themselves, and of
// neighbours on a lifeline. An instance can hold back a send, so only a receive
// and the event just before it need a look. They are in order if that event
// causes the receive's send, or if both are receives on one FIFO channel. A lost
// message counts as a send, and a found one as a receive that nothing causes.
// Other local events take no part: an instance does them when it likes.

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// edges are the messages at the top and the bottom of a chart's lifelines.
type edges struct {
	first, last []int
	speaks      bitset.Set // the instances with any message
}

// A pursuit follows news of an instance's last event through the charts in which the instance is silent.
type pursuit struct {
	event    Place
	node     int
	informed bitset.Set
	before   *pursuit
}

type pursuitKey struct {
	node  int
	after channel // that of the last event if it is a receive, and otherwise from nobody
}

type raceSearch struct {
	*Analysis
	found   *findings
	edges   map[*msg.Chart]edges
	minimal map[pursuitKey][]bitset.Set
	blamed  map[*msg.Event]bool
	queue   []*pursuit
}

func (a *Analysis) checkRaces(found *findings) {
	s := &raceSearch{Analysis: a, found: found, edges: map[*msg.Chart]edges{}, minimal: map[pursuitKey][]bitset.Set{}, blamed: map[*msg.Event]bool{}}
	a.checkOrders(found)
	for node, chart := range a.chartNodes {
		s.checkChart(node, chart)
	}
	for node := range a.graph.Nodes {
		chart := a.graph.Nodes[node].Chart
		for _, last := range s.edges[chart].last {
			if len(a.successors[node]) > 0 && a.successors[node][0] != msg.End || a.graph.Nodes[node].IsChoice() {
				s.push(&pursuit{event: Place{node, last}, node: node, informed: a.summaryOf(node).reach.Row(last)})
			}
		}
	}
	work := budget.Of(a.limits)
	for i := 0; i < len(s.queue) && !found.full() && work.SpendState(len(s.queue[i].informed)); i++ {
		for _, next := range a.successors[s.queue[i].node] {
			s.pursue(s.queue[i], next)
		}
	}
	if work.Exhausted() {
		found.giveUp(len(s.queue), "paths")
	}
}

func (s *raceSearch) checkChart(node int, chart *msg.Chart) {
	causal, events := s.newOrder(chart, nil, s.found), chart.Events
	ends, followed := edges{speaks: s.instanceSet()}, make([]bool, len(events))
	for i, previous := range previousMessages(events) {
		e := &events[i]
		if !isMessage(e) {
			continue
		}
		if ends.speaks.Add(int(e.Instance)); len(previous) == 0 {
			ends.first = append(ends.first, i)
		}
		for _, before := range previous {
			followed[before] = true
			if e.Kind == msg.Found || e.Kind.Receives() && causal != nil && !causal.before(before, e.Partner) &&
				(!sameChannel(&events[before], e) || !causal.before(events[before].Partner, e.Partner)) {
				s.found.addPair(node, before, int32(i))
			}
		}
	}
	for i := range events {
		if !followed[i] && isMessage(&events[i]) {
			ends.last = append(ends.last, i)
		}
	}
	s.edges[chart] = ends
}

// previousMessages returns each event's After, with local events replaced by what comes before them.
func previousMessages(events []msg.Event) [][]int32 {
	previous := make([][]int32, len(events))
	for i := range events {
		for _, before := range events[i].After {
			if !isMessage(&events[before]) {
				previous[i] = append(previous[i], previous[before]...)
			} else {
				previous[i] = append(previous[i], before)
			}
		}
		slices.Sort(previous[i])
		previous[i] = slices.Compact(previous[i])
	}
	return previous
}

func isMessage(e *msg.Event) bool {
	return !e.Kind.Local() || e.Kind == msg.Lost || e.Kind == msg.Found
}

func sameChannel(earlier, receive *msg.Event) bool {
	return earlier.Kind.Receives() && earlier.Peer == receive.Peer
}

func (s *raceSearch) push(p *pursuit) {
	e := s.Event(p.event)
	key := pursuitKey{p.node, channel{-1, e.Instance}}
	if e.Kind.Receives() {
		key.after.from = e.Peer
	}
	if !slices.ContainsFunc(s.minimal[key], func(known bitset.Set) bool { return known.Within(p.informed) }) {
		s.minimal[key], s.queue = append(s.minimal[key], p.informed), append(s.queue, p)
	}
}

func (s *raceSearch) pursue(p *pursuit, node int) {
	chart, e := s.graph.Nodes[node].Chart, s.Event(p.event)
	next := &pursuit{event: p.event, node: node, informed: p.informed, before: p}
	if chart == nil {
		s.push(next)
		return
	}
	if !s.edges[chart].speaks.Has(int(e.Instance)) {
		next.informed = s.spread(node, p.informed)
		s.push(next)
		return
	}
	for _, first := range s.edges[chart].first {
		f := &chart.Events[first]
		if f.Instance != e.Instance || s.blamed[f] {
			continue
		}
		if f.Kind == msg.Found || f.Kind.Receives() && !sameChannel(e, f) && !hearsFrom(chart, f.Partner, p.informed) {
			s.blamed[f] = true
			s.found.add(next.path(), p.event, Place{node, first})
		}
	}
}

func (s *raceSearch) spread(node int, informed bitset.Set) bitset.Set {
	summary, wider := s.summaryOf(node), slices.Clone(informed)
	for _, first := range summary.firsts {
		if informed.Has(int(first.instance)) {
			wider.Union(summary.reach.Row(int(first.event)))
		}
	}
	return wider
}

// hearsFrom reports whether one of the instances has an event at or before the given one.
func hearsFrom(chart *msg.Chart, event int32, instances bitset.Set) bool {
	seen := map[int32]bool{event: true}
	for queue := []int32{event}; len(queue) > 0; queue = queue[1:] {
		e := &chart.Events[queue[0]]
		if instances.Has(int(e.Instance)) {
			return true
		}
		for cause := range e.Causes {
			if !seen[cause] {
				seen[cause], queue = true, append(queue, cause)
			}
		}
	}
	return false
}

func (p *pursuit) path() (nodes []int) {
	for ; p != nil; p = p.before {
		nodes = append(nodes, p.node)
	}
	slices.Reverse(nodes)
	return nodes
}
