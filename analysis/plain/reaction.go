package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/data"
)

// Reactions is a machine as protocol standards print it, without the states that it only passes through.
//
// A reaction is one thing that happens to a waiting machine, and then all its obliged moves. A server that answers
// mail with ok or refused has one reaction to mail, with two ways through it:
//
//	Idle: receives mail  / sends ok       -> NoRecipient
//	                     / sends refused  -> Idle
//
// The ways can be endless, or exponentially many. So some obliged states are kept, and a way also ends at those.
// Every run of the machine is then exactly one sequence of ways, and the size is linear in that of the machine.
//
// As in a statechart, the guards of a way come before its effects. So a state is also kept if it tests a guard
// after an effect, which may have changed the variables.
type Reactions struct {
	// Start holds the ways from the start. If the first state is a stage, that is one way without effects.
	Start []Way
	// Stages are in the order of the machine's states, but those that nothing leaves come last.
	Stages []Stage
}

// A Stage is a state at which ways end: one in which the machine waits, or an obliged one that is kept.
// A par is a stage, whose reactions are its interrupts. So is the state that follows it.
type Stage struct {
	*State
	// Reactions are those of a waiting state, one for each of its transitions.
	Reactions []Reaction
	// Ways are those that lead on from an obliged state. They have no cause.
	Ways []Way
	// Then is the index of the stage that follows the state's Par, or NoState.
	Then int
}

// Waits reports whether the machine can stay in the stage, if only until one of its guards is true.
func (s Stage) Waits() bool { return canWait(s.State) }

func canWait(s *State) bool { return !s.Obliged() || s.MayWaitForGuard() }

// A Label is what a picture writes of a transition.
type Label struct {
	Letter
	Code *data.Code
	// Rank is 0 unless the state awaits the letter several times. It then counts from 1 in the order of the tries.
	Rank int
}

// Labels returns that of each of the state's transitions.
func (s *State) Labels() []Label {
	labels := make([]Label, len(s.Next))
	for i, t := range s.Next {
		labels[i] = Label{Letter: t.Letter, Code: t.Code}
		if i > 0 && t.Awaited() && s.Next[i-1].Letter == t.Letter {
			labels[i-1].Rank = max(1, labels[i-1].Rank)
			labels[i].Rank = labels[i-1].Rank + 1
		}
	}
	return labels
}

// A Reaction is what can follow a cause: a message, an input, a timeout, a guard that has become true,
// or a move that the machine's user chooses.
type Reaction struct {
	Cause Label
	Ways  []Way
}

// A Way is a sequence of obliged moves that ends at the stage with the index To.
type Way struct {
	// Guards come first, and must all be true.
	Guards  []Label
	Effects []Label
	To      int
}

const (
	// mostWays is how many ways a reaction may have. A decision that has more is kept.
	mostWays = 4
	// mostSharedEffects is how many moves may be repeated for each transition that leads to them.
	// A state that has several such transitions, and more moves ahead, is kept.
	mostSharedEffects = 12
)

// Reactions returns those of the machine's own states. Each of its activities has its own.
func (m Machine) Reactions() Reactions { return reactionsOf(m.States) }

// Reactions returns the activity's reactions. Its Start is what it does when the machine enters its par.
func (a Activity) Reactions() Reactions { return reactionsOf(a.States) }

func reactionsOf(states []State) Reactions {
	if len(states) == 0 {
		return Reactions{}
	}
	c := &contraction{states: states, isStage: make([]bool, len(states))}
	for i := range states {
		if canWait(&states[i]) {
			c.isStage[i] = true
		}
		if par := states[i].Par; par != nil && par.Then != NoState {
			c.isStage[par.Then] = true
		}
	}
	c.keepLateGuards()
	c.cutCycles()
	c.limitWays()
	return c.reactions()
}

// A contraction chooses the stages of a machine, and joins the moves between them. Its slices are by state.
type contraction struct {
	states  []State
	isStage []bool
	stageOf []int // the index in Reactions.Stages
}

// keepLateGuards makes a stage of each state that has a guard, and that an effect leads to.
func (c *contraction) keepLateGuards() {
	isGuard := func(t Transition) bool { return t.Code.IsGuard() }
	hasGuard := make([]bool, len(c.states))
	for i := range c.states {
		hasGuard[i] = slices.ContainsFunc(c.states[i].Next, isGuard)
	}
	for i := range c.states {
		if canWait(&c.states[i]) {
			continue // its transitions are causes
		}
		for _, t := range c.states[i].Next {
			if !isGuard(t) && hasGuard[t.To] {
				c.isStage[t.To] = true
			}
		}
	}
}

// cutCycles puts a stage on each cycle of obliged states. Each cycle has a back edge in a depth-first search.
func (c *contraction) cutCycles() {
	isSeen := make([]bool, len(c.states))
	isOnPath := make([]bool, len(c.states))
	isTarget := make([]bool, len(c.states)) // of a back edge
	var visit func(state int)
	visit = func(state int) {
		if isOnPath[state] {
			isTarget[state] = true
		}
		if isSeen[state] || c.isStage[state] {
			return
		}
		isSeen[state] = true
		isOnPath[state] = true
		for _, t := range c.states[state].Next {
			visit(t.To)
		}
		isOnPath[state] = false
	}
	for state := range c.states {
		visit(state)
	}
	for state := range c.states {
		if isTarget[state] {
			c.isStage[c.decisionAfter(state)] = true
		}
	}
}

// decisionAfter returns the first state with several moves, from one on a cycle. Every cycle through the one
// passes the other, which is where a reader expects the diamond. A cycle with no way out has none, and gives its start.
func (c *contraction) decisionAfter(start int) int {
	state := start
	for len(c.states[state].Next) == 1 {
		state = c.states[state].Next[0].To
		if state == start {
			break
		}
	}
	return state
}

// limitWays makes a stage of each state whose ways are too many or too long. The cycles must have been cut.
func (c *contraction) limitWays() {
	entries := make([]int, len(c.states))
	for _, state := range c.states {
		for _, t := range state.Next {
			entries[t.To]++
		}
	}

	type size struct{ ways, longest int }
	sizes := make([]size, len(c.states)) // zero until it is known
	var measure func(state int) size
	measure = func(state int) size {
		if !c.isStage[state] && sizes[state].ways == 0 {
			var own size
			for _, t := range c.states[state].Next {
				rest := measure(t.To)
				own.ways += rest.ways
				own.longest = max(own.longest, 1+rest.longest)
			}
			sizes[state] = own
			c.isStage[state] = own.ways > mostWays || entries[state] > 1 && own.longest > mostSharedEffects
		}
		if c.isStage[state] {
			return size{ways: 1}
		}
		return sizes[state]
	}
	for state := range c.states {
		measure(state)
	}
}

func (c *contraction) reactions() Reactions {
	var inner, ends []int
	for state := range c.states {
		if len(c.states[state].Next) == 0 && c.states[state].Par == nil {
			ends = append(ends, state)
		} else if c.isStage[state] {
			inner = append(inner, state)
		}
	}
	var stages []Stage
	c.stageOf = make([]int, len(c.states))
	for i, state := range slices.Concat(inner, ends) {
		c.stageOf[state] = i
		stages = append(stages, Stage{State: &c.states[state], Then: NoState})
	}
	for i := range stages {
		stage := &stages[i]
		if stage.Par != nil && stage.Par.Then != NoState {
			stage.Then = c.stageOf[stage.Par.Then]
		}
		waits := stage.Waits()
		for j, label := range stage.Labels() {
			to := stage.Next[j].To
			if waits {
				stage.Reactions = append(stage.Reactions, Reaction{Cause: label, Ways: c.ways(nil, to)})
			} else {
				stage.Ways = append(stage.Ways, c.ways([]Label{label}, to)...)
			}
		}
		stage.Ways = withOtherwiseLast(stage.Ways, 0)
	}
	return Reactions{Start: c.ways(nil, 0), Stages: stages}
}

// ways returns all those that go on from a state, after the moves that have led to it.
func (c *contraction) ways(moves []Label, state int) []Way {
	if c.isStage[state] {
		way := Way{To: c.stageOf[state]}
		for _, move := range moves {
			if move.Code.IsGuard() {
				way.Guards = append(way.Guards, move)
			} else {
				way.Effects = append(way.Effects, move)
			}
		}
		return []Way{way}
	}
	var ways []Way
	for _, t := range c.states[state].Next {
		ways = append(ways, c.ways(append(moves, Label{Letter: t.Letter, Code: t.Code}), t.To)...)
	}
	return withOtherwiseLast(ways, len(moves))
}

// withOtherwiseLast orders some ways, which part after so many moves, as a reader expects them.
func withOtherwiseLast(ways []Way, common int) []Way {
	var tested, others []Way
	for _, way := range ways {
		if common < len(way.Guards) && way.Guards[common].Code.IsOtherwise {
			others = append(others, way)
		} else {
			tested = append(tested, way)
		}
	}
	return append(tested, others...)
}
