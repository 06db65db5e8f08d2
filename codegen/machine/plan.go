package machine

import (
	"math/big"
	"slices"
	"sync/atomic"
)

// A plan is the paper's prediction, with counters. It never changes, so instances may share it.
type plan struct {
	path   *segment
	number uint64
	turns  []uint64
	few    [4]uint64 // holds turns where it can, to save an allocation for every plan
}

// A segment is a path, made one decision at a time. Its events are numbered in a row: their places.
type segment struct {
	from     int   // the node before it, or -1 for the first
	branches []int // one taken at from, and one at each choice on the way
	nodes    []int
	ends     []int // by node: the place after its last event
	last     int
	open     bool // it stands at a choice that its maker must decide

	control int   // the place of the control event, or -1
	active  []int // the instances with an event in it
	shutOut []int // those who wait at from, and have no event in or after it
	longer  []atomic.Pointer[segment]
}

// extend takes a branch at the end of an open segment.
func (p *Protocol) extend(s *segment, branch int) *segment {
	if known := s.longer[branch].Load(); known != nil {
		return known
	}
	longer := &segment{
		from: s.from, branches: append(slices.Clip(s.branches), branch),
		nodes: slices.Clip(s.nodes), ends: slices.Clip(s.ends),
	}
	p.walk(longer, p.Nodes[s.last].Next[branch])
	// k choices in a row have 2^k segments, so only so many are kept.
	if most := int64(1<<16 + 4*len(p.Nodes)); p.cached.Add(int64(len(longer.nodes))) < most {
		s.longer[branch].Store(longer)
	}
	return longer
}

// walk adds nodes until the segment ends or needs a decision.
func (p *Protocol) walk(s *segment, node int) *segment {
	for {
		s.ends = append(s.ends, s.start(len(s.nodes))+len(p.events(node)))
		s.nodes, s.last, s.control = append(s.nodes, node), node, -1
		if p.Nodes[node].Rule != PassThrough {
			break
		}
		node = p.Nodes[node].Next[0]
	}
	rule := p.Nodes[node].Rule
	if rule != AlwaysStop {
		s.control = p.latestResolving(s, p.Nodes[node].Triggers)
	}
	if s.open = rule == StopIfResolved && s.control < 0; s.open {
		s.longer = make([]atomic.Pointer[segment], len(p.Nodes[node].Next))
	} else {
		p.findParts(s)
	}
	return s
}

// latestResolving returns the place of the last send that every trigger has an event at or after, or -1.
func (p *Protocol) latestResolving(s *segment, triggers []int) int {
	// Sets of triggers: those who hear of all that each instance knows before the nodes seen so far.
	onward := make([]big.Int, len(p.Instances))
	var all big.Int
	for rank, trigger := range triggers {
		onward[trigger].SetBit(&onward[trigger], rank, 1)
		all.SetBit(&all, rank, 1)
	}
	for at := len(s.nodes) - 1; at >= 0; at-- {
		events := p.events(s.nodes[at])
		hear := make([]big.Int, len(events))
		for i := len(events) - 1; i >= 0; i-- {
			e := &events[i]
			if hear[i].Or(&hear[i], &onward[e.Instance]); e.Kind.Sends() && hear[i].Cmp(&all) == 0 {
				return s.start(at) + i
			}
			for _, before := range e.After {
				hear[before].Or(&hear[before], &hear[i])
			}
			if e.Kind.Receives() {
				hear[e.Partner].Or(&hear[e.Partner], &hear[i])
			}
		}
		for i := range events {
			own := &onward[events[i].Instance]
			own.Or(own, &hear[i])
		}
	}
	return -1
}

func (p *Protocol) findParts(s *segment) {
	active := make([]bool, len(p.Instances))
	for _, node := range s.nodes {
		events := p.events(node)
		for i := range events {
			active[events[i].Instance] = true
		}
	}
	for instance := range active {
		switch {
		case active[instance]:
			s.active = append(s.active, instance)
		case s.from < 0, among(p.Nodes[s.last].Later, instance):
		case among(p.Nodes[s.from].Later, instance) && !among(p.Nodes[s.from].Triggers, instance):
			s.shutOut = append(s.shutOut, instance)
		}
	}
}

// start returns the place of the first event of the segment's nth node.
func (s *segment) start(n int) int {
	if n == 0 {
		return 0
	}
	return s.ends[n-1]
}

// eventAt returns nil if there is no such place.
func (p *Protocol) eventAt(s *segment, place int) *ChartEvent {
	n, _ := slices.BinarySearch(s.ends, place+1)
	if place < 0 || n == len(s.nodes) {
		return nil
	}
	return &p.events(s.nodes[n])[place-s.start(n)]
}

// newPlan gives no new number to a plan that nobody else can hear of, so that
// going round a cycle of empty charts changes nothing.
func (p *Protocol) newPlan(previous *plan, s *segment, announced bool) *plan {
	next := &plan{path: s, number: previous.number}
	if announced || len(s.active) > 0 {
		next.number++
	}
	next.turns = append(next.few[:0], previous.turns...)
	for _, instance := range s.active {
		next.turns[instance]++
	}
	return next
}

func (a *plan) equals(b *plan) bool {
	return a == b || a.number == b.number && a.path.from == b.path.from && slices.Equal(a.path.branches, b.path.branches) && slices.Equal(a.turns, b.turns)
}
