package analysis

// Who is asked to settle a choice?
//
// The generated machines work through the graph in plans. A plan is a path that one instance, its maker, picks a
// decision at a time. If a plan holds a resolving event when it comes to a choice with several triggers, it ends
// there, and that event's sender makes the next plan. If it holds none, its own maker decides, and the plan goes on.
// So the search goes backward from each choice and looks for both: resolving events, and the beginnings of plans.

import (
	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// A Decision says who is asked to settle a choice in the realization.
type Decision struct {
	Choice
	// Leader is the one trigger of a local choice, or the trigger that leads a coordinated one. Otherwise it is -1.
	Leader int
	// Deciders holds every instance that can be asked, and may hold one that never is.
	Deciders []int
	// Early says that it can be asked before the decider has come to the choice.
	Early bool
	// DecidersCutoff is set if the search for deciders was cut short. Deciders then holds everyone, and Early is true.
	DecidersCutoff *Cutoff
}

// nobody stands where an instance could.
const nobody = -1

// Decisions returns a decision for each of Choices.
func (a *Analysis) Decisions() []Decision { return a.Decide(a.Choices()) }

// Decide is Decisions for some of Choices, and searches no more than they need.
func (a *Analysis) Decide(choices []Choice) []Decision {
	s := &planSearch{
		Analysis: a,
		budget:   budget.Of(a.limits),
		numbers:  map[planEndKey]int{},
		roots:    map[int]int{},
	}
	for i := range choices {
		s.explore(&choices[i])
	}
	// The maker of a plan is found at the end of the plan before it. One step back is enough,
	// so this loop leaves out the ends that it adds itself.
	for _, end := range s.ends {
		for _, origin := range end.origins {
			s.explore(origin)
		}
	}
	s.findDeciders()

	decisions := make([]Decision, len(choices))
	for i, choice := range choices {
		decisions[i] = s.decisionOf(choice)
	}
	return decisions
}

// Leader returns the Leader of a choice's Decision. It prefers a trigger that
// waits for the outside world, since only that one can see what comes.
func (a *Analysis) Leader(choice Choice) int {
	if len(choice.Triggers) == 0 || choice.Kind == Controllable {
		return nobody
	}
	if len(choice.Triggers) == 1 {
		return choice.Triggers[0]
	}
	w := a.findWaits()
	if branch := w.closest(a.successors[choice.Node]); branch != unreached {
		return int(w.nearest[branch])
	}
	return choice.Triggers[0]
}

// A planEnd is the last part of a plan: a path from some node to a choice.
type planEnd struct {
	node    int
	reach   reach     // of the path after the node
	sender  int       // of the resolving event in the node, or nobody
	origins []*Choice // those after which a plan can begin with this node
}

// A planEndKey holds all that matters of a planEnd. Choices with the same triggers share their ends.
type planEndKey struct {
	triggers string
	reach    string
	node     int
}

// A planSearch holds one graph of plan ends for all the choices. An end is named by its index in ends.
type planSearch struct {
	*Analysis
	budget  *budget.Budget
	ends    []planEnd
	shorter [][]int // by end: the ends that it extends by a node
	numbers map[planEndKey]int
	roots   map[int]int // by the node of an explored choice: the end that is that node alone

	// findDeciders sets either the matrices, which have a row for each end, or else everyone.
	senders  bitset.Matrix // of the resolving events that can come before the end
	makers   bitset.Matrix // the senders, and the makers of the plans that come to the end without such an event
	everyone bitset.Set
}

// explore adds the ends of the plans that come to a choice, if it has several triggers.
func (s *planSearch) explore(choice *Choice) {
	_, explored := s.roots[choice.Node]
	if explored || len(choice.Triggers) <= 1 {
		return
	}
	triggers := s.triggers.Row(choice.Node).Key()
	firstNew := len(s.ends)
	s.roots[choice.Node] = s.endAt(choice.Node, triggers, s.emptyReach(choice.Triggers))
	for end := firstNew; end < len(s.ends); end++ {
		if !s.budget.SpendState(len(s.ends[end].reach.Cells)) {
			return
		}
		s.extend(end, triggers, len(choice.Triggers))
	}
}

// extend finds the resolving event in an end's node, or else what can come before that node.
func (s *planSearch) extend(end int, triggers string, triggerCount int) {
	node := s.ends[end].node
	if resolver, found := s.resolverIn(node, s.ends[end].reach, triggerCount); found {
		s.ends[end].sender = int(s.Event(resolver).Instance)
		return
	}
	r := s.prepend(node, s.ends[end].reach, new(bitset.Set))
	for _, before := range s.predecessors[node] {
		origin := s.choiceAt(before)
		if origin != nil {
			s.ends[end].origins = append(s.ends[end].origins, origin)
		}
		// A plan always ends at a local or a coordinated choice, but it can pass through a controllable one.
		if origin == nil || origin.Kind == Controllable {
			longer := s.endAt(before, triggers, r)
			s.shorter[longer] = append(s.shorter[longer], end)
		}
	}
}

// endAt returns the number of an end, which it adds if it is new.
func (s *planSearch) endAt(node int, triggers string, r reach) int {
	key := planEndKey{triggers: triggers, reach: r.Cells.Key(), node: node}
	end, known := s.numbers[key]
	if !known {
		end = len(s.ends)
		s.numbers[key] = end
		s.ends = append(s.ends, planEnd{node: node, reach: r, sender: nobody})
		s.shorter = append(s.shorter, nil)
	}
	return end
}

// findDeciders passes the senders and the makers from the longer ends to the shorter, and so to the roots.
func (s *planSearch) findDeciders() {
	if s.budget.Exhausted() {
		s.everyone = s.instanceSet(s.Later(msg.Start)...)
		return
	}

	s.senders = s.instanceSets(len(s.ends))
	for i, end := range s.ends {
		if end.sender != nobody {
			s.senders.Row(i).Add(end.sender)
		}
	}
	s.passToShorter(s.senders)

	s.makers = s.senders.Clone()
	for i, end := range s.ends {
		for _, origin := range end.origins {
			if leader := s.Leader(*origin); leader != nobody {
				s.makers.Row(i).Add(leader)
			}
			if root, explored := s.roots[origin.Node]; explored {
				s.makers.Row(i).Union(s.senders.Row(root))
			}
		}
	}
	s.passToShorter(s.makers)
}

func (s *planSearch) passToShorter(sets bitset.Matrix) {
	propagate(s.shorter, func(longer, shorter int) bool { return sets.Row(shorter).Union(sets.Row(longer)) })
}

func (s *planSearch) decisionOf(choice Choice) Decision {
	d := Decision{Choice: choice, Leader: s.Leader(choice)}
	deciders := s.instanceSet()
	if root, explored := s.roots[choice.Node]; explored {
		switch {
		case s.budget.Exhausted():
			deciders.Union(s.everyone)
			d.DecidersCutoff = &Cutoff{Count: len(s.ends), Counted: "paths"}
		case choice.Coordinated():
			deciders.Union(s.senders.Row(root)) // no plan passes through it
		default:
			deciders.Union(s.makers.Row(root))
		}
	}
	// Only a leader is asked at the choice itself.
	d.Early = deciders.Len() > 0
	if d.Leader != nobody {
		deciders.Add(d.Leader)
	}
	d.Deciders = deciders.Members()
	return d
}
