package analysis

// Is there a path to the choice u, from the start or from a successor of u,
// with no resolving event?
//
// The search grows such paths backward from u, breadth first. All that matters
// of a path is its first node and its reach. A path is dropped when a send in
// its first node reaches every trigger, which is usually within a node or two.
// Of two paths with the same first node, the one that reaches less is the more
// dangerous, so only minimal ones are kept.
//
// Outside u's strongly connected component only the start can end a search, so
// what one search learns there holds for every choice with the same triggers.
// That keeps a row of choices linear even if the resolving event is far away.

import (
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// A suffix is a path that ends at the choice and has no resolving event.
type suffix struct {
	node     int
	reach    reach
	rest     *suffix
	length   int
	resolver Place // of some longer path; the zero Place is none, since the start has no events
}

// A trail is a path, held by its last node so that witnesses can share their beginnings.
type trail struct {
	node   int
	before *trail
	length int
}

type lessonKey struct {
	triggers string
	node     int
}

type doomed struct {
	reach reach
	trail *trail // the shortest way from the start to the node, without it
}

// lessons are what earlier searches found.
type lessons struct {
	safe   map[lessonKey][]*suffix
	doomed map[lessonKey][]doomed
	spent  int
}

// A controlSearch is used again for each choice.
type controlSearch struct {
	*Analysis
	lessons
	beforeOtherChoices []bool // by component

	choice   Choice
	triggers string
	isOrigin []bool      // by node: a path from there must have been resolved
	minimal  [][]*suffix // by node
	queue    []*suffix
	budget   *budget.Budget
	// The paths and their reaches are cut from these, since few outlive their search.
	suffixes []suffix
	cells    bitset.Set

	worst       *suffix // with lead, the shortest witness so far
	lead        *trail
	worstLength int
}

func (a *Analysis) newControlSearch(choices []int) *controlSearch {
	beforeOtherChoices := make([]bool, len(a.graph.Nodes))
	for node, leadsToOne := range digraph.Reach(a.predecessors, choices...) {
		for _, before := range a.predecessors[node] {
			if leadsToOne && a.component[before] != a.component[node] {
				beforeOtherChoices[a.component[before]] = true
			}
		}
	}
	return &controlSearch{
		beforeOtherChoices: beforeOtherChoices,
		Analysis:           a, lessons: lessons{safe: map[lessonKey][]*suffix{}, doomed: map[lessonKey][]doomed{}},
		isOrigin: make([]bool, len(a.graph.Nodes)), minimal: make([][]*suffix, len(a.graph.Nodes)),
	}
}

func (s *controlSearch) classify(node int) Choice {
	if s.choice = (Choice{Node: node, Kind: Local, Triggers: s.Triggers(node)}); len(s.choice.Triggers) <= 1 {
		return s.choice
	}
	s.triggers, s.budget, s.worst, s.lead = s.Analysis.triggers.Row(node).Key(), budget.New(s.allowance(s.limits.States), s.limits), nil, nil
	s.markOrigins(true)
	allowed := s.budget.Left()
	s.search()
	s.spent += allowed - s.budget.Left()
	switch choice := &s.choice; {
	case s.worst != nil:
		choice.Kind, choice.Resolvers, choice.witness = Uncontrollable, nil, s.rememberWitness()
	case s.budget.Exhausted():
		choice.Kind, choice.Resolvers = Undecided, nil
		choice.Cutoff = &Cutoff{Count: len(s.queue), Counted: "paths"}
		if allowed < s.limits.States {
			choice.Cutoff.Cause = "that used up what earlier choices had left of the work that the limit on states allows"
		}
	default:
		choice.Kind = Controllable
		s.rememberSafe()
	}
	s.markOrigins(false)
	for _, path := range s.queue {
		s.minimal[path.node] = s.minimal[path.node][:0]
	}
	s.queue, s.suffixes, s.cells = s.queue[:0], s.suffixes[:0], s.cells[:0]
	return s.choice
}

func (s *controlSearch) markOrigins(mark bool) {
	s.isOrigin[msg.Start] = mark
	for _, next := range s.successors[s.choice.Node] {
		s.isOrigin[next] = mark
	}
}

// allowance shares the limit among the searches, so that many hard choices cannot add up to a hang.
// A search that uses up its share leaves its choice Undecided.
func (l *lessons) allowance(limit int) int { return max(limit-l.spent/4, limit/4096) }

func (s *controlSearch) search() {
	s.extend(s.choice.Node, &suffix{reach: s.emptyReach(s.choice.Triggers)})
	for i := 0; i < len(s.queue) && !s.budget.Exhausted(); i++ {
		path := s.queue[i]
		if s.worst != nil && path.length+1 >= s.worstLength {
			return
		}
		for _, node := range s.predecessors[path.node] {
			s.extend(node, path)
		}
	}
}

func (s *controlSearch) extend(node int, rest *suffix) {
	resolver, r := s.prepend(node, rest.reach, len(s.choice.Triggers), &s.cells)
	if resolver >= 0 {
		s.resolved(rest, Place{node, resolver})
		return
	}
	s.budget.SpendState(len(r.Cells) * (1 + len(s.minimal[node])/8))
	if dominator(s.minimal[node], r) != nil {
		return
	}
	s.suffixes = append(s.suffixes, suffix{node: node, reach: r, rest: rest, length: rest.length + 1})
	if path := &s.suffixes[len(s.suffixes)-1]; s.isOrigin[node] {
		s.offerWitness(path, nil)
	} else if !s.recall(path) {
		s.minimal[node], s.queue = append(s.minimal[node], path), append(s.queue, path)
	}
}

func dominator(paths []*suffix, r reach) *suffix {
	for _, path := range paths {
		if path.reach.Cells.Within(r.Cells) {
			return path
		}
	}
	return nil
}

func (s *controlSearch) resolved(path *suffix, resolver Place) {
	const most = 3 // they are only examples, for an explanation
	if c := &s.choice; len(c.Resolvers) < most && !slices.Contains(c.Resolvers, resolver) {
		c.Resolvers = append(c.Resolvers, resolver)
	}
	for ; path != nil && path.resolver == (Place{}); path = path.rest {
		path.resolver = resolver
	}
}

func (s *controlSearch) offerWitness(path *suffix, lead *trail) {
	length := path.length
	if lead != nil {
		length += lead.length
	}
	if s.worst == nil || length < s.worstLength {
		s.worst, s.lead, s.worstLength = path, lead, length
	}
}

func (s *controlSearch) upstream(node int) bool {
	return s.component[node] != s.component[s.choice.Node]
}

// mayBeUpstream reports whether a lesson could serve a choice in another component.
func (s *controlSearch) mayBeUpstream(node int) bool { return s.beforeOtherChoices[s.component[node]] }

// recall reports whether an earlier search settled what comes of a path.
func (s *controlSearch) recall(path *suffix) bool {
	if !s.upstream(path.node) {
		return false
	}
	key := lessonKey{s.triggers, path.node}
	if safe := dominator(s.safe[key], path.reach); safe != nil {
		s.resolved(path, safe.resolver)
		return true
	}
	for _, d := range s.doomed[key] {
		if slices.Equal(d.reach.Cells, path.reach.Cells) {
			s.offerWitness(path, d.trail)
			return true
		}
	}
	return false
}

func (s *controlSearch) rememberSafe() {
	for _, path := range s.queue {
		if path.resolver != (Place{}) && s.mayBeUpstream(path.node) {
			key := lessonKey{s.triggers, path.node}
			s.safe[key] = append(s.safe[key], &suffix{reach: path.reach.Clone(), resolver: path.resolver})
		}
	}
}

func (s *controlSearch) rememberWitness() *trail {
	t, length := s.lead, s.worstLength-s.worst.length
	fromStart := s.lead != nil || s.worst.node == msg.Start
	for path := s.worst; path.length > 0; path = path.rest {
		if key := (lessonKey{s.triggers, path.node}); fromStart && path != s.worst {
			s.doomed[key] = append(s.doomed[key], doomed{path.reach.Clone(), t})
		}
		length++
		t = &trail{path.node, t, length}
	}
	return t
}
