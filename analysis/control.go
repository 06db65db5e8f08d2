package analysis

// Is there a path to the choice u, from the start or from a successor of u, with no resolving event?
//
// The search grows such paths backward from u, breadth first. All that matters of a path is its first node and its
// reach. A path is dropped when a send in its first node reaches every trigger, which is usually within a node or two.
//
// Paths are pruned by dominance. Of two with the same first node, take the one whose reach lies within the other's.
// Whatever send resolves it resolves the other too, so the other need not be followed.
//
// What a search finds is memoized for the searches of other choices: see memo.go.

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// A suffix is a path that ends at the choice and has no resolving event.
type suffix struct {
	node   int     // the first
	rest   *suffix // the path without that node
	length int     // in nodes; every chain of rests ends with the empty path, of length 0
	reach  reach
	// resolver is a resolving event of some longer path. The zero Place is none, since the start has no events.
	resolver Place
}

func (s *suffix) hasResolver() bool { return s.resolver != Place{} }

// A prefix is a path that is held by its last node, so that witnesses can share their beginnings.
// The empty path is nil.
type prefix struct {
	node   int
	before *prefix
	length int
}

func (p *prefix) len() int {
	if p == nil {
		return 0
	}
	return p.length
}

// then returns the path with one more node at its end.
func (p *prefix) then(node int) *prefix { return &prefix{node: node, before: p, length: p.len() + 1} }

// A witness is a whole path with no resolving event, in two parts.
type witness struct {
	head *prefix // from the memo; empty if the search itself came to where the path begins
	tail *suffix
}

func (w witness) exists() bool { return w.tail != nil }

func (w witness) len() int { return w.head.len() + w.tail.length }

// A triggerSet holds the triggers of a choice in the forms that a search needs.
type triggerSet struct {
	set     bitset.Set
	members []int
	key     string
	// emptyReach is set only if there are several members.
	emptyReach reach
}

// A controlSearch classifies the choices of a graph, one after another.
type controlSearch struct {
	*Analysis
	memo  memo
	spent int // by all the searches so far

	// The rest is about the choice in hand.
	node      int
	current   triggerSet
	budget    budget.Budget
	isOrigin  []bool      // by node: a witness can begin there
	kept      [][]*suffix // by first node: the paths in the queue
	queue     []*suffix   // shortest first; those that have been extended stay in it
	resolvers []Place
	shortest  witness

	// Paths and their reaches are stored here, and overwritten by the next search. The memo must copy what it keeps.
	suffixes []suffix
	cells    bitset.Set
}

func (a *Analysis) newControlSearch(choices []int) *controlSearch {
	return &controlSearch{
		Analysis: a,
		memo:     a.newMemo(choices),
		isOrigin: make([]bool, len(a.graph.Nodes)),
		kept:     make([][]*suffix, len(a.graph.Nodes)),
	}
}

// classify finds the kind of the choice at a node.
func (s *controlSearch) classify(node int) Choice {
	s.turnTo(node)
	choice := Choice{Node: node, Triggers: s.current.members}
	if len(choice.Triggers) <= 1 {
		choice.Kind = Local
		return choice
	}

	allowed := s.allowance()
	s.budget = *budget.New(allowed, s.limits)
	s.markOrigins(true)
	s.search()
	s.markOrigins(false)
	s.spent += allowed - s.budget.Left()

	switch {
	case s.shortest.exists():
		choice.Kind = Uncontrollable
		choice.witness = s.memoizeWitness()
	case s.budget.Exhausted():
		choice.Kind = Undecided
		choice.Cutoff = &Cutoff{Count: len(s.queue), Counted: "paths"}
		if allowed < s.limits.States {
			choice.Cutoff.Cause = "that used up what earlier choices had left " +
				"of the work that the limit on states allows"
		}
	default:
		choice.Kind = Controllable
		choice.Resolvers = append(choice.Resolvers, s.resolvers...)
		s.memoizeResolved()
	}
	return choice
}

// turnTo makes a node's choice the one in hand, and forgets the paths of the one before.
func (s *controlSearch) turnTo(node int) {
	for _, path := range s.queue {
		s.kept[path.node] = s.kept[path.node][:0]
	}
	s.queue = s.queue[:0]
	s.suffixes = s.suffixes[:0]
	s.cells = s.cells[:0]
	s.resolvers = s.resolvers[:0]
	s.shortest = witness{}
	s.node = node

	set := s.triggers.Row(node)
	if s.current.members != nil && slices.Equal(set, s.current.set) {
		return // neighbouring choices mostly have the same triggers, and then they share them
	}
	s.current = triggerSet{set: set, members: set.Members(), key: set.Key()}
	if len(s.current.members) > 1 {
		s.current.emptyReach = s.emptyReach(s.current.members)
	}
}

func (s *controlSearch) markOrigins(mark bool) {
	s.isOrigin[msg.Start] = mark
	for _, next := range s.successors[s.node] {
		s.isOrigin[next] = mark
	}
}

// allowance returns the budget of the next search. The searches share about four times the limit, so that many hard
// choices cannot add up to a hang. Each gets a little even when that is gone, which is enough for an easy choice.
func (s *controlSearch) allowance() int {
	limit := s.limits.States
	return max(limit-s.spent/4, limit/4096)
}

func (s *controlSearch) search() {
	s.extend(s.node, &suffix{reach: s.current.emptyReach})
	for i := 0; i < len(s.queue) && !s.budget.Exhausted(); i++ {
		path := s.queue[i]
		if s.shortest.exists() && path.length+1 >= s.shortest.len() {
			return // no path that is left can give a shorter witness
		}
		for _, node := range s.predecessors[path.node] {
			s.extend(node, path)
		}
	}
}

// extend puts a node in front of a path, and queues the longer path unless its outcome is known.
func (s *controlSearch) extend(node int, rest *suffix) {
	if resolver, found := s.resolverIn(node, rest.reach, len(s.current.members)); found {
		s.noteResolver(rest, resolver)
		return
	}
	r := s.prepend(node, rest.reach, &s.cells)

	// The test for dominance takes a comparison with each kept path, and so many cost as much as making one path.
	const comparisonsPerPath = 8
	s.budget.SpendState(len(r.Cells) * (1 + len(s.kept[node])/comparisonsPerPath))
	if dominator(s.kept[node], r) != nil {
		return
	}

	s.suffixes = append(s.suffixes, suffix{node: node, rest: rest, length: rest.length + 1, reach: r})
	path := &s.suffixes[len(s.suffixes)-1]
	if s.isOrigin[node] {
		s.offer(witness{tail: path})
		return
	}
	if settled := s.settleFromMemo(path); !settled {
		s.kept[node] = append(s.kept[node], path)
		s.queue = append(s.queue, path)
	}
}

// dominator returns one of the paths whose reach lies within r, or nil.
func dominator(paths []*suffix, r reach) *suffix {
	for _, path := range paths {
		if path.reach.Cells.Within(r.Cells) {
			return path
		}
	}
	return nil
}

// noteResolver records a resolving event that comes before a path.
func (s *controlSearch) noteResolver(path *suffix, resolver Place) {
	const mostResolvers = 3 // they are only examples, for an explanation
	if len(s.resolvers) < mostResolvers && !slices.Contains(s.resolvers, resolver) {
		s.resolvers = append(s.resolvers, resolver)
	}
	for ; path != nil && !path.hasResolver(); path = path.rest {
		path.resolver = resolver
	}
}

// offer keeps a witness if it is the shortest so far.
func (s *controlSearch) offer(w witness) {
	if !s.shortest.exists() || w.len() < s.shortest.len() {
		s.shortest = w
	}
}
