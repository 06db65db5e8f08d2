package conform

// This file takes a graph with pars apart into ordinary graphs. interleaving.go follows a trace through them.

import (
	"slices"
	"strconv"

	"github.com/z120c/z120c/internal/operand"
	"github.com/z120c/z120c/lower/msg"
)

// A marker is an event that no trace shows: an instance passes a border of a par. Markers stand in the graphs like
// other events, so weak concatenation makes all instances agree on how the par has ended.
const markerKind = msg.Kind(255)

// The names of the markers. That of entering a par is the par's number.
const (
	leaveMarker   = "leave"   // the instance's activities have ended
	abandonMarker = "abandon" // it enters an interrupt
	overMarker    = "over"    // its run is over
)

// A decomposition is a graph with pars as one ordinary graph for each activity, and an outer one for the rest.
//
// In the outer graph, a par is a node in which each participant enters it, and then a choice: all of them leave it
// for what follows, or all abandon it for an interrupt. The graph of an activity ends with its instances leaving.
type decomposition struct {
	outer *Checker
	pars  map[string]*par // by the name of the marker that enters each
	// forks has the same pars, by their node in the outer graph.
	forks map[int]*par
}

// A par is what is known of one msg.Par.
type par struct {
	fork       int
	activities []activity
	// participants marks the instances that have an event in an activity.
	participants []bool
	// activitiesWith gives the indexes of the activities that have an event.
	activitiesWith map[eventName][]int
	// sequels is the cache of canFollow, by instance.
	sequels map[int]map[string]bool
	// groups is the cache of groupsOf.
	groups map[int][]int
}

type activity struct {
	*Checker
	participants []bool
}

// An eventName is enough of an event to rule out most activities.
type eventName struct {
	instance int
	name     string
}

// decompose takes the checker's graph apart, for the checker's side.
func (c *Checker) decompose() *decomposition {
	d := &decomposition{pars: map[string]*par{}, forks: map[int]*par{}}
	outer := *c.graph
	outer.Pars = nil
	outer.Nodes = slices.Clone(outer.Nodes)
	for number, written := range c.graph.Pars {
		p := c.newPar(written)
		enterMarker := strconv.Itoa(number)
		d.pars[enterMarker] = p
		d.forks[p.fork] = p
		replacePar(&outer, written, p.participants, enterMarker)
	}

	final := outer.Final()
	over := addMarkers(&outer, overMarker, slices.Repeat([]bool{true}, len(outer.Instances)), msg.End)
	for node, isFinal := range final {
		if isFinal && node != msg.End {
			outer.Nodes[node].Next = append(slices.Clip(outer.Nodes[node].Next), msg.Edge{To: over})
		}
	}
	d.outer = c.checkerOfPart(&outer)
	return d
}

// checkerOfPart returns one that knows nothing of data, since the configurations evaluate that.
func (c *Checker) checkerOfPart(g *msg.Graph) *Checker {
	if g.Data != nil {
		g = withoutSilentOrders(g)
		g.Data = nil
	}
	if c.side == everyone {
		return New(g, c.limits)
	}
	return NewForInstance(g, c.side, c.limits)
}

func (c *Checker) newPar(written msg.Par) *par {
	p := &par{
		fork:           written.Fork,
		participants:   make([]bool, len(c.graph.Instances)),
		activitiesWith: map[eventName][]int{},
		sequels:        map[int]map[string]bool{},
		groups:         map[int][]int{},
	}
	for _, o := range written.Operands {
		if o.IsInterrupt {
			continue
		}
		g := operand.Graph(c.graph, o)
		p.indexEvents(g, len(p.activities))
		participants := operand.Instances(c.graph, o)
		endWithLeaving(g, participants)
		p.activities = append(p.activities, activity{Checker: c.checkerOfPart(g), participants: participants})
	}
	return p
}

// indexEvents records the events of the activity with an index. It must be called in the order of the indexes.
func (p *par) indexEvents(g *msg.Graph, index int) {
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			name := eventName{instance: int(chart.Events[i].Instance), name: chart.Events[i].Name}
			p.participants[name.instance] = true
			known := p.activitiesWith[name]
			if len(known) == 0 || known[len(known)-1] != index {
				p.activitiesWith[name] = append(known, index)
			}
		}
	}
}

// endWithLeaving puts the markers of leaving before the end of an activity's graph.
func endWithLeaving(g *msg.Graph, participants []bool) {
	leave := addMarkers(g, leaveMarker, participants, msg.End)
	for _, node := range g.Nodes[:leave] {
		for i := range node.Next {
			if node.Next[i].To == msg.End {
				node.Next[i].To = leave
			}
		}
	}
}

// replacePar puts markers in the place of a par's activities. Its interrupts stay.
func replacePar(g *msg.Graph, written msg.Par, participants []bool, enterMarker string) {
	var interrupts []int
	for _, o := range written.Operands {
		if o.IsInterrupt {
			interrupts = append(interrupts, o.First)
			continue
		}
		for _, node := range operand.Nodes(g, o) {
			g.Nodes[node] = msg.Node{}
		}
	}
	var exits []msg.Edge
	if written.Join != msg.NoNode {
		exits = append(exits, msg.Edge{To: addMarkers(g, leaveMarker, participants, written.Join)})
	}
	if len(interrupts) > 0 {
		exits = append(exits, msg.Edge{To: addMarkers(g, abandonMarker, participants, interrupts...)})
	}
	g.Nodes[written.Fork].Chart = chartOfMarkers(enterMarker, participants)
	g.Nodes[written.Fork].Next = exits
}

// addMarkers adds a node in which some instances have a marker, and returns its number.
func addMarkers(g *msg.Graph, name string, instances []bool, successors ...int) int {
	node := msg.Node{Chart: chartOfMarkers(name, instances)}
	for _, successor := range successors {
		node.Next = append(node.Next, msg.Edge{To: successor})
	}
	g.Nodes = append(g.Nodes, node)
	return len(g.Nodes) - 1
}

func chartOfMarkers(name string, instances []bool) *msg.Chart {
	chart := new(msg.Chart)
	for instance, hasMarker := range instances {
		if hasMarker {
			chart.Events = append(chart.Events, msg.Event{Kind: markerKind, Instance: int32(instance), Name: name})
		}
	}
	return chart
}

// canFollow reports whether an event may be its instance's first after a par, or in one of its interrupts.
// It errs toward yes. It spares most events of a trace the attempt to end the par.
func (d *decomposition) canFollow(p *par, e eventName) bool {
	names, known := p.sequels[e.instance]
	if !known {
		names = d.namesAfter(p, e.instance)
		p.sequels[e.instance] = names
	}
	return names[e.name]
}

// namesAfter returns the names of an instance's events in the first nodes after a par in which it has some,
// and in the pars on the way there.
func (d *decomposition) namesAfter(p *par, instance int) map[string]bool {
	isOwn := func(e msg.Event) bool { return int(e.Instance) == instance && e.Kind != markerKind && !isSilent(&e) }
	canPass := func(node int) bool { return !slices.ContainsFunc(d.outer.graph.Nodes[node].Events(), isOwn) }
	names := map[string]bool{}
	for node := range reachThrough(d.outer.successors, p.fork, canPass) {
		for _, e := range filter(d.outer.graph.Nodes[node].Events(), isOwn) {
			names[e.Name] = true
		}
		if later := d.forks[node]; later != nil {
			for e := range later.activitiesWith {
				names[e.name] = names[e.name] || e.instance == instance
			}
		}
	}
	return names
}

// setUnreliable passes a checker's setting on to those of its parts.
func (d *decomposition) setUnreliable(unreliable bool) {
	d.outer.Unreliable = unreliable
	for _, p := range d.pars {
		for _, a := range p.activities {
			a.Unreliable = unreliable
		}
	}
}
