package plain

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// Where one sender makes each choice, exactness can be decided without queues, however long they may grow. The
// theorem is that of Li, Stutz, Wies and Zufferey, "Complete Multiparty Session Type Projection with Automata".
//
// The whole graph is seen as one deterministic automaton over exchanges (exchange.go), here called the protocol.
// It is sender-driven if all arcs of a state have one sender, and a state is final just if it has no arc.
//
// An instance sees only the exchanges in which it takes part. After those that it has seen, the protocol can be in
// any of a set of states, and the instance's machine allows what any of them allows. That is safe just if each
// such set meets three conditions.
//
//  1. If the instance can send a message in one state, then from every state the protocol can come to that send
//     by exchanges of others alone. Otherwise it would send on a branch that has no such message.
//  2. It does not send in one state and receive in another. Otherwise it would send where it has to wait.
//  3. Where it is to receive from one peer, no message that it would take from another peer can be at the head
//     of that peer's queue. Otherwise it would take a message that is meant for later as a sign of another branch.

// A protocol is a graph as a deterministic automaton over exchanges.
type protocol struct {
	*automaton
	exchanges []exchange // by letter
	instances int
	work      *budget.Budget
	available map[availability][]int32 // the answers of availableMessages
}

// proveSenderDriven decides exactness by the three conditions. It returns Unknown if the graph is not
// sender-driven, or if the budget runs out. The charts must have no coregion, no loss and no overtaking.
func proveSenderDriven(g *msg.Graph, work *budget.Budget) analysis.Status {
	whole, exchanges := exchangeAutomaton(g)
	if whole == nil {
		return analysis.Unknown
	}
	p := &protocol{
		automaton: &determinize(whole, work).automaton,
		exchanges: exchanges,
		instances: len(g.Instances),
		work:      work,
		available: map[availability][]int32{},
	}
	if work.Exhausted() || !p.isSenderDriven() {
		return analysis.Unknown
	}
	for instance := range int32(p.instances) {
		met := p.meetsConditions(instance)
		if work.Exhausted() {
			return analysis.Unknown
		}
		if !met {
			return analysis.Fails
		}
	}
	return analysis.Holds
}

func (p *protocol) senderOf(a arc) int32 { return p.exchanges[a.letter].sender }

func (p *protocol) isSenderDriven() bool {
	for state, arcs := range p.arcs {
		if p.final[state] != (len(arcs) == 0) {
			return false
		}
		for _, a := range arcs {
			if p.senderOf(a) != p.senderOf(arcs[0]) {
				return false
			}
		}
	}
	return true
}

// A localView is the protocol as one instance sees it: the same states, with the exchanges of others silent.
type localView struct {
	automaton
	instance           int32
	silentPredecessors [][]int32 // by state
}

func (p *protocol) viewOf(instance int32) *localView {
	view := &localView{
		automaton:          automaton{arcs: make([][]arc, len(p.arcs)), final: p.final},
		instance:           instance,
		silentPredecessors: make([][]int32, len(p.arcs)),
	}
	for state, arcs := range p.arcs {
		view.arcs[state] = slices.Clone(arcs)
		for i, a := range arcs {
			if !p.exchanges[a.letter].involves(instance) {
				view.arcs[state][i].letter = silent
				view.silentPredecessors[a.to] = append(view.silentPredecessors[a.to], int32(state))
			}
		}
	}
	return view
}

// meetsConditions checks the three conditions for one instance. Its answer means nothing if the budget runs out.
func (p *protocol) meetsConditions(instance int32) bool {
	view := p.viewOf(instance)
	sets := determinize(&view.automaton, p.work)
	isSend := func(a arc) bool { return p.senderOf(a) == instance }
	for set, states := range sets.members {
		if p.work.Exhausted() {
			break
		}
		allowed := sets.arcs[set]
		if !slices.ContainsFunc(allowed, isSend) {
			if p.canTakeWrongMessage(view, states, allowed) {
				return false // condition 3
			}
			continue
		}
		for _, a := range allowed {
			if !isSend(a) {
				return false // condition 2
			}
			if !p.allCanComeTo(view, states, a.letter) {
				return false // condition 1
			}
		}
	}
	return true
}

// allCanComeTo reports whether silent arcs lead from each state of a set to one that has a letter. It searches
// backwards from those that have it. No silent arc leaves a set, so the search need not leave it either.
func (p *protocol) allCanComeTo(view *localView, states []int32, letter int32) bool {
	p.work.SpendState(len(states))
	hasLetter := func(a arc) bool { return a.letter == letter }
	unreached := make(map[int32]bool, len(states))
	var reached []int32
	for _, state := range states {
		if slices.ContainsFunc(p.arcs[state], hasLetter) {
			reached = append(reached, state)
		} else {
			unreached[state] = true
		}
	}
	for i := 0; i < len(reached); i++ {
		for _, state := range view.silentPredecessors[reached[i]] {
			if unreached[state] {
				delete(unreached, state)
				reached = append(reached, state)
			}
		}
	}
	return len(unreached) == 0
}

// canTakeWrongMessage looks at each receive that is due in one of a set's states. It reports whether
// another of the allowed receives, from a different peer, can find its message waiting then.
func (p *protocol) canTakeWrongMessage(view *localView, states []int32, allowed []arc) bool {
	for _, state := range states {
		for _, due := range view.arcs[state] {
			if due.letter == silent {
				continue
			}
			if !p.work.SpendState(len(allowed)) {
				return false
			}
			for _, other := range allowed {
				if p.senderOf(other) == p.senderOf(due) {
					continue // one queue keeps its messages in order
				}
				question := availability{state: due.to, sender: p.senderOf(other), receiver: view.instance}
				if slices.Contains(p.availableMessages(question), other.letter) {
					return true
				}
			}
		}
	}
	return false
}

// An availability is a question: if the protocol goes on from a state while the receiver
// does nothing, which messages can be the first that the sender puts into its queue?
type availability struct{ state, sender, receiver int32 }

// availableMessages returns the letters that answer the question.
//
// It follows every path from the state, with the set of instances that are blocked. At first only the receiver is.
// A blocked instance sends nothing, so whoever is to receive from it is blocked from there on. A path ends when the
// sender is blocked, or at its first message to the receiver, behind which any later one would wait.
func (p *protocol) availableMessages(q availability) []int32 {
	letters, known := p.available[q]
	if known {
		return letters
	}
	type visit struct {
		state   int32
		blocked bitset.Set
	}
	blockedAt := map[int32][]bitset.Set{} // the visits so far, by state
	first := visit{q.state, bitset.New(p.instances, int(q.receiver))}
	for queue := []visit{first}; len(queue) > 0; queue = queue[1:] {
		if !p.work.Spend(1) {
			break
		}
		for _, a := range p.arcs[queue[0].state] {
			x := &p.exchanges[a.letter]
			if x.sender == q.sender && x.receiver == q.receiver {
				letters = append(letters, a.letter)
				continue
			}
			blocked := queue[0].blocked
			if x.receiver != nobody && blocked.Has(int(x.sender)) {
				blocked = blocked.With(int(x.receiver))
			}
			// An earlier visit with no more blocked instances finds all that this one would.
			subsumes := func(earlier bitset.Set) bool { return earlier.Within(blocked) }
			if blocked.Has(int(q.sender)) || slices.ContainsFunc(blockedAt[a.to], subsumes) {
				continue
			}
			blockedAt[a.to] = append(blockedAt[a.to], blocked)
			queue = append(queue, visit{a.to, blocked})
		}
	}
	p.available[q] = letters
	return letters
}
