package machine

import (
	"math/big"
	"slices"
	"sync/atomic"
)

const (
	noNode  = -1
	noPlace = -1
)

// A segment is the path of a plan, without the counters. It is built one decision
// at a time, and is open until it has come to a node at which a plan ends.
//
// The fields from and branches determine all the others, so only they cross a network.
// Once built, a segment changes only in extensions, and all runs share it.
type segment struct {
	from     int   // the last node of the plan before, or noNode in the first plan
	branches []int // the branch taken at from, and at each choice on the way
	nodes    []int // the path itself, without from
	ends     []int // for each of nodes: the place after its last event
	last     int   // the last of nodes, or from if there are none

	// An open segment stands at a choice that its maker has still to decide.
	open       bool
	extensions []atomic.Pointer[segment] // by branch: the cached results of extend

	// These are for a segment that is not open.
	control  int   // the place of the control event, or noPlace
	active   []int // the instances that have an event in it, in ascending order
	released []int // the instances that its maker must send a release to
}

// start returns the place of the first event of the segment's nth node.
func (s *segment) start(n int) int {
	if n == 0 {
		return 0
	}
	return s.ends[n-1]
}

// eventAt returns the event at a place of a segment, or nil if there is no such place.
func (p *Protocol) eventAt(s *segment, place int) *ChartEvent {
	n, _ := slices.BinarySearch(s.ends, place+1) // the first node that ends after the place
	if place < 0 || n == len(s.nodes) {
		return nil
	}
	return &p.events(s.nodes[n])[place-s.start(n)]
}

// extend returns the segment that results from taking a branch at the end of an open one.
func (p *Protocol) extend(s *segment, branch int) *segment {
	if cached := s.extensions[branch].Load(); cached != nil {
		return cached
	}
	// The slices are clipped so that appending copies them, and leaves those of s alone.
	longer := &segment{
		from:     s.from,
		branches: append(slices.Clip(s.branches), branch),
		nodes:    slices.Clip(s.nodes),
		ends:     slices.Clip(s.ends),
	}
	p.walk(longer, p.Nodes[s.last].Next[branch])

	// A row of k choices has 2^k segments, so the cache has a limit. Past it, they are built each time.
	limit := int64(1<<16 + 4*len(p.Nodes))
	total := p.cachedNodes.Add(int64(len(longer.nodes)))
	if total < limit {
		s.extensions[branch].Store(longer)
	}
	return longer
}

// walk adds a node to a new segment, and then those that follow it, until the plan ends or needs a decision.
func (p *Protocol) walk(s *segment, node int) {
	for {
		s.ends = append(s.ends, s.start(len(s.nodes))+len(p.events(node)))
		s.nodes = append(s.nodes, node)
		if p.Nodes[node].Rule != PassThrough {
			break
		}
		node = p.Nodes[node].Next[0]
	}
	s.last = node

	last := &p.Nodes[node]
	s.control = noPlace
	if last.Rule != AlwaysStop {
		s.control = p.lastResolvingEvent(s, last.Triggers)
	}
	s.open = last.Rule == StopIfResolved && s.control == noPlace
	if s.open {
		s.extensions = make([]atomic.Pointer[segment], len(last.Next))
	} else {
		p.classifyInstances(s)
	}
}

// lastResolvingEvent returns the place of the last send that every trigger hears of,
// or noPlace. A trigger hears of an event if it has an event at or after it in the
// causal order. The last is taken so that the application decides as late as it can.
//
// It goes backward through the segment, and gives each event the set of the triggers
// that hear of it. Whoever hears of an event also hears of all that it waits for: the
// earlier events of its instance and, if it is a receive, the send.
func (p *Protocol) lastResolvingEvent(s *segment, triggers []int) int {
	// Bit n of a set stands for triggers[n].
	var all big.Int
	// By instance: those who hear of whatever it does before the nodes seen so far.
	hearInstance := make([]big.Int, len(p.Instances))
	for n, trigger := range triggers {
		hearInstance[trigger].SetBit(&hearInstance[trigger], n, 1)
		all.SetBit(&all, n, 1)
	}
	include := func(set, more *big.Int) { set.Or(set, more) }

	for n := len(s.nodes) - 1; n >= 0; n-- {
		events := p.events(s.nodes[n])
		hearEvent := make([]big.Int, len(events))
		for i := len(events) - 1; i >= 0; i-- {
			e := &events[i]
			include(&hearEvent[i], &hearInstance[e.Instance])
			if e.Kind.Sends() && hearEvent[i].Cmp(&all) == 0 {
				return s.start(n) + i
			}
			for _, before := range e.After {
				include(&hearEvent[before], &hearEvent[i])
			}
			if e.Kind.Receives() {
				include(&hearEvent[e.Partner], &hearEvent[i])
			}
		}
		// This waits for the end of the chart, since within it the events of an instance need not be ordered.
		for i := range events {
			include(&hearInstance[events[i].Instance], &hearEvent[i])
		}
	}
	return noPlace
}

// classifyInstances fills in which instances are active in a segment, and which it releases.
func (p *Protocol) classifyInstances(s *segment) {
	hasEvent := make([]bool, len(p.Instances))
	for _, node := range s.nodes {
		events := p.events(node)
		for i := range events {
			hasEvent[events[i].Instance] = true
		}
	}
	for instance := range p.Instances {
		if hasEvent[instance] {
			s.active = append(s.active, instance)
		} else if p.needsRelease(s, instance) {
			s.released = append(s.released, instance)
		}
	}
}

// needsRelease reports whether an instance without an event in a segment would wait
// for ever: it expects a message, and after this segment none can come. A trigger
// needs no release, since it gets to know the plan and sees that for itself.
func (p *Protocol) needsRelease(s *segment, instance int) bool {
	if s.from == noNode {
		return false // all know the first plan
	}
	from := &p.Nodes[s.from]
	expectsMessage := among(from.Later, instance) && !among(from.Triggers, instance)
	return expectsMessage && !among(p.Nodes[s.last].Later, instance)
}
