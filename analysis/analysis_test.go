package analysis_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestChoicesMatchTheReference(t *testing.T) {
	t.Parallel()
	trials := msgtest.Trials(2000, 5000)
	kinds := map[analysis.Kind]int{}
	for seed := range trials {
		r := reference{msgtest.Random(seed)}
		a := analysis.New(r.Graph, source.Limits{})
		for node := range r.Nodes {
			if got, want := a.Later(node), r.later(node); !slices.Equal(got, want) {
				t.Fatalf("after n%d come %v, want %v in\n%s", node, got, want, r.Graph)
			}
			if got, want := a.Triggers(node), r.triggers(node); !slices.Equal(got, want) {
				t.Fatalf("triggers of n%d are %v, want %v in\n%s", node, got, want, r.Graph)
			}
		}
		for _, choice := range a.Choices() {
			kinds[choice.Kind]++
			checkChoice(t, r, choice)
		}
	}
	for _, kind := range []analysis.Kind{analysis.Local, analysis.Controllable, analysis.Uncontrollable} {
		if kinds[kind] < trials/10 {
			t.Errorf("only %d choices were %s", kinds[kind], kind)
		}
	}
}

func checkChoice(t *testing.T, r reference, choice analysis.Choice) {
	t.Helper()
	witness := choice.Witness()
	if kind, shortest := r.kind(choice.Node); choice.Kind != kind || len(witness) != shortest {
		t.Fatalf("n%d is %s with witness %v, want %s with %d nodes in\n%s",
			choice.Node, choice.Kind, witness, kind, shortest, r.Graph)
	}
	if witness != nil && !r.isWitness(witness, choice) {
		t.Fatalf("%v is no witness for n%d in\n%s", witness, choice.Node, r.Graph)
	}
	if (choice.Kind == analysis.Controllable) != (len(choice.Resolvers) > 0) {
		t.Fatalf("n%d is %s with resolvers %v in\n%s", choice.Node, choice.Kind, choice.Resolvers, r.Graph)
	}
}

func (r reference) isWitness(path []int, choice analysis.Choice) bool {
	beginsWell := slices.Contains(r.origins(choice.Node), path[0])
	endsWell := path[len(path)-1] == choice.Node
	return isPath(r.Graph, path) && beginsWell && endsWell && !r.resolved(path, choice.Triggers)
}

func isPath(g *msg.Graph, path []int) bool {
	for i := 1; i < len(path); i++ {
		if !slices.Contains(g.Successors()[path[i-1]], path[i]) {
			return false
		}
	}
	return true
}

func TestPropertiesMatchTheReference(t *testing.T) {
	trials := msgtest.Trials(800, 2000)
	for _, property := range []analysis.Property{
		analysis.Acyclic, analysis.FIFO, analysis.DeadlockFree,
		analysis.LivelockFree, analysis.Bounded, analysis.RaceFree,
	} {
		t.Run(string(property), func(t *testing.T) {
			t.Parallel()
			failures := 0
			for seed := range trials {
				r := reference{msgtest.Random(seed)}
				if property == analysis.Acyclic {
					tangle(r.Graph, seed)
				}
				verdict := analysis.New(r.Graph, source.Limits{}).Check(property)
				want := analysis.Fails
				if r.holds(property) {
					want = analysis.Holds
				}
				if verdict.Status != want {
					t.Fatalf("%s, with %v, in\n%s", verdict.Status, verdict.Faults, r.Graph)
				}
				failures += min(1, len(verdict.Faults))
				checkFaults(t, r, property, verdict.Faults)
			}
			if failures < trials/25 || failures > trials-trials/25 {
				t.Errorf("%d of the graphs fail, which tests little", failures)
			}
		})
	}
}

func checkFaults(t *testing.T, r reference, property analysis.Property, faults []analysis.Fault) {
	t.Helper()
	shows := map[analysis.Property]func([]int) bool{
		analysis.Acyclic:      r.cyclic,
		analysis.FIFO:         r.overtakes,
		analysis.LivelockFree: r.trapped,
		analysis.Bounded:      r.unanswered,
		analysis.RaceFree:     r.races,
		analysis.DeadlockFree: func(path []int) bool { return r.stuck(path[len(path)-1:]) },
	}[property]
	for _, fault := range faults {
		if !isPath(r.Graph, fault.Path) || !shows(fault.Path) {
			t.Fatalf("%v is no counterexample in\n%s", fault, r.Graph)
		}
	}
}

// tangle orders two events of a lifeline at random, which may close a cycle.
func tangle(g *msg.Graph, seed int) {
	r := rand.New(rand.NewPCG(uint64(seed), 2))
	for _, chart := range g.Charts() {
		if n := len(chart.Events); n > 0 {
			if a, b := r.IntN(n), r.IntN(n); a != b && chart.Events[a].Instance == chart.Events[b].Instance {
				chart.Events[a].After = append(chart.Events[a].After, int32(b))
			}
		}
	}
}

func TestRepairsMend(t *testing.T) {
	t.Parallel()
	offered := 0
	for seed := range 600 {
		a := analysis.New(msgtest.Random(seed), source.Limits{})
		for _, choice := range a.Choices() {
			if choice.Kind != analysis.Uncontrollable {
				continue
			}
			if repair, found := a.Repair(choice); found {
				offered++
				if kind, _ := (reference{a.Repaired(repair)}).kind(choice.Node); kind != repair.Kind {
					t.Fatalf("%+v makes n%d %s in\n%s", repair, choice.Node, kind, a.Graph())
				}
			}
		}
	}
	if offered < 50 {
		t.Errorf("only %d repairs were offered", offered)
	}
}

// Allocations stand for both time and space, and do not depend on the machine's load.
func TestRowOfChoicesIsLinear(t *testing.T) {
	for _, near := range []bool{true, false} {
		cost := func(choices int) float64 {
			g := msgtest.Lower(t, msgtest.ChoiceRow(choices, near))
			return testing.AllocsPerRun(1, func() {
				a := analysis.New(g, source.Limits{})
				if class := a.Class(); class != analysis.ControllableChoice || len(a.Decisions()) != choices {
					t.Errorf("%d choices, %s", len(a.Choices()), class)
				}
			})
		}
		if small, large := cost(300), cost(3000); large > 11*small {
			t.Errorf("near=%v: 300 choices take %v allocations, and 3000 take %v", near, small, large)
		}
	}
}

func TestSearchPastItsBudgetSaysUnknown(t *testing.T) {
	statuses := map[analysis.Status]int{}
	for seed := range 300 {
		g := msgtest.Random(seed)
		full, starved := analysis.New(g, source.Limits{}), analysis.New(g, source.Limits{States: 1})
		for _, property := range []analysis.Property{analysis.Bounded, analysis.RaceFree} {
			got := starved.Check(property).Status
			statuses[got]++
			if got != analysis.Unknown && got != full.Check(property).Status {
				t.Fatalf("%s is guessed to be %s in\n%s", property, got, g)
			}
		}
		for i, choice := range starved.Choices() {
			if choice.Kind != analysis.Undecided && choice.Kind != full.Choices()[i].Kind {
				t.Fatalf("n%d is guessed to be %s in\n%s", choice.Node, choice.Kind, g)
			}
		}
	}
	if statuses[analysis.Unknown] == 0 {
		t.Error("no search ran out")
	}
}
