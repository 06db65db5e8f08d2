package analysis

// Is every order that is drawn also enforced?
//
// The drawn order is made of messages, which enforce themselves, and of
// neighbours on a lifeline. An instance can hold back a send, so only a receive
// and the event just before it need a look. They are in order if that event
// causes the receive's send, or if both are receives on one FIFO channel. A lost
// message counts as a send, and a found one as a receive that nothing causes.
// Other local events take no part: an instance does them when it likes.
//
// Neighbours within a chart are compared by vector clocks. For neighbours in different charts, a breadth-first search
// goes forward from each instance's last event in a chart, and keeps track of who has heard of it, up to the
// instance's next event. Of two paths to one node, the one that informs fewer has every race that the other has.

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// A boundary holds the messages at the top and at the bottom of a chart's lifelines.
type boundary struct {
	first     []int
	last      []int
	instances bitset.Set // those with any message
}

// A racePath leads from an instance's last event in a chart, through charts in which the instance has no message.
type racePath struct {
	event    Place
	node     int        // the last of the path
	informed bitset.Set // the instances that have heard of the event by the end of that node
	before   *racePath
}

// A racePathKey holds all that matters of a racePath, apart from who is informed.
type racePathKey struct {
	node  int
	after channel // that of the event if it is a receive, and otherwise from nobody to its instance
}

type raceSearch struct {
	*Analysis
	found      *findings
	boundaries map[*msg.Chart]boundary
	queue      []*racePath
	informed   map[racePathKey][]bitset.Set // of the paths in the queue
	reported   map[*msg.Event]bool          // receives that can come too early
}

func (a *Analysis) checkRaces(found *findings) {
	a.checkOrders(found)

	s := &raceSearch{
		Analysis:   a,
		found:      found,
		boundaries: map[*msg.Chart]boundary{},
		informed:   map[racePathKey][]bitset.Set{},
		reported:   map[*msg.Event]bool{},
	}
	for node, chart := range a.charts {
		if a.limits.Cancelled() {
			found.giveUp(0, "paths")
			return
		}
		previous := previousMessages(chart.Events)
		s.checkWithin(node, chart, previous)
		s.boundaries[chart] = a.boundaryOf(chart, previous)
	}
	s.checkBetweenCharts()
}

// checkWithin finds the races between neighbours in one chart.
func (s *raceSearch) checkWithin(node int, chart *msg.Chart, previous [][]int32) {
	causal := s.newOrder(chart, nil, s.found)
	for i := range chart.Events {
		for _, before := range previous[i] {
			if canComeFirst(chart, causal, int32(i), before) {
				s.found.addPair(node, before, int32(i))
			}
		}
	}
}

// canComeFirst reports whether an event can be ready before the message that is drawn just above it.
// If the causal order is nil, since it was too costly, only a found message is known to.
func canComeFirst(chart *msg.Chart, causal *order, event, above int32) bool {
	e := &chart.Events[event]
	if e.Kind == msg.Found {
		return true
	}
	if !e.Kind.Receives() || causal == nil {
		return false
	}
	earlier := &chart.Events[above]
	byCausality := causal.before(above, e.Partner)
	byFIFO := sameChannel(earlier, e) && causal.before(earlier.Partner, e.Partner)
	return !byCausality && !byFIFO
}

func (a *Analysis) boundaryOf(chart *msg.Chart, previous [][]int32) boundary {
	b := boundary{instances: a.instanceSet()}
	isFollowed := make([]bool, len(chart.Events))
	for i := range chart.Events {
		e := &chart.Events[i]
		if !isMessage(e) {
			continue
		}
		b.instances.Add(int(e.Instance))
		if len(previous[i]) == 0 {
			b.first = append(b.first, i)
		}
		for _, before := range previous[i] {
			isFollowed[before] = true
		}
	}
	for i := range chart.Events {
		if isMessage(&chart.Events[i]) && !isFollowed[i] {
			b.last = append(b.last, i)
		}
	}
	return b
}

// previousMessages returns each event's After, with local events replaced by what comes before them.
func previousMessages(events []msg.Event) [][]int32 {
	previous := make([][]int32, len(events))
	for i := range events {
		for _, before := range events[i].After {
			if isMessage(&events[before]) {
				previous[i] = append(previous[i], before)
			} else {
				previous[i] = append(previous[i], previous[before]...)
			}
		}
		slices.Sort(previous[i])
		previous[i] = slices.Compact(previous[i])
	}
	return previous
}

// isMessage reports whether an event takes part in races.
func isMessage(e *msg.Event) bool {
	return !e.Kind.Local() || e.Kind == msg.Lost || e.Kind == msg.Found
}

// sameChannel reports whether an earlier event of a receive's instance is a receive from the same peer.
func sameChannel(earlier, receive *msg.Event) bool {
	return earlier.Kind.Receives() && earlier.Peer == receive.Peer
}

// checkBetweenCharts finds the races between an instance's last message in one chart and its first in a later one.
func (s *raceSearch) checkBetweenCharts() {
	for node := range s.graph.Nodes {
		goesOn := slices.ContainsFunc(s.successors[node], func(next int) bool { return next != msg.End })
		if !goesOn {
			continue
		}
		for _, last := range s.boundaries[s.graph.Nodes[node].Chart].last {
			s.push(&racePath{event: Place{node, last}, node: node, informed: s.summaryOf(node).hearers.Row(last)})
		}
	}
	work := budget.Of(s.limits)
	for i := 0; i < len(s.queue) && !s.found.full(); i++ {
		path := s.queue[i]
		if !work.SpendState(len(path.informed)) {
			s.found.giveUp(len(s.queue), "paths")
			return
		}
		for _, next := range s.successors[path.node] {
			s.extend(path, next)
		}
	}
}

// push queues a path, unless one like it is queued that informs nobody whom this one does not.
func (s *raceSearch) push(path *racePath) {
	e := s.Event(path.event)
	key := racePathKey{node: path.node, after: channel{from: nobody, to: e.Instance}}
	if e.Kind.Receives() {
		key.after = channelOf(e)
	}
	for _, informed := range s.informed[key] {
		if informed.Within(path.informed) {
			return
		}
	}
	s.informed[key] = append(s.informed[key], path.informed)
	s.queue = append(s.queue, path)
}

// extend adds a node to a path. If the instance has a message in that node, the path ends there.
func (s *raceSearch) extend(path *racePath, node int) {
	longer := &racePath{event: path.event, node: node, informed: path.informed, before: path}
	chart := s.graph.Nodes[node].Chart
	if chart == nil {
		s.push(longer)
		return
	}
	last := s.Event(path.event)
	boundary := s.boundaries[chart]
	if !boundary.instances.Has(int(last.Instance)) {
		longer.informed = s.informedAfter(node, path.informed)
		s.push(longer)
		return
	}
	for _, first := range boundary.first {
		e := &chart.Events[first]
		if e.Instance != last.Instance || s.reported[e] {
			continue
		}
		isUnordered := e.Kind.Receives() && !sameChannel(last, e) && !hearsFrom(chart, e.Partner, path.informed)
		if isUnordered || e.Kind == msg.Found {
			s.reported[e] = true
			s.found.add(longer.nodes(), path.event, Place{node, first})
		}
	}
}

// informedAfter returns who has heard of something by the end of a node, given who had before it.
func (s *raceSearch) informedAfter(node int, informed bitset.Set) bitset.Set {
	summary := s.summaryOf(node)
	after := slices.Clone(informed)
	for _, first := range summary.firsts {
		if informed.Has(int(first.instance)) {
			after.Union(summary.hearers.Row(int(first.event)))
		}
	}
	return after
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
				seen[cause] = true
				queue = append(queue, cause)
			}
		}
	}
	return false
}

func (p *racePath) nodes() (nodes []int) {
	for ; p != nil; p = p.before {
		nodes = append(nodes, p.node)
	}
	slices.Reverse(nodes)
	return nodes
}
