package plain

import (
	"errors"
	"math"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/analysis/internal/intern"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A search looks for a run of a system that is a fault.
//
// It goes breadth first. Beside the system's configuration it keeps a [conform.Run], which knows the ways in which
// the events so far can be read as the beginning of a run of the graph. A step that fits no reading is an implied
// scenario. A configuration that can rest, though no reading is a whole run, is stuck. A state of the search is a
// configuration with its readings: the same faults lie ahead of it, whichever events led there.
type search struct {
	system  *system
	checker *conform.Checker
	limits  source.Limits
}

// newSearch fails if the machines are too large to make.
func (c *Checker) newSearch(patient, isCoarse bool) (*search, error) {
	machines, err := c.Machines()
	if err != nil {
		return nil, err
	}
	return &search{
		system:  newSystem(machines, patient, isCoarse),
		checker: conform.New(withCodeInNames(withoutOrders(c.graph)), c.limits),
		limits:  c.limits,
	}, nil
}

// withoutOrders returns a graph without the orders that are drawn between events of
// different instances. Machines cannot enforce them, and another check reports that.
func withoutOrders(g *msg.Graph) *msg.Graph {
	unordered := *g
	unordered.Nodes = slices.Clone(g.Nodes)
	for i, node := range unordered.Nodes {
		if node.Chart != nil && len(node.Chart.Orders) > 0 {
			unordered.Nodes[i].Chart = &msg.Chart{Events: node.Chart.Events}
		}
	}
	return &unordered
}

// withCodeInNames returns a graph without Data, whose guards and actions are events like any other. The name of
// each event has its code, so that a receive cannot pass for another of the same message.
func withCodeInNames(g *msg.Graph) *msg.Graph {
	if g.Data == nil {
		return g
	}
	named := *g
	named.Data = nil
	named.Nodes = slices.Clone(g.Nodes)
	charts := map[*msg.Chart]*msg.Chart{}
	for _, chart := range g.Charts() {
		events := slices.Clone(chart.Events)
		for i := range events {
			events[i].Name = nameWithCode(events[i].Name, events[i].Details().Code)
		}
		charts[chart] = &msg.Chart{Events: events}
	}
	for i := range named.Nodes {
		named.Nodes[i].Chart = charts[named.Nodes[i].Chart]
	}
	return &named
}

func nameWithCode(name string, code *data.Code) string {
	if code == nil {
		return name
	}
	return name + "\x00" + code.Meaning()
}

func (m move) withCodeInName() conform.Event {
	e := m.event
	e.Name = nameWithCode(e.Name, m.option.Code)
	return e
}

// newBudget returns half of the work that the limits allow, since a verdict takes two passes.
func (s *search) newBudget() *budget.Budget { return budget.New(s.limits.States/2, s.limits) }

// decide makes up to two passes. The reduced one is the quickest way to a verdict, but it skips runs. So it finds no
// shortest fault, and gives no length up to which all runs are free of faults. The full pass supplies those.
func (s *search) decide() Verdict {
	reduced := s.reducedPass()
	if reduced.Status == analysis.Holds || reduced.Cutoff.Inherent {
		return reduced
	}
	example := reduced.Counterexample
	bound := math.MaxInt
	if example != nil {
		if example.Flaw == Implied {
			s.setRun(example, s.shrink(example.moves))
		}
		bound = len(example.Events) - 1
	}
	full := s.fullPass(bound)
	full.States += reduced.States
	if example == nil || full.Status != analysis.Unknown {
		return full
	}
	// No shorter fault was found. There is none if the full pass got as far as its bound.
	example.Shortest = full.Bound == bound
	return Verdict{Status: analysis.Fails, States: full.States, Bound: full.Bound, Counterexample: example}
}

// reducedPass searches runs of any length, with partial-order reduction.
func (s *search) reducedPass() Verdict {
	p := &pass{search: s, reduced: true}
	return p.run(math.MaxInt)
}

// fullPass searches every run of up to so many events.
func (s *search) fullPass(bound int) Verdict {
	p := &pass{search: s}
	return p.run(bound)
}

// A pass is one breadth-first search from the start.
type pass struct {
	*search
	reduced bool
	work    *budget.Budget
	reached intern.Table
	key     []byte // a buffer for its keys
	proviso explore.CycleProviso
	// frontier holds the states that were reached and have not been expanded, for the next level.
	frontier []searchState

	fault *Counterexample
	// ambiguous says that the pass gave up, because a run had too many readings.
	ambiguous bool
}

// A searchState is a configuration with the readings of the events that led to it.
type searchState struct {
	configuration
	readings *conform.Run
	history  *history
	number   int32 // in the order in which the pass reached the states
}

// A history is the steps that first led to a state, the last one first. It is nil at the start.
type history struct {
	last   step
	before *history
}

// run expands level after level, until it has tried the runs of bound events or something stops it.
func (p *pass) run(bound int) Verdict {
	p.work = p.newBudget()
	p.system.ChargeTo(p.work)
	p.reach(searchState{configuration: p.system.start(), readings: p.checker.Start()})
	levels := 0
	for len(p.frontier) > 0 && levels < bound {
		p.expandLevel()
		if p.stopped() {
			break
		}
		levels++
	}
	return p.verdict(levels)
}

func (p *pass) stopped() bool { return p.fault != nil || p.ambiguous || p.work.Exhausted() }

// verdict returns the result of a pass that has expanded so many levels whole.
func (p *pass) verdict(levels int) Verdict {
	v := Verdict{Status: analysis.Unknown, States: p.reached.Len(), Bound: levels}
	if p.system.domain.sampled != nil {
		v.sampler = p.system.domain
	}
	switch {
	case p.fault != nil:
		v.Status = analysis.Fails
		v.Counterexample = p.fault
	case p.stopped():
		v.Cutoff = analysis.Cutoff{Count: v.States, Counted: "states"}
		if p.ambiguous {
			v.Cutoff.Cause = "a run could be read in more ways than a hundredth of the limit on states"
		}
	case len(p.frontier) == 0 && !p.system.domain.isExact():
		v.Cutoff = analysis.Cutoff{Count: v.States, Counted: "states", Inherent: true}
		v.Cutoff.Cause = "it could try only some of the values that come from outside"
		v.Bound = 0
	case len(p.frontier) == 0:
		v.Status = analysis.Holds
	}
	return v
}

func (p *pass) expandLevel() {
	level := p.frontier
	p.frontier = nil
	for _, state := range level {
		if p.stopped() {
			return
		}
		p.expand(state)
	}
}

// expand follows the enabled steps of a state. A reduced pass follows
// only an ample set, if there is one and the cycle proviso allows it.
func (p *pass) expand(state searchState) {
	enabled := p.system.enabled(state.configuration)
	if p.reduced {
		ample := p.system.ampleSet(state.configuration, enabled)
		if len(ample) < len(enabled) {
			successors := p.follow(state, ample)
			if p.proviso.TryDefer(state.number, successors) {
				return
			}
		}
	} else if state.history != nil && !p.system.patient {
		last := state.history.last
		isRepeat := func(st step) bool { return p.system.couldHaveComeFirst(state.configuration, st, last) }
		enabled = slices.DeleteFunc(enabled, isRepeat)
	}
	p.follow(state, enabled)
}

// follow takes each of some steps from a state, and returns the numbers of the states that they lead to.
func (p *pass) follow(from searchState, steps []step) (successors []int32) {
	for _, st := range steps {
		if p.stopped() {
			break
		}
		if st.To == explore.NoState {
			continue // an assertion has failed, which is another property's to report
		}
		next := searchState{
			configuration: p.system.after(from.configuration, st),
			readings:      from.readings.Clone(),
			history:       &history{last: st, before: from.history},
		}
		var err error
		if m := p.system.moves.letters[st.Event]; m != (move{}) {
			err = next.readings.Step(m.withCodeInName())
		}
		switch {
		case errors.Is(err, conform.ErrNoFit):
			p.fail(Implied, next.history)
		case err != nil:
			p.ambiguous = true
		default:
			successors = append(successors, p.reach(next))
		}
	}
	return successors
}

// What the budget is charged each time that a state is reached. The readings
// are what takes time and memory, and the key shows how large they are.
const (
	wordsPerState   = 128
	wordsPerKeyByte = 16
)

// reach returns the number of a state. If the state is new, it joins the frontier, and is checked for being stuck.
func (p *pass) reach(state searchState) int32 {
	p.key = state.appendKey(p.key[:0])
	p.key = append(p.key, state.readings.Key()...)
	p.work.SpendState(wordsPerState + wordsPerKeyByte*len(p.key))
	number, isNew := p.reached.Add(p.key)
	if !isNew {
		return number
	}
	state.number = number
	p.proviso.AddState()
	p.frontier = append(p.frontier, state)
	if p.system.canRest(state.configuration) && !state.readings.Complete() {
		p.fail(Stuck, state.history)
	}
	return state.number
}

func (p *pass) fail(flaw Flaw, h *history) {
	var moves []int32
	for ; h != nil; h = h.before {
		moves = append(moves, h.last.Event)
	}
	slices.Reverse(moves)
	p.fault = &Counterexample{Flaw: flaw, Shortest: !p.reduced}
	if !p.system.domain.isCoarse {
		p.setRun(p.fault, moves)
	}
}

func (s *search) setRun(example *Counterexample, moves []int32) {
	example.moves = moves
	example.Steps = s.system.replay(moves)
	example.Events = nil
	for _, step := range example.Steps {
		example.Events = append(example.Events, step.Event)
	}
}
