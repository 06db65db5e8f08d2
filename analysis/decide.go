package analysis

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
	// Unsure is set if the search for deciders was cut short. Deciders then holds everyone, and Early is true.
	Unsure *Cutoff
}

// Coordinated reports whether the choice needs a leader and notices.
func (c *Choice) Coordinated() bool { return c.Kind == Uncontrollable || c.Kind == Undecided }

// Decisions returns a decision for each of Choices.
//
// A plan ends at a choice with several triggers if it holds a resolving event,
// whose sender then decides. If it holds none, the plan's maker decides and the
// plan goes on. So this looks backward from each choice for both.
func (a *Analysis) Decisions() []Decision { return a.Decide(a.Choices()) }

// Decide is Decisions for some of Choices, and searches no more than they need.
func (a *Analysis) Decide(choices []Choice) []Decision {
	s := &planSearch{Analysis: a, numbers: map[planState]int{}, budget: budget.Of(a.limits)}
	decisions, roots := make([]Decision, len(choices)), map[int]int{}
	explore := func(choice *Choice) {
		if _, searched := roots[choice.Node]; !searched && len(choice.Triggers) > 1 {
			roots[choice.Node] = s.explore(choice)
		}
	}
	for i, choice := range choices {
		decisions[i] = Decision{Choice: choice, Leader: a.Leader(choice)}
		explore(&choice)
	}
	for _, end := range s.ends { // as they are now: who made a plan depends on one plan before it
		for _, origin := range end.origins {
			explore(origin)
		}
	}
	deciders := s.deciders(roots)
	for i := range decisions {
		d := &decisions[i]
		all := a.instanceSet()
		if root, searched := roots[d.Node]; searched {
			all.Union(deciders(root, d.Coordinated()))
			if s.budget.Exhausted() {
				d.Unsure = &Cutoff{Count: len(s.ends), Counted: "paths"}
			}
		}
		if d.Early = all.Len() > 0; d.Leader >= 0 {
			all.Add(d.Leader)
		}
		d.Deciders = all.Members()
	}
	return decisions
}

// Leader returns the Leader of a choice's Decision. It prefers a trigger that
// waits for the outside world, since only that one can see what comes.
func (a *Analysis) Leader(choice Choice) int {
	if len(choice.Triggers) == 0 || choice.Kind == Controllable {
		return -1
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

type planState struct {
	triggers, reach string
	node            int
}

// A planEnd is the end of a plan, from some node on, as yet without that node's chart.
type planEnd struct {
	node    int
	reach   reach
	sender  int       // of the resolving event in the node, or -1
	origins []*Choice // those after which a plan can begin with this node
}

// planSearch holds one graph of plan ends for all the choices.
type planSearch struct {
	*Analysis
	numbers map[planState]int
	ends    []planEnd
	shorter [][]int // the ends that each one extends
	budget  *budget.Budget
}

func (s *planSearch) explore(choice *Choice) (root int) {
	triggers := s.triggers.Row(choice.Node).Key()
	first := len(s.ends)
	root = s.number(triggers, choice.Node, s.emptyReach(choice.Triggers))
	for i := first; i < len(s.ends) && s.budget.SpendState(len(s.ends[i].reach.Cells)); i++ {
		node := s.ends[i].node
		resolver, r := s.prepend(node, s.ends[i].reach, len(choice.Triggers), new(bitset.Set))
		if resolver >= 0 {
			s.ends[i].sender = int(s.Event(Place{node, resolver}).Instance)
			continue
		}
		for _, before := range s.predecessors[node] {
			origin := s.choiceAt(before)
			if origin != nil {
				s.ends[i].origins = append(s.ends[i].origins, origin)
			}
			if origin == nil || origin.Kind == Controllable {
				longer := s.number(triggers, before, r)
				s.shorter[longer] = append(s.shorter[longer], i)
			}
		}
	}
	return root
}

func (s *planSearch) number(triggers string, node int, r reach) int {
	state := planState{triggers, r.Cells.Key(), node}
	number, known := s.numbers[state]
	if !known {
		number = len(s.ends)
		s.numbers[state], s.ends, s.shorter = number, append(s.ends, planEnd{node: node, reach: r, sender: -1}), append(s.shorter, nil)
	}
	return number
}

// deciders returns a function that gives those who can be asked ahead of a choice.
func (s *planSearch) deciders(roots map[int]int) func(root int, coordinated bool) bitset.Set {
	if s.budget.Exhausted() {
		return s.everyone()
	}
	senders, makers := s.instanceSets(len(s.ends)), s.instanceSets(len(s.ends))
	for i, end := range s.ends {
		if end.sender >= 0 {
			senders.Row(i).Add(end.sender)
		}
	}
	flow(s.shorter, func(from, to int) bool { return senders.Row(to).Union(senders.Row(from)) })
	for i, end := range s.ends {
		makers.Row(i).Union(senders.Row(i))
		for _, origin := range end.origins {
			if leader := s.Leader(*origin); leader >= 0 {
				makers.Row(i).Add(leader)
			}
			if root, searched := roots[origin.Node]; searched {
				makers.Row(i).Union(senders.Row(root))
			}
		}
	}
	flow(s.shorter, func(from, to int) bool { return makers.Row(to).Union(makers.Row(from)) })
	return func(root int, coordinated bool) bitset.Set {
		if coordinated { // no plan passes through it
			return senders.Row(root)
		}
		return makers.Row(root)
	}
}

// everyone is the safe answer when the search is cut short.
func (s *planSearch) everyone() func(int, bool) bitset.Set {
	all := s.instanceSet(s.Later(msg.Start)...)
	return func(int, bool) bitset.Set { return all }
}
