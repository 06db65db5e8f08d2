package report

import (
	"iter"
	"math"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// stepsPerState is how many nodes or events are looked at for the price of one state of a search.
const stepsPerState = 16

// A branchComparison finds the branches of choices that begin alike, within one budget for the whole graph.
type branchComparison struct {
	graph  *msg.Graph
	budget *budget.Budget // in steps
	pairs  int            // compared so far
}

func newBranchComparison(g *msg.Graph, limits source.Limits) *branchComparison {
	// The steps that make up less than one more state are free.
	states := min(limits.States, math.MaxInt/stepsPerState-1)
	steps := (states+1)*stepsPerState - 1
	return &branchComparison{graph: g, budget: budget.New(steps, limits)}
}

func (c *branchComparison) cutoff() *analysis.Cutoff {
	return &analysis.Cutoff{Count: c.pairs, Counted: "pairs of branches"}
}

// An opening is a branch's events up to its next choice. If there is none, they may end in a cycle.
type opening struct{ lead, cycle []*msg.Event }

// openingOf reads the branch that begins with a node.
func (c *branchComparison) openingOf(node int) opening {
	var events []*msg.Event
	begins := map[int]int{} // by node, the index of its first event
	for !c.budget.Exhausted() {
		if at, again := begins[node]; again {
			return opening{lead: events[:at], cycle: events[at:]}
		}
		begins[node] = len(events)
		n := &c.graph.Nodes[node]
		for i := range n.Events() {
			events = append(events, &n.Chart.Events[i])
		}
		c.budget.Spend(1 + len(n.Events()))
		if len(n.Next) != 1 {
			break
		}
		node = n.Next[0].To
	}
	return opening{lead: events}
}

// firstEventOf returns the first event of the opening that begins with a node, or nil.
func (c *branchComparison) firstEventOf(node int) *msg.Event {
	passed := map[int]bool{}
	for !c.budget.Exhausted() {
		n := &c.graph.Nodes[node]
		if len(n.Events()) > 0 {
			return &n.Chart.Events[0]
		}
		if passed[node] {
			break
		}
		passed[node] = true
		c.budget.Spend(1)
		if len(n.Next) != 1 {
			break
		}
		node = n.Next[0].To
	}
	return nil
}

// unrolled repeats an opening's cycle often enough to show any difference from another. Two periodic
// words are equal if they agree for the sum of their periods past their leads (Fine and Wilf).
func (c *branchComparison) unrolled(o, other opening) []*msg.Event {
	events := slices.Clone(o.lead)
	c.budget.Spend(len(o.lead))
	if len(o.cycle) == 0 {
		return events
	}
	for range len(other.lead) + len(other.cycle) + 1 {
		if c.budget.Exhausted() {
			break
		}
		events = append(events, o.cycle...)
		c.budget.Spend(len(o.cycle))
	}
	return events
}

// alikeBranches returns the first nodes of a choice's branches, in groups of two or more that begin with alike events.
func (c *branchComparison) alikeBranches(choice int) [][]int {
	type branch struct {
		node  int
		first *msg.Event
	}
	branches := make([]branch, 0, 2)
	for _, edge := range c.graph.Nodes[choice].Next {
		if first := c.firstEventOf(edge.To); first != nil {
			branches = append(branches, branch{node: edge.To, first: first})
		}
	}
	if len(branches) == 2 && !alike(branches[0].first, branches[1].first) {
		return nil // as most choices are, which saves making the groups
	}

	var groups [][]int
	groupOf := map[spelling]int{}
	for _, b := range branches {
		key := spellingOf(b.first)
		group, known := groupOf[key]
		if !known {
			group = len(groups)
			groupOf[key] = group
			groups = append(groups, nil)
		}
		groups[group] = append(groups[group], b.node)
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return len(group) < 2 })
}

// alikePairs yields the events of each two branches of a choice that begin alike, while the budget lasts.
func (c *branchComparison) alikePairs(choice int) iter.Seq2[[]*msg.Event, []*msg.Event] {
	return func(yield func(one, other []*msg.Event) bool) {
		for _, group := range c.alikeBranches(choice) {
			var earlier []opening
			for _, branch := range group {
				second := c.openingOf(branch)
				for _, first := range earlier {
					one := c.unrolled(first, second)
					other := c.unrolled(second, first)
					if c.budget.Exhausted() {
						return
					}
					c.pairs++
					c.budget.Spend(stepsPerState)
					if !yield(one, other) {
						return
					}
				}
				earlier = append(earlier, second)
			}
		}
	}
}

// A spelling holds all that is written of an event, parameters too.
type spelling struct {
	kind       msg.Kind
	instance   int32
	peer       int32 // zero for a local event
	name       string
	parameters string
}

func spellingOf(e *msg.Event) spelling {
	s := spelling{kind: e.Kind, instance: e.Instance, name: e.Name, parameters: plain.Parameters(e)}
	if !e.Kind.Local() {
		s.peer = e.Peer
	}
	return s
}

// alike reports whether two events are written the same.
func alike(a, b *msg.Event) bool {
	// The names alone mostly settle it, and cost less than the parameters.
	return a.Name == b.Name && spellingOf(a) == spellingOf(b)
}
