package plain_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// numbered returns a machine whose states have their indices for names.
func numbered(states ...plain.State) plain.Machine {
	for i := range states {
		states[i].Name = strconv.Itoa(i)
	}
	return plain.Machine{Instance: "a", States: states}
}

// leadingTo returns a state with a transition of one kind to each target.
func leadingTo(kind msg.Kind, targets ...int) plain.State {
	var state plain.State
	for i, to := range targets {
		letter := plain.Letter{Kind: kind, Peer: "b", Name: fmt.Sprint("m", i)}
		state.Next = append(state.Next, plain.Transition{Letter: letter, To: to})
	}
	return state
}

func randomMachine(random *rand.Rand) plain.Machine {
	states := make([]plain.State, 1+random.IntN(9))
	for i := range states {
		targets := make([]int, []int{0, 1, 1, 1, 2, 2, 3}[random.IntN(7)])
		for j := range targets {
			targets[j] = random.IntN(len(states))
		}
		states[i] = leadingTo(msg.Send, targets...)
		states[i].Final = random.IntN(8) == 0
		if len(targets) > 0 && random.IntN(4) == 0 {
			states[i].Next[0].Kind = msg.Receive
		}
	}
	return numbered(states...)
}

// A walk counts each run of up to a length, as its letters with the name of every waiting state on the way.
type walk map[string]int

const walkLength = 7

func (w walk) overStates(m plain.Machine, at int, run string, left int) {
	state := &m.States[at]
	if !state.Obliged() {
		run += "[" + state.Name + "]"
	}
	if left == 0 || len(state.Next) == 0 {
		w[run]++
		return
	}
	for _, t := range state.Next {
		w.overStates(m, t.To, run+t.String()+";", left-1)
	}
}

func (w walk) overWays(r plain.Reactions, ways []plain.Way, run string, left int) {
	for _, way := range ways {
		longer := run
		for _, effect := range way.Effects[:min(left, len(way.Effects))] {
			longer += effect.String() + ";"
		}
		if len(way.Effects) > left {
			w[longer] = 1 // ways that are cut short may have this much in common
		} else {
			w.overStage(r, r.Stages[way.To], longer, left-len(way.Effects))
		}
	}
}

func (w walk) overStage(r plain.Reactions, stage plain.Stage, run string, left int) {
	if !stage.Obliged() {
		run += "[" + stage.Name + "]"
	}
	if left == 0 || len(stage.Reactions)+len(stage.Ways) == 0 {
		w[run]++
		return
	}
	w.overWays(r, stage.Ways, run, left)
	for _, reaction := range stage.Reactions {
		w.overWays(r, reaction.Ways, run+reaction.Cause.String()+";", left-1)
	}
}

func TestReactionsHaveEachRunOfTheMachineOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(20, 5))
	kept := 0
	for range 1000 {
		m := randomMachine(random)
		r := m.Reactions()
		want, got := walk{}, walk{}
		want.overStates(m, 0, "", walkLength)
		got.overWays(r, r.Start, "", walkLength)
		if !maps.Equal(got, want) {
			t.Fatalf("%v\nhas the runs %v\nbut its reactions have %v", m, want, got)
		}
		kept += len(keptStates(r))
	}
	if kept < 100 {
		t.Errorf("only %d obliged states were kept", kept)
	}
}

func keptStates(r plain.Reactions) (names []string) {
	for _, stage := range r.Stages {
		if stage.Obliged() {
			names = append(names, stage.Name)
		}
	}
	return names
}

func TestWhichObligedStatesAreKept(t *testing.T) {
	done := plain.State{Final: true}
	sends := func(targets ...int) plain.State { return leadingTo(msg.Send, targets...) }
	for _, test := range []struct {
		name    string
		machine plain.Machine
		want    []string
	}{
		{"no state", numbered(), nil},
		{"one state", numbered(done), nil},
		{"an obliged start", numbered(sends(1), sends(2), done), nil},
		{"it never waits", numbered(sends(1), sends(2), sends(1)), []string{"1"}},
		{"a cycle is cut at its decision", numbered(sends(1), sends(0, 2), done), []string{"1"}},
		{"a cycle through a waiting state", numbered(sends(1), leadingTo(msg.Receive, 0)), nil},
		{"a final state with moves waits", numbered(plain.State{Final: true, Next: sends(0).Next}), nil},
		{"four ways", numbered(sends(1, 1), sends(2, 2), done), nil},
		{"six ways", numbered(sends(1, 1), sends(2, 2, 2), done), []string{"0"}},
	} {
		if got := keptStates(test.machine.Reactions()); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}

func TestReactionsGrowNoFasterThanTheMachine(t *testing.T) {
	const length = 300
	decisions := []plain.State{leadingTo(msg.Receive, 1)}
	sharedChain := []plain.State{leadingTo(msg.Receive, slices.Repeat([]int{1}, length)...)}
	for i := 1; i <= length; i++ {
		decisions = append(decisions, leadingTo(msg.Send, i+1, i+1))
		sharedChain = append(sharedChain, leadingTo(msg.Send, i+1))
	}
	for name, states := range map[string][]plain.State{"decisions": decisions, "a shared chain": sharedChain} {
		effects := 0
		for _, stage := range numbered(append(states, plain.State{Final: true})...).Reactions().Stages {
			ways := stage.Ways
			for _, reaction := range stage.Reactions {
				ways = append(ways, reaction.Ways...)
			}
			for _, way := range ways {
				effects += len(way.Effects)
			}
		}
		if effects < length || effects > 10*length {
			t.Errorf("%s: %d effects for %d states", name, effects, length)
		}
	}
}
